import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';

export const checkAssumptions = defineMethod({
  id: 'check-assumptions',
  title: 'Check of assumptions',
  command: { id: 'checkAssumptions', title: 'Check Assumptions' },
  summary:
    'Runs every test that the columns allow, and sums them up. The tests follow as results of their own.',
  citation: '',
  options,
  async run(context, given) {
    const { found, nextSteps } = await fit(context, given);
    return {
      ...findings(found, given.level, context.notes),
      extras: { assumptions: found },
      nextSteps,
      display: () => display(found),
    };
  },
});
