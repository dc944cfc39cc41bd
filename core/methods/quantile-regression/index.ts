import { defineMethod } from '../../model/method';
import { pathBootstrap } from './duration-tasks';
import { durationReport, limitedReport } from './findings';
import { fit } from './fit';
import { limitedBootstrap } from './fit-limited';
import { options } from './options';

export const quantileRegression = defineMethod({
  id: 'quantile-regression',
  title: 'Censored quantile regression',
  command: { id: 'quantileRegression', title: 'Censored Quantile Regression' },
  summary:
    'Quantile regression for a censored duration, also under dependent censoring, or for an outcome with a limit.',
  citation:
    'For a duration: Peng, L. and Huang, Y. (2008). Survival analysis with quantile regression models. Journal of the American Statistical Association 103, 637–649. For an outcome with a limit: Powell, J. L. (1986). Censored regression quantiles. Journal of Econometrics 32, 143–155.',
  options,
  givesModel: true,
  refuses: {
    entry: 'Use "cox" or "kaplan-meier", which take late entry.',
    strata: 'List the categories under "regressors", as factor(x).',
    scheme: 'It takes a censored outcome only. For a truncated one use "symmetry" or "tobit".',
    intercept: 'It always has an intercept.',
  },
  kernels: [pathBootstrap, limitedBootstrap],
  async run(context, given) {
    const fitted = await fit(context, given);
    return 'plan' in fitted
      ? durationReport(fitted, given, context.notes)
      : limitedReport(fitted, given, context.notes);
  },
});
