import { defineMethod } from '../../model/method';
import { bootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const exogeneity = defineMethod({
  id: 'exogeneity',
  title: 'Test of treatment exogeneity',
  command: { id: 'testExogeneity', title: 'Test Treatment Exogeneity' },
  summary:
    'Tests, with an instrument, whether a comparison of survival curves by treatment can be read causally.',
  citation:
    'Crommen, G., Florens, J.-P. and Van Keilegom, I. Tests of exogeneity in duration models with censored data. Working paper, KU Leuven and Toulouse School of Economics.',
  options,
  refuses: {
    entry: 'Keep the rows that were followed from the start, with "where".',
    weight: 'List what decides the weights under "covariates".',
    cluster: 'Keep one row of each cluster, with "where".',
    strata: 'List the categories to hold fixed under "covariates".',
  },
  kernels: [bootstrap],
  async run(context, options) {
    const found = await fit(context, options);
    return { ...findings(found, options), display: () => display(found, options) };
  },
});
