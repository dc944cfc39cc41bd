/** Sorting, and what can be read off sorted numbers. */
import { sort } from './radix';
import { nonZero } from './vector';

/** From this many values, counting passes beat comparisons. */
const RADIX_FROM = 4096;

export function sorted(values: ArrayLike<number>): Float64Array {
  const copy = new Float64Array(values);
  return copy.length < RADIX_FROM || copy.includes(NaN) ? copy.sort() : sort(copy).ascending;
}

/** The distinct values, ascending. */
export function distinct(values: ArrayLike<number>): Float64Array {
  const all = sorted(values);
  let count = 0;
  for (let i = 0; i < all.length; i++) if (count === 0 || all[i] !== all[count - 1]) all[count++] = all[i];
  return all.slice(0, count);
}

/** How many of the ascending values are < x. */
export function countBelow(ascending: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the ascending values are ≤ x, which is known to be from `low` to `high`. */
export function countAtMost(
  ascending: ArrayLike<number>,
  x: number,
  low = 0,
  high = ascending.length,
): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** `countAtMost` for very many look-ups in one list: even buckets leave it a step or none to search. */
export class CountTable {
  private readonly least: number;
  private readonly scale: number;
  private readonly starts: Int32Array;

  constructor(private readonly ascending: Float64Array) {
    const buckets = 2 * ascending.length;
    const scale = buckets / (ascending[ascending.length - 1] - ascending[0]);
    this.least = ascending[0] ?? Infinity;
    this.scale = Number.isFinite(scale) ? scale : 0;
    this.starts = new Int32Array(buckets + 2);
    for (const value of ascending) this.starts[this.bucketOf(value) + 1]++;
    for (let bucket = 0; bucket <= buckets; bucket++) this.starts[bucket + 1] += this.starts[bucket];
  }

  atMost(x: number): number {
    if (!(x >= this.least)) return 0;
    const bucket = this.bucketOf(x);
    return countAtMost(this.ascending, x, this.starts[bucket], this.starts[bucket + 1]);
  }

  private bucketOf(x: number): number {
    return Math.min((x - this.least) * this.scale, this.starts.length - 2) | 0;
  }
}

/** R's type 7 quantile of ascending values. */
export function quantile(ascending: ArrayLike<number>, probability: number): number {
  const position = 1 + (ascending.length - 1) * probability;
  const below = Math.floor(position);
  const share = position - below;
  const low = ascending[below - 1];
  return share === 0 || ascending[below] === low ? low : (1 - share) * low + share * ascending[below];
}

/** For each code from 0 to count − 1, the positions that hold it, ascending. */
export function splitByCode(codes: Int32Array, count: number): Int32Array[] {
  const sizes = new Int32Array(count);
  for (let i = 0; i < codes.length; i++) sizes[codes[i]]++;
  const parts = Array.from(sizes, (size) => new Int32Array(size));
  sizes.fill(0);
  for (let i = 0; i < codes.length; i++) parts[codes[i]][sizes[codes[i]]++] = i;
  return parts;
}

interface Ranking {
  levels: Float64Array;
  ranks: Int32Array;
}

/** Categories are mostly small whole numbers, which can be ranked by marking those that occur. */
function rankCodes(values: Float64Array): Ranking | undefined {
  const ranks = new Int32Array(values.length);
  const places = new Uint8Array(256);
  for (let i = 0; i < values.length; i++) {
    if ((ranks[i] = values[i] & 255) !== values[i]) return undefined;
    places[ranks[i]] = 1;
  }
  const levels = nonZero(places);
  levels.forEach((code, place) => (places[code] = place));
  for (let i = 0; i < ranks.length; i++) ranks[i] = places[ranks[i]];
  return { levels: new Float64Array(levels), ranks };
}

/** The distinct values, ascending, and each value's place among them. */
export function denseRanks(values: Float64Array): Ranking {
  const ranking = rankCodes(values);
  if (ranking) return ranking;
  const { positions, ascending: levels } = sort(values);
  const ranks = new Int32Array(values.length);
  let count = 0;
  for (let k = 0; k < positions.length; k++) {
    const value = levels[k];
    if (count === 0 || value !== levels[count - 1]) levels[count++] = value;
    ranks[positions[k]] = count - 1;
  }
  return { levels: levels.slice(0, count), ranks };
}
