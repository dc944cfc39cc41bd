import { armBootstrap } from '../../model/durations/compliers';
import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const complierEffects = defineMethod({
  id: 'complier-effects',
  title: 'Effects on compliers',
  command: { id: 'complierEffects', title: 'Estimate Complier Effects' },
  summary: 'The effect of a treatment on the survival of those whom an instrument moves.',
  citation:
    'Imbens, G. W. and Angrist, J. D. (1994). Identification and estimation of local average treatment effects. Econometrica 62, 467–475. For the intervals: Fieller, E. C. (1954). Some problems in interval estimation. Journal of the Royal Statistical Society B 16, 175–185.',
  options,
  refuses: {
    entry:
      'Late entry changes who is left in each arm. Keep the rows that were followed from the start, with "where".',
    strata: 'List the categories to hold fixed under "covariates".',
  },
  kernels: [armBootstrap],
  async run(context, options) {
    const found = await fit(context, options);
    return { ...findings(context, found, options), display: () => display(found, options) };
  },
});
