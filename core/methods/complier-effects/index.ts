import { defineMethod } from '../../model/method';

export const complierEffects = defineMethod({
  id: 'complier-effects',
  title: 'Effects on compliers',
  command: { id: 'complierEffects', title: 'Estimate Complier Effects' },
  summary: 'The effect of a treatment on the survival of those whom an instrument moves.',
  citation: '',
  options: {},
  run() {
    throw new Error('This method is not built yet.');
  },
});
