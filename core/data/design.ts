/** Terms to a design matrix: collinear ones dropped, units taken out. */
import { InputError } from '../errors';
import { cellOf, diagonal, fromFunction, type Matrix, sandwich } from '../numeric/matrix';
import { apply, gram } from '../numeric/products';
import { cholesky } from '../numeric/solve';
import { fromColumns, ROWS_IN_CACHE, type TallColumn } from '../numeric/tall';
import { dot, extent, gather, mean, nonZero, tabulate } from '../numeric/vector';
import { counted, quoted } from '../words';
import type { Frame } from './frame';
import { checkTermCount, expandTerms, interceptTerm, type Term } from './terms';

/** An absorbed intercept is part of a baseline hazard: terms must differ from it, but it gets no column. */
export type Intercept = boolean | 'absorbed';

export interface Design {
  terms: Term[];
  /**
   * Columns that span the same space as the terms, one after another, but are well conditioned whatever the
   * units. Dummies are only scaled, so they stay sparse. `toUser` takes coefficients on these to the terms'.
   */
  x: Matrix;
  toUser: Matrix;
}

/** A term's column at unit mean square. A dense one is also centred, if there is an intercept. */
interface Scaled extends TallColumn {
  centre: number;
  scale: number;
  constant: boolean;
}

function rescale(values: Float64Array, centre: number, scale: number): void {
  for (let i = 0; i < values.length; i++) values[i] = (values[i] - centre) / scale;
}

function countNonZero(values: Float64Array): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) count += Number(values[i] !== 0);
  return count;
}

function scaleTerm(term: Term, size: number, centred: boolean): Scaled {
  if (term.rows) {
    const scale = Math.sqrt(term.rows.length / size) || 1;
    return {
      rows: term.rows,
      values: new Float64Array(term.rows.length).fill(1 / scale),
      centre: 0,
      scale,
      constant: term.rows.length === 0,
    };
  }
  const all = term.values();
  const [least, greatest] = extent(all);
  const constant = least === greatest;
  const rows = countNonZero(all) > size / 2 ? undefined : nonZero(all);
  const values = rows ? gather(all, rows) : all;
  const centre = centred && !rows && term.kind !== 'intercept' ? (constant ? least : mean(values)) : 0;
  // By the largest value first, so that the squares can neither overflow nor vanish.
  const reach = Math.max(greatest - centre, centre - least) || 1;
  rescale(values, centre, reach);
  const spread = Math.sqrt(dot(values, values) / size) || 1;
  rescale(values, 0, spread);
  return { rows, values, centre, scale: reach * spread, constant };
}

function subtract(column: Float64Array, factor: number, other: Float64Array): void {
  for (let i = 0; i < column.length; i++) column[i] -= factor * other[i];
}

/** Multiplies the columns, side by side, by the inverse of L′, in place. */
function whiten(columns: Float64Array[], lower: Matrix): void {
  for (let from = 0; from < columns[0]?.length; from += ROWS_IN_CACHE) {
    const parts = columns.map((column) => column.subarray(from, from + ROWS_IN_CACHE));
    parts.forEach((part, j) => {
      for (let k = 0; k < j; k++) subtract(part, cellOf(lower, j, k), parts[k]);
      rescale(part, 0, cellOf(lower, j, j));
    });
  }
}

export function buildDesign(
  frame: Frame,
  sources: readonly string[],
  intercept: Intercept,
  option = 'regressors',
): Design {
  return designOf(frame, expandTerms(frame, sources, option), intercept, option);
}

export function designOf(
  frame: Frame,
  terms: readonly Term[],
  intercept: Intercept,
  option = 'regressors',
): Design {
  const { size } = frame;
  const all = [...(intercept ? [interceptTerm(size)] : []), ...terms];
  checkTermCount(all.length, size, option);
  if (size <= all.length) {
    throw new InputError(
      `${counted(size, 'row')} cannot determine ${counted(all.length, 'term')}.`,
      'Use fewer regressors or more rows.',
      { option },
    );
  }
  const scalings = all.map((term) => scaleTerm(term, size, intercept !== false));
  const products = gram(fromColumns(size, scalings));
  const { dependent } = cholesky(products, 1e-11);
  for (const j of dependent) {
    const reason = scalings[j].constant ? 'constant' : 'collinear with the terms before it';
    frame.dataset.notes.warn(
      `${quoted(all[j].name)} was dropped from the ${option} because it is ${reason}.`,
    );
  }
  const kept = all.flatMap((_, j) =>
    dependent.includes(j) || (j === 0 && intercept === 'absorbed') ? [] : [j],
  );
  if (kept.length === 0)
    throw new InputError(
      'The model has no terms.',
      `Give it a regressor that varies${intercept ? '' : ', or an intercept'}.`,
      {
        option,
      },
    );

  const columns = kept.map((j) => scalings[j]);
  const toUser = columns.map(({ centre, scale }, j) =>
    tabulate(kept.length, (i) => (i === j ? 1 / scale : i === 0 && intercept === true ? -centre / scale : 0)),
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
