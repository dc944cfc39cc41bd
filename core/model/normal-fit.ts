/** What is reported of a normal likelihood for a limited outcome, or of its failure. */
import { type Design, unidentifiedTerm } from '../data/design';
import { InputError } from '../errors';
import type { NormalFit } from '../estimators/limited/limited-normal';
import { tabulate } from '../numeric/vector';
import { formatPercent } from '../report/format';
import type { EstimateRow } from '../report/result';
import { counted, quoted } from '../words';
import { fitRows } from './coefficients';
import { estimateRows } from './inference';
import type { Regression } from './limited-outcome';

export const ESTIMATOR_LABELS = {
  ols: 'Least squares',
  tobit: 'Tobit',
  'truncated-normal': 'Truncated normal',
};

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
