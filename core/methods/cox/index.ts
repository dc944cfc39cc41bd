import { defineMethod } from '../../model/method';

export const cox = defineMethod({
  id: 'cox',
  title: 'Cox regression',
  command: { id: 'cox', title: 'Cox Regression' },
  summary: 'Hazard ratios, with a test of the proportional hazards that they assume.',
  citation: '',
  options: {},
  run() {
    throw new Error('This method is not built yet.');
  },
});
