/** Products with a tall matrix, dense or sparse, where the time goes. */
import { denseApply, denseApplyTransposed, denseCrossProduct } from './dense';
import { type Matrix, symmetrise, zeros } from './matrix';
import { dot } from './vector';

/** With fewer rows, copying them costs more than SIMD saves. */
const suitsSimd = ({ rows, sparse }: Matrix): boolean => !sparse && rows >= 100;

/** A·v. */
export function apply(
  a: Matrix,
  v: Float64Array,
  out: Float64Array = new Float64Array(a.rows),
): Float64Array {
  const { rows, columns: width, values, sparse } = a;
  if (sparse) {
    const { starts, columns, values: cells } = sparse;
    for (let i = 0, at = 0; i < rows; i++) {
      let total = 0;
      for (const end = starts[i + 1]; at < end; at++) total += cells[at] * v[columns[at]];
      out[i] = total;
    }
    return out;
  }
  return suitsSimd(a) && width >= 8 ? denseApply(a, v, out) : applyPlainly(values, rows, width, v, out);
}

/** A·v for dense rows. Taking four at once doubles its speed, and on a narrow or short matrix beats SIMD. */
export function applyPlainly(
  values: Float64Array,
  rows: number,
  width: number,
  v: Float64Array,
  out: Float64Array,
): Float64Array {
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    let t0 = 0,
      t1 = 0,
      t2 = 0,
      t3 = 0;
    for (let j = 0, at = i * width; j < width; j++, at++) {
      const factor = v[j];
      t0 += values[at] * factor;
      t1 += values[at + width] * factor;
      t2 += values[at + 2 * width] * factor;
      t3 += values[at + 3 * width] * factor;
    }
    out[i] = t0;
    out[i + 1] = t1;
    out[i + 2] = t2;
    out[i + 3] = t3;
  }
  for (; i < rows; i++) {
    let total = 0;
    for (let j = 0; j < width; j++) total += values[i * width + j] * v[j];
    out[i] = total;
  }
  return out;
}

/** Adds factor times a row to `out`, from `offset` on. */
export function addRow(
  { columns: width, values, sparse }: Matrix,
  row: number,
  factor: number,
  out: Float64Array,
  offset: number,
): void {
  if (sparse) {
    const { starts, columns, values: cells } = sparse;
    for (let at = starts[row], end = starts[row + 1]; at < end; at++)
      out[offset + columns[at]] += factor * cells[at];
  } else for (let j = 0; j < width; j++) out[offset + j] += factor * values[row * width + j];
}

/** Adds weight · x·x′ to the lower triangle of `out`, where x is a row. */
function addOuter(
  { columns: width, values, sparse }: Matrix,
  row: number,
  weight: number,
  out: Float64Array,
): void {
  if (sparse) {
    const { starts, columns, values: cells } = sparse;
    for (let first = starts[row], j = first, end = starts[row + 1]; j < end; j++) {
      for (let k = first, line = columns[j] * width, factor = weight * cells[j]; k <= j; k++)
        out[line + columns[k]] += factor * cells[k];
    }
    return;
  }
  for (let j = 0, first = row * width; j < width; j++) {
    const factor = weight * values[first + j];
    if (factor !== 0) for (let k = 0; k <= j; k++) out[j * width + k] += factor * values[first + k];
  }
}

/** A′·v. */
export function applyTransposed(a: Matrix, v: Float64Array): Float64Array {
  const { rows, columns: width } = a;
  if (width === 1 && !a.sparse) return Float64Array.of(dot(a.values, v));
  if (suitsSimd(a)) return denseApplyTransposed(a, v);
  const out = new Float64Array(width);
  if (a.sparse) {
    const { starts, columns, values: cells } = a.sparse;
    for (let i = 0, at = 0; i < rows; i++)
      for (const end = starts[i + 1], factor = v[i]; at < end; at++) out[columns[at]] += factor * cells[at];
    return out;
  }
  for (let i = 0; i < rows; i++) addRow(a, i, v[i], out, 0);
  return out;
}

/** A′·v within each group of rows: one row for each code. */
export function groupSums(a: Matrix, v: Float64Array, codes: Int32Array, count: number): Matrix {
  const result = zeros(count, a.columns);
  for (let i = 0; i < a.rows; i++) addRow(a, i, v[i], result.values, codes[i] * a.columns);
  return result;
}

/** A′·diag(weights)·B. For A′·diag(weights)·A only the lower triangle is computed. */
export function crossProduct(a: Matrix, b: Matrix, weights: Float64Array): Matrix {
  const result = zeros(a.columns, b.columns);
  const out = result.values;
  const same = a === b;
  const { rows, columns: height, values: left } = a;
  const width = b.columns;
  if (suitsSimd(a) && suitsSimd(b)) {
    denseCrossProduct(a, b, weights, out);
    return same ? symmetrise(result) : result;
  }
  for (let i = 0; i < rows; i++) {
    if (weights[i] === 0) continue;
    if (same) addOuter(a, i, weights[i], out);
    else if (a.sparse) {
      const { starts, columns, values } = a.sparse;
      for (let at = starts[i]; at < starts[i + 1]; at++)
        addRow(b, i, weights[i] * values[at], out, columns[at] * width);
    } else for (let j = 0; j < height; j++) addRow(b, i, weights[i] * left[i * height + j], out, j * width);
  }
  return same ? symmetrise(result) : result;
}

/** X′·diag(weights)·X. */
export function gram(x: Matrix, weights: Float64Array = new Float64Array(x.rows).fill(1)): Matrix {
  return crossProduct(x, x, weights);
}
