import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';
import { simulate } from './samples';

export const simulation = defineMethod({
  id: 'simulation',
  title: 'Simulation study',
  command: { id: 'simulate', title: 'Run a Simulation Study' },
  summary: 'Measures the size, power, bias and coverage of any analysis on samples drawn from a design.',
  citation:
    'For the warp-speed method: Giacomini, R., Politis, D. N. and White, H. (2013). A warp-speed method for conducting Monte Carlo experiments involving bootstrap estimators. Econometric Theory 29, 567–589.',
  reads: 'no-data',
  options,
  kernels: [simulate],
  async run(context, options) {
    const found = await fit(context, options);
    return { ...findings(found, options), display: () => display(found, options) };
  },
});
