/**
 * Holds covariates fixed in two ways, so that a test of further columns is right if either is: as splines in Cox's
 * model, and by comparing only rows whose first tested column was as predictable from them.
 */
import { normalQuantile } from '../../numeric/distributions';
import { type Matrix, ones } from '../../numeric/matrix';
import { addRow, apply, applyTransposed, gram, groupSums } from '../../numeric/products';
import { cholesky, solve } from '../../numeric/solve';
import { denseRanks, splitByCode } from '../../numeric/sorted';
import { order } from '../../numeric/radix';
import { quantileKnots } from '../../numeric/spline';
import { fromColumns, type TallColumn } from '../../numeric/tall';
import { dot, gather, largest, mean, tabulate, times } from '../../numeric/vector';
import { type Groups, weighted } from '../sampling';

export interface Covariates {
  continuous: Float64Array[];
  dummies: TallColumn[];
  strata: Groups;
}

/** The columns of Cox's model, and its strata. */
export interface Adjustment {
  columns: TallColumn[];
  strata: Groups;
}

const MOST_SPLINE_TERMS = 4;
/** Events for each term of Cox's model, and rows for each of the regression's. */
const PER_TERM = 20;
const GROUP_ROWS = 40;
/** A kurtosis. The normal distribution has 3, and the exponential 9. */
const LONG_TAILED = 6;
/** Bounds on the work: products of covariates, and tested columns that are regressed on them. */
const [MOST_PRODUCTS, MOST_FITTED] = [200, 8];

export function dummiesOf({ codes, count }: Groups): TallColumn[] {
  return splitByCode(codes, count)
    .slice(1)
    .map((rows) => ({ rows, values: new Float64Array(rows.length).fill(1) }));
}

function inFull({ rows, values }: TallColumn, size: number): Float64Array {
  if (!rows) return values;
  const full = new Float64Array(size);
  rows.forEach((row, k) => (full[row] = values[k]));
  return full;
}

/** The share of the values below each, with half of those that equal it. */
export function midRanks(values: Float64Array): Float64Array {
  const { levels, ranks } = denseRanks(values);
  const shares = new Float64Array(levels.length);
  for (let i = 0; i < ranks.length; i++) shares[ranks[i]]++;
  for (let k = 0, below = 0; k < shares.length; k++) {
    const count = shares[k];
    shares[k] = (below + count / 2) / values.length;
    below += count;
  }
  return gather(shares, ranks);
}

export function standardised(values: Float64Array): Float64Array {
  // By the largest value first, so that no unit can make the squares overflow or vanish.
  const reach = largest(values) || 1;
  const result = tabulate(values.length, (i) => values[i] / reach);
  const centre = mean(result);
  for (let i = 0; i < result.length; i++) result[i] -= centre;
  const spread = Math.sqrt(dot(result, result) / result.length) || 1;
  for (let i = 0; i < result.length; i++) result[i] /= spread;
  return result;
}

/** Takes each stratum's weighted mean out of a dense matrix, in place. */
function centreWithin(x: Matrix, { codes, count }: Groups, weight?: Float64Array): Matrix {
  const weights = weight ?? ones(x.rows).values;
  const sums = groupSums(x, weights, codes, count);
  const totals = groupSums(ones(x.rows), weights, codes, count).values;
  for (let i = 0; i < x.rows; i++) addRow(sums, codes[i], -1 / totals[codes[i]], x.values, i * x.columns);
  return x;
}

/** The columns as a dense matrix, centred within strata. One that is constant there becomes exactly zero. */
export function withinMatrix(columns: TallColumn[], strata: Groups, weight?: Float64Array): Matrix {
  const size = strata.codes.length;
  const full = columns.map((column) => ({ values: inFull(column, size) }));
  const x = centreWithin(fromColumns(size, full), strata, weight);
  for (let at = 0; at < x.values.length; at++) if (Math.abs(x.values[at]) < 1e-10) x.values[at] = 0;
  return x;
}

/**
 * Spans what `naturalSpline` does between the outer knots, by truncated powers. No coefficient of these is ever read, and they are
 * far quicker to make.
 */
function naturalBasis(x: Float64Array, knots: Float64Array): Float64Array[] {
  const [inner, last] = [knots[knots.length - 2], knots[knots.length - 1]];
  const curves = Array.from(knots.subarray(0, -2), (knot) => {
    const values = new Float64Array(x.length);
    for (let i = 0; i < x.length; i++) {
      const own = Math.max(x[i] - knot, 0);
      const common = Math.max(x[i] - inner, 0);
      values[i] = (own * own * own) / (last - knot) - (common * common * common) / (last - inner);
    }
    return standardised(values);
  });
  return [x, ...curves];
}

/** One covariate's terms, for any number of them. */
class Curve {
  /** The covariate, or its normal scores where a long tail would leave a spline of it no room to bend. */
  readonly shape: Float64Array;
  private readonly line: Float64Array;
  private readonly known = new Map<number, Float64Array[]>();

  constructor(values: Float64Array) {
    this.line = standardised(values);
    const kurtosis = mean(times(times(this.line, this.line), times(this.line, this.line)));
    this.shape = kurtosis > LONG_TAILED ? midRanks(values).map(normalQuantile) : this.line;
  }

  terms(count: number): Float64Array[] {
    if (!this.known.has(count)) this.known.set(count, this.make(count));
    return this.known.get(count) as Float64Array[];
  }

  private make(count: number): Float64Array[] {
    const { shape, line } = this;
    const extra = shape === line ? [] : [line];
    const knots = count > 1 ? quantileKnots(gather(shape, order(shape)), count) : undefined;
    if (!knots || knots.length < 3) return [shape, ...extra];
    return [...naturalBasis(shape, knots), ...extra];
  }
}

/** Cuts every stratum by the score into groups of about this many rows. Rows that tie stay together. */
function cutStrata({ codes, count }: Groups, score: Float64Array, groupRows: number): Groups {
  const cut = new Int32Array(codes.length);
  let made = 0;
  for (const rows of splitByCode(codes, count)) {
    const values = tabulate(rows.length, (k) => Math.round(1e9 * score[rows[k]]));
    const parts = Math.max(1, Math.floor(rows.length / groupRows));
    const sequence = order(values);
    for (let k = 0, part = 0; k < rows.length; k++) {
      const fresh = k === 0 || values[sequence[k]] !== values[sequence[k - 1]];
      const due = Math.ceil(((k + 1) * parts) / rows.length);
      if (fresh && due > part) [part, made] = [due, made + 1];
      cut[rows[sequence[k]]] = made - 1;
    }
  }
  return { codes: cut, count: made };
}

function termsFor(curves: Curve[], room: number): TallColumn[] {
  const count = Math.max(1, Math.min(MOST_SPLINE_TERMS, Math.floor(room / (PER_TERM * curves.length))));
  return curves.flatMap((curve) => curve.terms(count)).map((values) => ({ values }));
}

/**
 * `plain` is Cox's model of the covariates alone, in the strata as they were given. `explained` is the R² of the first
 * tested column's regression.
 */
export function adjust(
  { continuous, dummies, strata }: Covariates,
  tested: TallColumn[],
  events: number,
  weight?: Float64Array,
): { guarded: Adjustment; plain: Adjustment; explained: number } {
  const size = strata.codes.length;
  const curves = continuous.map((values) => new Curve(values));
  const plain = { columns: [...termsFor(curves, events), ...dummies], strata };
  if (plain.columns.length === 0) return { guarded: plain, plain, explained: 0 };

  const mains = [...curves.map(({ shape }) => shape), ...dummies.map((dummy) => inFull(dummy, size))];
  const pairs = (mains.length * (mains.length - 1)) / 2;
  const products =
    pairs <= Math.min(size / PER_TERM, MOST_PRODUCTS)
      ? mains.flatMap((a, j) => mains.slice(0, j).map((b) => ({ values: times(a, b) })))
      : [];
  const x = withinMatrix([...termsFor(curves, size), ...dummies, ...products], strata, weight);
  const factor = cholesky(gram(x, weight));
  const fitted = tested.slice(0, MOST_FITTED).map((column) => {
    const { values } = withinMatrix([column], strata, weight);
    return apply(x, solve(factor, applyTransposed(x, weighted(values, weight))));
  });
  // Unequal weights make rows count for less, and the sandwich runs low in small groups.
  const groupRows = GROUP_ROWS * (weight ? mean(times(weight, weight)) / mean(weight) ** 2 : 1);
  // The fitted values bring the products, and curves that the events alone could not pay for, into Cox's model.
  const guarded = {
    columns: [...plain.columns, ...fitted.map((values) => ({ values }))],
    strata: cutStrata(strata, fitted[0], groupRows),
  };
  const { values: first } = withinMatrix([tested[0]], strata, weight);
  return {
    guarded,
    plain,
    explained: dot(fitted[0], weighted(fitted[0], weight)) / dot(first, weighted(first, weight)),
  };
}
