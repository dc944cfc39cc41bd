import * as z from 'zod';
import { entry, event, strataOption, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression } from '../../model/options';
import { weight } from '../../model/sampling';

const shown = (description: string): z.ZodOptional<z.ZodBoolean> =>
  z.boolean().optional().describe(description);

export const options = {
  time,
  event,
  entry,
  by: expression.optional().describe('One curve for each level, and the log-rank test across them.'),
  at: z
    .array(z.number())
    .max(1000)
    .optional()
    .describe(
      'Times at which to tabulate survival, and to count those at risk under the figure. By default a few round ones.',
    ),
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
  figure: z
    .strictObject({
      atRisk: shown('The numbers at risk, under the axis. On by default.'),
      marks: shown('A tick where rows are censored. On by default, unless rows are spells.'),
      bands: shown('Pointwise intervals. On by default for up to four curves.'),
      medians: shown('Lines to the medians.'),
      pValue: shown("The log-rank test's p-value."),
      cumulative: shown('Draws 1 − S, the share that has had the event.'),
    })
    .optional()
    .describe('What the figure shows.'),
};

export type Options = OptionsOf<typeof options>;
