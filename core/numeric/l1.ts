/**
 * Solves Σ weight·x·1(y ≤ x′β) = target, by minimising Σ weight·max(x′β − y, 0) − target′β. With q·Σ weight·x for the
 * target, that is quantile regression. Each solution starts from the last, so a run of near targets is cheap.
 * Only the rows near the plane take part in the steps, and the others are checked after (Portnoy and Koenker, 1997).
 */
import type { Matrix } from './matrix';
import { addRow, apply } from './products';
import { Random } from './random';
import { descend, exchange, type Tableau, VACANT } from './simplex';
import { dot, mean, tabulate } from './vector';

export class L1Solver {
  private readonly tableau: Tableau;
  /** The outcome, moved by a hair so that no more rows lie on one plane than must. */
  private readonly nudged: Float64Array;
  private readonly rounding: number;
  /** One over each row's length: a long row is swept further by a change in the coefficients. */
  private readonly steadiness: Float64Array;
  private readonly residual: Float64Array;
  private readonly side: Int8Array;
  private readonly basis: Int32Array;
  private readonly near: Int32Array;
  private readonly target: Float64Array;
  private weight: Float64Array = new Float64Array();
  private tolerance = 0;
  /** Rows within this of the plane take part. It follows what the last solutions needed. */
  private band = 0;
  private sinceRefresh = 0;

  constructor(
    private readonly x: Matrix,
    private readonly y: Float64Array,
  ) {
    const { rows, columns: width } = x;
    const scale = mean(y.map(Math.abs)) || 1;
    const random = new Random(0);
    this.nudged = y.map((value) => value + 1e-9 * scale * (random.uniform() - 0.5));
    this.rounding = 1e-13 * scale;
    const row = new Float64Array(width);
    this.steadiness = tabulate(rows, (i) => {
      addRow(x, i, 1, row.fill(0), 0);
      return 1 / Math.sqrt(dot(row, row));
    });
    [this.residual, this.target] = [new Float64Array(rows), new Float64Array(width)];
    [this.side, this.basis, this.near] = [
      new Int8Array(rows),
      new Int32Array(width),
      new Int32Array(rows + 1),
    ];
    this.tableau = {
      count: 0,
      width,
      x: new Float64Array(),
      weight: new Float64Array(rows),
      residual: new Float64Array(rows),
      side: new Int8Array(rows),
      basis: new Int32Array(width),
      edges: new Float64Array(width * width),
      coefficients: new Float64Array(width),
      shortfall: new Float64Array(width),
      rate: new Float64Array(rows),
      direction: new Float64Array(width),
      passed: new Int32Array(rows + 1),
      distance: new Float64Array(rows + 1),
    };
  }

  /** Forgets all earlier solutions. The weights must be above zero. */
  reset(weight: Float64Array, start: Float64Array): void {
    const { tableau, residual, steadiness } = this;
    this.weight = weight;
    this.tolerance = 1e-8 * mean(weight);
    tableau.coefficients.set(start);
    tableau.shortfall.fill(0);
    this.target.fill(0);
    this.side.fill(1);
    this.vacate();
    this.settleSides();
    let spread = 0;
    for (let i = 0; i < residual.length; i++) spread += Math.abs(residual[i]) * steadiness[i];
    this.band =
      (spread / residual.length + this.rounding) * Math.min(1, 4 * Math.sqrt(start.length / residual.length));
  }

  /** Undefined where there is no solution, or the columns are collinear. */
  solve(target: Float64Array): Float64Array | undefined {
    const { tableau, basis, near, side } = this;
    for (let k = 0; k < target.length; k++) tableau.shortfall[k] += target[k] - this.target[k];
    this.target.set(target);
    for (let first = true; ; first = false) {
      this.gatherNear();
      const steps = descend(tableau, this.tolerance);
      for (let k = 0; k < tableau.count; k++) side[near[k]] = tableau.side[k];
      for (let j = 0; j < basis.length; j++)
        basis[j] = tableau.basis[j] === VACANT ? VACANT : near[tableau.basis[j]];
      if (steps < 0 && tableau.count === side.length) return undefined;
      if (steps >= 0 && (this.sinceRefresh += steps) > 200) this.refresh();
      const strays = steps === 0 ? 0 : this.settleSides();
      if (steps >= 0 && (strays === 0 || tableau.count === side.length)) {
        if (first && steps > 0) this.band *= 0.85;
        return this.through(this.y);
      }
      this.band *= steps < 0 || strays > tableau.count / 4 ? 2 : 1.25;
    }
  }

  private vacate(): void {
    const { edges, width } = this.tableau;
    edges.fill(0);
    for (let j = 0; j < width; j++) edges[j * width + j] = 1;
    this.basis.fill(VACANT);
    this.sinceRefresh = 0;
  }

  /** The plane through the basis. */
  private through(y: Float64Array): Float64Array {
    const { edges, width } = this.tableau;
    const coefficients = new Float64Array(width);
    for (let j = 0; j < width; j++)
      for (let k = 0; k < width; k++) coefficients[k] += y[this.basis[j]] * edges[j * width + k];
    return coefficients;
  }

  /** Inverts the basis afresh, since each exchange adds a little rounding. */
  private refresh(): void {
    const { edges, width, coefficients } = this.tableau;
    const [rows, row] = [this.basis.slice(), new Float64Array(width)];
    this.vacate();
    for (const i of rows) {
      addRow(this.x, i, 1, row.fill(0), 0);
      let [slot, most] = [0, -1];
      for (let j = 0; j < width; j++) {
        const size = this.basis[j] === VACANT ? Math.abs(dot(row, edges.subarray(j * width))) : -1;
        if (size > most) [slot, most] = [j, size];
      }
      exchange(edges, width, slot, row, 0);
      this.basis[slot] = i;
    }
    coefficients.set(this.through(this.nudged));
  }

  /** Finds every residual, and returns how many rows had crossed the plane unseen. */
  private settleSides(): number {
    const { x, nudged, side, weight, rounding, tableau } = this;
    const residual = apply(x, tableau.coefficients, this.residual);
    let strays = 0;
    for (let i = 0; i < residual.length; i++) {
      residual[i] = nudged[i] - residual[i];
      if (residual[i] * side[i] >= -rounding) continue;
      addRow(x, i, (side[i] *= -1) * weight[i], tableau.shortfall, 0);
      strays++;
    }
    return strays;
  }

  private gatherNear(): void {
    const { x, residual, steadiness, side, weight, near, band, basis, tableau } = this;
    const { width } = tableau;
    let count = 0;
    for (let j = 0; j < width; j++) {
      tableau.basis[j] = basis[j] === VACANT ? VACANT : count;
      if (basis[j] !== VACANT) near[count++] = basis[j];
    }
    for (let i = 0; i < residual.length; i++) {
      near[count] = i;
      count += Number(Math.abs(residual[i]) * steadiness[i] <= band) & side[i];
    }
    if (tableau.x.length < count * width)
      tableau.x = new Float64Array(Math.min(2 * count, residual.length) * width);
    const [from, to] = [x.values, tableau.x];
    if (x.sparse) to.fill(0, 0, count * width);
    for (let k = 0; k < count; k++) {
      const i = near[k];
      if (x.sparse) addRow(x, i, 1, to, k * width);
      else for (let j = 0; j < width; j++) to[k * width + j] = from[i * width + j];
      tableau.weight[k] = weight[i];
      tableau.residual[k] = residual[i];
      tableau.side[k] = side[i];
    }
    tableau.count = count;
  }
}
