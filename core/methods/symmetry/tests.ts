/** The three tests of symmetry. */
import { InputError } from '../../errors';
import {
  arrange,
  needsBlocks,
  shareDominatingNone,
  symmetryStatistics,
} from '../../estimators/limited/dominance';
import { marginalSymmetry } from '../../estimators/limited/marginal';
import { neweyStatistic } from '../../estimators/limited/newey';
import type { PowellFit } from '../../estimators/limited/powell';
import { pickSampling } from '../../estimators/sampling';
import { bootstrapTest, chiSquareTest } from '../../model/inference';
import type { Regression } from '../../model/limited/sample';
import type { Context } from '../../model/method';
import { pickRows } from '../../numeric/tall';
import { gather, largest, which } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { withNames } from '../../report/names';
import type { TestRow } from '../../report/result';
import { counted } from '../../words';
import { gridIndex, gridResiduals, jointBootstrap, marginalBootstrap, type WildInput } from './bootstrap';
import { describePeak, directionsOf } from './directions';
import type { Options } from './options';
import type { Reduced } from './powell';

const MARGINAL = { name: 'chen-tripathi-marginal', label: 'Chen–Tripathi, marginal' };
const JOINT = { name: 'chen-tripathi', label: 'Chen–Tripathi, joint' };

interface Resampled {
  test: TestRow;
  draws: number[];
}

export interface SymmetryTests {
  /** With the place of the widest gap, in words for a verdict. */
  marginal: Resampled & { place: ReturnType<typeof describePeak> };
  joint?: Resampled;
  newey?: TestRow;
  /** Of the informative rows, on the user's scale. */
  residuals: Float64Array;
  /** The informative rows or their clusters: each gets a sign of its own. */
  units: number;
}

/** Powell's fit, with its residuals on the grid. */
interface Fitted {
  regression: Regression;
  reduced: Reduced;
  fit: PowellFit;
  grain: number;
  residuals: Float64Array;
}

function wildInput({ regression, reduced: { model, y }, fit, grain }: Fitted, rows: Int32Array): WildInput {
  const { weight, clusters } = pickSampling(regression, rows);
  return {
    model: { ...model, x: pickRows(model.x, rows), weight },
    y: gather(y, rows),
    index: gather(fit.index, rows),
    coefficients: fit.coefficients,
    grain,
    clusters,
  };
}

async function marginalTest(
  context: Context,
  fitted: Fitted,
  rows: Int32Array,
  { regressors, replications, level }: Options,
): Promise<SymmetryTests['marginal']> {
  const { sign, model } = fitted.reduced;
  const input = wildInput(fitted, rows);
  const named = directionsOf(fitted.regression.frame, regressors, rows);
  const directions = named.map(({ codes, count, ordered }) => ({ codes, count, ordered }));
  const peak = marginalSymmetry(
    gather(fitted.residuals, rows),
    gridIndex(input.index.slice(), fitted.grain),
    directions,
    input.model.weight,
  );
  const draws = await context.tasks(marginalBootstrap, { ...input, directions }, replications, 'Bootstrap');
  const place = describePeak(peak, named, (row) => sign * (input.index[row] - model.offset), sign);
  return {
    test: { ...bootstrapTest(MARGINAL, peak.statistic, draws, level, context.notes), ...withNames(place) },
    draws,
    place,
  };
}

async function jointTest(
  context: Context,
  fitted: Fitted,
  informative: Int32Array,
  { replications, level }: Options,
): Promise<Resampled> {
  const { design, weight } = fitted.regression;
  const regressors = design.terms
    .filter(({ kind }) => kind !== 'intercept')
    .map((term) => gather(term.values(), informative));
  const dominance = arrange(informative.length, regressors, weight && gather(weight, informative));
  const rows = gather(informative, dominance.rows);
  const [statistic] = symmetryStatistics(dominance, [gather(fitted.residuals, rows)]);
  const lone = shareDominatingNone(dominance);
  if (lone > 0.5) {
    context.notes.info(
      `${formatPercent(lone)} of informative rows dominate no other row in every regressor, so the joint test has little to compare. The marginal one, which decides, does not need them to.`,
    );
  }
  const batch = needsBlocks(dominance) ? 12 : 1;
  const batches = await context.tasks(
    jointBootstrap,
    { ...wildInput(fitted, rows), dominance, replications, batch },
    Math.ceil(replications / batch),
    batch > 1 ? `Joint test, in batches of ${batch} ("joint": false skips it)` : 'Joint test',
  );
  const draws = batches.flat();
  return { test: bootstrapTest(JOINT, statistic, draws, level, context.notes), draws };
}

function neweyTest({ regression, reduced, fit }: Fitted): TestRow | undefined {
  const { design, frame, clusters } = regression;
  if (reduced.model.truncated) return undefined;
  const statistic = neweyStatistic(design.x, reduced.y, fit.index, regression);
  if (statistic !== undefined)
    return chiSquareTest({ name: 'newey', label: 'Newey' }, statistic, design.terms.length);
  frame.dataset.notes.info(
    `Newey's test is left out: its moments are collinear, as when a dummy has only one or two informative ${clusters ? 'clusters' : 'rows'}.`,
  );
  return undefined;
}

/** `done` is the share of the run that lies behind, for progress. */
export async function testSymmetry(
  context: Context,
  regression: Regression,
  reduced: Reduced,
  fit: PowellFit,
  options: Options,
  done: number,
): Promise<SymmetryTests> {
  const { model, y, sign } = reduced;
  const grain = 1e-11 * largest(y);
  const fitted = {
    regression,
    reduced,
    fit,
    grain,
    residuals: gridResiduals(y, fit.index, model.truncated, grain),
  };
  const rows = which(y.length, (i) => !Number.isNaN(fitted.residuals[i]));
  const residuals = gather(fitted.residuals, rows);
  if (largest(residuals) < 100)
    throw new InputError(
      'The regressors fit the outcome exactly, so there are no errors to test.',
      'Check that the outcome is not among them.',
      { option: 'regressors' },
    );
  if (rows.length < Math.max(50, 5 * model.x.columns) || rows.length < Math.min(y.length / 5, 1000)) {
    context.notes.warn(
      `Only ${counted(rows.length, 'row is', 'rows are')} informative, so the test has little power and Powell's estimates rest on few rows.`,
    );
  }
  const split = options.joint ? (1 + done) / 2 : 1;
  context.stage(done, split);
  const marginal = await marginalTest(context, fitted, rows, options);
  context.stage(split, 1);
  return {
    marginal,
    joint: options.joint ? await jointTest(context, fitted, rows, options) : undefined,
    newey: neweyTest(fitted),
    residuals: residuals.map((value) => sign * grain * value),
    units: pickSampling(regression, rows).clusters?.count ?? rows.length,
  };
}
