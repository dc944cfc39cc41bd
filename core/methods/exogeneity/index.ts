import { defineMethod } from '../../model/method';
import { bootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';
import { power, withPower } from './power';

export const exogeneity = defineMethod({
  id: 'exogeneity',
  title: 'Test of treatment exogeneity',
  command: { id: 'testExogeneity', title: 'Test Treatment Exogeneity' },
  summary:
    'Tests, with an instrument, whether those who took a treatment differ from the others in ways that bear on survival.',
  citation:
    'Crommen, G., Florens, J.-P. and Van Keilegom, I. Tests of exogeneity in duration models with censored data. Working paper, KU Leuven and Toulouse School of Economics.',
  options,
  refuses: {
    strata: 'List the categories to hold fixed under "covariates".',
  },
  kernels: [bootstrap, power],
  async run(context, options) {
    const found = await fit(context, options);
    const report = { ...findings(found, options), display: () => display(found, options) };
    return withPower(context, report, found, options);
  },
});
