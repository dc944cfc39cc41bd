/** What is reported of a normal likelihood for a limited outcome, or of its failure. */
import { type Design, unidentifiedTerm } from '../../data/design';
import type { Part } from '../../data/terms';
import { InputError } from '../../errors';
import type { NormalFit } from '../../estimators/limited/limited-normal';
import { tabulate } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { SIGMA } from '../../report/model-columns';
import type { EstimateRow, ModelFit } from '../../report/result';
import { counted, quoted } from '../../words';
import { textLiteral } from '../../data/expression/parse';
import { fitRows } from '../regression/coefficients';
import { estimateRows } from '../inference';
import type { Regression } from './sample';

export const ESTIMATOR_LABELS = {
  ols: 'Least squares',
  tobit: 'Tobit',
  'truncated-normal': 'Truncated normal',
};

export const normalEstimator = (truncated: boolean): 'truncated-normal' | 'tobit' =>
  truncated ? 'truncated-normal' : 'tobit';

/** The normal likelihood and least squares, as a model's description lists them. */
export function normalFits(
  { sample, weight }: Regression,
  robust: boolean,
  logLikelihood?: number,
): [normal: ModelFit, leastSquares: ModelFit] {
  const errors = robust ? 'robust' : 'model-based';
  const estimator = normalEstimator(sample.truncated);
  return [
    // With weights it is no likelihood.
    {
      estimator,
      label: ESTIMATOR_LABELS[estimator],
      errors,
      logLikelihood: weight ? undefined : logLikelihood,
    },
    { estimator: 'ols', label: ESTIMATOR_LABELS.ols, errors, secondary: true },
  ];
}

/** The condition that leaves out a level, or a value of a 0/1 regressor, in which no row has a weight. */
function emptyLevel({ frame }: Regression, { predictor }: Part, weights: Float64Array): string | undefined {
  const { grouping, variable } = predictor;
  const values = predictor.values();
  if (!grouping && !values.every((value) => value === 0 || value === 1)) return undefined;
  const seen = new Set(values.filter((_, i) => weights[i] > 0));
  const position = values.findIndex((value) => !seen.has(value));
  if (position < 0) return undefined;
  const { column } = variable;
  const row = frame.rows[position];
  const level = column.type === 'text' ? textLiteral(column.levels[column.codes[row]]) : column.values[row];
  return `${frame.dataset.embed(predictor.name)} != ${level}`;
}

/**
 * The first term that the rows with a weight cannot determine. Dropping it, or merging its level with another, would
 * bias the other coefficients. Choosing rows by a regressor does not.
 */
export function unidentified(
  regression: Regression,
  weights: Float64Array,
): { name: string; source: string; remedy: string } | undefined {
  const { design } = regression;
  const name = unidentifiedTerm(design, weights);
  const term = design.terms.find((candidate) => candidate.name === name);
  if (!term) return undefined;
  const [condition] = term.parts.flatMap((part) => emptyLevel(regression, part, weights) ?? []);
  const how = condition
    ? `Leave out the rows that say nothing of it, with "where": ${JSON.stringify(condition)}.`
    : 'With "where", keep to values of the regressors at which the outcome is often inside the limits.';
  return {
    name: term.name,
    source: term.source,
    remedy: `${how} Dropping the regressor instead would bias the others.`,
  };
}

/** Why the normal likelihood has no maximum. */
export function normalFailure(regression: Regression): InputError {
  const { sample, rows } = regression;
  const { y, lower, upper, truncated } = sample;
  if (truncated) {
    return new InputError(
      'The truncated-normal fit did not converge: its likelihood has no maximum, as when the outcome falls away from the limit more slowly than a normal tail, or is fitted exactly.',
      'Check the limit. If it is above zero, try the logarithm of both the outcome and the limit.',
      { option: 'outcome' },
    );
  }
  const found = unidentified(
    regression,
    tabulate(y.length, (i) => Number(y[i] > lower[i] && y[i] < upper[i])),
  );
  const share = `${formatPercent(1 - rows.inside / y.length)} of rows are censored`;
  return found
    ? new InputError(
        `The tobit coefficient of ${quoted(found.name)} is not identified: among the ${counted(rows.inside, 'uncensored row')} it is constant or collinear (${share}).`,
        found.remedy,
        { expression: found.source },
      )
    : new InputError(
        `The tobit fit did not converge: ${share}, and the regressors fit the other ${counted(rows.inside, 'row')} exactly.`,
        'Check that the outcome is not among the regressors. Otherwise the model needs more uncensored rows.',
        { option: 'regressors' },
      );
}

export function normalRows(truncated: boolean, design: Design, fit: NormalFit, level: number): EstimateRow[] {
  const estimator = normalEstimator(truncated);
  const [sigma] = estimateRows(estimator, [SIGMA], [fit.sigma], [fit.sigmaError], level);
  // On the log scale, so that the interval stays positive.
  const reach = Math.exp(((sigma.upper as number) - fit.sigma) / fit.sigma);
  return [
    ...fitRows(estimator, design, fit, level),
    { ...sigma, lower: fit.sigma / reach, upper: fit.sigma * reach },
  ];
}
