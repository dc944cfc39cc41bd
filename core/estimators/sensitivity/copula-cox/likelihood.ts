/**
 * Chen's (2010) likelihood for two Cox models joined by a copula. Its parameters here are the coefficients and the
 * logarithms of the cumulative baselines, in which a row's two log cumulative hazards are linear.
 */
import { apply } from '../../../numeric/products';
import { CENSORED, DROPOUT, EVENT, independent, Joint, type JointHazard } from './joint-hazard';
import type { Layout } from './layout';

/**
 * The event's coefficients, dropout's, and then a number for each jump: the logarithm of its baseline at the first,
 * and at each later one the logarithm of the rise in that logarithm. Any such point has rising baselines.
 */
export type Point = Float64Array;

type Pair = [Float64Array, Float64Array];

/** Holds the derivatives at the point that it was last given, in arrays that every evaluation reuses. */
export class Likelihood {
  /** Each row's derivative by its two log cumulative hazards, times its weight. */
  readonly scores: Pair;
  /** Minus the second derivatives: by each of the two, and by both. */
  readonly curvatures: Pair;
  readonly crossed: Float64Array;
  /** Each row's two cumulative hazards. */
  readonly hazards: Pair;
  /** For each jump, the rise δ of its log baseline, and 1/(e^δ − 1), which is the slope of its term log(1 − e^−δ). */
  readonly rises: Float64Array;
  readonly pulls: Float64Array;
  private readonly levels: Float64Array;

  constructor(readonly layout: Layout) {
    const ofRows = (): Float64Array => new Float64Array(layout.rows.length);
    [this.scores, this.curvatures, this.hazards] = [0, 1, 2].map((): Pair => [ofRows(), ofRows()]);
    this.crossed = ofRows();
    [this.rises, this.pulls, this.levels] = [0, 1, 2].map(() => new Float64Array(layout.count + 1));
    this.levels[layout.count] = -Infinity;
  }

  /** The log-likelihood, with one joint hazard for each arm. */
  at(point: Point, arms: readonly JointHazard[]): number {
    const { x } = this.layout;
    this.hazards.forEach((index, side) =>
      apply(x, point.subarray(side * x.columns, (side + 1) * x.columns), index),
    );
    return this.sumJumps(point.subarray(2 * x.columns)) + this.sumRows(arms);
  }

  private sumJumps(baselines: Float64Array): number {
    const { count, previous, mass } = this.layout;
    const { levels, rises, pulls } = this;
    let total = 0;
    for (let k = 0; k < count; k++) {
      if (previous[k] === count) {
        levels[k] = baselines[k];
        continue;
      }
      const rise = (rises[k] = Math.exp(baselines[k]));
      levels[k] = levels[previous[k]] + rise;
      if (rise < 1e-3) {
        // Nearly every rise of a large sample is this small, and the series are exact to rounding.
        pulls[k] = 1 / rise - 0.5 + rise / 12;
        total += mass[k] * (baselines[k] - rise / 2 + (rise * rise) / 24);
      } else {
        pulls[k] = 1 / Math.expm1(rise);
        total -= mass[k] * Math.log1p(pulls[k]);
      }
    }
    return total;
  }

  private sumRows(arms: readonly JointHazard[]): number {
    const { status, weight, arm, latest } = this.layout;
    const { levels, crossed } = this;
    const [[ofEvent, ofDropout], [hazardA, hazardB]] = [latest, this.hazards];
    const [[scoreA, scoreB], [curveA, curveB]] = [this.scores, this.curvatures];
    const joint = new Joint();
    let total = 0;
    for (let i = 0; i < status.length; i++) {
      const logA = levels[ofEvent[i]] + hazardA[i];
      const logB = levels[ofDropout[i]] + hazardB[i];
      const a = (joint.a = hazardA[i] = Math.exp(logA));
      const b = (joint.b = hazardB[i] = Math.exp(logB));
      const own = status[i];
      // Until both baselines have started, H is the one hazard under any copula.
      if (a === 0 || b === 0) independent(joint, own);
      else arms[arm[i]](joint, own);
      const w = weight[i];
      const ended = own === CENSORED ? 0 : 1;
      const event = own === EVENT ? 1 : 0;
      const dropout = own === DROPOUT ? 1 : 0;
      total += w * (joint.value + (event ? logA : dropout ? logB : 0));
      const growA = a * joint.byA;
      const growB = b * joint.byB;
      const outer = 1 + ended * joint.slopeH;
      const shared = ended * joint.bendH - outer * joint.slopeH;
      const slopeA = event * a * joint.slopeA - outer * growA;
      const slopeB = dropout * b * joint.slopeB - outer * growB;
      scoreA[i] = w * (event + slopeA);
      scoreB[i] = w * (dropout + slopeB);
      curveA[i] =
        w * (growA * (outer * a * joint.slopeA + shared * growA) - event * a * a * joint.bendA - slopeA);
      curveB[i] =
        w * (growB * (outer * b * joint.slopeB + shared * growB) - dropout * b * b * joint.bendB - slopeB);
      crossed[i] = w * shared * growA * growB;
    }
    return total;
  }

  /** Adds a multiple of the rows' curvature under independence, which is positive where the true one need not be. */
  damp(multiple: number): void {
    const { weight } = this.layout;
    this.curvatures.forEach((curvature, side) => {
      const hazard = this.hazards[side];
      for (let i = 0; i < weight.length; i++) curvature[i] += multiple * weight[i] * hazard[i];
    });
  }
}

/** The point with these coefficients and Breslow's baselines, which under independence is the best for them. */
export function startingPoint(layout: Layout, coefficients: Pair): Point {
  const { x, weight, latest, count, mass, previous, next } = layout;
  const point = new Float64Array(2 * x.columns + count);
  const atRisk = new Float64Array(count + 1);
  coefficients.forEach((own, side) => {
    point.set(own, side * x.columns);
    const index = apply(x, own);
    for (let i = 0; i < index.length; i++) atRisk[latest[side][i]] += weight[i] * Math.exp(index[i]);
  });
  atRisk[count] = 0;
  for (let k = count - 1; k >= 0; k--) atRisk[k] += atRisk[next[k]];
  const cumulative = new Float64Array(count + 1);
  for (let k = 0; k < count; k++) {
    const [before, jump] = [cumulative[previous[k]], mass[k] / atRisk[k]];
    cumulative[k] = before + jump;
    point[2 * x.columns + k] = Math.log(previous[k] === count ? jump : Math.log1p(jump / before));
  }
  return point;
}
