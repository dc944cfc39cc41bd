import { InputError } from '../../errors';
import { ordinaryLeastSquares } from '../../estimators/least-squares';
import {
  arrange,
  needsBlocks,
  shareDominatingNone,
  symmetryStatistics,
} from '../../estimators/limited/dominance';
import { fitLimitedNormal } from '../../estimators/limited/limited-normal';
import { neweyStatistic } from '../../estimators/limited/newey';
import type { PowellFit } from '../../estimators/limited/powell';
import { fitRows } from '../../model/coefficients';
import { bootstrapTest, chiSquareTest, conclude, rejects, tooFewReplications } from '../../model/inference';
import { readRegression, type Regression } from '../../model/limited-outcome';
import { type Context, defineMethod, type Report } from '../../model/method';
import { ESTIMATOR_LABELS, normalFailure, normalRows } from '../../model/normal-fit';
import { powerStep } from '../../model/power';
import { normalQuantile } from '../../numeric/distributions';
import { pickRows } from '../../numeric/tall';
import { gather, largest, standardDeviation, which } from '../../numeric/vector';
import { bootstrapChart, coefficientsChart, qqChart, thinned } from '../../report/charts';
import { formatNumber, formatPercent, formatSize, statedP } from '../../report/format';
import type { Chart, NextStep, TestRow } from '../../report/result';
import { coefficientsTable, testsTable } from '../../report/tables';
import { counted } from '../../words';
import { gridResiduals, pairsBootstrap, wildBootstrap } from './bootstrap';
import { fitPowell, powellCovariance, reduce, type Reduced } from './fit';
import { options, type Options } from './options';

const LABELS = { ...ESTIMATOR_LABELS, scls: 'Powell (SCLS)', stls: 'Powell (STLS)' };
const CHEN_TRIPATHI = { name: 'chen-tripathi', label: 'Chen–Tripathi' };

async function testSymmetry(
  context: Context,
  { design }: Regression,
  { model, y, sign }: Reduced,
  fit: PowellFit,
  { replications, level }: Options,
): Promise<{ test: TestRow; draws: number[]; residuals: Float64Array }> {
  const { notes } = context;
  const grain = 1e-11 * largest(y);
  const all = gridResiduals(y, fit.index, model.truncated, grain);
  const informative = which(y.length, (i) => !Number.isNaN(all[i]));
  const regressors = design.terms
    .filter(({ kind }) => kind !== 'intercept')
    .map((term) => gather(term.values(), informative));
  const dominance = arrange(informative.length, regressors);
  const rows = gather(informative, dominance.rows);
  const residuals = gather(all, rows);
  if (largest(residuals) < 100)
    throw new InputError(
      'The regressors fit the outcome exactly, so there are no errors to test.',
      'Check that the outcome is not among them.',
      { option: 'regressors' },
    );
  const [statistic] = symmetryStatistics(dominance, [residuals]);

  if (rows.length < Math.max(50, 5 * design.terms.length) || rows.length < y.length / 5) {
    notes.warn(
      `Only ${counted(rows.length, 'row is', 'rows are')} informative, so the test has little power and Powell's estimates rest on few rows.`,
    );
  }
  const lone = shareDominatingNone(dominance);
  if (lone > 0.5) {
    notes.warn(
      `${formatPercent(lone)} of informative rows dominate no other row in every regressor, so the test has little to compare. With fewer regressors it has more power.`,
    );
  }
  const batch = needsBlocks(dominance) ? 12 : 1;
  const input = {
    model: { ...model, x: pickRows(model.x, rows) },
    y: gather(y, rows),
    index: gather(fit.index, rows),
    coefficients: fit.coefficients,
    dominance,
    grain,
    replications,
    batch,
  };
  const draws = (
    await context.tasks(
      wildBootstrap,
      input,
      Math.ceil(replications / batch),
      batch > 1 ? `Bootstrap, in batches of ${batch}` : 'Bootstrap',
    )
  ).flat();
  return {
    test: bootstrapTest(CHEN_TRIPATHI, statistic, draws, level, notes),
    draws,
    residuals: residuals.map((value) => sign * grain * value),
  };
}

function residualCharts(residuals: Float64Array): Chart[] {
  const ascending = residuals.toSorted();
  const count = ascending.length;
  const spread = standardDeviation(ascending);
  const shown = thinned(count);
  return [
    qqChart(
      'mirror',
      'Residuals against their mirror image',
      'Under symmetry the trimmed residuals and their negatives have the same quantiles, and the points lie on the line.',
      shown.map((k) => ({ x: ascending[k], y: -ascending[count - 1 - k] })),
      { x: 'Quantiles of the residuals', y: 'Quantiles of their negatives' },
    ),
    qqChart(
      'normal',
      'Residuals against the normal',
      'Trimming shortens both tails, so some bending at the ends is expected even for normal errors.',
      shown.map((k) => ({ x: spread * normalQuantile((k + 0.5) / count), y: ascending[k] })),
      { x: 'Normal quantiles', y: 'Quantiles of the residuals' },
    ),
  ];
}

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  level: number,
  truncated: boolean,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  return conclusion === 'rejected'
    ? `Symmetric errors are rejected ${at}: neither Powell's estimates nor those of ${truncated ? 'truncated-normal regression' : 'tobit'} can be relied on for this model.`
    : `Symmetric errors are not rejected ${at}: the data give no reason to doubt Powell's estimates, which need neither normality nor a constant variance.`;
}

function nextSteps(
  conclusion: Report['conclusion'],
  { sample, rows }: Regression,
  { outcome, regressors, intercept, scheme, lower, upper }: Options,
): NextStep[] {
  const refreshment = {
    method: 'refreshment',
    outcome,
    regressors,
    intercept,
    scheme,
    limits: { [outcome]: { lower, upper } },
  };
  return [
    ...(conclusion === 'rejected'
      ? [{ label: 'Use a complete sample, if you have one', analysis: refreshment }]
      : []),
    powerStep({
      design: sample.truncated ? 'chen-tripathi-truncated' : 'chen-tripathi',
      rows: sample.y.length,
      // A truncated file cannot show how much is gone, so the paper's share stands in.
      censoring: sample.truncated ? 0.25 : 1 - rows.inside / sample.y.length,
      parameters: { lognormal: 1 },
      departure: ['sigma', [0.05, 0.15, 0.3, 0.5, 0.75, 1], 2],
      analysis: {},
    }),
  ];
}

async function run(context: Context, options: Options): Promise<Report> {
  const { notes } = context;
  const { level } = options;
  if ((options.lower === undefined) === (options.upper === undefined)) {
    throw new InputError(
      "Powell's estimators need exactly one limit.",
      'Give either "lower" or "upper". The method "tobit" takes both.',
      { option: 'upper' },
    );
  }
  const regression = readRegression(context, options);
  const { design, sample } = regression;
  const { truncated } = sample;
  const reduced = reduce(regression, options.lower === undefined ? 'upper' : 'lower');
  const ols = ordinaryLeastSquares(design.x, sample.y, 'classical');
  const normal = fitLimitedNormal(design.x, sample, 'classical');
  const fit = fitPowell(
    regression,
    reduced,
    [ols.coefficients, ...(normal ? [normal.coefficients] : [])],
    notes,
  );
  if (!normal) notes.warn(`The normal MLE is left out. ${normalFailure(regression).problem.cause}`);

  const split = truncated ? 0.6 : 0;
  context.stage(0, split);
  const covariance = await powellCovariance(context, reduced, fit, options.replications);
  context.stage(split, 1);
  const { test, draws, residuals } = await testSymmetry(context, regression, reduced, fit, options);
  const conclusion = conclude(test, level, notes);
  const tests = [test];
  const findings = [
    regression.finding,
    `Powell's estimator and the test rest on ${counted(residuals.length, 'informative row')} (${formatPercent(residuals.length / sample.y.length)}).`,
  ];
  const newey = truncated ? undefined : neweyStatistic(design.x, reduced.y, fit.index);
  if (newey !== undefined) {
    tests.push(chiSquareTest({ name: 'newey', label: 'Newey' }, newey, design.terms.length));
    if (rejects(tests[1], level) !== rejects(test, level)) {
      findings.push(
        `Newey's test, which looks only at third moments, points the other way (${statedP(tests[1].pValue)}); the verdict follows Chen and Tripathi's.`,
      );
    }
  } else if (!truncated)
    notes.info(
      "Newey's test is left out: its moments are collinear, as when a dummy has only one or two informative rows.",
    );
  if (conclusion === 'rejected')
    findings.push(
      'A wrong functional form also shows as asymmetry: a transformed outcome or further terms may mend it.',
    );

  const estimates = [
    ...fitRows('ols', design, ols, level),
    ...(normal ? normalRows(truncated, design, normal, level) : []),
    ...fitRows(
      truncated ? 'stls' : 'scls',
      design,
      { coefficients: fit.coefficients.map((value) => reduced.sign * value), covariance },
      level,
    ),
  ];
  return {
    conclusion,
    verdict: verdictOf(conclusion, test, level, truncated),
    findings,
    rows: { ...regression.rows, informative: residuals.length },
    tests,
    estimates,
    draws: { [test.name]: draws },
    extras: {
      objective: fit.objective,
      informativeShare: residuals.length / sample.y.length,
      logLikelihood: normal?.logLikelihood,
    },
    nextSteps: nextSteps(conclusion, regression, options),
    display: () => ({
      tables: [
        testsTable(tests),
        coefficientsTable(
          estimates,
          LABELS,
          `Powell's are ${truncated ? 'from a pairs bootstrap' : 'robust'}, and his objective is ${formatNumber(fit.objective, 7)}.`,
        ),
      ],
      charts: [
        coefficientsChart(estimates, LABELS),
        ...residualCharts(residuals),
        bootstrapChart(test, draws),
      ],
    }),
  };
}

export const symmetry = defineMethod({
  id: 'symmetry',
  title: 'Test of conditional symmetry',
  command: { id: 'testSymmetry', title: 'Test Conditional Symmetry' },
  summary:
    "Powell's trimmed estimators beside tobit and least squares, and tests of the symmetry that they need.",
  citation:
    'Chen, T. and Tripathi, G. (2013). A simple consistent test of conditional symmetry in symmetrically trimmed tobit models. CREA Discussion Paper 2014-04, University of Luxembourg. Powell, J. L. (1986). Symmetrically trimmed least squares estimation for tobit models. Econometrica 54, 1435–1460.',
  options,
  kernels: [wildBootstrap, pairsBootstrap],
  run,
});
