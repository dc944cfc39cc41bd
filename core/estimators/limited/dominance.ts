/**
 * Chen and Tripathi's statistic: N^(−1/2) max_k |Σ_j 1(x_j ≤ x_k)[1(V_j ≤ V_k) − 1(−V_j ≤ V_k)]|.
 *
 * The bracket is minus the sign of V_j where |V_j| exceeds |V_k| (or equals it, if V_k < 0), and else zero.
 * So rows are taken in order of falling |V|, each is entered with its sign, and row k asks for the balance
 * of signs among the entered rows that it dominates. With weights, each sign counts by its weight w, and Σw²
 * stands for N.
 */
import { scratchSpace } from '../../numeric/scratch';
import { holds, simd, type Simd } from '../../numeric/simd';
import { order } from '../../numeric/radix';
import { gather, which } from '../../numeric/vector';

/** Rows in order of the first regressor, so that a row dominates none beyond those tied with it. */
export interface Dominance {
  /** Each row's position in the input. */
  rows: Int32Array;
  /** For each regressor: the rows in its order, and for each row how many rows are at or below it. */
  columns: { ascending: Int32Array; atMost: Int32Array }[];
  /** In the order of `rows`. */
  weight?: Float64Array;
}

export function arrange(size: number, regressors: Float64Array[], weight?: Float64Array): Dominance {
  const given = regressors.length > 0 ? regressors : [new Float64Array(size)];
  const rows = order(given[0]);
  const columns = given.map((regressor) => {
    const values = gather(regressor, rows);
    const ascending = order(values);
    const atMost = new Int32Array(size);
    for (let k = size - 1; k >= 0; k--) {
      atMost[ascending[k]] =
        k + 1 < size && values[ascending[k]] === values[ascending[k + 1]] ? atMost[ascending[k + 1]] : k + 1;
    }
    return { ascending, atMost };
  });
  return { rows, columns, weight: weight && gather(weight, rows) };
}

/** What to do, in order: 4·row + one of these. */
const [ENTER_POSITIVE, ENTER_NEGATIVE, ASK] = [0, 1, 2];

interface Sweep {
  steps: Int32Array;
  /** The sum of the informative rows' squared weights. */
  squares: number;
}

const [rowSpace, orderSpace, stepSpace] = Array.from({ length: 3 }, () => scratchSpace(Int32Array));
const [sizeSpace, treeSpace] = [scratchSpace(Float64Array), scratchSpace(Float64Array)];

/** `steps` has room for two steps a row. */
function planSweep(residuals: Float64Array, steps: Int32Array, weight?: Float64Array): Sweep {
  const rows = rowSpace(residuals.length);
  const sizes = sizeSpace(residuals.length);
  let informative = 0;
  let squares = 0;
  for (let i = 0; i < residuals.length; i++) {
    if (Number.isNaN(residuals[i])) continue;
    squares += weight ? weight[i] ** 2 : 1;
    rows[informative] = i;
    sizes[informative++] = -Math.abs(residuals[i]);
  }
  const falling = order(sizes.subarray(0, informative), orderSpace(informative));
  for (let from = 0, to = 0; from < informative; from = to) {
    while (to < informative && sizes[falling[to]] === sizes[falling[from]]) to++;
    // Among rows that tie, those that are not negative ask first, then all enter, and then the negative ones ask.
    let first = 2 * from;
    let last = 2 * to;
    for (let k = from; k < to; k++) {
      const row = rows[falling[k]];
      steps[residuals[row] < 0 ? --last : first++] = 4 * row + ASK;
    }
    for (let k = from; k < to; k++) {
      const row = rows[falling[k]];
      steps[first++] = 4 * row + (residuals[row] < 0 ? ENTER_NEGATIVE : ENTER_POSITIVE);
    }
  }
  return { steps: steps.subarray(0, 2 * informative), squares };
}

/** With one regressor the dominated rows are a prefix, and a Fenwick tree sums their signs. */
function sweepPrefixes({ steps }: Sweep, { columns: [{ atMost }], weight }: Dominance): number {
  const tree = treeSpace(atMost.length + 1).fill(0);
  let most = 0;
  for (let s = 0; s < steps.length; s++) {
    const row = steps[s] >> 2;
    if ((steps[s] & 3) === ASK) {
      let balance = 0;
      for (let node = atMost[row]; node > 0; node &= node - 1) balance += tree[node];
      most = Math.max(most, Math.abs(balance));
    } else {
      const sign = (1 - 2 * (steps[s] & 1)) * (weight ? weight[row] : 1);
      for (let node = row + 1; node < tree.length; node += node & -node) tree[node] += sign;
    }
  }
  return most;
}

/** Bytes of bit sets that one thread holds at a time. */
const BLOCK_BYTES = 2 ** 24;

const setBytes = (bits: number): number => 16 * Math.ceil(bits / 128);

export function needsBlocks({ rows, columns }: Dominance): boolean {
  return columns.length > 1 && rows.length * setBytes(rows.length) > BLOCK_BYTES;
}

/** The bit sets of the rows that each of a run of rows dominates. They follow two sets for signs in the memory. */
class Block {
  private readonly stride: number;
  private readonly simd: Simd;
  private readonly words: Int32Array;

  constructor(
    private readonly dominance: Dominance,
    private readonly first: number,
    private readonly count: number,
  ) {
    this.stride = setBytes(dominance.rows.length);
    this.simd = simd((count + 2) * this.stride);
    this.words = new Int32Array(this.simd.memory.buffer);
    if (!holds(dominance, first, count)) this.build();
  }

  sweep({ steps }: Sweep): number {
    const { words, stride, first, count } = this;
    const { atMost } = this.dominance.columns[0];
    const balance = this.dominance.weight ? this.weightedBalance(this.dominance.weight) : this.simd.balance;
    words.fill(0, 0, stride / 2);
    let most = 0;
    for (let s = 0; s < steps.length; s++) {
      const row = steps[s] >> 2;
      if ((steps[s] & 3) !== ASK) words[(steps[s] & 1) * (stride >> 2) + (row >> 5)] |= 1 << (row & 31);
      else if (row >= first && row < first + count) {
        most = Math.max(
          most,
          Math.abs(balance((row - first + 2) * stride, 0, stride, setBytes(atMost[row]))),
        );
      }
    }
    return most;
  }

  /** Rows that dominate none but themselves. */
  countLone(): number {
    const { words, stride, first } = this;
    const { atMost } = this.dominance.columns[0];
    words.fill(-1, 0, stride / 4).fill(0, stride / 4, stride / 2);
    return which(
      this.count,
      (k) => this.simd.balance((k + 2) * stride, 0, stride, setBytes(atMost[first + k])) === 1,
    ).length;
  }

  /** `balance` where the bits cannot just be counted. Its arguments are in bytes. */
  private weightedBalance(weight: Float64Array): Simd['balance'] {
    const { words } = this;
    return (set, positive, negative, length) => {
      let total = 0;
      for (let word = 0; word < length >> 2; word++) {
        const above = words[(positive >> 2) + word];
        let bits = words[(set >> 2) + word] & (above | words[(negative >> 2) + word]);
        for (; bits !== 0; bits &= bits - 1) {
          const bit = 31 - Math.clz32(bits & -bits);
          total += (2 * ((above >>> bit) & 1) - 1) * weight[32 * word + bit];
        }
      }
      return total;
    };
  }

  private build(): void {
    const { words, stride, first, count } = this;
    const reach = this.dominance.columns[0].atMost;
    words.fill(-1, stride / 2, ((count + 2) * stride) / 4);
    for (const { ascending, atMost } of this.dominance.columns) {
      words.fill(0, 0, stride / 4);
      for (let k = 0, entered = 0; k < ascending.length; k++) {
        const row = ascending[k];
        if (row < first || row >= first + count) continue;
        for (; entered < atMost[row]; entered++)
          words[ascending[entered] >> 5] |= 1 << (ascending[entered] & 31);
        this.simd.intersect((row - first + 2) * stride, 0, setBytes(reach[row]));
      }
    }
  }
}

function* blocks(dominance: Dominance, blockBytes: number): Generator<Block> {
  const size = dominance.rows.length;
  const count = Math.max(1, Math.floor(blockBytes / setBytes(size)));
  for (let first = 0; first < size; first += count)
    yield new Block(dominance, first, Math.min(count, size - first));
}

/**
 * The statistic for each of several sets of residuals, which are in the order of `dominance.rows` and NaN where
 * a row is not informative. Passing several at once spreads the cost of building each block over them.
 */
export function symmetryStatistics(
  dominance: Dominance,
  residuals: Float64Array[],
  blockBytes = BLOCK_BYTES,
): number[] {
  const room = 2 * dominance.rows.length;
  const steps = stepSpace(room * residuals.length);
  const sweeps = residuals.map((values, k) => planSweep(values, steps.subarray(k * room), dominance.weight));
  let most = sweeps.map((sweep) => (dominance.columns.length === 1 ? sweepPrefixes(sweep, dominance) : 0));
  if (dominance.columns.length > 1) {
    for (const block of blocks(dominance, blockBytes))
      most = most.map((value, k) => Math.max(value, block.sweep(sweeps[k])));
  }
  return most.map((value, k) => value / Math.sqrt(sweeps[k].squares));
}

export function shareDominatingNone(dominance: Dominance): number {
  let lone = 0;
  if (dominance.columns.length > 1)
    for (const block of blocks(dominance, BLOCK_BYTES)) lone += block.countLone();
  return lone / dominance.rows.length;
}
