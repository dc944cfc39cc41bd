import * as z from 'zod';
import { entry, event, strataOption, time } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { expression } from '../../model/options';
import { weight } from '../../model/sampling';

export const options = {
  time,
  event,
  entry,
  by: expression.optional().describe('One curve for each level, and the log-rank test across them.'),
  at: z
    .array(z.number())
    .max(1000)
    .optional()
    .describe('Times at which to tabulate survival. By default a few round ones.'),
  horizon: z
    .number()
    .optional()
    .describe("Restricted means run to this time. By default the earliest of the groups' last times."),
  from: z
    .number()
    .optional()
    .describe(
      'Gives survival among those still at risk at this time. With late entry it steadies the curves.',
    ),
  strata: strataOption('The log-rank test compares the groups within each combination of these.'),
  weight,
  cluster: expression
    .optional()
    .describe('Errors and the test allow for any dependence among rows with the same value.'),
};

export type Options = OptionsOf<typeof options>;
