/** Draws times from a fitted hazard. */
import { asColumn } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { countAtMost } from '../../numeric/sorted';
import { fromColumns } from '../../numeric/tall';
import { tabulate } from '../../numeric/vector';
import type { Adjustment } from './adjustment';
import { coxModel, fitCox } from './cox';
import { PartialLikelihood } from './partial-likelihood';
import { layRiskSets, type Spells } from './risk-sets';

/** Row i has risk[i] times the baseline of group[i], whose steps lie from bounds[group] to bounds[group + 1]. */
export interface FittedHazard {
  times: Float64Array;
  cumulative: Float64Array;
  bounds: Int32Array;
  group: Int32Array;
  risk: Float64Array;
}

/** A stratum needs this many events for a baseline of its own. */
const OWN_BASELINE = 30;

function cumulativeAt({ times, cumulative, bounds, group }: FittedHazard, row: number, time: number): number {
  const from = bounds[group[row]];
  const passed = countAtMost(times, time, from, bounds[group[row] + 1]);
  return passed > from ? cumulative[passed - 1] : 0;
}

/** The row's cumulative hazard from just after one time up to another. */
export function exposureOf(hazard: FittedHazard, row: number, from: number, to: number): number {
  return hazard.risk[row] * (cumulativeAt(hazard, row, to) - cumulativeAt(hazard, row, from));
}

/** The time by which the row has met this much hazard since `from`. Infinite if the baseline ends first. */
export function timeAfter(hazard: FittedHazard, row: number, from: number, exposure: number): number {
  const { times, cumulative, bounds, group, risk } = hazard;
  const end = bounds[group[row] + 1];
  const target = cumulativeAt(hazard, row, from) + exposure / risk[row];
  const step = countAtMost(cumulative, target, bounds[group[row]], end);
  return step < end ? times[step] : Infinity;
}

/** Cox's model. Strata with few events share one baseline, each at a level of its own. */
export function fitHazard(
  { time, event, entry, weight }: Spells,
  { columns, strata }: Adjustment,
): FittedHazard {
  const size = time.length;
  const spells = { time, event, entry, weight };
  const x = fromColumns(size, columns);
  const fit = columns.length > 0 ? fitCox(coxModel(x, layRiskSets({ ...spells, strata }))) : undefined;
  const index = fit && !fit.runaway ? apply(x, fit.coefficients) : new Float64Array(size);
  const events = new Float64Array(strata.count);
  for (let i = 0; i < size; i++) events[strata.codes[i]] += event[i];
  const own = events.every((count) => count >= OWN_BASELINE);
  const group = own ? strata.codes : new Int32Array(size);

  const sets = layRiskSets({ ...spells, strata: { codes: group } });
  const cumulative = new PartialLikelihood(coxModel(asColumn(index), sets), Float64Array.of(1))
    .logBaseline()
    .map(Math.exp);
  for (let k = 1; k < cumulative.length; k++)
    if (sets.stratum[k] === sets.stratum[k - 1]) cumulative[k] += cumulative[k - 1];
  const bounds = new Int32Array((own ? strata.count : 1) + 1).map((_, s) => countAtMost(sets.stratum, s - 1));
  const hazard = { times: sets.times, cumulative, bounds, group, risk: index.map(Math.exp) };
  if (own) return hazard;

  const expected = new Float64Array(strata.count);
  for (let i = 0; i < size; i++)
    expected[strata.codes[i]] += exposureOf(hazard, i, entry?.[i] ?? -Infinity, time[i]);
  const levels = events.map((count, s) => (count + 0.5) / (expected[s] + 0.5));
  return { ...hazard, risk: tabulate(size, (i) => hazard.risk[i] * levels[strata.codes[i]]) };
}
