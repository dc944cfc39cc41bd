/** The infinitesimal jackknife for a product-limit curve, and the area under one. */
import { countAtMost } from '../../numeric/sorted';
import { order } from '../../numeric/radix';
import { dot, tabulate, times as product } from '../../numeric/vector';
import type { SurvivalCurve } from './kaplan-meier';

/** The rows that a curve was made from. `unit` is each one's cluster, from 0, or its own number. */
export interface CurveUnits {
  event: Uint8Array;
  weight?: Float64Array;
  unit: Int32Array;
  unitCount: number;
}

/**
 * A row's influence on Σ value·log(1 − hazard) is its weight times Σ slope·(hazard while at risk − 1 at its event).
 * `met[k]` is the sum of slope·hazard over the times before the kth.
 */
function slopesOf(
  { exposure, hazard }: SurvivalCurve,
  value: (k: number) => number,
): { slope: Float64Array; met: Float64Array } {
  const [slope, met] = [new Float64Array(hazard.length), new Float64Array(hazard.length + 1)];
  for (let k = 0; k < hazard.length; k++) {
    const share = hazard[k];
    if (share > 0 && share < 1) slope[k] = value(k) / (exposure[k] * (1 - share));
    met[k + 1] = met[k] + slope[k] * share;
  }
  return { slope, met };
}

/**
 * The variance of log survival at each time: the sum of the units' squared influences. A unit's is settled + open·met,
 * where only `met` changes between its rows' entries and exits, so three running sums serve for all of them.
 */
export function jackknife(
  curve: SurvivalCurve,
  { event, weight, unit, unitCount }: CurveUnits,
): Float64Array {
  const { first, last, times } = curve;
  const { slope, met } = slopesOf(curve, () => 1);
  const [settled, open] = [new Float64Array(unitCount), new Float64Array(unitCount)];
  let [squares, products, openSquares] = [0, 0, 0];
  const change = (row: number, toSettled: number, toOpen: number): void => {
    const [own, size] = [unit[row], weight ? weight[row] : 1];
    const [a, b] = [settled[own], open[own]];
    const [c, d] = [(settled[own] += size * toSettled), (open[own] += size * toOpen)];
    squares += c * c - a * a;
    products += c * d - a * b;
    openSquares += d * d - b * b;
  };
  const starts = first ?? new Int32Array(last.length);
  const [entering, leaving] = [starts, last].map((keys) => order(new Float64Array(keys)));
  let [entered, left] = [0, 0];
  return tabulate(times.length, (k) => {
    for (; entered < starts.length && starts[entering[entered]] === k; entered++)
      change(entering[entered], -met[k], 1);
    for (; left < last.length && last[leaving[left]] === k; left++)
      change(leaving[left], met[k + 1] - event[leaving[left]] * slope[k], -1);
    return Math.max(squares + met[k + 1] * (2 * products + met[k + 1] * openSquares), 0);
  });
}

export interface RestrictedMean {
  estimate: number;
  variance: number;
  /** Each row's, where the variance is the jackknife's. */
  influence?: Float64Array;
}

/** The area under the curve from `start` to `horizon`. With `units` its variance is the jackknife's, else Greenwood's. */
export function restrictedMean(
  curve: SurvivalCurve,
  start: number,
  horizon: number,
  units?: CurveUnits,
): RestrictedMean {
  const { times, survival, first, last } = curve;
  const count = countAtMost(times, horizon);
  const beyond = new Float64Array(times.length + 1);
  for (let k = count - 1; k >= 0; k--)
    beyond[k] = beyond[k + 1] + survival[k] * ((k + 1 < count ? times[k + 1] : horizon) - times[k]);
  const estimate = (count > 0 ? times[0] : horizon) - start + beyond[0];
  const { slope, met } = slopesOf(curve, (k) => beyond[k]);
  if (!units) return { estimate, variance: dot(slope, product(curve.hazard, beyond)) };
  const { event, weight, unit, unitCount } = units;
  const influence = tabulate(
    last.length,
    (i) =>
      (weight ? weight[i] : 1) * (met[last[i] + 1] - met[first ? first[i] : 0] - event[i] * slope[last[i]]),
  );
  const sums = new Float64Array(unitCount);
  for (let i = 0; i < influence.length; i++) sums[unit[i]] += influence[i];
  return { estimate, variance: dot(sums, sums), influence };
}
