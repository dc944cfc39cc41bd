/** The departure is a hazard that falls with the censoring point's rank. Its size is the ratio that the verdict states. */
import type { Context, Report } from '../../model/method';
import { powerKernel, powerReport } from '../../model/duration-tests/own-power';
import { exponentialOf, ownWorld } from '../../model/duration-tests/own-world';
import { bootstrap } from './bootstrap';
import type { Fit } from './fit';
import type { Options } from './options';
import { fitStrata, type PaperOptions, type PaperSample, statisticsOf, unitsOf } from './paper';

interface Own extends Omit<PaperSample, 'time' | 'event'>, PaperOptions {
  /** Ranks, scaled to differ by 1 between the two points that are compared. */
  lateness: Float64Array;
}

export const power = powerKernel<Own>('censoring-independence-power', {
  departure: ({ lateness }, ratio) => {
    const slope = Math.log(ratio);
    return (row, score) => exponentialOf(score) * Math.exp(-slope * lateness[row]);
  },
  paper(own, { time, event }, services) {
    const sample = { ...own, event, time: time.map((value, i) => (event[i] ? value : own.point[i])) };
    const strata = fitStrata(sample, own).map(({ stratum }) => stratum);
    return {
      observed: statisticsOf(strata),
      replicate: bootstrap.setup({ strata, unitCount: unitsOf(sample) }, services),
    };
  },
});

const LEAST_RATIO = 0.05;

export async function withPower(
  context: Context,
  report: Report,
  fit: Fit,
  options: Options,
): Promise<Report> {
  const { powerSamples, level, ties, upperQuantile } = options;
  if (powerSamples === undefined) return report;
  const { sample, spells, adjusted, scale, ratio, between } = fit;
  const { time, point, strata, clusters } = sample;
  const left = sample.event.map((event, i) => Number(!event && time[i] < point[i]));
  const [span] = scale.contrast(between.points[1], between.points[0]);
  const error = Math.min((ratio.logError as number | undefined) ?? Infinity, 0.5);
  const study = {
    kernel: power,
    world: ownWorld(spells, adjusted, { left, leavers: adjusted.plain.strata, end: spells.end }),
    own: { point, strata, clusters, ties, upperQuantile, lateness: scale.ranks.map((rank) => rank / span) },
    parameter: 'hazardRatio',
    axis: 'Hazard ratio, late to early censoring point',
    phrase: (size: string) =>
      `a hazard ratio of ${size} between the ${between.quartiles ? 'upper and lower quartiles of the' : 'latest and earliest'} censoring points`,
    sizeAt: (errors: number) => Math.max(Math.exp(-errors * error), LEAST_RATIO),
  };
  return powerReport(context, report, fit.decision, study, { powerSamples, level });
}
