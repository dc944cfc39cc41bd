/** The statistics of Crommen, Florens and Van Keilegom: do the ranks within (x, z) depend on (x, w)? */
import { order } from '../../numeric/radix';
import { countBelow } from '../../numeric/sorted';

/** Ranks are compared at (k − ½)/200. */
export const RANK_GRID = Float64Array.from({ length: 200 }, (_, k) => (k + 0.5) / 200);

/**
 * Rows are laid out cell (x, z) by cell, and within a cell part (x, w, z) by part. A row's outcome is a slot
 * of its cell: 2k for an event at the cell's k-th distinct time, and 2k + 1 for censoring there.
 */
export interface RankLayout {
  cells: { firstRow: number; rowCount: number; firstPart: number; partCount: number; timeCount: number }[];
  partOf: Int32Array;
  /** For each part: its rows, its group (x, w), and its share of that group. */
  partSize: Int32Array;
  partGroup: Int32Array;
  partShare: Float64Array;
  groupWeight: Float64Array;
  ranks: 'interpolated' | 'step';
  /** Ranks above this are left out. */
  highest: number;
}

type Cell = RankLayout['cells'][number];

export interface RankStatistics {
  cramerVonMises: number;
  kolmogorovSmirnov: number;
}

export class RankContrast {
  /** After `compute`: D at the grid's ranks, group by group. */
  readonly curves: Float64Array;
  /** Each cell's rows in order of slot: twice the row's part, plus 1 if it is censored. */
  private readonly sorted: Int32Array;
  /** For the cell that was sorted last, where each slot's rows end. */
  private readonly ends: Int32Array;
  private readonly cellCdf: Float64Array;
  private readonly atRisk: Int32Array;
  private readonly survival: Float64Array;
  private readonly earlier: Float64Array;

  constructor(private readonly layout: RankLayout) {
    const { partOf, partSize, groupWeight, cells } = layout;
    this.curves = new Float64Array(groupWeight.length * RANK_GRID.length);
    this.sorted = new Int32Array(partOf.length);
    this.ends = new Int32Array(2 * cells.reduce((most, { timeCount }) => Math.max(most, timeCount), 0) + 1);
    this.cellCdf = new Float64Array(this.ends.length >> 1);
    this.atRisk = new Int32Array(partSize.length);
    this.survival = new Float64Array(partSize.length);
    this.earlier = new Float64Array(partSize.length);
  }

  compute(slots: Int32Array): RankStatistics {
    this.curves.fill(0);
    this.atRisk.set(this.layout.partSize);
    this.survival.fill(1);
    const [squares, largest] = this.layout.ranks === 'step' ? this.step(slots) : this.interpolated(slots);
    return { cramerVonMises: slots.length * squares, kolmogorovSmirnov: Math.sqrt(slots.length) * largest };
  }

  /** A counting sort: every time in a replicate is one of the cell's own. */
  private sortCell(slots: Int32Array, { firstRow, rowCount, timeCount }: Cell): void {
    const { ends: next, sorted } = this;
    const { partOf } = this.layout;
    const end = firstRow + rowCount;
    next.fill(0, 0, 2 * timeCount + 1);
    next[0] = firstRow;
    for (let i = firstRow; i < end; i++) next[slots[i] + 1]++;
    for (let slot = 1, total = firstRow; slot < 2 * timeCount; slot++) next[slot] = total += next[slot];
    for (let i = firstRow; i < end; i++) sorted[next[slots[i]]++] = (partOf[i] << 1) | (slots[i] & 1);
  }

  /** Takes sorted rows out of their parts' curves. Tied events one at a time give the same product as together. */
  private pass(from: number, to: number): void {
    const { sorted, atRisk, survival } = this;
    for (let i = from; i < to; i++) {
      const part = sorted[i] >> 1;
      // A censored row multiplies by 1, which is quicker than a branch that cannot be foreseen.
      survival[part] *= (atRisk[part] - 1 + (sorted[i] & 1)) / atRisk[part]--;
    }
  }

  private interpolated(slots: Int32Array): [number, number] {
    const { cells, groupWeight, highest } = this.layout;
    for (const cell of cells) {
      this.sortCell(slots, cell);
      this.interpolateCell(cell);
    }
    const kept = RANK_GRID.findLastIndex((rank) => rank <= highest) + 1;
    let [squares, largest] = [0, 0];
    for (let group = 0; group < groupWeight.length; group++) {
      for (let k = 0; k < kept; k++) {
        const value = this.curves[group * RANK_GRID.length + k];
        squares += (groupWeight[group] * value * value) / kept;
        largest = Math.max(largest, Math.abs(value));
      }
    }
    return [squares, largest];
  }

  /** Adds each part's curve, which joins the points (cell's cdf, part's cdf) at the cell's event times. */
  private interpolateCell({ firstRow, rowCount, firstPart, partCount }: Cell): void {
    const { ends, survival, earlier, curves } = this;
    const { partGroup, partShare } = this.layout;
    const end = firstRow + rowCount;
    const add = (k: number, rank: number, progress: number): void => {
      for (let part = firstPart; part < firstPart + partCount; part++) {
        const cdf = 1 - (progress * survival[part] + (1 - progress) * earlier[part]);
        curves[partGroup[part] * RANK_GRID.length + k] += partShare[part] * (cdf - rank);
      }
    };
    const cdf = this.cellCdf.subarray(0, this.fillCellCdf(firstRow, end));
    let k = 0;
    let passed = firstRow;
    for (let time; k < RANK_GRID.length && (time = countBelow(cdf, RANK_GRID[k])) < cdf.length;) {
      const [from, before] = time > 0 ? [ends[2 * time - 1], cdf[time - 1]] : [firstRow, 0];
      this.pass(passed, from);
      for (let part = firstPart; part < firstPart + partCount; part++) earlier[part] = survival[part];
      this.pass(from, (passed = ends[2 * time]));
      for (; k < RANK_GRID.length && RANK_GRID[k] <= cdf[time]; k++)
        add(k, RANK_GRID[k], (RANK_GRID[k] - before) / (cdf[time] - before));
    }
    this.pass(passed, end);
    for (; k < RANK_GRID.length; k++) add(k, cdf[cdf.length - 1], 1);
  }

  /** For the cell that was sorted last. Returns how many of its times have rows at risk. */
  private fillCellCdf(firstRow: number, end: number): number {
    const { ends, cellCdf } = this;
    let time = 0;
    for (let from = firstRow, survival = 1; from < end; from = ends[2 * time++ + 1]) {
      survival *= (end - ends[2 * time]) / (end - from);
      cellCdf[time] = 1 - survival;
    }
    return time;
  }

  /** Each sorted row's rank, to 12 decimals. */
  private stepRanks(slots: Int32Array): Float64Array {
    const ranks = new Float64Array(slots.length);
    for (const cell of this.layout.cells) {
      this.sortCell(slots, cell);
      const end = cell.firstRow + cell.rowCount;
      for (let slot = 0, from = cell.firstRow, survival = 1; from < end; from = this.ends[slot++]) {
        const to = this.ends[slot];
        if ((slot & 1) === 0) survival *= (end - to) / (end - from);
        for (let i = from; i < to; i++) ranks[i] = Math.round((1 - survival) * 1e12) / 1e12;
      }
    }
    return ranks;
  }

  private step(slots: Int32Array): [number, number] {
    const { sorted, atRisk, survival, curves } = this;
    const { partGroup, partShare, groupWeight, highest } = this.layout;
    const ranks = this.stepRanks(slots);
    const rows = order(ranks);
    const cdf = new Float64Array(groupWeight.length);
    const jump = new Float64Array(groupWeight.length);
    let [pooled, squares, largest, k] = [0, 0, 0, 0];
    const record = (upTo: number): void => {
      for (; k < RANK_GRID.length && RANK_GRID[k] < upTo; k++)
        cdf.forEach((value, group) => (curves[group * RANK_GRID.length + k] = value - pooled));
    };
    for (let from = 0, to = 0; from < rows.length && ranks[rows[from]] <= highest + 1e-13; from = to) {
      record(ranks[rows[from]]);
      let events = 0;
      for (; to < rows.length && ranks[rows[to]] === ranks[rows[from]]; to++) {
        if (sorted[rows[to]] & 1) continue;
        const part = sorted[rows[to]] >> 1;
        const drop = survival[part] / atRisk[part]--;
        survival[part] -= drop;
        jump[partGroup[part]] += partShare[part] * drop;
        events++;
      }
      const after = pooled + ((1 - pooled) * events) / (rows.length - from);
      // Between a group's own jumps its D only falls, so the extremes lie just before and just after them.
      for (let i = from; i < to; i++) {
        const part = sorted[rows[i]] >> 1;
        const group = partGroup[part];
        atRisk[part] -= sorted[rows[i]] & 1;
        if (jump[group] === 0) continue;
        largest = Math.max(
          largest,
          Math.abs(cdf[group] - pooled),
          Math.abs(cdf[group] + jump[group] - after),
        );
        cdf[group] += jump[group];
        squares += groupWeight[group] * (cdf[group] - after) ** 2 * jump[group];
        jump[group] = 0;
      }
      pooled = after;
    }
    record(Infinity);
    return [squares, cdf.reduce((most, value) => Math.max(most, Math.abs(value - pooled)), largest)];
  }
}
