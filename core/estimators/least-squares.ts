import {
  apply,
  applyTransposed,
  cholesky,
  gram,
  invert,
  type Matrix,
  sandwich,
  scaled,
  solve,
  zeros,
} from '../numeric/matrix';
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
  const scores = zeros(clusters?.count ?? x.rows, x.columns + (last ? 1 : 0));
  for (let i = 0; i < x.rows; i++) {
    const at = (clusters ? clusters.codes[i] : i) * scores.columns;
    for (let j = 0; j < x.columns; j++) scores.values[at + j] += factor[i] * x.values[i * x.columns + j];
    if (last) scores.values[at + x.columns] += last[i];
  }
  return scaled(gram(scores), clusters ? clusters.count / (clusters.count - 1) : 1);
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
