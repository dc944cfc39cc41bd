import { InputError } from '../../errors';
import {
  ARM_ESTIMATORS,
  intervalOf,
  resampleArms,
  type Resampled,
  takeUp,
} from '../../model/durations/compliers';
import type { Context } from '../../model/method';
import { countAtMost, distinct, sorted } from '../../numeric/sorted';
import type { EstimateRow } from '../../report/result';
import { quoted } from '../../words';
import type { Options } from './options';
import { largestRise, type Rise } from './rising';
import { asRecorded, readSample, type Sample } from './sample';

export interface Fit {
  sample: Sample;
  resampled: Resampled;
  /** The times of the charts, each with its position in the contrasts. */
  charted: { time: number; k: number }[];
  estimates: EstimateRow[];
  /** The difference in take-up, and the square of its t. Null under full compliance, where it has no error. */
  share: EstimateRow;
  firstStageF: number | null;
  rise?: Rise;
}

const CHART_STEPS = 80;
/** The curves are tested for a rise at every so many of those. */
const TESTED_EVERY = 8;

export async function fit(context: Context, options: Options): Promise<Fit> {
  const sample = readSample(context, options);
  const { layout, horizon, comparable } = sample;
  const last = Math.max(horizon, ...sample.at);
  const steps = Array.from({ length: CHART_STEPS + 1 }, (_, step) => (last * step) / CHART_STEPS);
  const ascending = sorted(sample.time);
  const at = distinct([...steps, ...sample.at].map((time) => asRecorded(ascending, time)));
  const positionOf = (time: number): number => countAtMost(at, asRecorded(ascending, time)) - 1;
  const resampled = await resampleArms(context, { layout, at, horizon }, options, sample.clusters);
  if (resampled.replicates.length < options.replications / 2) {
    throw new InputError(
      `Most bootstrap samples lack an arm of ${quoted(options.instrument)}, which leaves no measure of chance.`,
      'Each arm needs several rows, or several clusters.',
      { option: 'instrument' },
    );
  }
  const estimates = Object.entries(ARM_ESTIMATORS)
    .filter(([estimator]) => comparable || !['by-treatment', 'gap'].includes(estimator))
    .flatMap(([estimator, interval]) => [
      ...sample.at.map((time) => ({
        estimator,
        term: 'survival',
        time,
        ...interval(resampled, positionOf(time)),
      })),
      { estimator, term: 'restricted-mean', horizon, ...interval(resampled, at.length) },
    ]);
  const share = { estimator: 'first-stage', term: 'take-up', ...intervalOf(resampled, takeUp) };
  const error = share.stdError ?? 0;
  return {
    sample,
    resampled,
    charted: Array.from(at, (time, k) => ({ time, k })),
    estimates,
    share,
    firstStageF:
      error > 1e-10
        ? (resampled.observed.share / error) ** 2
        : Math.abs(resampled.observed.share) > 1e-10
          ? null
          : 0,
    rise: largestRise(
      resampled,
      steps.filter((_, step) => step > 0 && step % TESTED_EVERY === 0).map(positionOf),
    ),
  };
}
