import { InputError } from '../../errors';
import { allocateCdfs, fillCdfs, layOut, NEGLIGIBLE_GAP } from '../../estimators/survival/censoring-gap';
import { impliedEvent } from '../../model/durations';
import { tooFewReplications } from '../../model/inference';
import { type Context, defineMethod, type Report } from '../../model/method';
import { sensitivityStep } from '../../model/next-steps';
import { judgePair } from '../../model/paired-tests';
import { powerStep } from '../../model/power';
import { splitByCode } from '../../numeric/sorted';
import { dot, gather } from '../../numeric/vector';
import { MOST_PANELS, thinned } from '../../report/charts';
import { formatSize, statedP } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, listed } from '../../words';
import { bootstrap } from './bootstrap';
import { display, type Fitted } from './display';
import { options, type Options } from './options';
import { readSample, type Sample } from './sample';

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

/** What section 3.5 of the paper concludes from each direction. */
const BIAS = {
  positive:
    'longer durations go with later censoring points (positive dependence), so upper quantiles tend to be overstated and regression coefficients biased away from zero',
  negative:
    'longer durations go with earlier censoring points (negative dependence), so upper quantiles tend to be understated and regression coefficients biased toward zero',
};

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  direction: keyof typeof BIAS,
  { level, strata }: Options,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const subject = `Independent censoring${strata.length > 0 ? ` given ${listed(strata)}` : ''}`;
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  return conclusion === 'rejected'
    ? `${subject} is rejected ${at}: ${BIAS[direction]}.`
    : `${subject} is not rejected ${at}: the data give no sign that Kaplan-Meier or censored regression is biased by it, though that is no proof.`;
}

async function run(context: Context, options: Options): Promise<Report> {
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
  const { tests, draws, conclusion } = judged;
  const direction = signedGap > 0 ? 'positive' : 'negative';
  const estimates = fitted.flatMap((fit, s) =>
    quantilesOf(fit, options.strata.length > 0 ? sample.strata.levels[s] : undefined),
  );
  const { rows, finding } = sample;
  const findings = [finding, ...judged.dissent];
  if (conclusion === 'rejected') {
    findings.push(
      `Read estimated effects as ${direction === 'positive' ? 'upper' : 'lower'} bounds on their size. The table of quantiles shows how far the two estimators part in practice.`,
    );
  }
  return {
    conclusion,
    verdict: verdictOf(conclusion, tests[0], direction, options),
    findings,
    rows,
    tests,
    estimates,
    draws,
    extras: { direction: { signedGap, dependence: direction } },
    nextSteps: [
      ...(conclusion === 'rejected'
        ? [
            sensitivityStep(
              options.time,
              options.event ?? impliedEvent(context.dataset, options.time, options.censoringPoint),
              direction,
            ),
          ]
        : []),
      powerStep({
        design: 'frandsen',
        rows: sample.time.length,
        censoring: rows.censored / sample.time.length,
        departure: ['rho', [0, 0.05, 0.1, 0.15, 0.2, 0.3], 0.9],
        analysis: { upperQuantile: options.upperQuantile },
      }),
    ],
    display: () => display(fitted, replicates, judged, estimates, options),
  };
}

export const censoringIndependence = defineMethod({
  id: 'censoring-independence',
  title: 'Test of censoring independence',
  command: { id: 'testCensoringIndependence', title: 'Test Censoring Independence' },
  summary:
    'Tests whether the censoring point is independent of the duration. It must be known for every row.',
  citation:
    'Frandsen, B. R. (2016). Testing censoring point independence. Working paper, Brigham Young University.',
  options,
  refuses: {
    entry: 'Keep the rows that were followed from the start, with "where".',
    weight: 'Test within the strata that decide the weights, with "strata".',
  },
  kernels: [bootstrap],
  run,
});
