type NumberArray = Float64Array | Int32Array | Uint32Array | Uint8Array;

/** The values at the given positions, in an array of the same kind. */
export function gather<T extends NumberArray>(values: T, positions: ArrayLike<number>): T {
  const picked = new (values.constructor as new (length: number) => T)(positions.length);
  // A loop that has seen only one kind of array runs three times as fast.
  if (positions instanceof Int32Array && values instanceof Float64Array)
    gatherDoubles(values, positions, picked as Float64Array);
  else if (positions instanceof Int32Array && values instanceof Int32Array)
    gatherIntegers(values, positions, picked as Int32Array);
  else for (let i = 0; i < positions.length; i++) picked[i] = values[positions[i]];
  return picked;
}

function gatherDoubles(values: Float64Array, positions: Int32Array, picked: Float64Array): void {
  for (let i = 0; i < positions.length; i++) picked[i] = values[positions[i]];
}

function gatherIntegers(values: Int32Array, positions: Int32Array, picked: Int32Array): void {
  for (let i = 0; i < positions.length; i++) picked[i] = values[positions[i]];
}

/** Whole numbers in a row. */
export function sequence(length: number, first = 0): Int32Array {
  const positions = new Int32Array(length);
  for (let i = 0; i < length; i++) positions[i] = first + i;
  return positions;
}

/** The positions below `length` that pass the test. */
export function which(length: number, test: (position: number) => boolean): Int32Array {
  const positions = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (test(i)) positions[count++] = i;
  return count === length ? positions : positions.slice(0, count);
}

/** `which` for the commonest test, without a call for each value. */
export function nonZero(values: Float64Array | Uint8Array): Int32Array {
  const positions = new Int32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] !== 0) positions[count++] = i;
  return count === values.length ? positions : positions.slice(0, count);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With the divisor n − 1. */
export function standardDeviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / (values.length - 1));
}

/** The least and the greatest value; NaN is passed over. */
export function extent(values: ArrayLike<number>): [number, number] {
  // Made before the loop: code that follows a long loop is not compiled with it, and V8 then starts afresh at each call.
  const ends: [number, number] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < ends[0]) ends[0] = values[i];
    if (values[i] > ends[1]) ends[1] = values[i];
  }
  return ends;
}

export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** a + factor · b. */
export function plus(a: Float64Array, b: Float64Array, factor = 1): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = a[i] + factor * b[i];
  return result;
}

export function times(
  a: Float64Array,
  b: ArrayLike<number>,
  result: Float64Array = new Float64Array(a.length),
): Float64Array {
  for (let i = 0; i < a.length; i++) result[i] = a[i] * b[i];
  return result;
}

/** The greatest absolute value; NaN if any is. */
export function largest(values: ArrayLike<number>): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) most = Math.max(most, Math.abs(values[i]));
  return most;
}

/** Float64Array.from, without its slowness. */
export function tabulate(length: number, valueAt: (position: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let i = 0; i < length; i++) values[i] = valueAt(i);
  return values;
}

export function allFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] - values[i] !== 0) return false;
  return true;
}

/** Whether each is 0 or 1. */
export function allBinary(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] * (1 - values[i]) !== 0) return false;
  return true;
}
