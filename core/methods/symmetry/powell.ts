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
import type { Regression } from '../../model/limited-outcome';
import type { Context } from '../../model/method';
import type { Notes } from '../../notes';
import { fromFunction, type Matrix, scaled } from '../../numeric/matrix';
import { gram } from '../../numeric/products';
import { extent, mean, standardDeviation, sum } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import { counted, formatCount, quoted } from '../../words';
import { pairsBootstrap } from './bootstrap';

/** The problem turned into one with a lower limit of zero. The user's coefficients are `sign` times its own. */
export interface Reduced {
  model: PowellModel;
  y: Float64Array;
  sign: number;
}

export function reduce({ design, sample }: Regression, side: 'lower' | 'upper'): Reduced {
  const [limit, greatest] = extent(sample[side]);
  if (limit !== greatest || !Number.isFinite(limit)) {
    throw new InputError(
      `The ${side} limit must be one number for all rows.`,
      'For a limit that varies, subtract it from the outcome and use 0, or use the method "tobit".',
      { option: side },
    );
  }
  const sign = side === 'lower' ? 1 : -1;
  return {
    model: { x: design.x, offset: -sign * limit, truncated: sample.truncated },
    y: sample.y.map((value) => Math.abs(value - limit)),
    sign,
  };
}

function failure(regression: Regression, { y, model }: Reduced, attempt: PowellFit | undefined): InputError {
  const { design, rows } = regression;
  const censoring = model.truncated
    ? ''
    : ` (${formatPercent(1 - rows.inside / y.length)} of rows are censored)`;
  const weights = attempt && untrimmed(y, attempt.index, model.truncated);
  const name = weights && sum(weights) > design.terms.length ? unidentifiedTerm(design, weights) : undefined;
  if (name) {
    return new InputError(
      `Powell's estimator cannot identify the coefficient of ${quoted(name)}: it has no informative rows, being constant or collinear wherever the fit is inside the limit${censoring}.`,
      'Drop that regressor, or merge that level with another.',
      { expression: design.terms.find((term) => term.name === name)?.source },
    );
  }
  return new InputError(
    `Powell's estimator did not converge to a fit with enough informative rows${censoring}.`,
    'It needs rows whose median outcome is inside the limit. Add regressors that predict such rows, restrict the sample with "where", or use the method "tobit".',
    { option: 'outcome' },
  );
}

/** `starts` are least squares and, if there is one, the normal MLE, on the user's side of the reduction. */
export function fitPowell(
  regression: Regression,
  reduced: Reduced,
  starts: Float64Array[],
  notes: Notes,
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
    return sound ? [{ ...attempt, objective: powellObjective(y, attempt.index, model.truncated) }] : [];
  });
  if (!fit) throw failure(regression, reduced, attempts.find(Boolean));
  // The two fits are clearly apart if their indices differ by about a standard error of the index.
  const apart =
    other &&
    mean(fit.index.map((value, i) => (value - other.index[i]) ** 2)) >
      (standardDeviation(y) ** 2 * model.x.columns) / y.length;
  if (apart) {
    notes.warn(
      `Started from the normal MLE, Powell's iteration reaches a clearly different solution (objective ${formatNumber(other.objective, 7)} against ${formatNumber(fit.objective, 7)}). The one from least squares is shown; treat it with caution.`,
    );
  }
  return fit;
}

export async function powellCovariance(
  context: Context,
  { model, y }: Reduced,
  fit: PowellFit,
  replications: number,
): Promise<Matrix> {
  if (!model.truncated) return sclsCovariance(model.x, y, fit.index);
  const all = await context.tasks(pairsBootstrap, { model, y }, replications, 'Standard errors');
  const draws = all.filter((draw) => draw !== undefined);
  if (draws.length < all.length) {
    context.notes.warn(
      `${formatCount(all.length - draws.length)} of ${counted(all.length, 'resample')} for the standard errors failed or left a coefficient unidentified. The errors rest on the others.`,
    );
  }
  const centres = fit.coefficients.map((_, j) => mean(draws.map((draw) => draw[j])));
  const products = gram(fromFunction(draws.length, centres.length, (b, j) => draws[b][j] - centres[j]));
  return scaled(products, draws.length > 1 ? 1 / (draws.length - 1) : NaN);
}
