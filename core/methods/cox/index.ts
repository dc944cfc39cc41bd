import { defineMethod } from '../../model/method';
import { display } from './display';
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
  run(context, given) {
    const fitted = fit(context, given);
    const { sample, estimates, proportional, byTerm, overall, joint } = fitted;
    const { doubtful, ...found } = findings(fitted, given, context.notes);
    return {
      ...found,
      rows: { ...sample.rows, ...(given.strata.length > 0 && { strata: sample.strata.labels.length }) },
      tests: [proportional, ...byTerm, overall, ...joint].filter((test) => test !== undefined),
      estimates,
      // With weights it is no likelihood, and would depend on their scale.
      extras: { logLikelihood: sample.weight ? undefined : fitted.fit.likelihood.value },
      display: () => display(fitted, doubtful, given),
    };
  },
});
