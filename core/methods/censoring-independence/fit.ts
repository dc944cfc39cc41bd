import { InputError } from '../../errors';
import {
  allocateCdfs,
  type Cdfs,
  fillCdfs,
  layOut,
  NEGLIGIBLE_GAP,
} from '../../estimators/survival/censoring-gap';
import type { Context } from '../../model/method';
import { type JudgedPair, judgePair } from '../../model/paired-tests';
import { splitByCode } from '../../numeric/sorted';
import { dot, gather } from '../../numeric/vector';
import { MOST_PANELS, thinned } from '../../report/charts';
import type { EstimateRow } from '../../report/result';
import { counted } from '../../words';
import { bootstrap, type Replicate, type Stratum } from './bootstrap';
import type { Options } from './options';
import { readSample, type Sample } from './sample';

export interface Fitted {
  stratum: Stratum;
  cdfs: Cdfs;
}

export interface Fit {
  sample: Sample;
  fitted: Fitted[];
  replicates: Replicate[];
  judged: JudgedPair;
  estimates: EstimateRow[];
  signedGap: number;
  direction: 'positive' | 'negative';
}

function fitStrata({ time, point, event, strata, clusters }: Sample, options: Options): Fitted[] {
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
  const largest = fitted
    .map(({ stratum }) => stratum)
    .filter(({ gap }) => gap.length > 0)
    .sort((a, b) => b.share - a.share);
  for (const stratum of largest.slice(0, MOST_PANELS))
    stratum.charted = Int32Array.from(thinned(stratum.gap.length, largest.length > 1 ? 80 : 200));
  return fitted;
}

/** The two cdfs can differ only at an event that comes after some row's censoring point. */
function isInformative({ stratum: { layout } }: Fitted): boolean {
  return layout.evaluated > 0 && layout.ended[layout.evaluated - 1] > 0;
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

export async function fit(context: Context, options: Options): Promise<Fit> {
  const { notes } = context;
  const sample = readSample(context, options);
  const fitted = fitStrata(sample, options);
  const idle = fitted.filter((fit) => !isInformative(fit)).map(({ stratum }) => stratum.label);
  if (idle.length === fitted.length) {
    throw new InputError(
      `There is nothing to test: ${fitted.length > 1 ? 'in every stratum, ' : ''}no event falls between the earliest censoring point and the ${options.upperQuantile} quantile of the censoring points, so the two estimators agree by construction.`,
      `The censoring point must vary over times at which events still happen. Raise "upperQuantile"${fitted.length > 1 ? ' or use coarser strata' : ''}.`,
      { expression: options.censoringPoint },
    );
  }
  if (idle.length > 0) {
    notes.warn(
      `${counted(idle.length, 'stratum adds', 'strata add')} nothing to the test, having no event between the earliest censoring point and the bound: ${idle.slice(0, 5).join('; ')}${idle.length > 5 ? '; …' : ''}.`,
    );
  }
  const strata = fitted.map(({ stratum }) => stratum);
  const thin = strata.filter(({ layout }) => layout.rows.length < 30).length;
  if (thin > 0)
    notes.warn(
      `${strata.length > 1 ? counted(thin, 'stratum has', 'strata have') : 'The sample has'} fewer than 30 rows, where the bootstrap is a rough guide.`,
    );

  let [cramerVonMises, kolmogorovSmirnov, signedGap] = [0, 0, 0];
  for (const { gap, mass, share } of strata) {
    cramerVonMises += dot(
      mass,
      gap.map((value) => value * value),
    );
    signedGap += dot(mass, gap);
    for (const value of gap)
      kolmogorovSmirnov = Math.max(kolmogorovSmirnov, Math.sqrt(share) * Math.abs(value));
  }
  const unitCount = sample.clusters?.count ?? sample.time.length;
  const replicates = await context.tasks(bootstrap, { strata, unitCount }, options.replications, 'Bootstrap');
  const judged = judgePair({ cramerVonMises, kolmogorovSmirnov }, replicates, options.level, notes);
  const direction = signedGap > 0 ? 'positive' : 'negative';
  const estimates = fitted.flatMap((fit, s) =>
    quantilesOf(fit, options.strata.length > 0 ? sample.strata.levels[s] : undefined),
  );
  return { sample, fitted, replicates, judged, estimates, signedGap, direction };
}
