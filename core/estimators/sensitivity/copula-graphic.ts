/** The conditional cdf of the duration at one node, under a given copula. */
import { tabulate } from '../../numeric/vector';
import { type Generator, logAddExp, logOneMinusExp, SATURATED } from './copulas';
import type { Window } from './windows';

export type Estimator = 'copula-graphic' | 'plug-in';

/**
 * The cdf at each event time, and its first-order response to a change in the weights:
 * δF = carry · (δF at the time before) + byRisk · δ(weight at risk) + byEvent · δ(weight of the events).
 */
export interface ConditionalCdf {
  cdf: Float64Array;
  carry: Float64Array;
  byRisk: Float64Array;
  byEvent: Float64Array;
}

const finite = (value: number): number => (Number.isFinite(value) ? value : 0);

export function conditionalCdf(
  { atRisk, events }: Pick<Window, 'atRisk' | 'events'>,
  generator: Generator,
  estimator: Estimator,
): ConditionalCdf {
  const { logValue, logSlope, bend, inverse } = generator;
  const [cdf, carry, byRisk, byEvent] = [0, 1, 2, 3].map(() => new Float64Array(events.length));
  const plugIn = estimator === 'plug-in';
  let logTotal = -Infinity;
  let earlierSlope = -Infinity;
  // With no censoring in between, one time's weight left is the next one's weight at risk.
  let [known, knownValue, knownSlope] = [NaN, NaN, NaN];
  for (let k = 0; k < events.length; k++) {
    const risk = atRisk[k];
    const left = plugIn ? risk : risk - events[k];
    if (!plugIn && left < 1e-14) {
      cdf.fill(1, k);
      break;
    }
    const atLeft = logValue(left);
    if (atLeft > SATURATED) {
      [cdf[k], byRisk[k], byEvent[k]] = [1 - left, -1, Number(!plugIn)];
      continue;
    }
    const carried = Math.abs(risk - known) < 1e-15 * risk;
    const slopeAtRisk = carried ? knownSlope : logSlope(risk);
    const slopeAtLeft = plugIn ? slopeAtRisk : logSlope(left);
    const step = plugIn
      ? slopeAtRisk + Math.log(events[k])
      : atLeft + logOneMinusExp(Math.max(atLeft - (carried ? knownValue : logValue(risk)), 0));
    known = left;
    knownValue = atLeft;
    knownSlope = slopeAtLeft;
    if (step > -Infinity) logTotal = logAddExp(logTotal, step);
    const survival = Math.min(inverse(logTotal), 1);
    cdf[k] = 1 - survival;
    if (!(survival > 0 && survival < 1)) continue;
    const slope = logSlope(survival);
    carry[k] = finite(Math.exp(earlierSlope - slope));
    byEvent[k] = finite(Math.exp(slopeAtLeft - slope));
    byRisk[k] = finite(
      byEvent[k] * (plugIn ? -bend(risk) * events[k] : Math.expm1(slopeAtRisk - slopeAtLeft)),
    );
    earlierSlope = slope;
  }
  return { cdf, carry, byRisk, byEvent };
}

/** The same cdf under independence, without the logarithms. */
export function weightedKaplanMeier({ atRisk, events }: Pick<Window, 'atRisk' | 'events'>): Float64Array {
  let survival = 1;
  return tabulate(events.length, (k) => 1 - (survival *= 1 - events[k] / atRisk[k]));
}

/** The first of the times at which the cdf reaches the probability; NaN if it never does. */
export function reachedAt(times: Float64Array, cdf: Float64Array, probability: number): number {
  return times[cdf.findIndex((value) => value >= probability - 1e-12)] ?? NaN;
}
