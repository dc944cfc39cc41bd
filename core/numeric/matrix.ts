/** Dense matrices, stored by rows. */
export interface Matrix {
  rows: number;
  columns: number;
  values: Float64Array;
  /** For a tall matrix that is mostly dummies: the cells that are not zero, row by row. `values` is then empty, and
   * only products.ts and tall.ts can work with it. */
  sparse?: { starts: Int32Array; columns: Int32Array; values: Float64Array };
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
  return { rows: a.rows, columns: a.columns, values: a.values.map((value) => factor * value) };
}

/** One column of ones. */
export function ones(rows: number): Matrix {
  return { rows, columns: 1, values: new Float64Array(rows).fill(1) };
}

/** A symmetric matrix with one more row and column. */
export function bordered(block: Matrix, edge: Float64Array, corner: number): Matrix {
  const size = block.rows;
  return fromFunction(size + 1, size + 1, (j, k) =>
    j < size && k < size ? cellOf(block, j, k) : j === k ? corner : edge[Math.min(j, k)],
  );
}

/** Adds factor times `block` to `target`, with its first cell at (row, column). */
export function addBlock(target: Matrix, block: Matrix, row: number, column: number, factor = 1): void {
  for (let i = 0; i < block.rows; i++) {
    for (let j = 0; j < block.columns; j++)
      target.values[(row + i) * target.columns + column + j] += factor * cellOf(block, i, j);
  }
}

export function asColumn(values: Float64Array): Matrix {
  return { rows: values.length, columns: 1, values };
}

/** The rows and columns of a square matrix at the given positions. */
export function subMatrix(a: Matrix, positions: readonly number[]): Matrix {
  return fromFunction(positions.length, positions.length, (j, k) => cellOf(a, positions[j], positions[k]));
}
