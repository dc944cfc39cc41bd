/** Regressors to a design matrix: factors expanded, collinear terms dropped, units taken out. */
import { InputError } from '../errors';
import { limits } from '../limits';
import { cellOf, diagonal, fromFunction, type Matrix, sandwich } from '../numeric/matrix';
import { apply, gram } from '../numeric/products';
import { cholesky } from '../numeric/solve';
import { distinct, splitByCode } from '../numeric/sorted';
import { fromColumns, type TallColumn } from '../numeric/tall';
import { dot, extent, gather, mean, nonZero, tabulate } from '../numeric/vector';
import { counted, formatCount, listed, nearest, quoted } from '../words';
import { isDate } from './dates';
import { isMostlyNumbers } from './expression/coerce';
import type { Frame } from './frame';
import type { NumberColumn } from './table';

export const INTERCEPT = '(Intercept)';

export interface Term {
  name: string;
  /** The regressor that it comes from, as it was typed. */
  source: string;
  kind: 'intercept' | 'number' | 'dummy';
  /** In the user's units. They are made afresh on each call, so that a wide design is not held twice. */
  values(): Float64Array;
  /** Where a dummy is 1. */
  rows?: Int32Array;
}

export interface Design {
  terms: Term[];
  /**
   * Columns that span the same space as the terms, one after another, but are well conditioned whatever the
   * units. Dummies are only scaled, so they stay sparse. `toUser` takes coefficients on these to the terms'.
   */
  x: Matrix;
  toUser: Matrix;
}

/** R and pandas save a text column to Stata as numbers that all have labels. A 0/1 column is its own dummy. */
function isLabelledFactor(frame: Frame, source: string, { labels, values }: NumberColumn): boolean {
  if (!labels) return false;
  const present = distinct(gather(values, frame.rows));
  if (!present.every((value) => labels.has(value)) || present.every((value) => value === 0 || value === 1))
    return false;
  frame.dataset.notes.info(
    `Every value of ${quoted(source)} has a label, so it is taken as categories. For its codes as numbers, write +${frame.dataset.embed(source)}.`,
  );
  return true;
}

function expand(frame: Frame, source: string, option: string): Term[] {
  const { column, factor } = frame.dataset.variable(source);
  // A number column with one stray word, or a date, must be refused and not be turned into hundreds of dummies.
  const categorical =
    factor ||
    (column.type === 'text'
      ? !isMostlyNumbers(column) && !column.levels.every(isDate)
      : isLabelledFactor(frame, source, column));
  if (!categorical) return [{ name: source, source, kind: 'number', values: () => frame.numbers(source) }];
  const { codes, labels } = frame.groups(source, option);
  const name = factor?.name ?? source;
  const written = factor?.base ?? labels[0];
  const spellings = [
    written,
    column.type === 'number' ? (column.labels?.get(Number(written)) ?? String(Number(written))) : written,
  ];
  const base = labels.find((label) => spellings.includes(label));
  if (base === undefined) {
    const close = nearest(written, labels);
    throw new InputError(
      `The base level ${quoted(written)} does not occur in ${quoted(name)} among the rows used.`,
      close ? `Did you mean ${quoted(close)}?` : `Choose one of ${listed(labels.map(quoted))}.`,
      { expression: source },
    );
  }
  if (labels.length === 1)
    frame.dataset.notes.warn(
      `${quoted(source)} was dropped because it is constant: it is always ${quoted(base)}.`,
    );
  const rowsByLevel = splitByCode(codes, labels.length);
  return labels.flatMap((label, level): Term[] =>
    label === base
      ? []
      : [
          {
            name: `${name}=${label}`,
            source,
            kind: 'dummy',
            rows: rowsByLevel[level],
            values: () => tabulate(codes.length, (i) => Number(codes[i] === level)),
          },
        ],
  );
}

/** A term's column at unit mean square. A dense one is also centred, if there is an intercept. */
interface Scaled extends TallColumn {
  centre: number;
  scale: number;
  constant: boolean;
}

function scaleTerm(term: Term, size: number, centred: boolean): Scaled {
  if (term.rows) {
    const scale = Math.sqrt(term.rows.length / size);
    return {
      rows: term.rows,
      values: new Float64Array(term.rows.length).fill(1 / scale),
      centre: 0,
      scale,
      constant: false,
    };
  }
  const all = term.values();
  const [least, greatest] = extent(all);
  const constant = least === greatest;
  const present = nonZero(all);
  const rows = present.length > size / 2 ? undefined : present;
  const values = rows ? gather(all, rows) : all;
  const centre = centred && !rows && term.kind !== 'intercept' ? (constant ? least : mean(values)) : 0;
  // By the largest value first, so that the squares can neither overflow nor vanish.
  const reach = Math.max(greatest - centre, centre - least) || 1;
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - centre) / reach;
  const spread = Math.sqrt(dot(values, values) / size) || 1;
  for (let i = 0; i < values.length; i++) values[i] /= spread;
  return { rows, values, centre, scale: reach * spread, constant };
}

/** Multiplies the columns, side by side, by the inverse of L′, in place. */
function whiten(columns: Float64Array[], lower: Matrix): void {
  columns.forEach((column, j) => {
    for (let k = 0; k < j; k++) {
      const [factor, earlier] = [cellOf(lower, j, k), columns[k]];
      for (let i = 0; i < column.length; i++) column[i] -= factor * earlier[i];
    }
    const root = cellOf(lower, j, j);
    for (let i = 0; i < column.length; i++) column[i] /= root;
  });
}

export function buildDesign(
  frame: Frame,
  sources: readonly string[],
  intercept: boolean,
  option = 'regressors',
): Design {
  const { size } = frame;
  const ones: Term = {
    name: INTERCEPT,
    source: INTERCEPT,
    kind: 'intercept',
    values: () => new Float64Array(size).fill(1),
  };
  const all = [...(intercept ? [ones] : []), ...sources.flatMap((source) => expand(frame, source, option))];
  if (all.length > limits.factorLevels || all.length * size > limits.cells) {
    throw new InputError(
      `"${option}" makes ${counted(all.length, 'term')} on ${counted(size, 'row')}; the limits are ${formatCount(limits.factorLevels)} terms and ${formatCount(limits.cells)} cells.`,
      'Use fewer regressors, or factors with fewer levels.',
      { option },
    );
  }
  if (size <= all.length) {
    throw new InputError(
      `${counted(size, 'row')} cannot determine ${counted(all.length, 'term')}.`,
      'Use fewer regressors or more rows.',
      { option },
    );
  }
  const scalings = all.map((term) => scaleTerm(term, size, intercept));
  const products = gram(fromColumns(size, scalings));
  const { dependent } = cholesky(products, 1e-11);
  for (const j of dependent) {
    const reason = scalings[j].constant ? 'constant' : 'collinear with the terms before it';
    frame.dataset.notes.warn(
      `${quoted(all[j].name)} was dropped from the ${option} because it is ${reason}.`,
    );
  }
  const kept = all.flatMap((_, j) => (dependent.includes(j) ? [] : [j]));
  if (kept.length === 0)
    throw new InputError('The model has no terms.', 'Give it a regressor that varies, or an intercept.', {
      option,
    });

  const columns = kept.map((j) => scalings[j]);
  const toUser = columns.map(({ centre, scale }, j) =>
    tabulate(kept.length, (i) => (i === j ? 1 / scale : i === 0 ? -centre / scale : 0)),
  );
  const dense = columns.flatMap(({ rows }, j) => (rows || all[kept[j]].kind === 'intercept' ? [] : [j]));
  const { lower } = cholesky(
    fromFunction(
      dense.length,
      dense.length,
      (i, j) => cellOf(products, kept[dense[i]], kept[dense[j]]) / size,
    ),
    0,
  );
  whiten(
    dense.map((j) => columns[j].values),
    lower,
  );
  whiten(
    dense.map((j) => toUser[j]),
    lower,
  );
  return {
    terms: kept.map((j) => all[j]),
    x: fromColumns(size, columns),
    toUser: fromFunction(kept.length, kept.length, (i, j) => toUser[j][i]),
  };
}

/** Coefficients on `design.x` and their covariance, as estimates and standard errors of the terms. */
export function inUserUnits(
  { toUser }: Pick<Design, 'toUser'>,
  coefficients: Float64Array,
  covariance: Matrix,
): [Float64Array, Float64Array] {
  return [apply(toUser, coefficients), diagonal(sandwich(toUser, covariance)).map(Math.sqrt)];
}

/** The first term that the rows with a weight say nothing of, beyond what the terms before it do. */
export function unidentifiedTerm({ terms, x }: Design, weights: Float64Array): string | undefined {
  return terms[cholesky(gram(x, weights), 1e-10).dependent[0]]?.name;
}
