/** Sorting, and what can be read off sorted numbers. */

export function sorted(values: ArrayLike<number>): Float64Array {
  return new Float64Array(values).sort();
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

/** How many of the ascending values are ≤ x. */
export function countAtMost(ascending: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** R's type 7 quantile of ascending values. */
export function quantile(ascending: ArrayLike<number>, probability: number): number {
  const position = 1 + (ascending.length - 1) * probability;
  const below = Math.floor(position);
  const share = position - below;
  const low = ascending[below - 1];
  return share === 0 || ascending[below] === low ? low : (1 - share) * low + share * ascending[below];
}

/** The distinct values, ascending, and each value's place among them. No value may be NaN. */
export function denseRanks(values: Float64Array): { levels: Float64Array; ranks: Int32Array } {
  const levels = distinct(values);
  const ranks = new Int32Array(values.length);
  for (let i = 0; i < ranks.length; i++) ranks[i] = countBelow(levels, values[i]);
  return { levels, ranks };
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

/** The positions that put the values in ascending order; ties keep their order. */
export function order(values: Float64Array): Int32Array {
  const { levels, ranks } = denseRanks(values);
  const next = new Int32Array(levels.length + 1);
  for (let i = 0; i < ranks.length; i++) next[ranks[i] + 1]++;
  for (let k = 1; k < next.length; k++) next[k] += next[k - 1];
  const positions = new Int32Array(ranks.length);
  for (let i = 0; i < ranks.length; i++) positions[next[ranks[i]]++] = i;
  return positions;
}
