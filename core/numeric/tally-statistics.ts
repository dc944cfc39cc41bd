/**
 * What can be read off a tally without sorting it. Each loop has a function to itself, because the compiler would
 * otherwise start afresh on the lines that follow it.
 */
import type { Tally } from './tally';
import { extent, gather } from './vector';

/** The positions of the least and the greatest of some values. */
export function extremesOf(values: Float64Array): Int32Array {
  const at = new Int32Array(2);
  for (let k = 1, least = +values[0], greatest = least; k < values.length; k++) {
    if (values[k] < least) least = values[(at[0] = k)];
    if (values[k] > greatest) greatest = values[(at[1] = k)];
  }
  return at;
}

/** The positions of the values that occur at least so often. */
export function commonOnes(counts: Int32Array, least: number): number[] {
  const positions: number[] = [];
  for (let k = 0; k < counts.length; k++) if (counts[k] >= least) positions.push(k);
  return positions;
}

/** How many of the values are below this one, and the positions of the nearest below and above it, or −1. */
export function neighboursOf(values: Float64Array, value: number): Int32Array {
  const found = Int32Array.of(0, -1, -1);
  for (let k = 0; k < values.length; k++) {
    const other = values[k];
    if (other < value) {
      found[0]++;
      if (found[1] < 0 || other > values[found[1]]) found[1] = k;
    } else if (other > value && (found[2] < 0 || other < values[found[2]])) found[2] = k;
  }
  return found;
}

/** The sum is compensated, so the order of the values hardly touches it. */
export function totalOf({ values, counts }: Tally): number {
  const sums = new Float64Array(2);
  for (let k = 0; k < values.length; k++) {
    const term = counts[k] * values[k];
    const next = sums[0] + term;
    const taken = next - sums[0];
    sums[1] += sums[0] - (next - taken) + (term - taken);
    sums[0] = next;
  }
  return sums[0] + (sums[1] || 0);
}

export function squaresAbout({ values, counts }: Tally, centre: number): number {
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += counts[k] * (values[k] - centre) * (values[k] - centre);
  return squares;
}

const BUCKETS = 1024;

/** Adds up the counts in even buckets, and returns each value's bucket. Values are halved lest their range overflow. */
function fillBuckets(
  { values, counts }: Tally,
  origin: number,
  scale: number,
  totals: Float64Array,
): Uint16Array {
  const buckets = new Uint16Array(values.length);
  for (let k = 0; k < values.length; k++) {
    const bucket = ((values[k] / 2 - origin) * scale) | 0;
    buckets[k] = bucket;
    totals[bucket] += counts[k];
  }
  return buckets;
}

function positionsIn(buckets: Uint16Array, bucket: number): number[] {
  const positions: number[] = [];
  for (let k = 0; k < buckets.length; k++) if (buckets[k] === bucket) positions.push(k);
  return positions;
}

/** The mean of the values with `low` and with `high` of the counted ones before them. Each round keeps their buckets. */
export function middleOf(tally: Tally, least: number, greatest: number, low: number, high: number): number {
  if (least === greatest) return least;
  const scale = (BUCKETS - 1) / (greatest / 2 - least / 2);
  if (!Number.isFinite(scale))
    return (
      middleOf(
        { ...tally, values: tally.values.map((value) => value * 2 ** 500) },
        least * 2 ** 500,
        greatest * 2 ** 500,
        low,
        high,
      ) /
      2 ** 500
    );
  const totals = new Float64Array(BUCKETS);
  const buckets = fillBuckets(tally, least / 2, scale, totals);
  const within = (rank: number, last: number): number => {
    let bucket = 0;
    for (; rank >= totals[bucket]; last -= totals[bucket++]) rank -= totals[bucket];
    if (last >= totals[bucket]) return within(low, low) / 2 + within(high, high) / 2;
    const positions = positionsIn(buckets, bucket);
    const values = gather(tally.values, positions);
    return middleOf({ values, counts: gather(tally.counts, positions) }, ...extent(values), rank, last);
  };
  return within(low, high);
}
