import { defineMethod } from '../../model/method';
import { display, logLikelihoodOf } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const cox = defineMethod({
  id: 'cox',
  title: 'Cox regression',
  command: { id: 'cox', title: 'Cox Regression' },
  summary: 'Hazard ratios, with a test of the proportional hazards that they assume.',
  citation:
    'Cox, D. R. (1972). Regression models and life-tables. Journal of the Royal Statistical Society B 34, 187–220. Grambsch, P. M. and Therneau, T. M. (1994). Proportional hazards tests and diagnostics based on weighted residuals. Biometrika 81, 515–526.',
  options,
  givesModel: true,
  run(context, given) {
    const fitted = fit(context, given);
    const { sample, estimates, proportional, byTerm, overall, joint } = fitted;
    const { doubtful, ...found } = findings(fitted, given, context.notes);
    const rows = { ...sample.rows, ...(given.strata.length > 0 && { strata: sample.strata.labels.length }) };
    return {
      ...found,
      rows,
      tests: [proportional, ...byTerm, overall, ...joint].filter((test) => test !== undefined),
      estimates,
      extras: { logLikelihood: logLikelihoodOf(fitted) },
      display: () => display(fitted, { ...found, rows }, doubtful, given),
    };
  },
});
