/**
 * Products with a tall dense matrix, in WebAssembly SIMD. Rows are copied in a few at a time, and stay in the cache
 * while each tile of the result takes its turn over them.
 */
import type { Matrix } from './matrix';
import { DENSE_BYTES } from './wasm-bytes';
import { loader } from './wasm';

/** The functions of dense.wat. */
interface Tiles {
  memory: WebAssembly.Memory;
  addRows(a: number, aStride: number, weights: number, end: number, out: number): void;
  addOuters(
    a: number,
    aStride: number,
    b: number,
    bStride: number,
    weights: number,
    end: number,
    out: number,
    outStride: number,
  ): void;
  dots(a: number, stride: number, factors: number, out: number, end: number): void;
}

const load = loader<Tiles>(DENSE_BYTES);

/** Rows at a time. The memory holds a number for each of them, then their cells, and last the sums or factors. */
const RUN = 512;
/** The furthest that a tile reaches past what it is asked for. */
const SLACK = 8;

let numbers = new Float64Array();

function reserve(count: number): Tiles {
  const tiles = load(8 * (count + SLACK));
  // Growing the memory empties the views of it.
  if (numbers.length === 0) numbers = new Float64Array(tiles.memory.buffer);
  return tiles;
}

function copyRows({ columns, values }: Matrix, from: number, count: number, to: number): void {
  numbers.set(values.subarray(from * columns, (from + count) * columns), to);
}

/** A·v. */
export function denseApply(a: Matrix, v: Float64Array, out: Float64Array): Float64Array {
  const { rows, columns: width } = a;
  const factors = RUN * (1 + width);
  const { dots } = reserve(factors + width);
  numbers.set(v.subarray(0, width), factors);
  for (let from = 0; from < rows; from += RUN) {
    const count = Math.min(RUN, rows - from);
    copyRows(a, from, count, RUN);
    dots(8 * RUN, 8 * width, 8 * factors, 0, 8 * count);
    out.set(numbers.subarray(0, count), from);
  }
  return out;
}

/** A′·v. */
export function denseApplyTransposed(a: Matrix, v: Float64Array): Float64Array {
  const { rows, columns: width } = a;
  const sums = RUN * (1 + width);
  const { addRows } = reserve(sums + width);
  numbers.fill(0, sums, sums + width + SLACK);
  for (let from = 0; from < rows; from += RUN) {
    const count = Math.min(RUN, rows - from);
    numbers.set(v.subarray(from, from + count));
    copyRows(a, from, count, RUN);
    for (let j = 0; j < width; j += 8) addRows(8 * (RUN + j), 8 * width, 0, 8 * count, 8 * (sums + j));
  }
  return numbers.slice(sums, sums + width);
}

/** Puts A′·diag(weights)·B into `out`. If A is B, only the lower triangle is right. */
export function denseCrossProduct(a: Matrix, b: Matrix, weights: Float64Array, out: Float64Array): void {
  const [height, width] = [a.columns, b.columns];
  const right = a === b ? RUN : RUN * (1 + height);
  const sums = right + RUN * width;
  const line = 4 * Math.ceil(width / 4);
  const { addOuters } = reserve(sums + (height + 1) * line);
  numbers.fill(0, sums, sums + (height + 1) * line);
  for (let from = 0; from < a.rows; from += RUN) {
    const count = Math.min(RUN, a.rows - from);
    numbers.set(weights.subarray(from, from + count));
    copyRows(a, from, count, RUN);
    if (a !== b) copyRows(b, from, count, right);
    for (let j = 0; j < height; j += 2) {
      for (let k = 0; k < (a === b ? j + 1 : width); k += 4) {
        const tile = 8 * (sums + j * line + k);
        addOuters(8 * (RUN + j), 8 * height, 8 * (right + k), 8 * width, 0, 8 * count, tile, 8 * line);
      }
    }
  }
  for (let j = 0; j < height; j++)
    for (let k = 0; k < width; k++) out[j * width + k] = numbers[sums + j * line + k];
}
