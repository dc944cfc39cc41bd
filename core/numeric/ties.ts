import { countAtMost, distinct } from './sorted';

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
  const times = distinct(pooled);
  // Each time is held against the first of its run, so that a chain of close times cannot merge far ones.
  const firsts = new Float64Array(times.length);
  let count = 0;
  for (let i = 0; i < times.length; i++) {
    if (count === 0 || !tied(firsts[count - 1], times[i])) firsts[count++] = times[i];
  }
  if (count === times.length) return arrays;
  const kept = firsts.subarray(0, count);
  return arrays.map((array) => array.map((time) => kept[countAtMost(kept, time) - 1]));
}
