/** What the methods for durations share. */
import type { Dataset } from '../data/dataset';
import { greenwood, logRank, type SurvivalCurve } from '../estimators/kaplan-meier';
import { sum } from '../numeric/vector';
import { type CurveRow, visibleSteps } from '../report/charts';
import { formatPercent } from '../report/format';
import type { NextStep, TestRow } from '../report/result';
import { counted } from '../words';
import { chiSquareTest } from './inference';

/** The counts that every duration result states, so that a reversed event coding is seen at once. */
export function countEvents(event: Uint8Array): {
  rows: { events: number; censored: number };
  finding: string;
} {
  const events = sum(event);
  const censored = event.length - events;
  return {
    rows: { events, censored },
    finding: `The sample has ${counted(events, 'event')} and ${counted(censored, 'censored row')} (${formatPercent(censored / event.length)} censored).`,
  };
}

export function logRankTest(
  time: Float64Array,
  event: Uint8Array,
  group: Int32Array,
  groupCount: number,
): TestRow | undefined {
  const { statistic, df } = logRank(time, event, group, groupCount);
  return df > 0 ? chiSquareTest({ name: 'log-rank', label: 'Log-rank' }, statistic, df) : undefined;
}

/** A survival curve from its start, thinned for drawing, with a band if a critical value is given. */
export function survivalRows(curve: SurvivalCurve, series: string, critical?: number): CurveRow[] {
  const { times, survival } = curve;
  const band = critical === undefined ? undefined : greenwood(curve, critical);
  return [
    { series, x: Math.min(0, times[0]), y: 1, ...(band && { lower: 1, upper: 1 }) },
    ...visibleSteps(times, survival).map((k) => ({
      series,
      x: times[k],
      y: survival[k],
      ...(band && { lower: band.lower[k] || 0, upper: band.upper[k] || 0 }),
    })),
  ];
}

/** The event, for data that have only the duration and its censoring point. */
export function impliedEvent(dataset: Dataset, time: string, censoringPoint: string): string {
  return `${dataset.embed(time)} < ${dataset.embed(censoringPoint)}`;
}

/** Where to go when independent censoring is rejected or cannot be tested. Only Frank's family allows negative dependence. */
export function sensitivityStep(
  time: string,
  event: string,
  direction: 'positive' | 'negative' = 'positive',
): NextStep {
  const negative = {
    copula: 'frank',
    tau: [
      [0, 0],
      [-0.2, 0],
      [-0.5, 0],
    ],
  };
  return {
    label: 'See what survives dependent censoring',
    analysis: { method: 'quantile-sensitivity', time, event, ...(direction === 'negative' && negative) },
  };
}
