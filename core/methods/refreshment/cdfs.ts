/** The population's distribution of one variable, beside that of the combined file. */
import type { Frame } from '../../data/frame';
import { estimateCdfs } from '../../estimators/moments/cdfs';
import type { LikelihoodFit } from '../../estimators/moments/empirical-likelihood';
import type { MomentSystem } from '../../estimators/moments/system';
import { normalCritical } from '../../numeric/distributions';
import { countBelow, distinct, sorted } from '../../numeric/sorted';
import { thinned } from '../../report/charts';
import type { Options } from './options';

export interface CdfRow {
  distribution: 'target' | 'realised';
  value: number;
  estimate: number;
  stdError: number;
  lower: number;
  upper: number;
}

export function cdfRows(
  frame: Frame,
  source: string,
  system: MomentSystem,
  fit: LikelihoodFit,
  { cdfAt, level }: Options,
): CdfRow[] {
  const values = frame.numbers(source);
  const ascending = sorted(values);
  // A limit holds many rows, so the value just below each point is added too: the jump then shows as one.
  const quantiles = thinned(values.length, 41).map((k) => ascending[k]);
  const jumps = quantiles
    .filter((value, k) => value === quantiles[k - 1])
    .map((value) => ascending[Math.max(countBelow(ascending, value) - 1, 0)]);
  const even = quantiles
    .map((_, k) => ascending[0] + (k / 40) * (quantiles[quantiles.length - 1] - ascending[0]))
    .filter((_, k) => k % 2 === 1);
  const points = [...distinct(cdfAt ?? [...quantiles, ...jumps, ...even])];
  const critical = normalCritical(level);
  const cdfs = estimateCdfs(system, fit, values, points);
  return (['target', 'realised'] as const).flatMap((distribution) =>
    cdfs[distribution].map(({ estimate, stdError }, k) => ({
      distribution,
      value: points[k],
      estimate,
      stdError,
      lower: Math.max(estimate - critical * stdError, 0),
      upper: Math.min(estimate + critical * stdError, 1),
    })),
  );
}
