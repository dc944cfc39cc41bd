import { defineMethod } from '../../model/method';
import { bootstrap } from './bootstrap';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';
import { power, withPower } from './power';

export const censoringIndependence = defineMethod({
  id: 'censoring-independence',
  title: 'Test of censoring independence',
  command: { id: 'testCensoringIndependence', title: 'Test Censoring Independence' },
  summary:
    'Tests whether the censoring point is independent of the duration. It must be known for every row.',
  citation:
    'Frandsen, B. R. (2019). Testing censoring point independence. Journal of Business and Economic Statistics 37(3), 496–505. The draft of 2016 (Brigham Young University) was followed.',
  options,
  kernels: [bootstrap, power],
  async run(context, options) {
    const found = await fit(context, options);
    const report = { ...findings(context, found, options), display: () => display(found, options) };
    return withPower(context, report, found, options);
  },
});
