import { bordered, cellOf, fromFunction, type Matrix, ones, sandwich, scaled } from '../numeric/matrix';
import { apply, applyTransposed, gram, groupSums } from '../numeric/products';
import { cholesky, invert, solve } from '../numeric/solve';
import { dot, plus, times } from '../numeric/vector';

export interface Fit {
  coefficients: Float64Array;
  covariance: Matrix;
}

export type Clusters = { codes: Int32Array; count: number };
export type ErrorModel = 'classical' | 'robust' | Clusters;

export function leastSquares(x: Matrix, y: Float64Array, weights?: Float64Array): Float64Array {
  return solve(cholesky(gram(x, weights)), applyTransposed(x, weights ? times(y, weights) : y));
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

/** Robust and clustered errors carry the usual degrees-of-freedom factors (HC1). */
export function ordinaryLeastSquares(x: Matrix, y: Float64Array, errors: ErrorModel): Fit {
  const factor = cholesky(gram(x));
  const coefficients = solve(factor, applyTransposed(x, y));
  const residuals = plus(y, apply(x, coefficients), -1);
  const spare = x.rows - x.columns;
  if (errors === 'classical')
    return { coefficients, covariance: scaled(invert(factor), dot(residuals, residuals) / spare) };
  const clusters = errors === 'robust' ? undefined : errors;
  const meat = scaled(scoreProducts(x, residuals, clusters), (clusters ? x.rows - 1 : x.rows) / spare);
  return { coefficients, covariance: sandwich(invert(factor), meat) };
}
