/** The tests, verdict, notes and next steps. */
import { rejects, simulationError } from '../../model/inference';
import type { Report } from '../../model/method';
import { laterQuantileStep } from '../../model/sensitivity/dropouts';
import { reportSets } from '../../model/sensitivity/report';
import { endsOf, varies } from '../../model/sensitivity/sets';
import { askedRanges, describeRange, type Range, type TauPlan } from '../../model/sensitivity/taus';
import type { Notes } from '../../notes';
import { MOST_GRID_DIMENSIONS } from '../../numeric/set-search';
import { formatPercent, formatSize, statedP } from '../../report/format';
import type { NextStep, TestRow } from '../../report/result';
import { counted, listed } from '../../words';
import { outerBand, survivalBounds } from './bounds';
import { display, pointsTable } from './display';
import { type Fitted, isCrowded, type KernelFit } from './fit';
import type { Options } from './options';
import { decisive, type RangeSets } from './rules';
import type { PointTest } from './tasks';

/** The test over a range, from those at each of its τ. */
function testOver(
  { range, tau, members }: Range,
  byTau: PointTest[],
  { rule, critical, replications }: Options,
): Omit<TestRow, 'name' | 'label'> & Pick<TestRow, 'statistic' | 'pValue'> {
  const tests = members.map((k) => byTau[k]);
  const { pValue } = decisive(tests, rule);
  return {
    tau,
    range,
    statistic: decisive(tests, 'min-criterion').statistic,
    pValue,
    ...(critical === 'bootstrap' && { replications, simulationError: simulationError(pValue, replications) }),
  };
}

function pointTests({ keys, byTau }: Fitted, plan: TauPlan, options: Options): TestRow[] {
  return options.points.flatMap((_, p) =>
    plan.asked.map((range) => ({
      name: 'point',
      label: `Point ${p + 1}`,
      point: p + 1,
      ...keys,
      ...testOver(
        range,
        byTau.map(({ tests }) => tests[p]),
        options,
      ),
    })),
  );
}

function linearityTests({ keys, single }: Fitted, plan: TauPlan, options: Options): TestRow[] {
  return plan.asked.map((range) => ({
    name: 'linearity',
    label: 'The quantile is linear',
    ...keys,
    ...testOver(
      range,
      single.map(({ fit }) => fit),
      options,
    ),
  }));
}

/** Says in words where a set is empty, unbounded or in pieces, and where the quantile is out of the data's reach. */
function noteEdges({ label, byTau, asked }: Fitted, terms: string[], plan: TauPlan, notes: Notes): void {
  const short = plan.taus.filter((_, k) => byTau[k].unreached > 0);
  if (short.length > 0) {
    const worst = Math.max(...byTau.map(({ unreached }) => unreached));
    notes.warn(
      `For ${label}, the quantile is not reached in ${worst > 1 - 1e-9 ? 'any part' : `up to ${formatPercent(worst)}`} of the region (at τ = ${describeRange([short[0], short[short.length - 1]])}): follow-up ends first. The data bound it only from below there, and the rest is the linear model's extrapolation.`,
    );
  }
  const borrowed = Math.max(...byTau.map((task) => task.borrowed));
  if (borrowed > 0.05) {
    notes.warn(
      `For ${label}, the group's own rows do not reach the quantile in up to ${formatPercent(borrowed)} of the region, where the estimate rests on rows borrowed from other groups. To use its own rows alone, replace "by" with "where".`,
    );
  }
  const rangesWhere = (test: (sets: RangeSets) => boolean): string =>
    listed(
      plan.asked
        .filter((_, r) => asked[r] && test(asked[r]))
        .map(({ range }) => `τ = ${describeRange(range)}`),
    );
  const empty = rangesWhere(({ confidence }) => confidence[0].length === 0);
  if (empty)
    notes.warn(
      `For ${label}, the confidence set is empty at ${empty}: the linear model is rejected there, and its best fit should not be used.`,
    );
  const open = terms.filter((_, k) =>
    asked.some(({ confidence }) => !(endsOf(confidence[k]) ?? []).every(Number.isFinite)),
  );
  if (open.length > 0)
    notes.warn(
      `For ${label}, the confidence set is unbounded in ${listed(open)}. A lower quantile may be within the data's reach.`,
    );
  const split = rangesWhere(({ confidence }) => confidence.some((pieces) => pieces.length > 1));
  if (split)
    notes.info(
      `For ${label}, the confidence set is in pieces at ${split}. Its intervals span the gaps, and the JSON result lists the pieces.`,
    );
}

/** A set is all that passes a test of the model, so below this p-value it is small because little passes. */
const POOR_FIT = 0.25;

/** Warns of a poor fit, and gives the sentence that the verdict then needs. */
function notePoorFit({ label, asked }: Fitted, tests: TestRow[], notes: Notes): string {
  const [worst] = tests
    .filter(({ pValue }, r) => (pValue as number) < POOR_FIT && asked[r].confidence[0].length > 0)
    .sort((a, b) => (a.pValue as number) - (b.pValue as number));
  if (!worst) return '';
  const evidence = `${statedP(worst.pValue)} at τ = ${describeRange(worst.range as number[])}`;
  notes.warn(
    `For ${label}, even the best linear model fits poorly (${evidence}). The set shrinks as the fit worsens, so it is narrow for that reason and not because the data are precise. Try spline(x, 2) for a continuous regressor, or an interaction.`,
  );
  return ` The linear model fits poorly for ${label} (${evidence}), so its intervals may be too narrow.`;
}

function nextSteps(fit: KernelFit, options: Options): NextStep[] {
  const { durations, dropouts } = fit.sample;
  const { time, event, regressors, by, quantiles, dropout, censoringPoint, copula, ties } = options;
  const tau = askedRanges(fit.plan);
  const linear: NextStep = {
    label: `Fit by quantile regression${by === undefined ? '' : `, with ${by} as a regressor`}`,
    analysis: {
      method: 'quantile-regression',
      time,
      event,
      regressors:
        by === undefined ? regressors : [...regressors, `factor(${durations.frame.dataset.embed(by)})`],
      quantiles,
      dropout,
      censoringPoint,
      copula,
      tau,
      ties,
    },
  };
  const still = varies(fit) && fit.models.every(({ unmoved }) => unmoved);
  return [
    ...(isCrowded(options) && options.intercept ? [linear] : []),
    ...(still
      ? laterQuantileStep(durations, dropouts, { ...options, method: 'quantile-sensitivity', points: [] })
      : []),
  ];
}

export function describeFit(fit: KernelFit, options: Options, notes: Notes): Report {
  const { models, sample, plan, level } = fit;
  const { rows, finding } = sample.durations;
  const terms = sample.terms.map(({ name }) => name);
  for (const model of models) noteEdges(model, terms, plan, notes);
  const points = models.flatMap((model) => pointTests(model, plan, options));
  const resolved = {
    tau: askedRanges(plan),
    ties: sample.ties,
    bandwidth: sample.kernel.continuous.map(({ bandwidth }) => bandwidth),
    region: sample.region,
  };
  if (!options.sets) {
    return {
      conclusion: 'estimated',
      verdict: `Of ${counted(points.length, 'test')} of given coefficients, ${points.filter((test) => rejects(test, level)).length} reject at the ${formatSize(level)} level.`,
      findings: [finding],
      rows,
      tests: points,
      resolved,
      display: () => ({ tables: [pointsTable(fit, points, options)], charts: [] }),
    };
  }

  if (terms.length > MOST_GRID_DIMENSIONS || options.rule !== 'union') {
    notes.info(
      'These sets were found by a search and not on a full grid. A search can only err inward: the true intervals may be slightly wider.',
    );
  }
  const linearity = models.map((model) => linearityTests(model, plan, options));
  const doubts = models.map((model, m) => notePoorFit(model, linearity[m], notes));
  const bands = models.map((model) => outerBand(sample, model, plan));
  const bounds = models
    .filter(({ model }) => model.quantile === options.quantiles[0])
    .flatMap((model) => survivalBounds(sample, model, plan, options));
  if (bounds.length === 0)
    notes.warn(
      `There are no data near ${sample.chosenLabel}, so no survival bounds are drawn. Choose another point with "at".`,
    );
  const shared = reportSets(fit);
  const rejected = models.every(({ stops }) => stops.every(({ confidence }) => confidence[0].length === 0));
  return {
    conclusion: rejected ? 'rejected' : 'estimated',
    decidedBy: rejected ? 'linearity' : undefined,
    verdict: shared.verdict + doubts[0],
    findings: [finding, ...shared.findings],
    rows: { ...rows, ...shared.rows },
    tests: [...points, ...linearity.flat(), ...shared.tests],
    intervals: shared.intervals,
    extras: {
      ...shared.extras,
      outerBand: bands.flat(),
      petersonBounds: bounds.map(({ group, time, worstLower, worstUpper }) => ({
        group,
        time,
        lower: worstLower,
        upper: worstUpper,
      })),
    },
    resolved,
    nextSteps: nextSteps(fit, options),
    display: () =>
      display(fit, shared.display(), { points, linearity: linearity.flat(), bounds, bands }, options),
  };
}
