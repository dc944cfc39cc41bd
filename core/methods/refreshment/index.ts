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
  async run(context, given) {
    const fit = await fitRefreshment(context, given);
    const { tests, estimates, intervals, cdfs, gains, nuisance, cdf } = fit;
    return {
      ...findings(fit, given),
      tests,
      estimates,
      intervals,
      extras: { cdfs, gains, nuisance },
      resolved: { cdf },
      display: () => display(fit, given),
    };
  },
});
