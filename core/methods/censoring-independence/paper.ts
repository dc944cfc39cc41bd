/** Frandsen's test. */
import {
  allocateCdfs,
  type Cdfs,
  fillCdfs,
  layOut,
  NEGLIGIBLE_GAP,
} from '../../estimators/survival/censoring-gap';
import type { Context } from '../../model/method';
import { type JudgedPair, judgePair, type Pair } from '../../model/duration-tests/paired-tests';
import { splitByCode } from '../../numeric/sorted';
import { dot, gather, largest, sum, times } from '../../numeric/vector';
import { MOST_PANELS, thinned } from '../../report/charts';
import type { EstimateRow } from '../../report/result';
import { counted } from '../../words';
import { bootstrap, type Replicate, type Stratum } from './bootstrap';
import type { Options } from './options';
import type { Sample } from './sample';

export type PaperSample = Pick<Sample, 'time' | 'point' | 'event' | 'strata' | 'clusters'>;
export type PaperOptions = Pick<Options, 'ties' | 'upperQuantile'>;

export interface Fitted {
  stratum: Stratum;
  cdfs: Cdfs;
}

export interface Paper {
  fitted: Fitted[];
  replicates: Replicate[];
  judged: JudgedPair;
  estimates: EstimateRow[];
  signedGap: number;
}

export function fitStrata(
  { time, point, event, strata, clusters }: PaperSample,
  options: PaperOptions,
): Fitted[] {
  const fitted = splitByCode(strata.codes, strata.labels.length).map((rows, s): Fitted => {
    const layout = layOut(
      gather(time, rows),
      gather(point, rows),
      gather(event, rows),
      options.ties === 'censoring-first',
      options.upperQuantile,
    );
    const cdfs = allocateCdfs(layout);
    fillCdfs(layout, new Int32Array(rows.length).fill(1), layout.times.length, cdfs);
    const share = rows.length / time.length;
    const cdf = cdfs.kaplanMeier.subarray(0, layout.evaluated);
    const stratum = {
      label: strata.labels[s],
      layout,
      share,
      gap: cdf.map((value, k) =>
        Math.abs(value - cdfs.reducedSample[k]) > NEGLIGIBLE_GAP ? value - cdfs.reducedSample[k] : 0,
      ),
      mass: cdf.map((value, k) => share * (value - (k > 0 ? cdf[k - 1] : 0))),
      charted: new Int32Array(),
      clusters: clusters && gather(clusters.codes, gather(rows, layout.rows)),
    };
    return { stratum, cdfs };
  });
  const bySize = fitted
    .map(({ stratum }) => stratum)
    .filter(({ gap }) => gap.length > 0)
    .sort((a, b) => b.share - a.share);
  for (const stratum of bySize.slice(0, MOST_PANELS))
    stratum.charted = Int32Array.from(thinned(stratum.gap.length, bySize.length > 1 ? 80 : 200));
  return fitted;
}

/** The two cdfs can differ only at an event that comes after some row's censoring point. */
export function informativeEvents({ stratum: { layout } }: Fitted): number {
  let events = 0;
  for (let k = 0; k < layout.evaluated; k++)
    if (layout.ended[k] > 0) events += layout.through[k] - layout.before[k];
  return events;
}

function quantilesOf({ stratum: { layout }, cdfs }: Fitted, group: string | undefined): EstimateRow[] {
  return [0.25, 0.5, 0.75, 0.9].flatMap((quantile) =>
    Object.entries({ 'kaplan-meier': cdfs.kaplanMeier, 'reduced-sample': cdfs.reducedSample }).map(
      ([estimator, cdf]) => {
        const estimate = layout.times[cdf.findIndex((value) => value >= quantile - 1e-12)] ?? null;
        return {
          estimator,
          group,
          quantile,
          estimate,
          notReached: estimate === null,
        };
      },
    ),
  );
}

export function statisticsOf(strata: Stratum[]): Pair {
  return {
    cramerVonMises: sum(strata.map(({ gap, mass }) => dot(mass, times(gap, gap)))),
    kolmogorovSmirnov: largest(strata.map(({ gap, share }) => Math.sqrt(share) * largest(gap))),
  };
}

export const unitsOf = ({ clusters, time }: PaperSample): number => clusters?.count ?? time.length;

export async function paperTest(
  context: Context,
  sample: Sample,
  fitted: Fitted[],
  decides: boolean,
  options: Options,
): Promise<Paper> {
  const { notes } = context;
  const idle = fitted.filter((fit) => informativeEvents(fit) === 0).map(({ stratum }) => stratum.label);
  if (decides && idle.length > 0) {
    notes.warn(
      `${counted(idle.length, 'stratum adds', 'strata add')} nothing to the paper's test, having no event between the earliest censoring point and the bound: ${idle.join('; ')}.`,
    );
  }
  const strata = fitted.map(({ stratum }) => stratum);
  const replicates = await context.tasks(
    bootstrap,
    { strata, unitCount: unitsOf(sample) },
    options.replications,
    'Bootstrap',
  );
  return {
    fitted,
    replicates,
    judged: judgePair(statisticsOf(strata), replicates, options.level, notes),
    estimates: fitted.flatMap((fit, s) =>
      quantilesOf(fit, sample.within.length > 0 ? sample.strata.levels[s] : undefined),
    ),
    signedGap: sum(strata.map(({ gap, mass }) => dot(mass, gap))),
  };
}
