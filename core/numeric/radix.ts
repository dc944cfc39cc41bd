/** A stable sort of doubles by counting passes. */
import { scratchSpace } from './scratch';
import { extent } from './vector';

/** Kept between calls: for a few dozen values, allocating them would cost more than the sort. */
const bucketStarts = new Int32Array(5 * 2 ** 11);
const sortSpace = scratchSpace(Int32Array);
const orderSpace = scratchSpace(Float64Array);

/** One stable counting pass. Each key travels with its position, which saves a miss of the cache for each. */
function deal(from: Int32Array, to: Int32Array, shift: number, mask: number, next: Int32Array): void {
  for (let bucket = 0, total = 0; bucket <= mask; bucket++) {
    const count = next[bucket];
    next[bucket] = total;
    total += 2 * count;
  }
  for (let i = 0; i < from.length; i += 2) {
    const key = from[i];
    const at = next[(key >> shift) & mask];
    next[(key >> shift) & mask] = at + 2;
    to[at] = key;
    to[at + 1] = from[i + 1];
  }
}

function originOf(values: Float64Array): number {
  const [least] = extent(values);
  return Number.isFinite(least) ? least : 0;
}

function pair(values: Float64Array, origin: number, pairs: Int32Array): void {
  const rounded = new Float32Array(pairs.buffer, pairs.byteOffset, pairs.length);
  for (let i = 0; i < values.length; i++) {
    // The bits of floats that are not negative sort as integers do.
    rounded[2 * i] = Math.max(values[i] - origin, 0);
    pairs[2 * i + 1] = i;
  }
}

function countDigits(pairs: Int32Array, bits: number, passes: number, counts: Int32Array): void {
  const mask = (1 << bits) - 1;
  for (let i = 0; i < pairs.length; i += 2)
    for (let pass = 0; pass < passes; pass++) counts[(pass << bits) + ((pairs[i] >> (pass * bits)) & mask)]++;
}

/** Pairs of a key and a position, in the order of the keys: the values rounded to single precision. */
function roughOrder(values: Float64Array): Int32Array {
  const size = values.length;
  const space = sortSpace(4 * size);
  let [from, to] = [space.subarray(0, 2 * size), space.subarray(2 * size)];
  const [bits, passes] = size < 600 ? [7, 5] : [11, 3];
  const mask = 2 ** bits - 1;
  const counts = bucketStarts.fill(0, 0, passes << bits);
  pair(values, originOf(values), from);
  countDigits(from, bits, passes, counts);
  for (let pass = 0; pass < passes; pass++) {
    deal(from, to, pass * bits, mask, counts.subarray(pass << bits));
    [from, to] = [to, from];
  }
  return from;
}

/** Puts right the runs of equal keys that rounding left out of order. */
function refine(
  pairs: Int32Array,
  positions: Int32Array,
  ascending: Float64Array,
  values: Float64Array,
): void {
  for (let k = 1; k < ascending.length; k++) {
    if (ascending[k - 1] <= ascending[k]) continue;
    let from = k - 1;
    while (from > 0 && pairs[2 * from - 2] === pairs[2 * k]) from--;
    while (k + 1 < ascending.length && pairs[2 * k + 2] === pairs[2 * from]) k++;
    if (k - from > 1) positions.subarray(from, k + 1).sort((a, b) => values[a] - values[b] || a - b);
    else [positions[from], positions[k]] = [positions[k], positions[from]];
    for (let i = from; i <= k; i++) ascending[i] = values[positions[i]];
  }
}

function unpair(
  pairs: Int32Array,
  positions: Int32Array,
  ascending: Float64Array,
  values: Float64Array,
): void {
  for (let k = 0; k < values.length; k++) ascending[k] = values[(positions[k] = pairs[2 * k + 1])];
}

function sortInCache(values: Float64Array, positions: Int32Array, ascending: Float64Array): void {
  const pairs = roughOrder(values);
  unpair(pairs, positions, ascending, values);
  refine(pairs, positions, ascending, values);
}

/** A part of about this many values stays in the processor's cache while it is sorted. */
const PART = 2 ** 13;

/** The leading 16 bits of each key, which are counted. */
function leadingBits(values: Float64Array, origin: number, counts: Int32Array): Uint16Array {
  const leads = new Uint16Array(values.length);
  const rounded = new Float32Array(1);
  const key = new Int32Array(rounded.buffer);
  for (let i = 0; i < values.length; i++) {
    rounded[0] = Math.max(values[i] - origin, 0);
    counts[(leads[i] = key[0] >> 15)]++;
  }
  return leads;
}

function dealToParts(
  values: Float64Array,
  leads: Uint16Array,
  partOf: Int32Array,
  next: Int32Array,
  positions: Int32Array,
  dealt: Float64Array,
): void {
  for (let i = 0; i < values.length; i++) {
    const at = next[partOf[leads[i]]]++;
    positions[at] = i;
    dealt[at] = values[i];
  }
}

/** Looking values up at random in a long array costs more than the sort, so they are first dealt into ranges. */
function sortInParts(values: Float64Array, positions: Int32Array, ascending: Float64Array): void {
  const partOf = new Int32Array(2 ** 16);
  const leads = leadingBits(values, originOf(values), partOf);
  const starts = [0];
  let [total, longest] = [0, 0];
  partOf.forEach((count, lead) => {
    if (total - starts[starts.length - 1] >= PART) starts.push(total);
    partOf[lead] = starts.length - 1;
    longest = Math.max(longest, (total += count) - starts[starts.length - 1]);
  });
  dealToParts(values, leads, partOf, Int32Array.from(starts), positions, ascending);
  const [own, old, within] = [new Float64Array(longest), new Int32Array(longest), new Int32Array(longest)];
  starts.forEach((from, part) => {
    const to = starts[part + 1] ?? total;
    own.set(ascending.subarray(from, to));
    old.set(positions.subarray(from, to));
    sortInCache(own.subarray(0, to - from), within, ascending.subarray(from, to));
    for (let k = 0; k < to - from; k++) positions[from + k] = old[within[k]];
  });
}

function isAscending(values: Float64Array): boolean {
  for (let i = 1; i < values.length; i++) if (values[i - 1] > values[i]) return false;
  return true;
}

/** The values in ascending order, and the positions that they had; ties keep their order. No value may be NaN. */
export function sort(
  values: Float64Array,
  positions: Int32Array = new Int32Array(values.length),
  ascending: Float64Array = new Float64Array(values.length),
): { positions: Int32Array; ascending: Float64Array } {
  if (isAscending(values)) {
    ascending.set(values);
    for (let i = 0; i < values.length; i++) positions[i] = i;
  } else (values.length > 16 * PART ? sortInParts : sortInCache)(values, positions, ascending);
  return { positions, ascending };
}

/** The positions of `sort`. */
export function order(values: Float64Array, positions?: Int32Array): Int32Array {
  return sort(values, positions, orderSpace(values.length)).positions;
}
