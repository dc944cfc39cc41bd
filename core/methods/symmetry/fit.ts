import { errorModel, ordinaryLeastSquares } from '../../estimators/least-squares';
import { fitLimitedNormal } from '../../estimators/limited/limited-normal';
import { onlySide } from '../../model/limited/options';
import { fitRows } from '../../model/regression/coefficients';
import { readRegression, type Regression } from '../../model/limited/sample';
import type { Context } from '../../model/method';
import { normalFailure, normalRows } from '../../model/limited/normal-fit';
import type { EstimateRow, TestRow } from '../../report/result';
import type { Options } from './options';
import { fitPowell, type PowellEstimates, powellEstimates, reduce } from './powell';
import { type SymmetryTests, testSymmetry } from './tests';

export interface SymmetryFit extends SymmetryTests {
  regression: Regression;
  powell: PowellEstimates;
  /** The deciding test comes first. */
  tests: TestRow[];
  estimates: EstimateRow[];
  objective: number;
  logLikelihood?: number;
}

export async function fitSymmetry(context: Context, options: Options): Promise<SymmetryFit> {
  const { level } = options;
  const side = onlySide(options, "Powell's estimators need");
  const regression = readRegression(context, options);
  const { design, sample, weight } = regression;
  const reduced = reduce(regression, side, options);
  const errors = errorModel(regression);
  const ols = ordinaryLeastSquares(design.x, sample.y, errors, weight);
  const normal = fitLimitedNormal(design.x, sample, errors, weight);
  const fit = fitPowell(
    regression,
    reduced,
    [ols.coefficients, ...(normal ? [normal.coefficients] : [])],
    options,
  );
  if (!normal) context.notes.warn(`The normal MLE is left out. ${normalFailure(regression).problem.cause}`);

  const powell = await powellEstimates(context, regression, reduced, fit, options);
  const found = await testSymmetry(context, regression, reduced, fit, options, powell.done);
  return {
    ...found,
    regression,
    powell,
    tests: [found.marginal.test, found.joint?.test, found.newey, ...powell.tests].filter(
      (test) => test !== undefined,
    ),
    estimates: [
      ...fitRows('ols', design, ols, level),
      ...(normal ? normalRows(sample.truncated, design, normal, level) : []),
      ...powell.rows,
    ],
    objective: fit.objective,
    logLikelihood: normal?.logLikelihood,
  };
}
