/** Powell's estimate for the user's data, or the reason that there is none. */
import { unidentifiedTerm } from '../../data/design';
import { InputError } from '../../errors';
import {
  type PowellFit,
  PowellFitter,
  type PowellModel,
  powellObjective,
  sclsCovariance,
  untrimmed,
} from '../../estimators/limited/powell';
import { bootstrapCovariance } from '../../estimators/sampling';
import type { Side } from '../../model/limited/options';
import { fitRows, jointTests } from '../../model/regression/coefficients';
import type { Regression } from '../../model/limited/sample';
import { estimableQuantile, type OneLimit, oneLimit } from '../../model/limited/next-steps';
import type { Context } from '../../model/method';
import { unidentified } from '../../model/limited/normal-fit';
import { apply } from '../../numeric/products';
import { sorted } from '../../numeric/sorted';
import { extent, mean, standardDeviation, sum } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, formatCount, quoted } from '../../words';
import { pairsBootstrap } from './bootstrap';
import type { Options } from './options';

/** The problem turned into one with a lower limit of zero. The user's coefficients are `sign` times its own. */
export interface Reduced {
  model: PowellModel;
  y: Float64Array;
  sign: number;
}

export function reduce({ frame, design, sample, weight }: Regression, side: Side, options: Options): Reduced {
  const [limit, greatest] = extent(sample[side]);
  if (limit !== greatest || !Number.isFinite(limit)) {
    const [outcome, stated] = [options.outcome, String(options[side])].map((source) =>
      frame.dataset.embed(source),
    );
    throw new InputError(
      `The ${side} limit must be one number for all rows.`,
      `For a limit that varies, use "outcome": ${JSON.stringify(`${outcome} - ${stated}`)} and "${side}": 0, and add ${stated} to the regressors, without which the estimates would be biased. The method "tobit" takes such a limit as it is.`,
      { option: side },
    );
  }
  const sign = side === 'lower' ? 1 : -1;
  return {
    model: { x: design.x, offset: -sign * limit, truncated: sample.truncated, weight },
    y: sample.y.map((value) => Math.abs(value - limit)),
    sign,
  };
}

/** What can still be estimated when most rows are censored. */
function quantileAdvice(regression: Regression, options: Options): string {
  const target = oneLimit(regression, options) as OneLimit;
  return `A quantile further from the limit rests on more rows: use the method "quantile-regression" with "quantiles": [${estimableQuantile(target, true)}].`;
}

function failure(
  regression: Regression,
  { y, model }: Reduced,
  attempt: PowellFit | undefined,
  options: Options,
): InputError {
  const { design, rows } = regression;
  const { truncated } = model;
  const share = 1 - rows.inside / y.length;
  const censoring = truncated ? '' : ` (${formatPercent(share)} of rows are censored)`;
  const weights = attempt && untrimmed(y, attempt.index, truncated);
  // With hardly any such rows, some term is bound to lack them, and is not to blame.
  const enough = weights && sum(weights) > Math.max(design.terms.length, y.length / 10);
  const found = enough ? unidentified(regression, weights) : undefined;
  if (found) {
    return new InputError(
      `Powell's estimator cannot identify the coefficient of ${quoted(found.name)}: it has no informative rows, being constant or collinear wherever the fit is inside the limit${censoring}.`,
      `${found.remedy}${truncated ? '' : ` ${quantileAdvice(regression, options)}`}`,
      { expression: found.source },
    );
  }
  return new InputError(
    `Powell's estimator did not converge to a fit with enough informative rows${censoring}. It needs rows whose median outcome is inside the limit.`,
    truncated
      ? 'Add regressors that predict such rows. With a small complete sample, the method "refreshment" needs none.'
      : quantileAdvice(regression, options),
    { option: 'outcome' },
  );
}

/** `starts` are least squares and, if there is one, the normal MLE, on the user's side of the reduction. */
export function fitPowell(
  regression: Regression,
  reduced: Reduced,
  starts: Float64Array[],
  options: Options,
): PowellFit & { objective: number } {
  const { model, y, sign } = reduced;
  const fitter = new PowellFitter(model);
  const attempts = starts.map((start) =>
    fitter.fit(
      y,
      start.map((value) => sign * value),
    ),
  );
  const [fit, other] = attempts.flatMap((attempt) => {
    const weights = attempt && untrimmed(y, attempt.index, model.truncated);
    const sound = weights && sum(weights) > model.x.columns && !unidentifiedTerm(regression.design, weights);
    return sound ? [{ ...attempt, objective: powellObjective(model, y, attempt.index) }] : [];
  });
  if (!fit) throw failure(regression, reduced, attempts.find(Boolean), options);
  // The two fits are clearly apart if their indices differ by about a standard error of the index.
  const apart =
    other &&
    mean(fit.index.map((value, i) => (value - other.index[i]) ** 2)) >
      (standardDeviation(y) ** 2 * model.x.columns) / y.length;
  if (apart) {
    regression.frame.dataset.notes.warn(
      `Started from the normal MLE, Powell's iteration reaches a clearly different solution (objective ${formatNumber(other.objective, 7)} against ${formatNumber(fit.objective, 7)}). The one from least squares is shown; treat it with caution.`,
    );
  }
  return fit;
}

export interface PowellEstimates {
  rows: EstimateRow[];
  tests: TestRow[];
  /** How the errors were found, in words. */
  errors: string;
  /** Few rows are fitted inside the limit, so that the median is barely identified. */
  heavy: boolean;
  /** The share of the work that is done. */
  done: number;
}

/** Powell's sandwich is too small when under this share of rows is informative, unless each term has many untrimmed rows. */
const HEAVY = { share: 0.4, rowsPerTerm: 100 };

async function resample(
  context: Context,
  input: Parameters<typeof pairsBootstrap.setup>[0],
  replications: number,
): Promise<Float64Array[]> {
  const all = await context.tasks(pairsBootstrap, input, replications, 'Standard errors');
  const draws = all.filter((draw) => draw !== undefined);
  if (draws.length < all.length) {
    context.notes.warn(
      `${formatCount(all.length - draws.length)} of ${counted(all.length, 'resample')} for the standard errors failed or left a coefficient unidentified. The errors rest on the others.`,
    );
  }
  return draws;
}

export async function powellEstimates(
  context: Context,
  regression: Regression,
  { model, y, sign }: Reduced,
  fit: PowellFit,
  options: Options,
): Promise<PowellEstimates> {
  const { design, clusters } = regression;
  const { level, replications } = options;
  const { truncated } = model;
  const estimator = truncated ? 'stls' : 'scls';
  const informative = mean(fit.index.map((m) => Number(m > 0)));
  const heavy =
    !truncated &&
    informative < HEAVY.share &&
    sum(untrimmed(y, fit.index, false)) < HEAVY.rowsPerTerm * design.terms.length;
  /** How many draws lie at or beyond each end of a percentile interval. */
  const tail = (count: number): number => Math.floor(((count + 1) * (1 - level)) / 2 + 1e-9);
  const resampled = truncated || (heavy && tail(replications) > 0);
  const done = resampled ? 0.4 : 0;
  context.stage(0, done);
  const draws = resampled ? await resample(context, { model, y, clusters }, replications) : [];
  const percentile = heavy && tail(draws.length) > 0;
  const estimate = {
    coefficients: fit.coefficients.map((value) => sign * value),
    covariance:
      truncated || percentile
        ? bootstrapCovariance(draws, design.terms.length)
        : sclsCovariance(model, y, fit.index, clusters),
  };
  const byTerm = percentile ? draws.map((draw) => apply(design.toUser, draw)) : [];
  const rows = fitRows(estimator, design, estimate, level).map((row, j) => {
    if (!percentile) return row;
    const ascending = sorted(byTerm.map((draw) => sign * draw[j]));
    return {
      ...row,
      lower: ascending[tail(draws.length) - 1],
      upper: ascending[draws.length - tail(draws.length)],
    };
  });
  if (heavy)
    context.notes.warn(
      `Only ${formatPercent(informative)} of rows are fitted inside the limit, where Powell's formula gives errors that are too small. ${percentile ? 'His errors and percentile intervals are from a pairs bootstrap instead.' : 'Raise "replications" for bootstrap intervals.'} ${quantileAdvice(regression, options)}`,
    );
  return {
    rows,
    tests: jointTests(estimator, design, estimate),
    errors:
      truncated || percentile
        ? `from a pairs bootstrap${percentile ? ', which also gives percentile intervals' : ''}`
        : 'robust',
    heavy,
    done,
  };
}
