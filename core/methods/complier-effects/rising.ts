/**
 * A survival curve cannot rise, but the compliers' estimated ones can: where the instrument is not random, acts on
 * the duration directly, or makes some people do the opposite. This tests the largest rise between any two times.
 */
import type { ArmContrasts } from '../../estimators/survival/compliers';
import type { Resampled } from '../../model/durations/compliers';
import { bootstrapP } from '../../model/inference';
import { sorted } from '../../numeric/sorted';
import { standardDeviation, tabulate } from '../../numeric/vector';
import type { TestRow } from '../../report/result';

export interface Rise {
  test: TestRow;
  curve: 'treated' | 'untreated';
}

/** `points` are positions in the contrasts. Each curve also starts at 1, and must be able to end at 0. */
export function largestRise(
  { observed, replicates, inflation }: Resampled,
  points: number[],
): Rise | undefined {
  const sign = Math.sign(observed.share);
  const maxima = new Float64Array(replicates.length).fill(-Infinity);
  let largest: { statistic: number; curve: Rise['curve'] } | undefined;
  for (const curve of ['treated', 'untreated'] as const) {
    const heights = (contrasts: ArmContrasts): number[] => [
      contrasts.share,
      ...points.map((k) => contrasts[curve][k]),
      0,
    ];
    const [own, drawn] = [heights(observed), replicates.map(heights)];
    for (let later = 1; later < own.length; later++) {
      for (let earlier = 0; earlier < later; earlier++) {
        const rise = sign * (own[later] - own[earlier]);
        const draws = tabulate(drawn.length, (b) => sign * (drawn[b][later] - drawn[b][earlier]));
        const error = standardDeviation(draws);
        if (!(error > 1e-10)) continue;
        for (let b = 0; b < draws.length; b++) maxima[b] = Math.max(maxima[b], (draws[b] - rise) / error);
        const statistic = rise / (error * Math.sqrt(inflation));
        if (!largest || statistic > largest.statistic) largest = { statistic, curve };
      }
    }
  }
  if (!largest) return undefined;
  const { statistic, curve } = largest;
  const pValue = statistic > 0 ? bootstrapP(statistic, sorted(maxima)) : 1;
  return {
    curve,
    test: {
      name: 'rising-curve',
      label: "A compliers' curve rises",
      statistic,
      pValue,
      replications: replicates.length,
    },
  };
}
