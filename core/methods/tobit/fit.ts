import { errorModel, ordinaryLeastSquares } from '../../estimators/least-squares';
import { fitLimitedNormal, type NormalFit } from '../../estimators/limited/limited-normal';
import { fitRows, jointTests } from '../../model/regression/coefficients';
import { readRegression, type Regression } from '../../model/limited/sample';
import type { Context } from '../../model/method';
import { normalEstimator, normalFailure, normalRows } from '../../model/limited/normal-fit';
import type { EstimateRow, TestRow } from '../../report/result';
import { type Assumption, testAssumptions } from './assumptions';
import { marginalEffects } from './effects';
import type { Options } from './options';

export interface TobitFit {
  regression: Regression;
  normal: NormalFit;
  /** Of least squares, and then of the normal likelihood. */
  coefficients: EstimateRow[];
  effects: EstimateRow[];
  assumptions: Assumption[];
  tests: TestRow[];
}

export async function fitTobit(context: Context, options: Options): Promise<TobitFit> {
  const { level } = options;
  const regression = readRegression(context, options, { detectionLimits: true });
  const { design, sample, weight } = regression;
  const errors = errorModel(regression, options.vcov === 'robust');
  const normal = fitLimitedNormal(design.x, sample, errors, weight);
  if (!normal) throw normalFailure(regression);
  const assumptions = await testAssumptions(context, regression, normal, options);
  return {
    regression,
    normal,
    coefficients: [
      ...fitRows('ols', design, ordinaryLeastSquares(design.x, sample.y, errors, weight), level),
      ...normalRows(sample.truncated, design, normal, level),
    ],
    effects: marginalEffects(regression, normal, level, context.notes),
    assumptions,
    tests: [
      ...assumptions.map(({ test }) => test),
      ...jointTests(normalEstimator(sample.truncated), design, normal),
    ],
  };
}
