/** Dense matrices, stored by rows. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

export function transpose({ rows, columns, values }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.values[j * rows + i] = values[i * columns + j];
  return result;
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  const result = zeros(a.rows, b.columns);
  for (let i = 0; i < a.rows; i++) {
    for (let k = 0; k < a.columns; k++) {
      const factor = a.values[i * a.columns + k];
      if (factor === 0) continue;
      for (let j = 0; j < b.columns; j++)
        result.values[i * b.columns + j] += factor * b.values[k * b.columns + j];
    }
  }
  return result;
}

/** A·v. */
export function apply(
  a: Matrix,
  v: Float64Array,
  out: Float64Array = new Float64Array(a.rows),
): Float64Array {
  const { rows, columns, values } = a;
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0, at = i * columns; j < columns; j++, at++) total += values[at] * v[j];
    out[i] = total;
  }
  return out;
}

/** A′·v. */
export function applyTransposed({ rows, columns, values }: Matrix, v: Float64Array): Float64Array {
  const out = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    const factor = v[i];
    if (factor !== 0) for (let j = 0, at = i * columns; j < columns; j++, at++) out[j] += values[at] * factor;
  }
  return out;
}

/** A·M·A′. */
export function sandwich(bread: Matrix, meat: Matrix): Matrix {
  return multiply(multiply(bread, meat), transpose(bread));
}

export function diagonal({ rows, columns, values }: Matrix): Float64Array {
  return Float64Array.from({ length: rows }, (_, i) => values[i * columns + i]);
}

/** Copies the lower triangle onto the upper. */
export function symmetrise(a: Matrix): Matrix {
  for (let j = 0; j < a.rows; j++)
    for (let k = 0; k < j; k++) a.values[k * a.rows + j] = a.values[j * a.rows + k];
  return a;
}

/** X′·diag(weights)·X. Zero cells are skipped, which makes dummies cheap. */
export function gram({ rows, columns, values }: Matrix, weights?: Float64Array): Matrix {
  const result = zeros(columns, columns);
  const out = result.values;
  const present = new Int32Array(columns);
  for (let i = 0; i < rows; i++) {
    const weight = weights ? weights[i] : 1;
    if (weight === 0) continue;
    const row = i * columns;
    let count = 0;
    for (let j = 0; j < columns; j++) {
      if (values[row + j] === 0) continue;
      present[count++] = j;
      const factor = weight * values[row + j];
      for (let k = 0; k < count; k++) out[j * columns + present[k]] += factor * values[row + present[k]];
    }
  }
  return symmetrise(result);
}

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

export function pickRows({ columns, values }: Matrix, rows: ArrayLike<number>): Matrix {
  const result = zeros(rows.length, columns);
  for (let i = 0; i < rows.length; i++)
    for (let j = 0; j < columns; j++) result.values[i * columns + j] = values[rows[i] * columns + j];
  return result;
}

export function fromFunction(
  rows: number,
  columns: number,
  valueAt: (row: number, column: number) => number,
): Matrix {
  const result = zeros(rows, columns);
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) result.values[i * columns + j] = valueAt(i, j);
  return result;
}

export function cellOf({ columns, values }: Matrix, row: number, column: number): number {
  return values[row * columns + column];
}

export function rowOf({ columns, values }: Matrix, row: number): Float64Array {
  return values.subarray(row * columns, (row + 1) * columns);
}

export function scaled(a: Matrix, factor: number): Matrix {
  return { ...a, values: a.values.map((value) => factor * value) };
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
