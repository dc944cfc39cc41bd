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
import { fitRows, jointTests } from '../../model/coefficients';
import { bootstrapTest, chiSquareTest } from '../../model/inference';
import { readRegression, type Regression } from '../../model/limited-outcome';
import type { Context } from '../../model/method';
import { normalFailure, normalRows } from '../../model/normal-fit';
import { pickRows } from '../../numeric/tall';
import { gather, largest, which } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted } from '../../words';
import { gridResiduals, wildBootstrap } from './bootstrap';
import type { Options } from './options';
import { fitPowell, powellCovariance, reduce, type Reduced } from './powell';

export interface SymmetryFit {
  regression: Regression;
  test: TestRow;
  newey?: TestRow;
  tests: TestRow[];
  draws: number[];
  residuals: Float64Array;
  estimates: EstimateRow[];
  objective: number;
  logLikelihood?: number;
}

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

export async function fitSymmetry(context: Context, options: Options): Promise<SymmetryFit> {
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
  const contrast = truncated ? undefined : neweyStatistic(design.x, reduced.y, fit.index);
  const newey =
    contrast === undefined
      ? undefined
      : chiSquareTest({ name: 'newey', label: 'Newey' }, contrast, design.terms.length);
  if (!newey && !truncated)
    notes.info(
      "Newey's test is left out: its moments are collinear, as when a dummy has only one or two informative rows.",
    );
  const estimator = truncated ? 'stls' : 'scls';
  const powell = { coefficients: fit.coefficients.map((value) => reduced.sign * value), covariance };
  return {
    regression,
    test,
    newey,
    tests: [test, ...(newey ? [newey] : []), ...jointTests(estimator, design, powell)],
    draws,
    residuals,
    estimates: [
      ...fitRows('ols', design, ols, level),
      ...(normal ? normalRows(truncated, design, normal, level) : []),
      ...fitRows(estimator, design, powell, level),
    ],
    objective: fit.objective,
    logLikelihood: normal?.logLikelihood,
  };
}
