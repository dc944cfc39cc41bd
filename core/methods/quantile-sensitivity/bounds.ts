/** Bounds that need no regression: on survival at one point, and on the quantile along one regressor. */
import { conditionalCdf, reachedAt } from '../../estimators/sensitivity/copula-graphic';
import { generatorOf } from '../../estimators/sensitivity/copulas';
import { buildWindows, petersonBounds } from '../../estimators/sensitivity/windows';
import type { TauPlan } from '../../model/sensitivity/taus';
import { countAtMost, distinct } from '../../numeric/sorted';
import { dot, extent } from '../../numeric/vector';
import { thinned } from '../../report/charts';
import type { Fitted } from './fit';
import type { Options } from './options';
import type { Sample } from './sample';

export interface SurvivalBound {
  group?: string;
  time: number;
  /** Peterson's bounds, which hold under any dependence. */
  worstLower: number;
  worstUpper: number;
  /** For each of the slider's stops. */
  byStop: [lower: number, upper: number][];
}

export function survivalBounds(
  { kernel, groups, earliest }: Sample,
  { model, keys }: Fitted,
  plan: TauPlan,
  { estimator }: Options,
): SurvivalBound[] {
  const [window] = buildWindows(kernel, [groups[model.group].chosen], model.trend);
  if (!window) return [];
  const curves = plan.copulas.map((copula) => conditionalCdf(window, generatorOf(copula), estimator).cdf);
  const { least, most } = petersonBounds(window, kernel.event);
  const times = distinct(window.rowTimes.map((time) => Math.max(time, earliest)));
  return thinned(times.length, 70).map((k) => {
    const [row, step] = [window.rowTimes, window.times].map(
      (ascending) => countAtMost(ascending, times[k]) - 1,
    );
    return {
      group: keys.group,
      time: times[k],
      worstLower: Math.max(1 - most[row], 0),
      worstUpper: Math.max(1 - least[row], 0),
      byStop: plan.stops.map(({ members }) => extent(members.map((tau) => 1 - (curves[tau][step] ?? 0)))),
    };
  });
}

export interface BandRow {
  quantile: number;
  group?: string;
  /** The first continuous regressor's value, or with none, the combination of categories. */
  at: number | string;
  lower: number;
  /** Null where the events alone never reach the quantile. */
  upper: number | null;
  /** The best-fitting line at the τ nearest to zero. */
  fitted?: number;
}

/** Proposition 2.6's outer band: whatever the dependence, the quantile lies between those of Peterson's bounds. */
export function outerBand(
  { kernel, groups, pathLabels, earliest }: Sample,
  { model, keys, byTau }: Fitted,
  { taus, anchor }: TauPlan,
): BandRow[] {
  const { path } = groups[model.group];
  const sets = byTau[taus.indexOf(anchor)].sets;
  const best = sets?.identified.flat(2).every(Number.isFinite) ? sets.best : undefined;
  return buildWindows(kernel, path, model.trend).map((window) => {
    const { least, most } = petersonBounds(window, kernel.event);
    const [lower, upper] = [most, least].map((cdf) =>
      Math.max(reachedAt(window.rowTimes, cdf, model.quantile), earliest),
    );
    const at = pathLabels ? pathLabels[path.indexOf(window.node)] : window.node.at[0];
    return {
      ...keys,
      at,
      lower,
      upper: Number.isNaN(upper) ? null : upper,
      fitted: best && dot(best, window.node.x),
    };
  });
}
