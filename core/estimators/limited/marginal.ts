/**
 * The marginal statistic of symmetry: the largest |Σ_j w_j 1(z_j ≤ z_k) 1(|V_j| ≥ |V_k|) sign V_j| / √Σw², over rows k
 * and over several z, each also negated. Rows enter in order of falling |V|, and a binary tree over the ranks of z
 * sums the signs of those that have entered.
 */
import { scratchSpace } from '../../numeric/scratch';
import { order } from '../../numeric/radix';

/** Each row's rank among `count` distinct values, or its level of a factor, whose every dummy is then a z. */
export interface Direction {
  codes: Int32Array;
  count: number;
  ordered: boolean;
}

/** The rows over which the sum is largest: those whose code stands in `relation` to `code`. */
export interface Peak {
  statistic: number;
  /** −1 for the fitted index, whose codes are positions among the rows given. */
  direction: number;
  relation: '≤' | '≥' | '=' | '≠' | 'all';
  code: number;
}

/** The informative rows in order of falling |V|. Those that tie enter together, and `ends` closes each such run. */
interface Sweep {
  rows: Int32Array;
  signs: Float64Array;
  ends: Int32Array;
  squares: number;
}

const [keptSpace, orderSpace, rowSpace, endSpace, codeSpace] = Array.from({ length: 5 }, () =>
  scratchSpace(Int32Array),
);
const [keySpace, signSpace, treeSpace, sumSpace] = Array.from({ length: 4 }, () =>
  scratchSpace(Float64Array),
);

function planSweep(residuals: Float64Array, weight?: Float64Array): Sweep {
  const [kept, keys] = [keptSpace(residuals.length), keySpace(residuals.length)];
  let size = 0;
  for (let i = 0; i < residuals.length; i++) {
    if (Number.isNaN(residuals[i])) continue;
    kept[size] = i;
    keys[size++] = -Math.abs(residuals[i]);
  }
  const falling = order(keys.subarray(0, size), orderSpace(size));
  const [rows, signs, ends] = [rowSpace(size), signSpace(size), endSpace(size)];
  let runs = 0;
  let squares = 0;
  for (let k = 0; k < size; k++) {
    const row = (rows[k] = kept[falling[k]]);
    const w = weight ? weight[row] : 1;
    signs[k] = w * Math.sign(residuals[row]);
    squares += w * w;
    if (k + 1 === size || keys[falling[k + 1]] !== keys[falling[k]]) ends[runs++] = k + 1;
  }
  return { rows, signs, ends: ends.subarray(0, runs), squares };
}

/** Keeps the first of equal sums, so that rounding in the weights does not choose among them. */
function raise(
  peak: Peak,
  value: number,
  direction: number,
  relation: Peak['relation'],
  code: number,
): number {
  if (Math.abs(value) > peak.statistic * (1 + 1e-12)) {
    peak.statistic = Math.abs(value);
    peak.direction = direction;
    peak.relation = relation;
    peak.code = code;
  }
  return peak.statistic;
}

/**
 * `codes` are in the order of the sweep. A tree over every rank would not stay in the cache, so its leaves are buckets
 * of some √count / 4 ranks. A bucket's own ranks are added up only where they could raise the peak.
 */
function sweepRanks(
  { signs, ends }: Sweep,
  codes: Int32Array,
  count: number,
  direction: number,
  peak: Peak,
): void {
  const shift = Math.max(((31 - Math.clz32(count)) >> 1) - 2, 0);
  const leaves = 1 << (32 - Math.clz32((count - 1) >> shift));
  // Node 1 is the total. Behind the leaves stand the buckets' sums of |sign|.
  const tree = treeSpace(3 * leaves).fill(0);
  const own = sumSpace(count).fill(0);
  let most = peak.statistic;
  for (let run = 0, from = 0; run < ends.length; from = ends[run++]) {
    const to = ends[run];
    for (let k = from; k < to; k++) {
      const sign = signs[k];
      const leaf = leaves + (codes[k] >> shift);
      own[codes[k]] += sign;
      tree[leaf + leaves] += Math.abs(sign);
      for (let node = leaf; node > 0; node >>= 1) tree[node] += sign;
    }
    const total = tree[1];
    for (let k = from; k < to; k++) {
      const code = codes[k];
      const leaf = leaves + (code >> shift);
      let below = 0;
      // Node 0 stays zero, and stands in where there is no sibling on the left.
      for (let node = leaf; node > 1; node >>= 1) below += tree[(node - 1) & -(node & 1)];
      // Any part of the bucket sums to within half its mass of half its sum.
      const middle = below + tree[leaf] / 2;
      if (Math.max(Math.abs(middle), Math.abs(total - middle)) + tree[leaf + leaves] / 2 <= most) continue;
      for (let rank = (code >> shift) << shift; rank < code; rank++) below += own[rank];
      raise(peak, below + own[code], direction, code === count - 1 ? 'all' : '≤', code);
      most = raise(peak, total - below, direction, code === 0 ? 'all' : '≥', code);
    }
  }
}

/** A dummy and its negative set row k with all rows, with its own level, or with all but another level. */
function sweepLevels(
  { signs, ends }: Sweep,
  codes: Int32Array,
  count: number,
  direction: number,
  peak: Peak,
): void {
  const own = sumSpace(count).fill(0);
  let most = peak.statistic;
  let total = 0;
  for (let run = 0, from = 0; run < ends.length; from = ends[run++]) {
    const to = ends[run];
    for (let k = from; k < to; k++) {
      total += signs[k];
      own[codes[k]] += signs[k];
    }
    if (Math.abs(total) > most) most = raise(peak, total, direction, 'all', 0);
    for (let k = from; k < to; k++) {
      const code = codes[k];
      if (Math.abs(own[code]) > most) most = raise(peak, own[code], direction, '=', code);
      for (let level = 0; level < count; level++)
        if (level !== code && Math.abs(total - own[level]) > most)
          most = raise(peak, total - own[level], direction, '≠', level);
    }
  }
}

function inSweepOrder(all: Int32Array, rows: Int32Array): Int32Array {
  const codes = codeSpace(rows.length);
  for (let k = 0; k < rows.length; k++) codes[k] = all[rows[k]];
  return codes;
}

/** The index changes with every fit, so it is ranked afresh. `rowOfRank` has a row for each rank. */
function rankIndex(index: Float64Array, rows: Int32Array): { codes: Int32Array; rowOfRank: Int32Array } {
  const [codes, keys, rowOfRank] = [codeSpace(rows.length), keySpace(rows.length), keptSpace(rows.length)];
  for (let k = 0; k < rows.length; k++) keys[k] = index[rows[k]];
  const ascending = order(keys, orderSpace(rows.length));
  let count = 0;
  for (let k = 0; k < rows.length; k++) {
    if (k === 0 || keys[ascending[k]] !== keys[ascending[k - 1]]) rowOfRank[count++] = rows[ascending[k]];
    codes[ascending[k]] = count - 1;
  }
  return { codes, rowOfRank: rowOfRank.subarray(0, count) };
}

/** Residuals are NaN where a row is not informative. With no informative row the statistic is NaN. */
export function marginalSymmetry(
  residuals: Float64Array,
  index: Float64Array,
  directions: readonly Direction[],
  weight?: Float64Array,
): Peak {
  const sweep = planSweep(residuals, weight);
  const { rows } = sweep;
  const peak: Peak = { statistic: NaN, direction: -1, relation: 'all', code: 0 };
  if (rows.length === 0) return peak;
  peak.statistic = 0;
  const { codes, rowOfRank } = rankIndex(index, rows);
  sweepRanks(sweep, codes, rowOfRank.length, -1, peak);
  peak.code = rowOfRank[peak.code];
  directions.forEach(({ codes, count, ordered }, d) =>
    (ordered ? sweepRanks : sweepLevels)(sweep, inSweepOrder(codes, rows), count, d, peak),
  );
  peak.statistic /= Math.sqrt(sweep.squares);
  return peak;
}
