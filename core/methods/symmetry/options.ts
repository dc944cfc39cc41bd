import type { OptionsOf } from '../../model/method';
import { intercept, outcome, regressors, replications } from '../../model/options';
import { askOneLimit, limit, scheme } from '../../model/outcome-limits';
import { asked } from '../../model/prompts';

export const options = {
  outcome,
  scheme,
  lower: asked(
    limit.optional().describe('The lower limit, the same for every row. Exactly one limit must be given.'),
    askOneLimit,
  ),
  upper: limit.optional().describe('The upper limit, the same for every row.'),
  regressors,
  intercept,
  replications,
};

export type Options = OptionsOf<typeof options>;
