/** Distinct values with their counts, and what can be read off those, all without a sort. */

import { extent } from './vector';

/** In no particular order. NaN is left out, and −0 counts as 0. */
export interface Tally {
  values: Float64Array;
  counts: Int32Array;
}

const double = new Float64Array(1);
const words = new Int32Array(double.buffer);

function hashOf(value: number): number {
  double[0] = value;
  const mixed = Math.imul(words[0] ^ (words[1] >>> 15), 0x85ebca6b) ^ words[1];
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
}

/** A table of 2^15 places fits the processor's cache, and is quick while a quarter of them are taken. */
const TABLE_BITS = 15;
const PARTS = 256;

/** Counts values in a hash table. Its memory serves one column after another. */
export class Counter {
  private values = new Float64Array();
  private counts = new Int32Array();
  private places = new Int32Array();

  /** The next call overwrites the answer. */
  tally(all: Float64Array): Tally {
    if (this.values.length < all.length) {
      this.values = new Float64Array(all.length);
      this.counts = new Int32Array(all.length);
    }
    let count = this.count(all, 0, Math.min(all.length, 2 ** TABLE_BITS / 4));
    if (count < 0) {
      // One large table would miss the cache at every value, so the values are first dealt into parts by their hashes.
      const starts = deal(all, this.values);
      count = 0;
      for (let part = 0; part < PARTS; part++) {
        const own = this.values.subarray(starts[part], starts[part + 1]);
        count = this.count(own, count, own.length);
      }
    }
    return { values: this.values.subarray(0, count), counts: this.counts.subarray(0, count) };
  }

  /** Adds to the `count` values that are known, and returns their new number; or −1 if over `most` are new. */
  private count(all: Float64Array, count: number, most: number): number {
    const bits = 32 - Math.clz32(4 * Math.max(most, 1) - 1);
    const mask = 2 ** bits - 1;
    if (this.places.length <= mask) this.places = new Int32Array(mask + 1);
    const { values, counts } = this;
    const places = this.places.fill(-1, 0, mask + 1);
    const limit = count + most;
    for (let i = 0; i < all.length; i++) {
      const value = all[i] + 0;
      if (Number.isNaN(value)) continue;
      let place = hashOf(value) >>> (32 - bits);
      while (places[place] >= 0 && values[places[place]] !== value) place = (place + 1) & mask;
      if (places[place] >= 0) counts[places[place]]++;
      else if (count === limit) return -1;
      else {
        values[count] = value;
        counts[count] = 1;
        places[place] = count++;
      }
    }
    return count;
  }
}

/** Copies the values so that equal ones lie in the same part, and returns where each part starts. */
function deal(all: Float64Array, dealt: Float64Array): Int32Array {
  const partOf = (value: number): number => (hashOf(value + 0) >>> 7) & (PARTS - 1);
  const starts = new Int32Array(PARTS + 1);
  for (let i = 0; i < all.length; i++) starts[partOf(all[i]) + 1]++;
  for (let part = 0; part < PARTS; part++) starts[part + 1] += starts[part];
  const next = starts.slice();
  for (let i = 0; i < all.length; i++) dealt[next[partOf(all[i])]++] = all[i];
  return starts;
}

const BUCKETS = 1024;

/**
 * The value with `rank` of the counted ones before it, and the one after that, among those from `least` to `greatest`,
 * which are finite. Each round keeps the bucket that holds the rank.
 */
export function valuesAtRank(
  { values, counts }: Tally,
  least: number,
  greatest: number,
  rank: number,
): [number, number] {
  if (least === greatest) return [least, least];
  // Halves, because the range itself can overflow.
  const [origin, range] = [least / 2, greatest / 2 - least / 2];
  const scale = (BUCKETS - 1) / range;
  const bucketOf = Number.isFinite(scale)
    ? (value: number): number => ((value / 2 - origin) * scale) | 0
    : (value: number): number => Number(value - least > greatest - value);
  const [totals, sizes] = [new Float64Array(BUCKETS), new Int32Array(BUCKETS)];
  for (let k = 0; k < values.length; k++) {
    if (values[k] < least || values[k] > greatest) continue;
    const bucket = bucketOf(values[k]);
    totals[bucket] += counts[k];
    sizes[bucket]++;
  }
  let bucket = 0;
  while (rank >= totals[bucket]) rank -= totals[bucket++];
  const inner = { values: new Float64Array(sizes[bucket]), counts: new Int32Array(sizes[bucket]) };
  for (let k = 0, size = 0; size < inner.values.length; k++) {
    if (values[k] < least || values[k] > greatest || bucketOf(values[k]) !== bucket) continue;
    inner.values[size] = values[k];
    inner.counts[size++] = counts[k];
  }
  const found = valuesAtRank(inner, ...extent(inner.values), rank);
  if (rank + 1 < totals[bucket]) return found;
  let next = greatest;
  for (let k = 0; k < values.length; k++) if (values[k] > found[0] && values[k] < next) next = values[k];
  return [found[0], next];
}

/** Where a value stands: how many distinct ones are below it, and the counts of the nearest below and above it. */
export function neighboursOf(
  { values, counts }: Tally,
  value: number,
): { rank: number; below: number; above: number } {
  let [rank, under, over] = [0, -1, -1];
  let [greatestUnder, leastOver] = [-Infinity, Infinity];
  for (let k = 0; k < values.length; k++) {
    const other = values[k];
    rank += Number(other < value);
    if (other >= greatestUnder && other < value) [greatestUnder, under] = [other, k];
    if (other <= leastOver && other > value) [leastOver, over] = [other, k];
  }
  return { rank, below: counts[under] ?? 0, above: counts[over] ?? 0 };
}

/** Of the finite values. The sum is compensated, so the order of the rows hardly touches it. */
export function momentsOf({ values, counts }: Tally): {
  size: number;
  min: number;
  max: number;
  mean: number;
  sd: number;
} {
  let size = 0;
  let min = Infinity;
  let max = -Infinity;
  let total = 0;
  let lost = 0;
  for (let k = 0; k < values.length; k++) {
    const value = values[k];
    if (!Number.isFinite(value)) continue;
    size += counts[k];
    if (value < min) min = value;
    if (value > max) max = value;
    const term = counts[k] * value;
    const next = total + term;
    const taken = next - total;
    lost += total - (next - taken) + (term - taken);
    total = next;
  }
  const mean = Math.min(Math.max((total + (lost || 0)) / size, min), max);
  let squares = 0;
  for (let k = 0; k < values.length; k++)
    if (Number.isFinite(values[k])) squares += counts[k] * (values[k] - mean) * (values[k] - mean);
  return { size, min, max, mean, sd: size > 1 ? Math.sqrt(squares / (size - 1)) : 0 };
}
