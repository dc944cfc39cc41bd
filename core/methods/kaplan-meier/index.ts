import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const kaplanMeierMethod = defineMethod({
  id: 'kaplan-meier',
  title: 'Kaplan-Meier survival curves',
  command: { id: 'kaplanMeier', title: 'Kaplan-Meier Curves' },
  summary: 'Survival curves with intervals, quantiles, restricted means and the log-rank test.',
  citation:
    'Kaplan, E. L. and Meier, P. (1958). Nonparametric estimation from incomplete observations. Journal of the American Statistical Association 53, 457–481.',
  options,
  run(context, given) {
    const fitted = fit(context, given);
    const { sample, test, estimates, at, horizon } = fitted;
    return {
      conclusion: 'estimated',
      ...findings(fitted, given, context.notes),
      rows: { ...sample.rows, used: sample.time.length },
      tests: test && [test],
      estimates,
      resolved: { at, horizon },
      display: () => display(fitted, given),
    };
  },
});
