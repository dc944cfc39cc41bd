/**
 * Powell's (1986) quantile regression for an outcome with a lower limit: the least Σ weight·ρ(y − max(limit, x′β)).
 * The objective is convex but for a kink where a row's fit crosses its limit. With those kinks straightened as they
 * stand it is an L1 problem that lies above the objective, so each round goes down, and they end in a local minimum.
 */
import { L1Solver } from '../../numeric/l1';
import type { Matrix } from '../../numeric/matrix';
import { addRow, apply, gram } from '../../numeric/products';
import { cholesky } from '../../numeric/solve';
import { mean, tabulate } from '../../numeric/vector';

export interface QuantileFit {
  coefficients: Float64Array;
  objective: number;
}

export class CensoredQuantile {
  private readonly solver: L1Solver;
  private readonly fitted: Float64Array;
  private readonly pulling: Uint8Array;
  private readonly slack: number;

  constructor(
    private readonly x: Matrix,
    private readonly y: Float64Array,
    private readonly limit: Float64Array,
  ) {
    this.solver = new L1Solver(x, y);
    this.fitted = new Float64Array(x.rows);
    this.pulling = new Uint8Array(x.rows);
    this.slack = 1e-9 * mean(y.map(Math.abs));
  }

  /** The local minimum that lies downhill of the start. */
  descend(quantile: number, weight: Float64Array, start: Float64Array): QuantileFit | undefined {
    const { x, y, limit, solver, fitted, pulling, slack } = this;
    // A row at the limit only ever pushes the fit down, and a row above it pulls it up while its fit is inside.
    solver.reset(
      tabulate(y.length, (i) => weight[i] * (y[i] > limit[i] ? 1 : 1 - quantile)),
      start,
    );
    pulling.fill(0);
    const target = new Float64Array(x.columns);
    let best: QuantileFit | undefined;
    for (
      let coefficients: Float64Array | undefined = start;
      coefficients;
      coefficients = solver.solve(target)
    ) {
      apply(x, coefficients, fitted);
      let [objective, changes] = [0, 0];
      for (let i = 0; i < y.length; i++) {
        const residual = y[i] - Math.max(fitted[i], limit[i]);
        objective += weight[i] * residual * (residual > 0 ? quantile : quantile - 1);
        const pulls = Number(y[i] > limit[i] && fitted[i] > limit[i] - slack);
        if (pulls === pulling[i]) continue;
        addRow(x, i, (pulls - pulling[i]) * quantile * weight[i], target, 0);
        pulling[i] = pulls;
        changes++;
      }
      if (coefficients === start) continue;
      if (best && objective >= best.objective * (1 - 1e-13)) break;
      best = { coefficients, objective };
      if (changes === 0) break;
    }
    return best;
  }

  /** The rows that are fitted inside the limit, and the first column of which they say nothing new. */
  support(coefficients: Float64Array): { inside: number; unidentified?: number } {
    const { x, limit, slack } = this;
    const fitted = apply(x, coefficients, this.fitted);
    let inside = 0;
    for (let i = 0; i < fitted.length; i++) inside += fitted[i] = Number(fitted[i] > limit[i] + slack);
    return { inside, unidentified: cholesky(gram(x, fitted), 1e-10).dependent[0] };
  }
}
