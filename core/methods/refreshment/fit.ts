import type { Frame } from '../../data/frame';
import type { Term } from '../../data/terms';
import { fitEmpiricalLikelihood, type LikelihoodFit } from '../../estimators/moments/empirical-likelihood';
import { fitGmm, MomentFailure, type MomentFit } from '../../estimators/moments/gmm';
import { MomentSystem } from '../../estimators/moments/system';
import { jointTests } from '../../model/regression/coefficients';
import { chiSquareTest } from '../../model/inference';
import type { Context } from '../../model/method';
import { limitColumns } from '../../model/limited/options';
import type { Notes } from '../../notes';
import { cellOf, subMatrix } from '../../numeric/matrix';
import { gather } from '../../numeric/vector';
import type { EstimateRow, IntervalRow, TestRow } from '../../report/result';
import { type CdfRow, cdfRows } from './cdfs';
import { comparisonRows, type Gain, gainsOf, momentRows } from './comparisons';
import { buildModel, explainFailure, type Model, specify } from './model';
import type { Options } from './options';
import { compareSamples, type Comparison } from './populations';
import { invertTests, testRestrictions } from './restrictions';
import { checkSampleOptions, checkSupport, readSamples, type Samples } from './samples';
import { type Strength, testInstruments } from './strength';

export interface RefreshmentFit {
  frame: Frame;
  /** Those whose names have no equation before them. */
  terms: Term[];
  samples: Samples;
  /** GMM's rows, with which `estimates` begins. */
  combined: EstimateRow[];
  estimates: EstimateRow[];
  hansen?: TestRow;
  /** Too few rows beyond a limit, or too few clusters, for so many moments. */
  thin: boolean;
  strengths: Strength[];
  restrictions: TestRow[];
  tests: TestRow[];
  intervals: IntervalRow[];
  gains: Gain[];
  cdfs: CdfRow[];
  cdf?: string;
  comparisons: Comparison[];
  nuisance: { name: string; estimate: number; stdError: number }[];
}

function fitBoth(system: MomentSystem, model: Model, notes: Notes): { gmm: MomentFit; el?: LikelihoodFit } {
  let gmm: MomentFit | undefined;
  try {
    gmm = fitGmm(system);
    if (model.weight || model.clusters) return { gmm };
    return { gmm, el: fitEmpiricalLikelihood(system, gmm) };
  } catch (error) {
    if (!(error instanceof MomentFailure)) throw error;
    const explained = explainFailure(error, model);
    if (!gmm) throw explained;
    notes.warn(`Empirical likelihood, and all that rests on it, is left out. ${explained.message}`);
    return { gmm };
  }
}

function noteNoLikelihood({ intervals, cdf, cdfAt }: Options, notes: Notes): void {
  const inverted = intervals === 'likelihood-ratio';
  notes.add({
    level: inverted || cdf !== undefined || cdfAt ? 'warning' : 'info',
    message: `Empirical likelihood takes the rows as independent and of equal weight, so it is left out, and with it its tests and the cdfs.${inverted ? ' For intervals from a test, use "intervals": "distance-metric".' : ''}`,
  });
}

function termTests({ designs, equations, prefixes }: Model, { point, covariance }: MomentFit): TestRow[] {
  return designs.flatMap(({ terms, toUser }, e) => {
    const own = terms.map((_, j) => equations[e].first + j);
    const named = terms.map((term) => ({
      ...term,
      name: prefixes[e] + term.name,
      source: prefixes[e] + term.source,
    }));
    return jointTests(
      'gmm',
      { terms: named, toUser },
      { coefficients: gather(point, own), covariance: subMatrix(covariance, own) },
    );
  });
}

export async function fitRefreshment(context: Context, options: Options): Promise<RefreshmentFit> {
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
    options.weight,
    options.cluster,
  ]);
  const samples = readSamples(frame, options);
  const model = buildModel(frame, samples, specification, options);
  const system = new MomentSystem(model, samples.weighting);
  const { gmm, el } = fitBoth(system, model, notes);

  if (model.weight || model.clusters) noteNoLikelihood(options, notes);
  const thin = checkSupport(samples, gmm.moments.count, notes);
  const combined = momentRows('gmm', model, gmm, level);
  const strengths = testInstruments(system, model, combined, level, notes);

  const df = gmm.moments.count - gmm.point.length;
  const overidentifying = (name: string, label: string, fit?: MomentFit): TestRow | undefined =>
    fit && df > 0
      ? { ...chiSquareTest({ name, label }, fit.value, df), ...(thin && { inconclusive: true }) }
      : undefined;
  const hansen = overidentifying('hansen-j', "Hansen's J", gmm);
  const ratio = overidentifying('el-ratio', 'Empirical likelihood ratio', el);
  const restrictions = testRestrictions(options, model, gmm, el, notes);
  const comparisons = compareSamples(samples, frame, options);
  const tests = [
    hansen,
    ratio,
    ...restrictions,
    ...comparisons.map(({ test }) => test),
    ...strengths.flatMap((strength) => strength.tests),
    ...termTests(model, gmm),
  ].filter((test) => test !== undefined);
  const inverted = { wald: undefined, 'distance-metric': gmm, 'likelihood-ratio': el }[options.intervals];
  const intervals = [
    ...(inverted ? invertTests(context, options, model, inverted) : []),
    ...strengths.flatMap(({ robust }) => robust ?? []),
  ];

  const others = comparisonRows(frame, specification, model, samples, gmm, options);
  const estimates = [...combined, ...(el ? momentRows('el', model, el, level) : []), ...others];
  const gains = gainsOf(combined, others);
  const cdf = options.cdf ?? Object.keys(limits)[0];
  const cdfs = cdf && el ? cdfRows(frame, cdf, system, el, options) : [];
  const nuisance = samples.weighting.names.map((name, k) => {
    const j = model.start.length + k;
    return { name, estimate: gmm.point[j], stdError: Math.sqrt(cellOf(gmm.covariance, j, j)) };
  });

  return {
    frame,
    terms: model.designs.flatMap(({ terms }, e) => (model.prefixes[e] ? [] : terms)),
    samples,
    combined,
    estimates,
    hansen,
    thin,
    strengths,
    restrictions,
    tests,
    intervals,
    gains,
    cdfs,
    cdf,
    comparisons,
    nuisance,
  };
}
