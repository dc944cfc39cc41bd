import { InputError } from '../../errors';
import { ordinaryLeastSquares } from '../../estimators/least-squares';
import { fitLimitedNormal, type NormalFit } from '../../estimators/limited/limited-normal';
import { fitRows, jointTests } from '../../model/coefficients';
import { readRegression, type Regression } from '../../model/limited-outcome';
import type { Context } from '../../model/method';
import { normalFailure, normalRows } from '../../model/normal-fit';
import type { EstimateRow, TestRow } from '../../report/result';
import type { Options } from './options';

export interface TobitFit {
  regression: Regression;
  normal: NormalFit;
  estimates: EstimateRow[];
  tests: TestRow[];
}

export function fitTobit(context: Context, options: Options): TobitFit {
  const { level, lower, upper } = options;
  if (lower === undefined && upper === undefined) {
    throw new InputError('The outcome has no limit.', 'Give "lower", "upper" or both, as in "lower": 0.');
  }
  const regression = readRegression(context, options);
  const { design, sample, clusters } = regression;
  const errors = clusters ?? (options.vcov === 'robust' ? 'robust' : 'classical');
  const normal = fitLimitedNormal(design.x, sample, errors);
  if (!normal) throw normalFailure(regression);
  return {
    regression,
    normal,
    estimates: [
      ...fitRows('ols', design, ordinaryLeastSquares(design.x, sample.y, errors), level),
      ...normalRows(sample.truncated, design, normal, level),
    ],
    tests: jointTests(sample.truncated ? 'truncated-normal' : 'tobit', design, normal),
  };
}
