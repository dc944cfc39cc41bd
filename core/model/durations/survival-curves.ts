/** Survival curves and their comparison, as results hold them. */
import type { Clusters } from '../../estimators/sampling';
import type { SurvivalBand, SurvivalCurve } from '../../estimators/survival/kaplan-meier';
import { logRank, robustLogRank } from '../../estimators/survival/log-rank';
import { layRiskSets, type Spells } from '../../estimators/survival/risk-sets';
import { type CurveRow, visibleSteps } from '../../report/charts';
import type { TestRow } from '../../report/result';
import { chiSquareTest } from '../inference';

export function logRankTest(
  spells: Spells & { clusters?: Clusters },
  group: Int32Array,
  groupCount: number,
): TestRow | undefined {
  const { weight, clusters } = spells;
  const sets = layRiskSets(spells);
  const { statistic, df } =
    weight || clusters ? robustLogRank(sets, group, groupCount, clusters) : logRank(sets, group, groupCount);
  return df > 0 ? chiSquareTest({ name: 'log-rank', label: 'Log-rank' }, statistic, df) : undefined;
}

/** A survival curve from its start, thinned for drawing. */
export function survivalRows(
  { times, survival }: Pick<SurvivalCurve, 'times' | 'survival'>,
  series: string,
  band?: SurvivalBand,
  start = Math.min(0, times[0]),
): CurveRow[] {
  return [
    { series, x: start, y: 1, ...(band && { lower: 1, upper: 1 }) },
    ...visibleSteps(times, survival).map((k) => ({
      series,
      x: times[k],
      y: survival[k],
      ...(band && { lower: band.lower[k] || 0, upper: band.upper[k] || 0 }),
    })),
  ];
}
