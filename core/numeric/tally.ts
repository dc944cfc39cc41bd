/** Distinct values with their counts, found without a sort. */

import { countBelow } from './sorted';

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

/** As identifiers often are, which then need no counting. */
function isRising(all: Float64Array): boolean {
  for (let i = 1; i < all.length; i++) if (!(all[i] > all[i - 1])) return false;
  return all.length > 1 && !Object.is(all[countBelow(all, 0)], -0);
}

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
    if (isRising(all)) return { values: all, counts: this.counts.subarray(0, all.length).fill(1) };
    let count = this.count(all, 0, Math.min(all.length, 2 ** TABLE_BITS / 4));
    if (count < 0) {
      // One large table would miss the cache at every value, so the values are first dealt into parts by their hashes.
      const starts = partSizes(all);
      for (let part = 0; part < PARTS; part++) starts[part + 1] += starts[part];
      deal(all, this.values, starts.slice());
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

const partOf = (value: number): number => (hashOf(value + 0) >>> 7) & (PARTS - 1);

/** Each part's size, one place late. */
function partSizes(all: Float64Array): Int32Array {
  const sizes = new Int32Array(PARTS + 1);
  for (let i = 0; i < all.length; i++) sizes[partOf(all[i]) + 1]++;
  return sizes;
}

function deal(all: Float64Array, dealt: Float64Array, next: Int32Array): void {
  for (let i = 0; i < all.length; i++) dealt[next[partOf(all[i])]++] = all[i];
}
