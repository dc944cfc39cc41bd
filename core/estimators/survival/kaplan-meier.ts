import { countAtMost, denseRanks } from '../../numeric/sorted';
import type { Spells } from './risk-sets';

/** A product-limit curve at every distinct time, with or without an event. */
export interface SurvivalCurve {
  times: Float64Array;
  /** Counts of rows. */
  atRisk: Int32Array;
  events: Int32Array;
  /** The weight at risk, and the share of it that has the event. */
  exposure: Float64Array;
  hazard: Float64Array;
  /** Just after each time. */
  survival: Float64Array;
  /** For each row, the first and last of the times at which it is at risk. Without late entry the first is 0. */
  first?: Int32Array;
  last: Int32Array;
}

/** With `censoringFirst`, a row censored at t is not at risk at t. */
export function kaplanMeier(
  { time, event, entry, weight }: Omit<Spells, 'strata'>,
  censoringFirst = false,
): SurvivalCurve {
  const { levels: times, ranks: last } = denseRanks(time);
  const first = entry && new Int32Array(time.length);
  const [events, atRisk] = [new Int32Array(times.length), new Int32Array(times.length)];
  const [exposure, hazard, survival] = [0, 1, 2].map(() => new Float64Array(times.length));
  // First the changes that each time brings, going backward, and then their running sums.
  const change = (k: number, rows: number, size: number): void => {
    if (k < 0) return;
    atRisk[k] += rows;
    exposure[k] += rows * size;
  };
  for (let i = 0; i < last.length; i++) {
    const size = weight ? weight[i] : 1;
    change(censoringFirst && !event[i] ? last[i] - 1 : last[i], 1, size);
    if (entry && first) change((first[i] = countAtMost(times, entry[i])) - 1, -1, size);
    events[last[i]] += event[i];
    hazard[last[i]] += event[i] * size;
  }
  for (let k = times.length - 2; k >= 0; k--) {
    atRisk[k] += atRisk[k + 1];
    exposure[k] += exposure[k + 1];
  }
  for (let k = 0, product = 1; k < times.length; k++) {
    if (events[k] > 0) hazard[k] = events[k] === atRisk[k] ? 1 : hazard[k] / exposure[k];
    survival[k] = product *= 1 - hazard[k];
  }
  return { times, atRisk, events, exposure, hazard, survival, first, last };
}

export function survivalAt({ times, survival }: SurvivalCurve, time: number): number {
  const passed = countAtMost(times, time);
  return passed === 0 ? 1 : survival[passed - 1];
}

export interface SurvivalBand {
  stdError: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

/** The variance of log survival at each time, for independent rows of equal weight. */
export function greenwood({ atRisk, events }: SurvivalCurve): Float64Array {
  const variances = new Float64Array(events.length);
  for (let k = 0, variance = 0; k < events.length; k++)
    variances[k] = events[k] > 0 ? (variance += events[k] / (atRisk[k] * (atRisk[k] - events[k]))) : variance;
  return variances;
}

/** Errors, with limits on the log scale. All are NaN once the curve has reached zero. */
export function survivalBand(
  { survival }: SurvivalCurve,
  logVariance: Float64Array,
  critical: number,
): SurvivalBand {
  const [stdError, lower, upper] = [0, 1, 2].map(() => new Float64Array(survival.length));
  for (let k = 0; k < survival.length; k++) {
    const logError = survival[k] === 0 ? NaN : Math.sqrt(logVariance[k]);
    stdError[k] = survival[k] * logError;
    lower[k] = survival[k] * Math.exp(-critical * logError);
    upper[k] = Math.min(1, survival[k] * Math.exp(critical * logError));
  }
  return { stdError, lower, upper };
}

/**
 * The first time at which a survival curve falls to 1 − probability, or null if it never does.
 * Where it lies flat at exactly that height the answer is the middle of the flat, as in R.
 */
export function survivalQuantile(
  times: Float64Array,
  survival: Float64Array,
  probability: number,
): number | null {
  const tolerance = 1.5e-8;
  const [high, low] = [1 - probability + tolerance, 1 - probability - tolerance];
  let first = 0;
  while (first < survival.length && !(survival[first] <= high)) first++;
  if (first === survival.length) return null;
  let below = first;
  while (below < survival.length - 1 && !(survival[below] < low)) below++;
  return (times[first] + times[below]) / 2;
}
