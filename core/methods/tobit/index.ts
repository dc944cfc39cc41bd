import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fitTobit } from './fit';
import { options } from './options';

export const tobit = defineMethod({
  id: 'tobit',
  title: 'Tobit and truncated regression',
  command: { id: 'tobit', title: 'Tobit Regression' },
  summary: 'Normal maximum likelihood for a censored or truncated outcome, beside least squares.',
  citation:
    'Tobin, J. (1958). Estimation of relationships for limited dependent variables. Econometrica 26, 24–36.',
  options,
  run(context, given) {
    const fit = fitTobit(context, given);
    return {
      ...findings(fit, given),
      rows: fit.regression.rows,
      tests: fit.tests,
      estimates: fit.estimates,
      extras: { logLikelihood: fit.normal.logLikelihood },
      display: () => display(fit, given),
    };
  },
});
