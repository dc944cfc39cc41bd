import { sort } from './radix';

/** The square root of the machine's precision, as in R's survival package. */
const TIE_TOLERANCE = 1.5e-8;

/** Whether two numbers differ by no more than rounding would explain. */
export function tied(a: number, b: number): boolean {
  return a === b || Math.abs(a - b) <= TIE_TOLERANCE * Math.min(Math.abs(a), Math.abs(b));
}

/**
 * Replaces times that differ only by rounding with the least of them, across all the arrays together.
 * This is the one place that decides what a tie is: every estimator compares times exactly.
 */
export function mergeNearTies(...arrays: Float64Array[]): Float64Array[] {
  const pooled = new Float64Array(arrays.reduce((total, array) => total + array.length, 0));
  arrays.reduce((offset, array) => (pooled.set(array, offset), offset + array.length), 0);
  const { positions, ascending: times } = sort(pooled);
  let merged = false;
  // Each time is held against the first of its run, so that a chain of close times cannot merge far ones.
  for (let k = 1, first = times[0]; k < times.length; k++) {
    if (!tied(first, times[k])) first = times[k];
    else if (times[k] !== first) {
      pooled[positions[k]] = first;
      merged = true;
    }
  }
  if (!merged) return arrays;
  let offset = 0;
  return arrays.map(({ length }) => pooled.slice(offset, (offset += length)));
}
