/** Whether a Cox model's coefficients drift with time (Grambsch and Therneau, 1994). */
import {
  addBlock,
  fromFunction,
  type Matrix,
  multiply,
  rowOf,
  sandwich,
  scaled,
  zeros,
} from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert } from '../../numeric/solve';
import { CountTable, denseRanks, distinct, splitByCode } from '../../numeric/sorted';
import { naturalSpline, quantileKnots } from '../../numeric/spline';
import { dot, gather, mean, plus, sum, tabulate, times as product } from '../../numeric/vector';
import type { Clusters } from '../sampling';
import type { CoxFit } from './cox';
import { layRiskSets, type RiskSets, type Spells } from './risk-sets';

/** Under late entry, events among so few at risk can take up most of the curve's fall. */
const THIN_RISK_SET = 10;

/**
 * The scale along which drift is sought, at each event time and centred over the events: 1 − KM(t−). Where a thin
 * early risk set would leave that nearly flat, it is the share of the events that came earlier.
 */
export function timeScale(
  { time, event, entry, strata }: Spells,
  sets: RiskSets,
): { scale: Float64Array; ranked: boolean } {
  const pooled = strata?.codes.some((code) => code > 0) ? layRiskSets({ time, event, entry }) : sets;
  const { times, entries, exits } = pooled;
  const events = new Float64Array(times.length);
  for (let i = 0; i < pooled.rows.length; i++) events[pooled.last[i]] += pooled.event[i];
  const atRisk = tabulate(times.length, (k) => entries[k + 1] - exits[k]);
  const busy = atRisk.findLastIndex((count) => count >= THIN_RISK_SET);
  const [fallen, earlier] = [new Float64Array(times.length), new Float64Array(times.length)];
  const total = sum(events);
  let [survival, kept] = [1, 1];
  for (let k = 1; k < times.length; k++) {
    const share = 1 - events[k - 1] / atRisk[k - 1];
    if (k <= busy && atRisk[k - 1] < THIN_RISK_SET) kept *= share;
    fallen[k] = 1 - (survival *= share);
    earlier[k] = earlier[k - 1] + events[k - 1] / total;
  }
  const ranked = kept < 0.5 || survival === 0;
  const scale = ranked ? earlier : fallen;
  const centre = dot(scale, events) / total;
  for (let k = 0; k < scale.length; k++) scale[k] -= centre;
  if (pooled === sets) return { scale, ranked };
  const counts = new CountTable(times);
  return { scale: sets.times.map((value) => scale[counts.atMost(value) - 1]), ranked };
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
  const [{ score, information: cross }, { information: variance, moments }] = likelihood.derivatives(
    scale,
    product(scale, scale),
  );
  const slope = multiply(cross, covariance);
  const net = plus(score, apply(slope, likelihood.score), -1);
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
  const { times, stratum } = likelihood.model.sets;
  const ranking = stratum[0] === stratum[times.length - 1] ? undefined : denseRanks(times);
  const ascending = ranking?.levels ?? times;
  // Residuals are summed in bins of ranks, of which a chart needs no more than this.
  const count = Math.min(ascending.length, 2000);
  const [binned, weights] = [zeros(count, covariance.rows), new Float64Array(count)];
  likelihood.schoenfeld((k, residual, events) => {
    const bin = Math.floor(((ranking ? ranking.ranks[k] : k) * count) / ascending.length);
    for (let j = 0; j < residual.length; j++) binned.values[bin * residual.length + j] += residual[j];
    weights[bin] += events;
  });
  const timeAt = (bin: number): number =>
    ascending[Math.floor(((Math.round(bin) + 0.5) * ascending.length) / count)];
  const bins = tabulate(count, (bin) => bin);
  const splines = naturalSpline(quantileKnots(bins, Math.min(count - 1, count < 40 ? 2 : 3)));
  const basisAt = (places: Float64Array): Matrix =>
    fromFunction(places.length, splines.length + 1, (i, j) => (j === 0 ? 1 : splines[j - 1](places[i])));
  const places = distinct(tabulate(61, (g) => Math.round(((count - 1) * g) / 60)));
  const [basis, grid] = [basisAt(bins), basisAt(places)];
  const inverse = invert(cholesky(gram(basis, weights)));
  const runCount = Math.min(30, Math.ceil(count / 5));
  const runs = splitByCode(
    Int32Array.from(bins, (bin) => (bin * runCount) / count),
    runCount,
  );
  const total = sum(weights);
  const scaling = scaled(multiply(contrasts, covariance), total);
  return Array.from({ length: scaling.rows }, (_, c) => {
    const sums = apply(binned, rowOf(scaling, c));
    const fitted = apply(grid, apply(inverse, applyTransposed(basis, sums)));
    return {
      points: runs.map((run) => ({
        time: timeAt(mean(run)),
        value: sum(gather(sums, run)) / sum(gather(weights, run)),
      })),
      curve: Array.from(fitted, (value, g) => ({
        time: timeAt(places[g]),
        value,
        inflation: total * dot(rowOf(grid, g), apply(inverse, rowOf(grid, g))),
      })),
    };
  });
}
