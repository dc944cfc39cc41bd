import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fitRefreshment } from './fit';
import { options } from './options';

export const refreshment = defineMethod({
  id: 'refreshment',
  title: 'GMM and empirical likelihood with a refreshment sample',
  command: { id: 'refreshment', title: 'Estimate with a Refreshment Sample' },
  summary:
    'Combines a censored or truncated sample with a small complete one, with no assumption about distributions.',
  citation:
    'Devereux, P. J. and Tripathi, G. (2004). Combining datasets to overcome selection caused by censoring and truncation in moment based models. Working paper.',
  options,
  givesModel: true,
  async run(context, given) {
    const fit = await fitRefreshment(context, given);
    const { tests, estimates, intervals, cdfs, gains, nuisance, cdf } = fit;
    const found = findings(fit, given);
    return {
      ...found,
      tests,
      estimates,
      intervals,
      extras: { cdfs, gains, nuisance },
      resolved: { cdf },
      display: () => display(fit, found.rows, given),
    };
  },
});
