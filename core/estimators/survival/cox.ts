/** Fits Cox's model by Newton's method. */
import { cellOf, fromFunction, type Matrix, sandwich, zeros } from '../../numeric/matrix';
import { apply, gram } from '../../numeric/products';
import { cholesky, type Cholesky, invert, solve } from '../../numeric/solve';
import { pickRows } from '../../numeric/tall';
import { dot, extent, plus, sum } from '../../numeric/vector';
import type { Fit } from '../least-squares';
import type { Clusters } from '../sampling';
import { type CoxModel, PartialLikelihood, type Ties } from './partial-likelihood';
import type { RiskSets } from './risk-sets';

/** The covariance is the inverse of the information. */
export interface CoxFit extends Fit {
  /** At the coefficients. */
  likelihood: PartialLikelihood;
  /** The log-likelihood at the start, which is zero unless another was given. */
  initialValue: number;
  /** Columns that do not vary within any risk set, beyond what the earlier ones do. They keep their starting value. */
  idle: number[];
  /**
   * Where the likelihood rises for ever, the direction in which it does. The coefficients are then far enough along
   * it that all the other directions have their limiting estimates.
   */
  runaway?: Float64Array;
}

/** `x` is in the order of the input, and has no intercept. */
export function coxModel(x: Matrix, sets: RiskSets, ties: Ties = 'efron'): CoxModel {
  const { rows } = sets;
  if (x.sparse) return { x: pickRows(x, rows), sets, ties };
  // The rows are distinct and shuffled, and writing them out of order is twice as fast as reading them so.
  const { columns: width, values } = x;
  const [places, ordered] = [new Int32Array(x.rows).fill(-1), zeros(rows.length, width)];
  for (let i = 0; i < rows.length; i++) places[rows[i]] = i;
  const out = ordered.values;
  for (let i = 0; i < places.length; i++) {
    const [from, to] = [i * width, places[i] * width];
    if (to >= 0) for (let j = 0; j < width; j++) out[to + j] = values[from + j];
  }
  return { x: ordered, sets, ties };
}

/** The information of a column that is constant within risk sets is rounding, so it is held against the raw moments. */
export function idleColumns({
  information,
  moments,
}: Pick<PartialLikelihood, 'information' | 'moments'>): number[] {
  const size = information.rows;
  const lessNoise = (j: number, k: number): number =>
    cellOf(information, j, k) - (j === k ? 1e-11 * cellOf(moments, j, j) : 0);
  return cholesky(fromFunction(size, size, lessNoise), 1e-10).dependent;
}

/** Newton's step, which leaves the idle columns where they are. `gain` is twice the rise that it promises. */
export function newtonStep(
  { information, score }: PartialLikelihood,
  idle: readonly number[],
): { factor: Cholesky; step: Float64Array; gain: number } {
  const active = fromFunction(score.length, score.length, (j, k) =>
    idle.includes(j) || idle.includes(k) ? 0 : cellOf(information, j, k),
  );
  const factor = cholesky(active, 1e-15);
  const step = solve(factor, score);
  return { factor, step, gain: dot(step, score) };
}

/** A step that would gain less than this is a hundred-millionth of a standard error long. */
const CONVERGED = 1e-16;

/** Undefined if it does not converge. */
export function fitCox(
  model: CoxModel,
  start: Float64Array = new Float64Array(model.x.columns),
): CoxFit | undefined {
  let here = new PartialLikelihood(model, start);
  const initialValue = here.value;
  const idle = idleColumns(here);
  const flat = 1e-7 * Math.max(1, sum(model.sets.event) / 1000);
  for (let iteration = 0, previous = Infinity; iteration < 200; iteration++) {
    const { coefficients, value } = here;
    const { factor, step, gain } = newtonStep(here, idle);
    if (factor.dependent.length > idle.length || !Number.isFinite(value)) return undefined;
    if (gain < flat) {
      const fit = { coefficients, covariance: invert(factor), likelihood: here, initialValue, idle };
      // Near a maximum steps shrink with the gain. On an endless slope each still moves some hazards by a factor of e.
      const [least, greatest] = extent(apply(model.x, step));
      if (greatest - least > 0.5 && gain > previous / 20) return { ...fit, runaway: step };
      if (gain < CONVERGED || gain >= previous) return fit;
    }
    previous = gain;
    for (let share = 1; ; share /= 2) {
      if (share < 1e-10) return undefined;
      here = new PartialLikelihood(model, plus(coefficients, step, share));
      if (Number.isFinite(here.value) && here.value >= value - 1e-11 * (1 + Math.abs(value))) break;
    }
  }
  return undefined;
}

/** The sandwich of score residuals, by row or by cluster, with no small-sample factor. */
export function robustCovariance({ likelihood, covariance }: CoxFit, clusters?: Clusters): Matrix {
  return sandwich(covariance, gram(likelihood.scoreResiduals(clusters)));
}

/** The statistic against the coefficients that the fit started from. */
export function likelihoodRatio({ likelihood, initialValue }: CoxFit): number {
  return Math.max(2 * (likelihood.value - initialValue), 0);
}
