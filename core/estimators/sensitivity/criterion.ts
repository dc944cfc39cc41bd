/** The criterion T(β) at one τ, and its multiplier bootstrap. */
import { cellOf, type Matrix } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import type { Random } from '../../numeric/random';
import { holds, type Simd, simd } from '../../numeric/simd';
import { countBelow, CountTable } from '../../numeric/sorted';
import { sum } from '../../numeric/vector';
import type { ConditionalCdf } from './copula-graphic';
import type { PilotResponse } from './trend';
import { nodeMatrix, type Window } from './windows';

export class Criterion {
  /** T is computed with masses that sum to one; times this, it is the paper's. */
  readonly scale: number;
  readonly masses: Float64Array;
  readonly x: Matrix;
  /** After `at`: how many event times each node's index has passed, and its cdf there. */
  readonly passed: Int32Array;
  readonly heights: Float64Array;
  private readonly index: Float64Array;
  private readonly lasts: Float64Array;
  private readonly cdfs: Float64Array[];
  private readonly steps: CountTable[];

  constructor(
    readonly windows: readonly Window[],
    readonly curves: readonly ConditionalCdf[],
    readonly quantile: number,
  ) {
    const masses = Float64Array.from(windows, ({ node, density }) => node.width * density ** 2);
    this.scale = sum(masses);
    this.masses = masses.map((mass) => mass / this.scale);
    this.x = nodeMatrix(windows);
    this.passed = new Int32Array(windows.length);
    this.lasts = Float64Array.from(windows, ({ last }) => last);
    this.heights = new Float64Array(windows.length);
    this.index = new Float64Array(windows.length);
    this.steps = windows.map(({ times }) => new CountTable(times));
    this.cdfs = curves.map(({ cdf }) => cdf);
  }

  at(coefficients: Float64Array): number {
    const { cdfs, masses, passed, heights, lasts, quantile, steps } = this;
    const index = apply(this.x, coefficients, this.index);
    let total = 0;
    for (let j = 0; j < index.length; j++) {
      const count = (passed[j] = steps[j].atMost(index[j]));
      const miss = (heights[j] = count === 0 ? 0 : cdfs[j][count - 1]) - quantile;
      // Past the last time the cdf is only bounded below, so falling short there is no miss.
      if (miss > 0 || index[j] <= lasts[j]) total += masses[j] * miss * miss;
    }
    return total;
  }
}

/** Standard normal multipliers: replicate b's come from its own stream, one for each row. */
interface Multipliers {
  rowCount: number;
  replications: number;
  stream(replicate: number): Random;
}

export interface Comparison {
  statistic: number;
  /** Bootstrap draws at or above the statistic, and their mean and standard deviation. */
  exceeding: number;
  mean: number;
  sd: number;
}

/** Bytes that one thread spends on multipliers, and again on responses. */
const BUDGET = 2 ** 27;

/**
 * Every replicate's δF at every node and event time, in SIMD memory. Where that would not fit the budget, δF is
 * kept at every few event times and read at the nearest earlier one; F itself is always exact.
 * Only the newest of these is valid on a thread.
 */
export class BootstrapCriterion {
  private readonly simd: Simd;
  private readonly floats: Float32Array;
  private readonly rowBytes: number;
  /** Byte offsets of the draws of T*, and of each node's first response. */
  private readonly total: number;
  private readonly offsets: number[];
  private readonly strides: number[];
  /** Scratch: the responses that one β reads, and their masses. */
  private readonly rows: Int32Array;
  private readonly factors: Float64Array;

  constructor(
    readonly criterion: Criterion,
    event: Uint8Array,
    private readonly multipliers: Multipliers,
    pilot?: PilotResponse,
    budget = BUDGET,
  ) {
    const { windows } = criterion;
    const { rowCount, replications } = multipliers;
    this.rowBytes = 16 * Math.ceil(replications / 4);
    const chunkBytes = Math.min(this.rowBytes, 16 * Math.max(1, Math.floor(budget / rowCount / 16)));
    const knots = Math.max(32, Math.floor(budget / this.rowBytes / windows.length));
    this.strides = windows.map(({ times }) => Math.ceil(times.length / knots) || 1);
    this.total = rowCount * chunkBytes;
    this.rows = new Int32Array(windows.length + 3);
    this.factors = new Float64Array(windows.length + 3);
    let next = this.total + (3 + criterion.x.columns) * this.rowBytes + 48;
    this.offsets = windows.map(({ times }, j) => {
      const bytes = Math.ceil(times.length / this.strides[j]) * this.rowBytes;
      return (next += bytes) - bytes;
    });
    this.simd = simd(next);
    this.floats = new Float32Array(this.simd.memory.buffer);
    for (let from = 0; from < this.rowBytes; from += chunkBytes) {
      const bytes = Math.min(chunkBytes, this.rowBytes - from);
      if (!holds(multipliers, from, chunkBytes)) this.drawMultipliers(from / 4, bytes / 4);
      windows.forEach((_, j) => this.respond(j, event, from, bytes));
    }
    if (pilot) this.addPilotNoise(pilot);
  }

  at(coefficients: Float64Array): Comparison {
    const { criterion, floats, offsets, strides, rowBytes, total, rows, factors } = this;
    const { replications } = this.multipliers;
    const statistic = criterion.at(coefficients);
    const { passed, masses, heights } = criterion;
    const first = total / 4;
    floats.fill(0, first, first + rowBytes / 4);
    let count = 0;
    for (let j = 0; j < passed.length; j++) {
      if (passed[j] === 0 || heights[j] === 1) continue;
      rows[count] = offsets[j] + (((passed[j] - 1) / strides[j]) | 0) * rowBytes;
      factors[count++] = masses[j];
    }
    factors.fill(0, count, count + 3);
    rows.fill(rows[0], count, count + 3);
    for (let k = 0; k < count; k += 4) {
      this.simd.addSquares(
        total,
        rowBytes,
        rows[k],
        rows[k + 1],
        rows[k + 2],
        rows[k + 3],
        factors[k],
        factors[k + 1],
        factors[k + 2],
        factors[k + 3],
      );
    }
    // Up to three draws only pad the last vector.
    floats.fill(0, first + replications, first + rowBytes / 4);
    const out = first + rowBytes / 4;
    this.simd.tally(total, rowBytes, statistic, 4 * out);
    const lanes = (at: number): number => floats[at] + floats[at + 1] + floats[at + 2] + floats[at + 3];
    const mean = lanes(out + 4) / replications;
    const variance = lanes(out + 8) / replications - mean * mean;
    return {
      statistic,
      exceeding: Math.min(lanes(out), replications),
      mean,
      sd: Math.sqrt(Math.max(variance, 0)),
    };
  }

  private addPilotNoise({ levers, gains }: PilotResponse): void {
    const { floats, offsets, strides, rowBytes, total } = this;
    const { curves, quantile } = this.criterion;
    const { addScaled } = this.simd;
    const slope = (k: number): number => total + (1 + k) * rowBytes;
    floats.fill(0, slope(0) / 4, slope(gains.rows) / 4);
    curves.forEach(({ cdf }, j) => {
      const step = Math.min(countBelow(cdf, quantile), cdf.length - 1);
      for (let k = 0; k < gains.rows && step >= 0; k++)
        addScaled(
          slope(k),
          offsets[j] + Math.floor(step / strides[j]) * rowBytes,
          rowBytes,
          cellOf(gains, k, j),
        );
    });
    curves.forEach(({ cdf }, j) => {
      floats.fill(0, total / 4, slope(0) / 4);
      for (let k = 0; k < gains.rows; k++) addScaled(total, slope(k), rowBytes, cellOf(levers, j, k));
      for (let knot = 0; knot * strides[j] < cdf.length; knot++)
        addScaled(offsets[j] + knot * rowBytes, total, rowBytes, 1);
    });
  }

  private drawMultipliers(first: number, count: number): void {
    const { floats } = this;
    const { rowCount, stream } = this.multipliers;
    for (let b = 0; b < count; b++) {
      const random = stream(first + b);
      for (let i = 0; i < rowCount; i++) floats[i * count + b] = random.normal();
    }
  }

  /** One pass over a node's rows, for the replicates that `bytes` of each row of multipliers hold. */
  private respond(j: number, event: Uint8Array, from: number, bytes: number): void {
    const { rows, weights, shares, raised, starts, ends } = this.criterion.windows[j];
    const { carry, byRisk, byEvent } = this.criterion.curves[j];
    const { addScaled, advance } = this.simd;
    const [cdf, risk, mean] = [0, 1, 2].map((k) => this.total + k * this.rowBytes);
    this.floats.fill(0, cdf / 4, (mean + this.rowBytes) / 4);
    for (let i = 0; i < rows.length; i++) addScaled(mean, rows[i] * bytes, bytes, weights[i]);
    for (let k = 0, i = 0, left = 1; k < starts.length; k++) {
      for (; i < ends[k]; left -= shares[i++]) {
        if (raised && raised[i] > 0) {
          // The row's weight goes to the later rows, so its noise changes the centre from which theirs is measured.
          addScaled(mean, mean, bytes, raised[i]);
          addScaled(mean, rows[i] * bytes, bytes, -raised[i]);
          addScaled(mean, risk, bytes, raised[i] / Math.max(left, 1e-12));
          continue;
        }
        const opens = i === starts[k];
        const ending = i >= starts[k] && event[rows[i]] === 1;
        advance(
          cdf,
          risk,
          mean,
          rows[i] * bytes,
          bytes,
          shares[i],
          opens ? carry[k] : 1,
          opens ? byRisk[k] : 0,
          ending ? byEvent[k] : 0,
        );
      }
      if (k % this.strides[j] === 0)
        this.floats.copyWithin(
          (this.offsets[j] + (k / this.strides[j]) * this.rowBytes + from) / 4,
          cdf / 4,
          (cdf + bytes) / 4,
        );
    }
  }
}
