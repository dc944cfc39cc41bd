import { zeros } from '../numeric/matrix';
import { cholesky, solve } from '../numeric/solve';
import { countAtMost, denseRanks, order } from '../numeric/sorted';
import { dot, sum } from '../numeric/vector';

/** A product-limit curve at every distinct time, with or without an event. */
export interface SurvivalCurve {
  times: Float64Array;
  atRisk: Int32Array;
  events: Int32Array;
  /** Just after each time. */
  survival: Float64Array;
}

/** With `censoringFirst`, a row censored at t is not at risk at t. */
export function kaplanMeier(time: Float64Array, event: Uint8Array, censoringFirst = false): SurvivalCurve {
  const { levels: times, ranks } = denseRanks(time);
  const events = new Int32Array(times.length);
  const exits = new Int32Array(times.length);
  for (let i = 0; i < ranks.length; i++) {
    exits[ranks[i]]++;
    events[ranks[i]] += event[i];
  }
  const atRisk = new Int32Array(times.length);
  const survival = new Float64Array(times.length);
  for (let k = 0, left = time.length, product = 1; k < times.length; left -= exits[k++]) {
    atRisk[k] = censoringFirst ? left - exits[k] + events[k] : left;
    if (events[k] > 0) product *= 1 - events[k] / atRisk[k];
    survival[k] = product;
  }
  return { times, atRisk, events, survival };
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

/** Greenwood's errors, with limits on the log scale. All are NaN once the curve has reached zero. */
export function greenwood({ atRisk, events, survival }: SurvivalCurve, critical: number): SurvivalBand {
  let variance = 0;
  const logError = survival.map((value, k) => {
    if (events[k] > 0) variance += events[k] / (atRisk[k] * (atRisk[k] - events[k]));
    return value === 0 ? NaN : Math.sqrt(variance);
  });
  return {
    stdError: survival.map((value, k) => value * logError[k]),
    lower: survival.map((value, k) => value * Math.exp(-critical * logError[k])),
    upper: survival.map((value, k) => Math.min(1, value * Math.exp(critical * logError[k]))),
  };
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
  const first = survival.findIndex((value) => value <= 1 - probability + tolerance);
  if (first < 0) return null;
  const below = survival.findIndex((value) => value < 1 - probability - tolerance);
  return (times[first] + times[below < 0 ? times.length - 1 : below]) / 2;
}

/** The log-rank test across groups 0 to groupCount − 1. It has no degrees of freedom where nothing can be compared. */
export function logRank(
  time: Float64Array,
  event: Uint8Array,
  group: Int32Array,
  groupCount: number,
): { statistic: number; df: number } {
  const positions = order(time);
  const atRisk = new Float64Array(groupCount);
  for (const code of group) atRisk[code]++;
  const excess = new Float64Array(groupCount);
  const variance = zeros(groupCount, groupCount);
  // A group's count at risk changes only when one of its rows leaves. So the sums over time are kept as
  // running totals, and settled for a group at those moments: the work is rows × groups, not times × groups².
  let [hazard, spread] = [0, 0];
  for (let from = 0, to = 0; from < positions.length; from = to) {
    let events = 0;
    for (; to < positions.length && time[positions[to]] === time[positions[from]]; to++)
      events += event[positions[to]];
    const total = positions.length - from;
    const weight = total > 1 ? (events * (total - events)) / (total - 1) : 0;
    hazard += events / total;
    spread += weight / total ** 2;
    for (let k = from; k < to; k++) {
      const own = group[positions[k]];
      excess[own] += event[positions[k]] - hazard;
      atRisk[own]--;
      for (let other = 0; other < groupCount; other++) {
        variance.values[own * groupCount + other] -= spread * atRisk[other];
        variance.values[other * groupCount + own] -= spread * atRisk[other];
      }
    }
  }
  // The excesses sum to zero, so the diagonal is minus the rest of its row.
  for (let own = 0; own < groupCount; own++) {
    const row = variance.values.subarray(own * groupCount, (own + 1) * groupCount);
    row[own] = 0;
    row[own] = -sum(row);
  }
  const factor = cholesky(variance, 1e-9);
  return { statistic: dot(excess, solve(factor, excess)), df: groupCount - factor.dependent.length };
}
