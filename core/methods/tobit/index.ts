import { defineMethod } from '../../model/method';
import { parametricBootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fitTobit } from './fit';
import { options } from './options';

export const tobit = defineMethod({
  id: 'tobit',
  title: 'Tobit and truncated regression',
  command: { id: 'tobit', title: 'Tobit Regression' },
  summary:
    'Normal maximum likelihood for a censored or truncated outcome, with marginal effects and tests of what it assumes.',
  citation:
    'Tobin, J. (1958). Estimation of relationships for limited dependent variables. Econometrica 26, 24–36. Pagan, A. and Vella, F. (1989). Diagnostic tests for models based on individual data: a survey. Journal of Applied Econometrics 4, S29–S59.',
  options,
  givesModel: true,
  kernels: [parametricBootstrap],
  async run(context, given) {
    const fit = await fitTobit(context, given);
    return {
      ...findings(fit, given),
      rows: fit.regression.rows,
      tests: fit.tests,
      estimates: [...fit.coefficients, ...fit.effects],
      draws: Object.fromEntries(
        fit.assumptions.flatMap(({ test, draws }) => (draws ? [[test.name, draws]] : [])),
      ),
      extras: { logLikelihood: fit.normal.logLikelihood },
      display: () => display(fit, given),
    };
  },
});
