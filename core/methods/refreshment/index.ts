import type { Frame } from '../../data/frame';
import { INTERCEPT } from '../../data/terms';
import { estimateCdfs } from '../../estimators/moments/cdfs';
import { fitEmpiricalLikelihood, type LikelihoodFit } from '../../estimators/moments/empirical-likelihood';
import { fitGmm, MomentFailure, type MomentFit } from '../../estimators/moments/gmm';
import { FRESH, INSIDE } from '../../estimators/moments/kinds';
import { MomentSystem } from '../../estimators/moments/system';
import { chiSquareTest, rejects } from '../../model/inference';
import { type Context, defineMethod, type Report } from '../../model/method';
import { limitColumns } from '../../model/outcome-limits';
import type { Notes } from '../../notes';
import { normalCritical } from '../../numeric/distributions';
import { cellOf } from '../../numeric/matrix';
import { countBelow, distinct, sorted } from '../../numeric/sorted';
import { thinned } from '../../report/charts';
import { formatNumber, formatSize, statedP } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, formatCount, listed } from '../../words';
import { comparisonRows, momentRows } from './comparisons';
import { type CdfRow, display, type Gain } from './display';
import { buildModel, explainFailure, type Model, specify } from './model';
import { options, type Options } from './options';
import { invertTests, testRestrictions } from './restrictions';
import { checkSampleOptions, compareSamples, readSamples, type Samples } from './samples';

function fitBoth(system: MomentSystem, model: Model, notes: Notes): { gmm: MomentFit; el?: LikelihoodFit } {
  let gmm: MomentFit | undefined;
  try {
    gmm = fitGmm(system);
    return { gmm, el: fitEmpiricalLikelihood(system, gmm) };
  } catch (error) {
    if (!(error instanceof MomentFailure)) throw error;
    const explained = explainFailure(error, model);
    if (!gmm) throw explained;
    notes.warn(`Empirical likelihood, and all that rests on it, is left out. ${explained.message}`);
    return { gmm };
  }
}

function cdfRows(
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

function gainsOf(combined: EstimateRow[], others: EstimateRow[]): Gain[] {
  const [naive, alone] = ['naive', 'refreshment-only'].map((name) =>
    others.filter(({ estimator }) => estimator === name),
  );
  if (naive.length + alone.length === 0) return [];
  return combined.map(({ term = '', estimate, stdError }, k) => {
    const naiveError = naive[k] && Number(naive[k].estimate) - Number(estimate);
    return {
      term,
      naiveError,
      naiveErrorInStdErrors: naiveError && naiveError / Number(stdError),
      precisionGain: alone[k] && Number(alone[k].stdError) / Number(stdError),
    };
  });
}

function describeSamples({ counts, labelled, limited }: Samples, { scheme }: Options): string[] {
  if (limited.length === 0) return [];
  const outside = `${formatCount(counts[FRESH])} outside the limits`;
  if (!labelled)
    return [
      `Of the rows, ${formatCount(counts[INSIDE])} are inside the limits${scheme === 'censored' ? `, ${formatCount(counts[0])} censored` : ''} and ${outside}.`,
    ];
  const state = scheme === 'censored' ? `${formatCount(counts[0])} of them censored` : 'truncated';
  return [
    `The master sample has ${counted(counts[0] + counts[INSIDE], 'row')}, ${state}. The refreshment sample has ${formatCount(counts[FRESH] + counts[INSIDE + FRESH])}, with ${outside}.`,
  ];
}

/** Speaks of the coefficient on which the naive fit is furthest off. */
function verdictOf(
  combined: EstimateRow[],
  gains: Gain[],
  overidentifying: TestRow | undefined,
  { level, scheme }: Options,
): string {
  if (overidentifying && rejects(overidentifying, level)) {
    return `The moments contradict each other at the ${formatSize(level)} level (Hansen's J, ${statedP(overidentifying.pValue)}): an instrument or a moment is invalid, so these estimates cannot be relied on.`;
  }
  const weight = (k: number): number =>
    combined[k].term?.endsWith(INTERCEPT) ? -1 : Math.abs(gains[k]?.naiveErrorInStdErrors ?? 0);
  const lead = combined.reduce((best, _, k) => (weight(k) > weight(best) ? k : best), 0);
  const { term, estimate, stdError } = combined[lead];
  const stated = `${term === INTERCEPT ? 'the mean' : `the estimate for ${term}`} is ${formatNumber(estimate)} (standard error ${formatNumber(stdError, 2)})`;
  const error = gains[lead]?.naiveError;
  if (error === undefined) return `By GMM, ${stated}.`;
  return `Corrected for ${scheme === 'censored' ? 'censoring' : 'truncation'}, ${stated}, where the naive fit gives ${formatNumber(Number(estimate) + error)}.`;
}

async function run(context: Context, options: Options): Promise<Report> {
  const { notes } = context;
  const { level, limits, refreshment } = options;
  checkSampleOptions(options);
  const source = typeof refreshment === 'object' ? await context.stack(refreshment.data) : context;
  const specification = specify(source.dataset, options);
  const limitsUsed = Object.entries(limits).flatMap(([column, { lower, upper }]) => [
    column,
    ...limitColumns(lower, upper),
  ]);
  const frame = source.frame([
    ...specification.used,
    ...limitsUsed,
    typeof refreshment === 'string' ? refreshment : undefined,
    options.cdf,
  ]);
  const samples = readSamples(frame, options);
  const model = buildModel(frame, samples.kinds, specification, options);
  const system = new MomentSystem(model, samples.weighting);
  const { gmm, el } = fitBoth(system, model, notes);

  const df = gmm.moments.count - gmm.point.length;
  const hansen = df > 0 ? chiSquareTest({ name: 'hansen-j', label: "Hansen's J" }, gmm.value, df) : undefined;
  const ratio =
    hansen && el && chiSquareTest({ name: 'el-ratio', label: 'Empirical likelihood ratio' }, el.value, df);
  const restrictions = testRestrictions(options, model, gmm, el, notes);
  const comparisons = compareSamples(samples, frame, options);
  const tests = [hansen, ratio, ...restrictions, ...comparisons.map(({ test }) => test)].filter(
    (test) => test !== undefined,
  );
  const inverted = { wald: undefined, 'distance-metric': gmm, 'likelihood-ratio': el }[options.intervals];
  const intervals = inverted ? invertTests(context, options, model, inverted) : [];

  const combined = momentRows('gmm', model, gmm, level);
  const others = comparisonRows(frame, specification, model, samples, gmm, options);
  const estimates = [...combined, ...(el ? momentRows('el', model, el, level) : []), ...others];
  const gains = gainsOf(combined, others);
  const cdf = options.cdf ?? Object.keys(limits)[0];
  const cdfs = cdf && el ? cdfRows(frame, cdf, system, el, options) : [];
  const nuisance = samples.weighting.names.map((name, k) => {
    const j = model.start.length + k;
    return { name, estimate: gmm.point[j], stdError: Math.sqrt(cellOf(gmm.covariance, j, j)) };
  });

  const findings = describeSamples(samples, options);
  if (hansen && !rejects(hansen, level))
    findings.push(`Hansen's test does not reject the model's moments (${statedP(hansen.pValue)}).`);
  const restricted = restrictions.at(-1);
  if (restricted) {
    findings.push(
      `The hypothesis ${listed(options.restrictions)} is ${rejects(restricted, level) ? '' : 'not '}rejected (${restricted.label.toLowerCase()}, ${statedP(restricted.pValue)}).`,
    );
  }
  const { counts } = samples;
  return {
    conclusion: hansen && rejects(hansen, level) ? 'rejected' : 'estimated',
    verdict: verdictOf(combined, gains, hansen, options),
    findings,
    rows: {
      censored: counts[0],
      outside: counts[FRESH],
      ...(samples.labelled && { refreshment: counts[FRESH] + counts[INSIDE + FRESH] }),
    },
    tests,
    estimates,
    intervals,
    extras: { cdfs, gains, nuisance },
    resolved: { cdf },
    display: () => display({ estimates, tests, intervals, gains, cdfs, cdf, comparisons }, options),
  };
}

export const refreshment = defineMethod({
  id: 'refreshment',
  title: 'GMM and empirical likelihood with a refreshment sample',
  command: { id: 'refreshment', title: 'Estimate with a Refreshment Sample' },
  summary:
    'Combines a censored or truncated sample with a small complete one, with no assumption about distributions.',
  citation:
    'Devereux, P. J. and Tripathi, G. (2004). Combining datasets to overcome selection caused by censoring and truncation in moment based models. Working paper.',
  options,
  run,
});
