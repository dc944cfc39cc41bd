import { defineMethod } from '../../model/method';
import { bootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const censoringIndependence = defineMethod({
  id: 'censoring-independence',
  title: 'Test of censoring independence',
  command: { id: 'testCensoringIndependence', title: 'Test Censoring Independence' },
  summary:
    'Tests whether the censoring point is independent of the duration. It must be known for every row.',
  citation:
    'Frandsen, B. R. (2016). Testing censoring point independence. Working paper, Brigham Young University.',
  options,
  refuses: {
    entry: 'Keep the rows that were followed from the start, with "where".',
    weight: 'Test within the strata that decide the weights, with "strata".',
  },
  kernels: [bootstrap],
  async run(context, options) {
    const found = await fit(context, options);
    return { ...findings(context, found, options), display: () => display(found, options) };
  },
});
