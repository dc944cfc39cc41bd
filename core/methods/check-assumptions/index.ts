import { defineMethod } from '../../model/method';
import { display } from './display';
import { findings } from './findings';
import { fit } from './fit';
import { options } from './options';
import { stopAtReversal } from './reversal';

export const checkAssumptions = defineMethod({
  id: 'check-assumptions',
  title: 'Check of assumptions',
  command: { id: 'checkAssumptions', title: 'Check Assumptions' },
  summary:
    'Runs every test that the columns allow, and sums them up. The tests follow as results of their own.',
  citation: '',
  options,
  async run(context, given) {
    const stopped = stopAtReversal(context, given);
    if (stopped) return stopped;
    const checked = await fit(context, given);
    const { found, nextSteps } = checked;
    return {
      ...findings(checked, given.level, context.notes),
      extras: { assumptions: found },
      nextSteps,
      display: () => display(checked),
    };
  },
});
