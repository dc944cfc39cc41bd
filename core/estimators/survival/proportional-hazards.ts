/** Whether a Cox model's coefficients drift with time (Grambsch and Therneau, 1994). */
import {
  addBlock,
  cellOf,
  fromFunction,
  type Matrix,
  multiply,
  rowOf,
  sandwich,
  zeros,
} from '../../numeric/matrix';
import { apply, gram } from '../../numeric/products';
import { cholesky, invert } from '../../numeric/solve';
import { countBelow, sorted } from '../../numeric/sorted';
import { naturalSpline, quantileKnots } from '../../numeric/spline';
import { dot, extent, gather, nonZero, plus, sum, tabulate } from '../../numeric/vector';
import type { Clusters } from '../least-squares';
import type { CoxFit } from './cox';
import { kaplanMeier } from './kaplan-meier';
import type { RiskSets, Spells } from './risk-sets';

/** Under late entry, events among so few at risk can take up most of the curve's fall. */
const THIN_RISK_SET = 10;

/**
 * The scale along which drift is sought, at each event time and centred over the events: 1 − KM(t−). Where a thin
 * early risk set would leave that nearly flat, it is the share of the events that came earlier.
 */
export function timeScale(
  { time, event, entry }: Spells,
  sets: RiskSets,
): { scale: Float64Array; ranked: boolean } {
  const { times, survival, atRisk, hazard, last } = kaplanMeier({ time, event, entry });
  const busy = atRisk.findLastIndex((count) => count >= THIN_RISK_SET);
  let kept = 1;
  for (let k = 0; k < busy; k++) if (atRisk[k] < THIN_RISK_SET) kept *= 1 - hazard[k];
  const ranked = kept < 0.5 || (entry !== undefined && survival[times.length - 2] === 0);
  const eventTimes = ranked ? sorted(gather(time, nonZero(event))) : undefined;
  const scale = new Float64Array(sets.times.length);
  let total = 0;
  for (let i = 0; i < sets.rows.length; i++) {
    if (!sets.event[i]) continue;
    const [row, k] = [sets.rows[i], sets.last[i]];
    if (eventTimes) scale[k] = countBelow(eventTimes, time[row]) / eventTimes.length;
    else scale[k] = last[row] === 0 ? 0 : 1 - survival[last[row] - 1];
    total += scale[k];
  }
  const centre = total / sum(sets.event);
  return { scale: scale.map((value) => value - centre), ranked };
}

export interface Drift {
  /** The score for adding scale·x to the model, and its variance once the coefficients are estimated. */
  score: Float64Array;
  variance: Matrix;
  /** The variance before that, against which a lack of it is judged. */
  moments: Matrix;
}

/** With `robust`, the variance is that of the score residuals, by row or by cluster. */
export function driftScore(
  { likelihood, covariance }: CoxFit,
  scale: Float64Array,
  robust?: { clusters?: Clusters },
): Drift {
  const { score, information: cross } = likelihood.derivatives(scale);
  const slope = multiply(cross, covariance);
  const net = plus(score, apply(slope, likelihood.score), -1);
  const { information: variance, moments } = likelihood.derivatives(scale.map((value) => value * value));
  if (!robust) {
    addBlock(variance, sandwich(cross, covariance), 0, 0, -1);
    return { score: net, variance, moments };
  }
  const [residuals, plain] = [scale, undefined].map((multiplier) =>
    likelihood.scoreResiduals(robust.clusters, multiplier),
  );
  const size = net.length;
  for (let at = 0; at < residuals.values.length; at += size) {
    for (let j = 0; j < size; j++)
      for (let k = 0; k < size; k++)
        residuals.values[at + j] -= slope.values[j * size + k] * plain.values[at + k];
  }
  return { score: net, variance: gram(residuals), moments };
}

export interface DriftCurve {
  /** Mean scaled Schoenfeld residuals of runs of events, and the runs' middle times. */
  points: { time: number; value: number }[];
  /** Their smooth, and its variance as a multiple of the coefficient's own. */
  curve: { time: number; value: number; inflation: number }[];
}

/**
 * How far combinations of the coefficients lie from their estimates as time goes on. Each row of `contrasts` is one.
 * The smooth is a natural spline in the events' rank, fitted by least squares.
 */
export function driftCurves({ likelihood, covariance }: CoxFit, contrasts: Matrix): DriftCurve[] {
  const { times } = likelihood.model.sets;
  const ascending = sorted(times);
  const ranks = times.map((time) => countBelow(ascending, time));
  const knots = quantileKnots(sorted(ranks), times.length < 40 ? 2 : 3);
  const splines = naturalSpline(knots);
  const basisAt = (rank: number): Float64Array =>
    tabulate(knots.length, (j) => (j === 0 ? 1 : splines[j - 1](rank)));
  const runCount = Math.min(30, Math.ceil(times.length / 5));
  const scaling = multiply(contrasts, covariance);
  const [products, sums, runs] = [
    zeros(knots.length, knots.length),
    zeros(scaling.rows, knots.length),
    zeros(scaling.rows, runCount),
  ];
  const [runWeights, runRanks, scaled] = [runCount, runCount, scaling.rows].map(
    (length) => new Float64Array(length),
  );
  const basis = new Float64Array(knots.length).fill(1);
  likelihood.schoenfeld((k, residual, events) => {
    const run = Math.floor((ranks[k] * runCount) / times.length);
    for (let j = 1; j < basis.length; j++) basis[j] = splines[j - 1](ranks[k]);
    apply(scaling, residual, scaled);
    runWeights[run] += events;
    runRanks[run] += events * ranks[k];
    for (let c = 0; c < scaled.length; c++) runs.values[c * runCount + run] += scaled[c];
    for (let j = 0; j < basis.length; j++) {
      for (let l = 0; l < basis.length; l++)
        products.values[j * basis.length + l] += events * basis[j] * basis[l];
      for (let c = 0; c < scaled.length; c++) sums.values[c * basis.length + j] += scaled[c] * basis[j];
    }
  });
  const total = sum(runWeights);
  const inverse = invert(cholesky(products));
  const [, top] = extent(ranks);
  const grid = fromFunction(61, knots.length, (g, j) => basisAt((top * g) / 60)[j]);
  const timeAt = (rank: number): number => ascending[Math.round(rank)];
  return Array.from({ length: scaling.rows }, (_, c) => {
    const fitted = apply(grid, apply(inverse, rowOf(sums, c)));
    return {
      points: Array.from(nonZero(runWeights), (run) => ({
        time: timeAt(runRanks[run] / runWeights[run]),
        value: (total * cellOf(runs, c, run)) / runWeights[run],
      })),
      curve: Array.from(fitted, (value, g) => ({
        time: timeAt((top * g) / 60),
        value: total * value,
        inflation: total * dot(rowOf(grid, g), apply(inverse, rowOf(grid, g))),
      })).filter(({ time }, g, all) => time !== all[g - 1]?.time),
    };
  });
}
