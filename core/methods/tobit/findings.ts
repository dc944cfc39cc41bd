import type { Report } from '../../model/method';
import { formatNumber, formatSize } from '../../report/format';
import { listed } from '../../words';
import type { TobitFit } from './fit';
import type { Options } from './options';

export function findings(
  { regression, normal: fit, estimates }: TobitFit,
  options: Options,
): Pick<Report, 'conclusion' | 'verdict' | 'findings' | 'nextSteps'> {
  const { design, sample, finding } = regression;
  const { outcome, regressors, intercept, scheme, level, lower, upper } = options;
  const normal = estimates.filter(({ estimator }) => estimator !== 'ols');
  const slopes = normal.filter((_, k) => k < design.terms.length && design.terms[k].kind !== 'intercept');
  const raising = slopes.filter((row) => (row.lower as number) > 0).map(({ term }) => term as string);
  const lowering = slopes.filter((row) => (row.upper as number) < 0).map(({ term }) => term as string);
  const moves = [
    raising.length > 0 && `rises with ${listed(raising, 4)}`,
    lowering.length > 0 && `falls with ${listed(lowering, 4)}`,
  ].filter(Boolean);
  const found =
    slopes.length === 0
      ? `has mean ${formatNumber(normal[0].estimate)} and standard deviation ${formatNumber(fit.sigma)}`
      : `${moves.join(', and ') || 'varies with no regressor'} at the ${formatSize(level)} level`;
  const oneConstantLimit =
    (lower === undefined) !== (upper === undefined) && typeof (lower ?? upper) === 'number';
  return {
    conclusion: 'estimated',
    verdict: `Before ${sample.truncated ? 'truncation' : 'censoring'}, ${outcome} ${found}, provided that the errors are normal with a constant variance.`,
    findings: [finding, `The log-likelihood is ${fit.logLikelihood.toFixed(2)}.`],
    nextSteps: oneConstantLimit
      ? [
          {
            label: 'Drop normality: Powell’s estimator',
            analysis: { method: 'symmetry', outcome, scheme, lower, upper, regressors, intercept },
          },
        ]
      : [],
  };
}
