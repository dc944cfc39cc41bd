import { defineMethod } from '../../model/method';
import { describeFit } from './findings';
import { fitKernel } from './fit';
import { options } from './options';
import { sensitivity } from './tasks';

export const quantileSensitivity = defineMethod({
  id: 'quantile-sensitivity',
  title: 'Quantile regression under dependent censoring',
  command: { id: 'quantileBounds', title: 'Quantile Bounds under Dependent Censoring' },
  summary:
    'Shows how far the results of a quantile regression survive dependence between duration and censoring.',
  citation:
    'Fan, Y. and Liu, R. (2013). Partial identification and inference in censored quantile regression: a sensitivity analysis. Working Paper 141, Center for Statistics and the Social Sciences, University of Washington.',
  options,
  refuses: {
    entry:
      'No analysis of dependent censoring takes late entry, and leaving it out would bias the result. "cox" and "kaplan-meier" take it, under independent censoring.',
    weight: 'Use "quantile-regression" with "tau", or "hazard-sensitivity". Both take weights.',
    cluster: 'Use "quantile-regression" with "tau", or "hazard-sensitivity". Both take clusters.',
    strata: 'Use "by" for a model in each group, or list the categories under "regressors".',
  },
  kernels: [sensitivity],
  run: async (context, given) => describeFit(await fitKernel(context, given), given, context.notes),
});
