/** Builds tall matrices, sparse where that pays. */
import { type Matrix, zeros } from './matrix';

/** A column's values: in every row, or only in the ascending `rows` where it is not zero. */
export interface TallColumn {
  rows?: Int32Array;
  values: Float64Array;
}

/** Work that goes over a tall matrix column by column takes this many rows at a time. */
export const ROWS_IN_CACHE = 2048;

function fillColumn(
  { columns, values }: Matrix,
  j: number,
  column: Float64Array,
  from: number,
  to: number,
): void {
  for (let i = from; i < to; i++) values[i * columns + j] = column[i];
}

export function fromColumns(rowCount: number, given: readonly TallColumn[]): Matrix {
  const width = given.length;
  const count = given.reduce((total, { values }) => total + values.length, 0);
  if (width < 10 || count > (rowCount * width) / 3) {
    const dense = zeros(rowCount, width);
    given.forEach(({ rows, values }, j) => {
      if (rows) for (let k = 0; k < values.length; k++) dense.values[rows[k] * width + j] = values[k];
    });
    for (let from = 0; from < rowCount; from += ROWS_IN_CACHE) {
      const to = Math.min(from + ROWS_IN_CACHE, rowCount);
      given.forEach(({ rows, values }, j) => rows ?? fillColumn(dense, j, values, from, to));
    }
    return dense;
  }
  const sparse = {
    starts: new Int32Array(rowCount + 1),
    columns: new Int32Array(count),
    values: new Float64Array(count),
  };
  for (const { rows, values } of given)
    for (let k = 0; k < values.length; k++) sparse.starts[(rows ? rows[k] : k) + 1]++;
  for (let i = 0; i < rowCount; i++) sparse.starts[i + 1] += sparse.starts[i];
  const next = sparse.starts.slice();
  given.forEach(({ rows, values }, j) => {
    for (let k = 0; k < values.length; k++) {
      const at = next[rows ? rows[k] : k]++;
      sparse.columns[at] = j;
      sparse.values[at] = values[k];
    }
  });
  return { rows: rowCount, columns: width, values: new Float64Array(), sparse };
}

export function pickRows(
  { columns: width, values, sparse }: Matrix,
  rows: Int32Array,
  allocate = (length: number): Float64Array => new Float64Array(length),
): Matrix {
  if (!sparse) {
    const dense = { rows: rows.length, columns: width, values: allocate(rows.length * width) };
    for (let i = 0; i < rows.length; i++)
      for (let j = 0; j < width; j++) dense.values[i * width + j] = values[rows[i] * width + j];
    return dense;
  }
  const starts = new Int32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++)
    starts[i + 1] = starts[i] + sparse.starts[rows[i] + 1] - sparse.starts[rows[i]];
  const picked = {
    starts,
    columns: new Int32Array(starts[rows.length]),
    values: allocate(starts[rows.length]),
  };
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let from = sparse.starts[rows[i]]; to < starts[i + 1]; from++, to++) {
      picked.columns[to] = sparse.columns[from];
      picked.values[to] = sparse.values[from];
    }
  }
  return { rows: rows.length, columns: width, values, sparse: picked };
}
