import { bordered, cellOf, fromFunction, type Matrix, ones, sandwich, scaled } from '../numeric/matrix';
import { apply, applyTransposed, gram, groupSums } from '../numeric/products';
import { cholesky, invert, solve } from '../numeric/solve';
import { dot, plus, times } from '../numeric/vector';
import { type Clusters, type Sampling, weighted } from './sampling';

export interface Fit {
  coefficients: Float64Array;
  covariance: Matrix;
}

/** The fit of the linear combinations in the rows of `map`, such as a design's `toUser`. */
export function transformFit(map: Matrix, { coefficients, covariance }: Fit): Fit {
  return { coefficients: apply(map, coefficients), covariance: sandwich(map, covariance) };
}

export type ErrorModel = 'classical' | 'robust' | Clusters;

/** Sampling weights make the classical formula wrong, so they always get a sandwich. */
export function errorModel({ weight, clusters }: Sampling, robust = false): ErrorModel {
  return clusters ?? (robust || weight ? 'robust' : 'classical');
}

export function leastSquares(x: Matrix, y: Float64Array, weights?: Float64Array): Float64Array {
  return solve(cholesky(gram(x, weights)), applyTransposed(x, weighted(y, weights)));
}

/**
 * Σ s·s′ over rows or clusters, where a row's score s is its row of x times `factor`, followed by `last` if
 * that is given. With G clusters it is multiplied by G/(G − 1).
 */
export function scoreProducts(
  x: Matrix,
  factor: Float64Array,
  clusters?: Clusters,
  last?: Float64Array,
): Matrix {
  const scoresOf = (rows: Matrix, lastColumn?: Float64Array): Matrix =>
    lastColumn
      ? fromFunction(rows.rows, rows.columns + 1, (i, j) =>
          j < rows.columns ? cellOf(rows, i, j) : lastColumn[i],
        )
      : rows;
  if (clusters) {
    const { codes, count } = clusters;
    const sums = scoresOf(
      groupSums(x, factor, codes, count),
      last && groupSums(ones(x.rows), last, codes, count).values,
    );
    return scaled(gram(sums), count / (count - 1));
  }
  const block = gram(x, times(factor, factor));
  return last ? bordered(block, applyTransposed(x, times(factor, last)), dot(last, last)) : block;
}

/** Robust and clustered errors carry the usual degrees-of-freedom factors (HC1). Weights need one of the two. */
export function ordinaryLeastSquares(
  x: Matrix,
  y: Float64Array,
  errors: ErrorModel,
  weight?: Float64Array,
): Fit {
  const factor = cholesky(gram(x, weight));
  const coefficients = solve(factor, applyTransposed(x, weighted(y, weight)));
  const residuals = plus(y, apply(x, coefficients), -1);
  const spare = x.rows - x.columns;
  if (errors === 'classical')
    return { coefficients, covariance: scaled(invert(factor), dot(residuals, residuals) / spare) };
  const clusters = errors === 'robust' ? undefined : errors;
  const meat = scaled(
    scoreProducts(x, weighted(residuals, weight), clusters),
    (clusters ? x.rows - 1 : x.rows) / spare,
  );
  return { coefficients, covariance: sandwich(invert(factor), meat) };
}
