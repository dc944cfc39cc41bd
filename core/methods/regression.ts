/** What the regressions of a censored or truncated outcome share. */
import * as z from 'zod';
import { buildDesign, type Design, inUserUnits, unidentifiedTerm } from '../data/design';
import type { Frame } from '../data/frame';
import { InputError } from '../errors';
import type { Fit } from '../estimators/least-squares';
import type { LimitedSample, NormalFit } from '../estimators/limited-normal';
import { extent, tabulate, which } from '../numeric/vector';
import { formatPercent } from '../report/format';
import type { EstimateRow } from '../report/result';
import { counted, listed, quoted } from '../words';
import { estimateRows } from './inference';
import { type Limit, limitColumns, readBounded, refuseNearMiss, SIDES } from './limits';
import type { Context } from './method';
import { expression } from './options';
import { askColumn, askColumns, asked, ROLES } from './prompts';

export const askOutcome = askColumn({
  title: 'Which column is the outcome?',
  role: ROLES.outcome,
  example: 'log(wage)',
});
export const askRegressors = askColumns({
  title: 'Which columns are the regressors? Text columns become dummies.',
  role: ROLES.regressor,
});

export const outcome = asked(expression.describe('The censored or truncated outcome.'), askOutcome);
export const regressorList = z
  .array(expression)
  .describe("Text columns, factor(x) and factor(x, 'base') expand to dummies.");
export const regressors = asked(regressorList.default([]), askRegressors);

export const ESTIMATOR_LABELS = {
  ols: 'Least squares',
  tobit: 'Tobit',
  'truncated-normal': 'Truncated normal',
};

export interface RegressionOptions {
  outcome: string;
  regressors: string[];
  intercept: boolean;
  scheme: 'censored' | 'truncated';
  lower?: Limit;
  upper?: Limit;
}

export interface Regression {
  frame: Frame;
  design: Design;
  sample: LimitedSample;
  rows: { atLower: number; atUpper: number; inside: number };
  finding: string;
}

export function readRegression(context: Context, options: RegressionOptions, alsoUsed?: string): Regression {
  const name = quoted(options.outcome);
  const truncated = options.scheme === 'truncated';
  const frame = context.frame([
    options.outcome,
    ...options.regressors,
    ...limitColumns(options.lower, options.upper),
    alsoUsed,
  ]);
  const { values: y, lower, upper } = readBounded(frame, options.outcome, options);
  const [least, greatest] = extent(y);
  const remedy =
    'Correct the limit, which is on the scale of the outcome as written, or leave those rows out with "where".';
  frame.refuse(
    (i) => y[i] < lower[i],
    (place) => `${name} is below the lower limit ${options.lower} on ${place}; its least value is ${least}.`,
    remedy,
    { option: 'lower' },
  );
  frame.refuse(
    (i) => y[i] > upper[i],
    (place) =>
      `${name} is above the upper limit ${options.upper} on ${place}; its greatest value is ${greatest}.`,
    remedy,
    { option: 'upper' },
  );
  const [atLower, atUpper] = [lower, upper].map((limit) => which(y.length, (i) => y[i] === limit[i]).length);
  const inside = y.length - atLower - atUpper;
  if (inside === 0 || least === greatest) {
    throw new InputError(
      inside === 0
        ? `Every value of ${name} is at a limit: with 100% censored, nothing can be estimated.`
        : `${name} never varies.`,
      'Check the outcome, the limits and "where".',
      { expression: options.outcome },
    );
  }
  const counts = { lower: atLower, upper: atUpper };
  const sides = SIDES.filter((side) => options[side] !== undefined);
  for (const side of sides) {
    if (truncated && counts[side] > Math.max(4, y.length / 20)) {
      context.notes.warn(
        `${counted(counts[side], 'row')} lie exactly at the ${side} limit, as in censored data. Check "scheme".`,
      );
    } else if (!truncated && counts[side] === 0) {
      refuseNearMiss(y, options.outcome, side, options[side]);
      context.notes.warn(
        `No row is at the ${side} limit, so nothing is censored there. If rows beyond it are absent from the file, use "scheme": "truncated".`,
      );
    }
  }
  const piles = sides.map(
    (side) =>
      `${counted(counts[side], 'row')} (${formatPercent(counts[side] / y.length)}) at the ${side} limit ${options[side]}`,
  );
  return {
    frame,
    design: buildDesign(frame, options.regressors, options.intercept),
    sample: { y, lower, upper, truncated },
    rows: { atLower, atUpper, inside },
    finding: truncated
      ? `The sample is truncated at ${listed(sides.map((side) => `the ${side} limit ${options[side]}`))}.`
      : `The outcome is censored in ${listed(piles)}.`,
  };
}

/** Why the normal likelihood has no maximum. */
export function normalFailure({
  design,
  sample: { y, lower, upper, truncated },
  rows,
}: Regression): InputError {
  if (truncated) {
    return new InputError(
      'The truncated-normal fit did not converge: its likelihood has no maximum, as when the outcome falls away from the limit more slowly than a normal tail, or is fitted exactly.',
      'Try the logarithm of the outcome, or check the limit.',
      { option: 'outcome' },
    );
  }
  const term = unidentifiedTerm(
    design,
    tabulate(y.length, (i) => Number(y[i] > lower[i] && y[i] < upper[i])),
  );
  const share = `${formatPercent(1 - rows.inside / y.length)} of rows are censored`;
  return term
    ? new InputError(
        `The tobit coefficient of ${quoted(term)} is not identified: among the ${counted(rows.inside, 'uncensored row')} it is constant or collinear (${share}).`,
        'Drop that regressor, or merge that level with another.',
        { expression: design.terms.find(({ name }) => name === term)?.source },
      )
    : new InputError(
        `The tobit fit did not converge: ${share}, and the regressors fit the other ${counted(rows.inside, 'row')} exactly.`,
        'Use fewer regressors or more rows.',
        { option: 'regressors' },
      );
}

export function fitRows(
  estimator: string,
  design: Design,
  { coefficients, covariance }: Fit,
  level: number,
): EstimateRow[] {
  return estimateRows(
    estimator,
    design.terms.map(({ name }) => name),
    ...inUserUnits(design, coefficients, covariance),
    level,
  );
}

export function normalRows(truncated: boolean, design: Design, fit: NormalFit, level: number): EstimateRow[] {
  const estimator = truncated ? 'truncated-normal' : 'tobit';
  const [sigma] = estimateRows(estimator, ['(sigma)'], [fit.sigma], [fit.sigmaError], level);
  // On the log scale, so that the interval stays positive.
  const reach = Math.exp(((sigma.upper as number) - fit.sigma) / fit.sigma);
  return [
    ...fitRows(estimator, design, fit, level),
    { ...sigma, lower: fit.sigma / reach, upper: fit.sigma * reach },
  ];
}
