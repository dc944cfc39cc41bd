/**
 * The variables behind a design's terms, and how the terms change with each. In exper, exper^2 and exper:city there are
 * two. A variable is a column, a factor, or a piece of an expression that has no slope, such as age > 40.
 */
import type { Design } from '../../data/design';
import type { Variable } from '../../data/dataset';
import { operandText, readNumbers } from '../../data/expression/coerce';
import { differentiable } from '../../data/expression/differentiate';
import { evaluate, type Scope } from '../../data/expression/evaluate';
import { type Expression, namesIn } from '../../data/expression/parse';
import type { Frame } from '../../data/frame';
import { pickCells } from '../../data/table';
import type { Predictor, Term } from '../../data/terms';
import { predictorsIn } from '../../model/regression/coefficients';
import { Notes } from '../../notes';
import { gather } from '../../numeric/vector';
import { multiplied, product, slopeOf } from './columns';
import { HOLE, piecesOf, rewrite } from './pieces';

/** A term's position, and its values or its slopes. One number stands for all rows. */
export type TermColumn = [term: number, values: Float64Array | number];

interface Common {
  name: string;
  /** The columns of the file that it comes from. */
  inputs: string[];
  /** Its values in the first rows. */
  sample: Float64Array;
}

export interface Continuous extends Common {
  slopes(): TermColumn[];
}

export interface Discrete extends Common {
  /** The positions of the terms that depend on it. */
  terms: number[];
  /** The base comes first. `columns` gives those terms, less any that are zero, with every row set to the level. */
  levels: { name: string; label: string; columns(): TermColumn[] }[];
}

interface Formula {
  source: string;
  root: Expression;
}

/** A variable, and the predictors that mention it. */
interface Piece {
  name: string;
  variable: Variable;
  factor?: Predictor;
  users: Set<Predictor>;
}

export class Variables {
  private readonly formulas = new Map<Predictor, Formula>();
  private readonly pieces = new Map<string, Piece>();

  constructor(
    private readonly frame: Frame,
    private readonly design: Design,
  ) {
    const { dataset } = frame;
    for (const predictor of predictorsIn(design.terms)) {
      const source = operandText(predictor.variable);
      const formula = { source, root: dataset.parse(source) };
      this.formulas.set(predictor, formula);
      for (const node of predictor.grouping ? [formula.root] : piecesOf(formula.root)) {
        const key = this.keyOf(node, source);
        if (key === undefined) continue;
        const name =
          node === formula.root
            ? predictor.name
            : node.kind === 'name'
              ? key
              : source.slice(node.start, node.end);
        const piece = this.pieces.get(key) ?? {
          name,
          variable: dataset.part(node, source),
          users: new Set(),
        };
        if (predictor.grouping) piece.factor = predictor;
        this.pieces.set(key, piece);
        piece.users.add(predictor);
      }
    }
    this.absorbConditions();
  }

  /** In the order of the regressors. */
  list(): (Continuous | Discrete)[] {
    return [...this.pieces].map(([key, piece]) => {
      const common = {
        name: piece.name,
        inputs: [...piece.variable.inputs.keys()],
        sample: this.valuesOf(piece, 200),
      };
      const terms = this.design.terms.flatMap(({ parts }, t) =>
        parts.some(({ predictor }) => piece.users.has(predictor)) ? [t] : [],
      );
      return this.isDiscrete(piece)
        ? { ...common, terms, levels: this.levels(key, piece, terms) }
        : { ...common, slopes: () => this.slopes(key, piece, terms) };
    });
  }

  /** The same for every spelling. Undefined for a constant such as TRUE. */
  private keyOf(node: Expression, source: string): string | undefined {
    if (node.kind === 'name') return this.frame.dataset.resolve(node.name);
    return `${HOLE}${source
      .slice(node.start, node.end)
      .replace(/\s+/g, '')
      .replace(/^\(([^()]*)\)$/, '$1')}`;
  }

  private valuesOf({ factor, variable }: Piece, most = this.frame.size): Float64Array {
    const { dataset, rows } = this.frame;
    return factor
      ? factor.values().subarray(0, most)
      : gather(readNumbers(variable, dataset.table).values, rows.subarray(0, most));
  }

  /** The first rows settle it for nearly every continuous variable. */
  private isDiscrete(piece: Piece): boolean {
    const binary = (most?: number): boolean =>
      this.valuesOf(piece, most).every((value) => value === 0 || value === 1);
    return piece.factor !== undefined || (binary(200) && binary());
  }

  /** A condition on another variable, as in (area == 'town') * x or (age > 40) * (age - 40), is no variable of its own. */
  private absorbConditions(): void {
    for (const [key, piece] of this.pieces) {
      if (!key.startsWith(HOLE) || piece.factor) continue;
      const node = this.frame.dataset.parse(operandText(piece.variable));
      const owners = namesIn(node).flatMap(
        (name) => this.pieces.get(this.frame.dataset.resolve(name) ?? HOLE) ?? [],
      );
      const discrete = node.kind === 'call' ? [] : owners.filter((owner) => this.isDiscrete(owner));
      for (const owner of discrete) for (const user of piece.users) owner.users.add(user);
      const whole = [...piece.users].some(({ name }) => name === piece.name);
      if (discrete.length > 0 || (owners.length > 0 && !whole && this.isDiscrete(piece)))
        this.pieces.delete(key);
    }
  }

  private slopes(key: string, piece: Piece, terms: number[]): TermColumn[] {
    const { frame } = this;
    const inner = new Map(
      [...piece.users].map((predictor): [Predictor, Float64Array | number] => {
        const { root, source } = this.formulas.get(predictor) as Formula;
        if (this.keyOf(root, source) === key) return [predictor, 1];
        // The slope in x is that in h of x + h, at h = 0.
        const shifted = rewrite(
          root,
          (node) =>
            this.keyOf(node, source) === key
              ? {
                  ...node,
                  kind: 'binary',
                  operator: '+',
                  left: node,
                  right: { ...node, kind: 'name', name: HOLE },
                }
              : undefined,
          true,
        );
        const fixed = (part: Expression): Float64Array =>
          part.kind === 'number'
            ? Float64Array.of(part.value)
            : gather(readNumbers(frame.dataset.part(part, source), frame.dataset.table).values, frame.rows);
        return [
          predictor,
          differentiable(
            shifted,
            source,
            [HOLE],
            frame.size,
            fixed,
          )(Float64Array.of(0))
            .derivatives()
            .get(0) ?? 0,
        ];
      }),
    );
    return terms.flatMap((t) =>
      this.design.terms[t].parts.flatMap((part, _, parts): TermColumn[] => {
        const chain = inner.get(part.predictor);
        if (chain === undefined) return [];
        const others = product(
          parts.filter((other) => other !== part),
          () => undefined,
        );
        return [[t, multiplied(multiplied(slopeOf(part), chain), others)]];
      }),
    );
  }

  private levels(key: string, piece: Piece, terms: number[]): Discrete['levels'] {
    const { frame, design } = this;
    const { dataset } = frame;
    const { name, factor } = piece;
    const values = this.valuesOf(piece);
    const at = (code: number): TermColumn[] => {
      const row = frame.rows[values.indexOf(code)];
      const set = new Map(
        [...piece.users].map((predictor): [Predictor, Float64Array | number] => {
          if (predictor === factor) return [predictor, code];
          const { root, source } = this.formulas.get(predictor) as Formula;
          const filled = rewrite(
            root,
            (node) => (this.keyOf(node, source) === key ? { ...node, kind: 'name', name: HOLE } : undefined),
            false,
          );
          if (filled.kind === 'name' && !factor) return [predictor, code];
          const column = pickCells(piece.variable.column, new Int32Array(dataset.table.rowCount).fill(row));
          const scope: Scope = {
            table: dataset.table,
            notes: new Notes(),
            functions: dataset.functions,
            column: (written, ...where) =>
              written === HOLE ? { column } : dataset.column(written, ...where),
          };
          return [
            predictor,
            gather(readNumbers(evaluate(filled, source, scope), dataset.table).values, frame.rows),
          ];
        }),
      );
      return terms
        .map((t): TermColumn => [t, product(design.terms[t].parts, (predictor) => set.get(predictor))])
        .filter(([, column]) => column !== 0);
    };
    const labels = factor?.grouping?.labels ?? ['0', '1'];
    const all = labels.map((label, code) => ({
      name: factor ? `${name}=${label}` : name,
      label,
      columns: () => at(code),
    }));
    const base = factor ? baseOf(factor, labels, design.terms) : 0;
    return [all[base], ...all.filter((_, code) => code !== base)];
  }
}

/** The level that was asked for, or else the first that has no term of its own. */
function baseOf(factor: Predictor, labels: string[], terms: Term[]): number {
  const asked = labels.indexOf(factor.variable.factor?.base ?? HOLE);
  const names = new Set(terms.map(({ name }) => name));
  return asked >= 0
    ? asked
    : Math.max(
        labels.findIndex((label) => !names.has(`${factor.name}=${label}`)),
        0,
      );
}
