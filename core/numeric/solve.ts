/** Linear systems. */
import { type Matrix, subMatrix, zeros } from './matrix';
import { dot, gather } from './vector';

/** The lower-triangular L with L·L′ = A, on the columns that are not dependent. */
export interface Cholesky {
  lower: Matrix;
  /** Columns that earlier ones explain, or at which A stops being positive definite. They are zero in L. */
  dependent: number[];
}

/** A column is dependent when earlier ones leave less than `tolerance` of its diagonal, whatever its units. */
export function cholesky(a: Matrix, tolerance = 1e-12): Cholesky {
  const size = a.rows;
  const lower = zeros(size, size);
  const l = lower.values;
  const dependent: number[] = [];
  for (let j = 0; j < size; j++) {
    let pivot = a.values[j * size + j];
    for (let k = 0; k < j; k++) pivot -= l[j * size + k] ** 2;
    if (!(pivot > tolerance * Math.abs(a.values[j * size + j]))) {
      dependent.push(j);
      l.fill(0, j * size, j * size + j);
      continue;
    }
    const root = (l[j * size + j] = Math.sqrt(pivot));
    for (let i = j + 1; i < size; i++) {
      let value = a.values[i * size + j];
      for (let k = 0; k < j; k++) value -= l[i * size + k] * l[j * size + k];
      l[i * size + j] = value / root;
    }
  }
  return { lower, dependent };
}

/** Solves A·x = b, with x zero in the dependent columns. */
export function solve({ lower }: Cholesky, b: Float64Array): Float64Array {
  const { rows: size, values: l } = lower;
  const x = new Float64Array(b);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) x[i] -= l[i * size + k] * x[k];
    x[i] = l[i * size + i] === 0 ? 0 : x[i] / l[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) x[i] -= l[k * size + i] * x[k];
    x[i] = l[i * size + i] === 0 ? 0 : x[i] / l[i * size + i];
  }
  return x;
}

/** A⁻¹, with zero rows and columns where A's are dependent. */
export function invert(factor: Cholesky): Matrix {
  const size = factor.lower.rows;
  const inverse = zeros(size, size);
  for (let j = 0; j < size; j++) {
    const unit = new Float64Array(size);
    unit[j] = 1;
    inverse.values.set(solve(factor, unit), j * size);
  }
  return inverse;
}

/** The inverse of an upper triangular matrix. */
export function invertUpper({ rows: size, values: a }: Matrix): Matrix {
  const inverse = zeros(size, size);
  const b = inverse.values;
  for (let i = size - 1; i >= 0; i--) {
    b[i * size + i] = 1;
    for (let k = i + 1; k < size; k++) {
      const factor = a[i * size + k];
      if (factor !== 0) for (let j = k; j < size; j++) b[i * size + j] -= factor * b[k * size + j];
    }
    for (let j = i; j < size; j++) b[i * size + j] /= a[i * size + i];
  }
  return inverse;
}

/** v′·A⁻¹·v, with as many degrees of freedom as A has independent columns. */
export function quadraticForm(
  v: Float64Array,
  a: Matrix,
  tolerance = 1e-9,
): { statistic: number; df: number } {
  const factor = cholesky(a, tolerance);
  return { statistic: dot(v, solve(factor, v)), df: a.rows - factor.dependent.length };
}

/** `quadraticForm` of the entries at some positions: Wald's statistic that those are zero, if A is their covariance. */
export function partialForm(
  v: Float64Array,
  a: Matrix,
  positions: readonly number[],
  tolerance?: number,
): { statistic: number; df: number } {
  return quadraticForm(gather(v, positions), subMatrix(a, positions), tolerance);
}

/**
 * Least squares for A·x = b with A symmetric, perhaps indefinite, by modified Gram-Schmidt.
 * x is zero for a column of which the earlier ones leave a norm below `floor`.
 */
export function solveIndefinite(a: Matrix, b: Float64Array, floor: number): Float64Array {
  const size = a.rows;
  const q = new Float64Array((size + 1) * size);
  q.set(a.values);
  q.set(b, size * size);
  const r = new Float64Array(size * (size + 1));
  for (let j = 0; j < size; j++) {
    let squares = 0;
    for (let i = 0; i < size; i++) squares += q[j * size + i] ** 2;
    if (!(squares > floor * floor)) continue;
    for (let k = j + 1; k <= size; k++) {
      let product = 0;
      for (let i = 0; i < size; i++) product += q[j * size + i] * q[k * size + i];
      const share = (r[j * (size + 1) + k] = product / squares);
      for (let i = 0; i < size; i++) q[k * size + i] -= share * q[j * size + i];
    }
  }
  const x = new Float64Array(size);
  for (let j = size - 1; j >= 0; j--) {
    x[j] = r[j * (size + 1) + size];
    for (let k = j + 1; k < size; k++) x[j] -= r[j * (size + 1) + k] * x[k];
  }
  return x;
}
