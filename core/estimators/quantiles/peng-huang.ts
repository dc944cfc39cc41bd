/**
 * Peng and Huang's (2008) quantile regression for a censored duration, built up one quantile at a time. Under an
 * Archimedean copula each row's step in hazard is the copula-graphic one, given its chance of being still observed.
 */
import { L1Solver } from '../../numeric/l1';
import type { Matrix } from '../../numeric/matrix';
import { addRow, apply, applyTransposed } from '../../numeric/products';
import { CountTable, distinct } from '../../numeric/sorted';
import { pickRows } from '../../numeric/tall';
import { gather, mean, nonZero, tabulate } from '../../numeric/vector';
import { type Generator, logAddExp, logOneMinusExp } from '../sensitivity/copulas';

/** The quantiles that are stepped through, from zero: every multiple of 0.005, and those asked for. */
export function quantileGrid(asked: readonly number[]): Float64Array {
  const top = Math.max(...asked);
  return distinct([...tabulate(Math.ceil(200 * top - 1e-9), (k) => k / 200), ...asked]);
}

/** Gains are tabulated at even steps in the root of the total hazard, which is where they bend least. */
const [NODES, MOST_ROOT] = [256, 4];

/** For each step of the grid, the crude hazard that it adds at each node. It is the same for every resample. */
export function gainTable({ logValue, inverse }: Generator, grid: Float64Array): Float64Array {
  const totals = tabulate(NODES + 2, (node) => ((node * MOST_ROOT) / NODES) ** 2);
  const left = totals.map((total) => logValue(Math.exp(-total)));
  const table = new Float64Array(grid.length * totals.length);
  for (let step = 1; step < grid.length; step++) {
    const [from, to] = [logValue(1 - grid[step - 1]), logValue(1 - grid[step])];
    const rise = to + logOneMinusExp(to - from);
    for (let node = 0; node < totals.length; node++) {
      const gain = -Math.log(inverse(logAddExp(left[node], rise))) - totals[node];
      // Where φ is past all range, the step is too small beside it to add anything.
      table[step * totals.length + node] = gain > 0 ? Math.min(gain, MOST_ROOT ** 2) : 0;
    }
  }
  return table;
}

/** A row's cumulative hazard of dropout at t is its risk times `cumulative[k]`, where k of the times are at most t. */
export interface DropoutHazard {
  times: Float64Array;
  cumulative: Float64Array;
  risk: Float64Array;
}

export class PengHuang {
  private readonly eventRows: Int32Array;
  private readonly solver: L1Solver;
  private readonly fitted: Float64Array;
  private readonly crude: Float64Array;
  private readonly exposure: Float64Array;
  /** A row that the fit passes through is still at risk, whatever the rounding. */
  private readonly slack: number;

  constructor(
    private readonly x: Matrix,
    private readonly time: Float64Array,
    event: Uint8Array,
    private readonly grid: Float64Array,
  ) {
    this.eventRows = nonZero(event);
    this.solver = new L1Solver(pickRows(x, this.eventRows), gather(time, this.eventRows));
    [this.fitted, this.crude, this.exposure] = [0, 1, 2].map(() => new Float64Array(x.rows));
    this.slack = 1e-10 * mean(time.map(Math.abs));
  }

  /** The coefficients at each quantile of the grid after zero, up to the last that is reached. */
  path(weight: Float64Array, dependence?: { gains: Float64Array; dropout: DropoutHazard }): Float64Array[] {
    const { x, grid, solver, fitted } = this;
    const target = new Float64Array(x.columns);
    const expose = dependence
      ? this.dependent(weight, dependence.gains, dependence.dropout)
      : this.independent(weight);
    const path: Float64Array[] = [];
    solver.reset(gather(weight, this.eventRows), new Float64Array(x.columns));
    fitted.fill(-Infinity);
    for (let step = 1; step < grid.length; step++) {
      expose(step, target);
      const coefficients = solver.solve(target);
      if (!coefficients) break;
      path.push(coefficients);
      apply(x, coefficients, fitted);
    }
    return path;
  }

  /** Every row gains alike, so it is enough to keep the sum over those at risk. */
  private independent(weight: Float64Array): (step: number, target: Float64Array) => void {
    const { x, time, grid, fitted, slack } = this;
    const atRisk = this.exposure.fill(1);
    const sums = applyTransposed(x, weight);
    return (step, target) => {
      for (let i = 0; i < time.length; i++) {
        const now = Number(time[i] + slack >= fitted[i]);
        if (now === atRisk[i]) continue;
        addRow(x, i, (now - atRisk[i]) * weight[i], sums, 0);
        atRisk[i] = now;
      }
      const gain = Math.log((1 - grid[step - 1]) / (1 - grid[step]));
      for (let k = 0; k < target.length; k++) target[k] += gain * sums[k];
    };
  }

  private dependent(
    weight: Float64Array,
    gains: Float64Array,
    { times, cumulative, risk }: DropoutHazard,
  ): (step: number, target: Float64Array) => void {
    const { x, time, fitted, slack } = this;
    const [crude, exposure] = [this.crude.fill(0), this.exposure.fill(0)];
    const counts = new CountTable(times);
    return (step, target) => {
      const first = step * (NODES + 2);
      for (let i = 0; i < time.length; i++) {
        const total = crude[i] + risk[i] * cumulative[counts.atMost(fitted[i])];
        const place = Math.min(Math.sqrt(total) * (NODES / MOST_ROOT), NODES);
        const node = place | 0;
        const gain = gains[first + node] + (place - node) * (gains[first + node + 1] - gains[first + node]);
        crude[i] += gain;
        exposure[i] += weight[i] * gain * Number(time[i] + slack >= fitted[i]);
      }
      target.set(applyTransposed(x, exposure));
    };
  }
}
