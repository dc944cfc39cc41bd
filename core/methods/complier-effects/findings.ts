import { describeSet } from '../../model/durations/compliers';
import { rejects, WEAK_F } from '../../model/inference';
import type { Context, Report } from '../../model/method';
import { formatNumber, formatPercent, statedP } from '../../report/format';
import { named, namedLevel } from '../../report/names';
import type { EstimateRow } from '../../report/result';
import { listed } from '../../words';
import type { Fit } from './fit';
import type { Options } from './options';

const short = (value: number | null): string => formatNumber(value, 3);

export function findings({ notes }: Context, fit: Fit, options: Options): Omit<Report, 'display'> {
  const { sample, estimates, share, firstStageF, rise } = fit;
  const { time, event, treatment, instrument, covariates, weight, cluster, level } = options;
  const meanBy = (name: string): EstimateRow | undefined =>
    estimates.find(({ estimator, term }) => estimator === name && term === 'restricted-mean');
  const stated = (row: EstimateRow): string =>
    `${short(row.estimate)} (${formatPercent(level)} interval ${describeSet(row)})`;
  const [complier, plain, gap] = [meanBy('complier') as EstimateRow, meanBy('by-treatment'), meanBy('gap')];
  const bounded = complier.lower !== null;
  const rises = rise !== undefined && rejects(rise.test, level);
  const [without, taken] = sample.treatment.labels.map((own) => namedLevel(treatment, own));
  const [control, offered] = sample.instrument.labels.map((own) => namedLevel(instrument, own));

  if (firstStageF !== null && firstStageF < WEAK_F) {
    notes.warn(
      `The instrument is weak (first-stage F = ${short(firstStageF)}). The intervals allow for that, but the estimates for compliers, and their curves, may be far off.`,
    );
  }
  if (rises) {
    notes.warn(
      `The compliers' curve ${rise.curve === 'treated' ? 'with' : 'without'} the treatment clearly rises, or falls below zero (${statedP(rise.test.pValue)}), as no survival curve can. That speaks against the instrument: it may not be random, may act on the duration directly, or may make some people do the opposite. Dependent censoring can cause it too.`,
    );
  }
  const mean = `mean ${named(time)} up to ${formatNumber(sample.horizon)}`;
  const verdict = bounded
    ? `Among compliers, those whom the instrument moves, ${named(treatment)} (${taken} against ${without}) changes ${mean} by ${stated(complier)}${rises ? ', but the data speak against the instrument, so this cannot be relied on' : `, if ${named(instrument)} is a valid instrument`}.`
    : `The data set no bound on the effect of ${named(treatment)} on compliers, because ${named(instrument)} is not shown to shift it: the change in ${mean} may be ${describeSet(complier)}.`;
  return {
    conclusion: bounded && !rises ? 'estimated' : 'inconclusive',
    verdict,
    findings: [
      sample.finding,
      `The share with ${named(treatment)} = ${taken} differs by ${stated(share)} between ${named(instrument)} = ${offered} and ${control}. Its size is the share of compliers.`,
      `The instrument itself changes that mean by ${stated(meanBy('by-instrument') as EstimateRow)}.`,
      plain &&
        gap &&
        `The plain comparison by treatment gives ${stated(plain)}${bounded ? `. Its gap from the effect on compliers is ${stated(gap)}, which is selection, or effects that differ between people` : ''}.`,
      `This takes for granted that ${named(instrument)} is as good as random${covariates.length > 0 ? ` given ${listed(covariates.map(named))}` : ''}, acts only through ${named(treatment)} and makes nobody do the opposite, and that censoring is independent of the duration within each group. The effect on other people may differ.`,
    ].filter((sentence) => typeof sentence === 'string'),
    rows: sample.rows,
    tests: rise ? [rise.test] : [],
    estimates: [...estimates, share],
    extras: { instrumentStrength: { firstStageF } },
    resolved: { at: sample.at, horizon: sample.horizon },
    nextSteps:
      firstStageF === null
        ? []
        : [
            {
              label: 'Test whether the treatment is exogenous',
              analysis: {
                method: 'exogeneity',
                time,
                event,
                treatment,
                instrument,
                covariates,
                ...(weight && { weight }),
                ...(cluster && { cluster }),
              },
            },
          ],
  };
}
