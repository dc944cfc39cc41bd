import { InputError, type Span } from '../errors';
import { limits } from '../limits';
import type { Notes } from '../notes';
import { listed, nearest, quoted } from '../words';
import { isMostlyNumbers, type Operand, type Value } from './expression/coerce';
import { evaluate, findFunction, type Scope } from './expression/evaluate';
import { type FunctionDefinition, FUNCTIONS, numberColumn } from './expression/functions';
import { UNUSABLE } from './expression/inexact';
import { type Expression, namesIn, parseExpression, parseInteraction, writeName } from './expression/parse';
import { isNumber, isSheetError, lookAlikes } from './spelling';
import { checkTableSize, type Column, isMissing, type Table, textAt, type TextColumn } from './table';
import { describeUnit } from './units';

const CONSTANTS = new Map(Object.entries({ true: 1, false: 0, TRUE: 1, FALSE: 0, NA: NaN, Inf: Infinity }));

/** What an option's text stands for, over the whole file. */
export interface Variable extends Operand {
  /** The columns that it is computed from. */
  inputs: ReadonlyMap<string, Column>;
  /** Present where it was wrapped in factor(). */
  factor?: { name: string; base?: string };
  /** Present where it was wrapped in spline(). */
  spline?: { name: string; size: number };
  /** The sides of an interaction. Its own column only tells where one of them is missing. */
  sides?: Variable[];
}

/** A spline or an interaction is several columns, which only a regression can take. */
export function refuseTerms({ spline, sides, source }: Variable): void {
  if (!spline && !sides) return;
  throw new InputError(
    `${quoted(source)} is ${spline ? 'a spline' : 'an interaction'}, and can stand only among regressors.`,
    spline
      ? `Use ${spline.name} itself here.`
      : 'For a product write a * b. For combinations of categories, list each column.',
    { expression: source },
  );
}

/** Whether a row has no value. One with text that cannot be used is not missing: it must be refused. */
export function lacks({ column, inexact }: Value, row: number): boolean {
  return isMissing(column, row) && inexact?.kinds[row] !== UNUSABLE;
}

function sameColumns(a: Column, b: Column, rowCount: number): boolean {
  for (let row = 0; row < rowCount; row++) if (textAt(a, row) !== textAt(b, row)) return false;
  return true;
}

/** A table with its derived columns: the scope in which expressions are evaluated. */
export class Dataset implements Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly spellingChecked = new Set<string>();

  constructor(
    readonly table: Table,
    readonly notes: Notes,
    readonly functions: ReadonlyMap<string, FunctionDefinition> = FUNCTIONS,
    private readonly derived = new Map<string, Variable>(),
  ) {}

  /** The same columns, with notes of its own and none of the values computed so far. */
  fork(notes: Notes): Dataset {
    for (const note of [...this.table.notes, ...this.notes.all]) notes.add(note);
    return new Dataset(this.table, notes, this.functions, new Map(this.derived));
  }

  get names(): string[] {
    return [...new Set([...this.table.names, ...this.derived.keys()])];
  }

  /** Defines columns in order, each of which may use those before it. */
  deriveAll(sources: Readonly<Record<string, string>> = {}): void {
    const entries = Object.entries(sources);
    checkTableSize(this.table.file, this.table.rowCount, this.table.columns.size + entries.length);
    for (const [name, source] of entries) this.derive(name, source);
  }

  derive(name: string, source: string): void {
    const variable = this.variable(source);
    if (variable.factor)
      throw new InputError('factor() cannot define a column.', 'Use it in the list of regressors.', {
        expression: source,
      });
    refuseTerms(variable);
    this.derived.set(name.normalize(), variable);
    this.variables.clear();
  }

  /** The column's own name, for one that is exact or differs in letter case from exactly one. */
  resolve(written: string): string | undefined {
    const name = written.normalize();
    const names = [...this.names, ...this.table.duplicates.keys()];
    if (names.includes(name)) return name;
    const alike = names.filter((other) => other.toLowerCase() === name.trim().toLowerCase());
    return alike.length === 1 ? alike[0] : undefined;
  }

  /** One of `names` as it is held, even if it could not be used. */
  stored(name: string): Column {
    return this.derived.get(name)?.column ?? (this.table.columns.get(name) as Column);
  }

  /** The expressions of the derived columns that are computed from this one. */
  definitionsFrom(name: string): string[] {
    return [...this.derived.values()].filter(({ inputs }) => inputs.has(name)).map(({ source }) => source);
  }

  /** The text as it must stand inside a larger expression. */
  embed(source: string): string {
    return this.resolve(source) === undefined ? `(${source})` : writeName(source);
  }

  column(written: string, source: string, { start, end }: Span): Value {
    const where = { expression: source, span: { start, end } };
    const name = this.resolve(written);
    const constant = CONSTANTS.get(written);
    if (constant !== undefined && name !== written) {
      return { column: { type: 'number', values: new Float64Array(this.table.rowCount).fill(constant) } };
    }
    if (name === undefined) throw this.unknownColumn(written, source, where.span);
    const copies = this.table.duplicates.get(name) ?? [name];
    const derived = this.derived.get(name);
    const [column, ...others] = derived
      ? [derived.column]
      : copies.map((copy) => this.table.columns.get(copy));
    if (!column) throw new Error(`The column ${name} was not loaded.`);
    if (others.some((other) => !other || !sameColumns(column, other, this.table.rowCount))) {
      throw new InputError(
        `The header ${quoted(name)} is a duplicate: ${copies.length} columns with different values have it.`,
        `Choose one of ${listed(copies)}, numbered from the left.`,
        { ...where, file: this.table.file },
      );
    }
    if (column.type === 'text' && column.problem) throw InputError.from({ ...column.problem, ...where });
    this.tell(name, column);
    return { column, inexact: derived?.inexact };
  }

  /** Notes what a run that uses a column should know of it. */
  tell(name: string, column: Column): void {
    if (column.type === 'text') this.checkSpelling(name, column);
    if (this.derived.has(name)) return;
    for (const note of column.notes ?? []) this.notes.add(note);
    if (column.unit) this.notes.info(describeUnit(name, column.unit));
  }

  private checkSpelling(name: string, column: TextColumn): void {
    const { levels } = column;
    if (levels.length > limits.strata || this.spellingChecked.has(name)) return;
    this.spellingChecked.add(name);
    // Among numbers any odd cell is refused, if its row is used.
    if (levels.some(isNumber) && isMostlyNumbers(column)) return;
    const failed = levels.find(isSheetError);
    if (failed) {
      this.notes.warn(
        `${quoted(name)} holds ${quoted(failed)}, from a formula that failed or was saved without its value, and that counts as a value of its own. Mend it in the spreadsheet, and save again.`,
      );
    }
    const alike = lookAlikes(levels);
    if (alike) {
      this.notes.warn(
        `${quoted(name)} holds both ${listed(alike.map(quoted))}, which count as different values. If they are the same, give them one spelling in the data.`,
      );
    }
  }

  /** Text that is exactly a column's name is that column; anything else is an expression. */
  parse(source: string): Expression {
    const whole: Expression = { kind: 'name', name: source, start: 0, end: source.length };
    if (this.resolve(source) !== undefined) return whole;
    try {
      return parseExpression(source);
    } catch (error) {
      // A misspelt name with a space in it is better told as that than as a fault of grammar.
      if (/^[\p{L}\p{N}_. ]+$/u.test(source) && !/ (and|or) /.test(source)) return whole;
      throw error;
    }
  }

  variable(source: string): Variable {
    const { file, rowCount, columns } = this.table;
    if (!this.variables.has(source) && this.resolve(source) === undefined)
      checkTableSize(file, rowCount, columns.size + this.derived.size + this.variables.size + 1);
    const known = this.variables.get(source) ?? this.compute(source);
    this.variables.set(source, known);
    return known;
  }

  /** The value of one part of an expression. */
  part(node: Expression, source: string): Variable {
    return { ...evaluate(node, source, this), inputs: this.inputsOf(node, source) };
  }

  /** The columns behind an expression. A derived column counts as those that it was made from. */
  private inputsOf(node: Expression, source: string): Map<string, Column> {
    return new Map(
      namesIn(node).flatMap((written): [string, Column][] => {
        const name = this.resolve(written);
        if (name === undefined) return [];
        return [...(this.derived.get(name)?.inputs ?? [[name, this.column(written, source, node).column]])];
      }),
    );
  }

  private compute(source: string): Variable {
    const nodes = (this.resolve(source) === undefined && parseInteraction(source)) || [this.parse(source)];
    const sides = nodes.map((node) => this.side(node, source));
    if (sides.length === 1) return sides[0];
    return {
      column: numberColumn(this.table.rowCount, (row) => (sides.some((side) => lacks(side, row)) ? NaN : 0)),
      source,
      span: { start: 0, end: source.length },
      inputs: new Map(sides.flatMap(({ inputs }) => [...inputs])),
      sides,
    };
  }

  /** A whole option or one side of an interaction, which factor() or spline() may wrap. */
  private side(node: Expression, source: string): Variable {
    if (node.kind !== 'call' || (node.name !== 'factor' && node.name !== 'spline'))
      return this.part(node, source);
    findFunction(node, source, this);
    const [inner, second] = node.args;
    const name = inner.kind === 'name' ? inner.name : source.slice(inner.start, inner.end);
    if (node.name === 'factor') {
      const base = second && (second.kind === 'text' ? second.value : source.slice(second.start, second.end));
      return { ...this.part(inner, source), factor: { name, base } };
    }
    const size = second.kind === 'number' ? second.value : NaN;
    if (!Number.isInteger(size) || size < 1 || size > limits.splineTerms) {
      throw new InputError(
        `spline() cannot make ${quoted(source.slice(second.start, second.end))} terms.`,
        `Give a whole number from 1 to ${limits.splineTerms}. Three or four suit most curves.`,
        { expression: source, span: { start: second.start, end: second.end } },
      );
    }
    return { ...this.part(inner, source), spline: { name, size } };
  }

  private unknownColumn(name: string, source: string, span: Span): InputError {
    const close = nearest(name, this.names);
    const { file, reading } = this.table;
    const skipped = reading.skipRows
      ? ` The header was taken from line ${reading.skipRows + 1}; "skipRows" under "data" can move it.`
      : '';
    return new InputError(
      `There is no column ${quoted(name)}.`,
      close
        ? `Did you mean ${quoted(close)}?`
        : `Choose one of ${listed(this.names.map(quoted), 12)}.${skipped}`,
      { file, expression: source, span, suggestion: close && (name === source ? close : writeName(close)) },
    );
  }
}
