import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import { intercept, outcome, regressors, replications } from '../../model/options';
import { limit, scheme } from '../../model/limited/options';
import { clusterOption, weight } from '../../model/sampling';

export const options = {
  outcome,
  scheme,
  lower: limit
    .optional()
    .describe('The lower limit, the same for every row. Exactly one limit must be given.'),
  upper: limit.optional().describe('The upper limit, the same for every row.'),
  regressors,
  intercept,
  cluster: clusterOption(
    'Rows with the same value get one sign in the bootstrap, and standard errors allow for any dependence among them.',
  ),
  weight,
  joint: z
    .boolean()
    .default(true)
    .describe(
      "Whether to add Chen and Tripathi's own statistic, which orders rows in all regressors at once. Its time grows with the square of the rows.",
    ),
  replications,
};

export type Options = OptionsOf<typeof options>;
