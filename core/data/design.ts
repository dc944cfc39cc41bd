/** Regressors to a design matrix: factors expanded, collinear terms dropped, units taken out. */
import { InputError } from '../errors';
import { limits } from '../limits';
import { cellOf, diagonal, fromFunction, indexed, type Matrix, sandwich, zeros } from '../numeric/matrix';
import { apply, gram } from '../numeric/products';
import { cholesky } from '../numeric/solve';
import { extent, tabulate } from '../numeric/vector';
import { counted, formatCount, listed, nearest, quoted } from '../words';
import { isDate } from './dates';
import { isMostlyNumbers } from './expression/coerce';
import type { Frame } from './frame';

export const INTERCEPT = '(Intercept)';

export interface Term {
  name: string;
  /** The regressor that it comes from, as it was typed. */
  source: string;
  kind: 'intercept' | 'number' | 'dummy';
  /** In the user's units. They are made afresh on each call, so that a wide design is not held twice. */
  values(): Float64Array;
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

function expand(frame: Frame, source: string, option: string): Term[] {
  const { column, factor } = frame.dataset.variable(source);
  // A number column with one stray word, or a date, must be refused and not be turned into hundreds of dummies.
  const categorical =
    factor || (column.type === 'text' && !isMostlyNumbers(column) && !column.levels.every(isDate));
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
  return labels.flatMap((label, level): Term[] =>
    label === base
      ? []
      : [
          {
            name: `${name}=${label}`,
            source,
            kind: 'dummy',
            values: () => tabulate(codes.length, (i) => Number(codes[i] === level)),
          },
        ],
  );
}

interface Scaling {
  centre: number;
  scale: number;
  dense: boolean;
  constant: boolean;
}

/** Writes a column of unit mean square into x. */
function place(x: Matrix, column: number, values: Float64Array, centred: boolean): Scaling {
  const [least, greatest] = extent(values);
  let [total, nonZero] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    total += values[i];
    if (values[i] !== 0) nonZero++;
  }
  const dense = nonZero > values.length / 2 && column >= Number(centred);
  const constant = least === greatest;
  const centre = dense && centred ? (constant ? least : total / values.length) : 0;
  const reach = Math.max(greatest - centre, centre - least);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += ((values[i] - centre) / reach) ** 2;
  const scale = reach * Math.sqrt(squares / values.length) || 1;
  for (let i = 0; i < values.length; i++)
    if (values[i] !== centre) x.values[i * x.columns + column] = (values[i] - centre) / scale;
  return { centre, scale, dense, constant };
}

function keepColumns(x: Matrix, kept: number[]): Matrix {
  if (kept.length === x.columns) return x;
  for (let i = 0, at = 0; i < x.rows; i++) for (const j of kept) x.values[at++] = x.values[i * x.columns + j];
  return { rows: x.rows, columns: kept.length, values: x.values.subarray(0, x.rows * kept.length) };
}

/** Multiplies the given columns of every row by the inverse of L′, in place. */
function whiten({ rows, columns, values }: Matrix, dense: number[], lower: Matrix): void {
  for (let row = 0; row < rows * columns; row += columns) {
    for (let j = 0; j < dense.length; j++) {
      let value = values[row + dense[j]];
      for (let k = 0; k < j; k++) value -= lower.values[j * dense.length + k] * values[row + dense[k]];
      values[row + dense[j]] = value / lower.values[j * dense.length + j];
    }
  }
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
  const full = zeros(size, all.length);
  const scalings = all.map((term, j) => place(full, j, term.values(), intercept));
  const products = gram(indexed(full));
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

  const x = keepColumns(full, kept);
  const toUser = fromFunction(kept.length, kept.length, (i, j) => {
    const { centre, scale } = scalings[kept[j]];
    return i === j ? 1 / scale : i === 0 ? -centre / scale : 0;
  });
  const dense = kept.flatMap((j, position) => (scalings[j].dense ? [position] : []));
  const { lower } = cholesky(
    fromFunction(
      dense.length,
      dense.length,
      (i, j) => cellOf(products, kept[dense[i]], kept[dense[j]]) / size,
    ),
    0,
  );
  for (const matrix of [x, toUser]) whiten(matrix, dense, lower);
  return { terms: kept.map((j) => all[j]), x: indexed(x), toUser };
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
