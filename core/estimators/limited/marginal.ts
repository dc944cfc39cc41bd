/**
 * The marginal statistic of symmetry: the largest |Σ_j w_j 1(z_j ≤ z_k) 1(|V_j| ≥ |V_k|) sign V_j| / √Σw², over rows k
 * and over several z, each also negated. Rows enter in order of falling |V|, and a Fenwick tree over the ranks of z
 * sums the signs of those that have entered.
 */
import { scratchSpace } from '../../numeric/scratch';
import { order } from '../../numeric/sorted';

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
  let [runs, squares] = [0, 0];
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
  if (Math.abs(value) > peak.statistic * (1 + 1e-12))
    Object.assign(peak, { statistic: Math.abs(value), direction, relation, code });
  return peak.statistic;
}

/** `codes` are in the order of the sweep. */
function sweepRanks(
  { signs, ends }: Sweep,
  codes: Int32Array,
  count: number,
  direction: number,
  peak: Peak,
): void {
  const tree = treeSpace(count + 1).fill(0);
  const own = sumSpace(count).fill(0);
  let most = peak.statistic;
  let total = 0;
  for (let run = 0, from = 0; run < ends.length; from = ends[run++]) {
    const to = ends[run];
    for (let k = from; k < to; k++) {
      const sign = signs[k];
      total += sign;
      own[codes[k]] += sign;
      for (let node = codes[k] + 1; node <= count; node += node & -node) tree[node] += sign;
    }
    for (let k = from; k < to; k++) {
      const code = codes[k];
      let below = 0;
      for (let node = code; node > 0; node &= node - 1) below += tree[node];
      const atMost = below + own[code];
      if (Math.abs(atMost) > most)
        most = raise(peak, atMost, direction, code === count - 1 ? 'all' : '≤', code);
      if (Math.abs(total - below) > most)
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

/** Residuals are NaN where a row is not informative. With no informative row the statistic is NaN. */
export function marginalSymmetry(
  residuals: Float64Array,
  index: Float64Array,
  directions: readonly Direction[],
  weight?: Float64Array,
): Peak {
  const sweep = planSweep(residuals, weight);
  const { rows } = sweep;
  const peak: Peak = { statistic: 0, direction: -1, relation: 'all', code: 0 };
  const [codes, keys] = [codeSpace(rows.length), keySpace(rows.length)];

  for (let k = 0; k < rows.length; k++) keys[k] = index[rows[k]];
  const ascending = order(keys, orderSpace(rows.length));
  const rowOfRank = keptSpace(rows.length);
  let count = 0;
  for (let k = 0; k < rows.length; k++) {
    if (k === 0 || keys[ascending[k]] !== keys[ascending[k - 1]]) rowOfRank[count++] = rows[ascending[k]];
    codes[ascending[k]] = count - 1;
  }
  sweepRanks(sweep, codes, count, -1, peak);
  peak.code = rowOfRank[peak.code];

  directions.forEach((direction, d) => {
    for (let k = 0; k < rows.length; k++) codes[k] = direction.codes[rows[k]];
    (direction.ordered ? sweepRanks : sweepLevels)(sweep, codes, direction.count, d, peak);
  });
  return { ...peak, statistic: peak.statistic / Math.sqrt(sweep.squares) };
}
