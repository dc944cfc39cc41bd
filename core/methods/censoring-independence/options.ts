import * as z from 'zod';
import { entry, strataOption, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, replications } from '../../model/options';
import { clusterOption, weight } from '../../model/sampling';
import { covariateList, powerSamples, timeUnit } from '../../model/duration-tests/options';

export const options = {
  time,
  censoringPoint: expression.describe(
    'How long the row could have been followed. It must be known for every row, with or without an event.',
  ),
  event: expression
    .optional()
    .describe(
      '1, true or yes where the event was seen. By default, where the time is below the censoring point.',
    ),
  entry,
  strata: strataOption(
    'Independence is tested within each combination of these. bin(x, k) cuts x into k groups, and makes x a covariate.',
  ),
  covariates: covariateList.describe(
    'Columns to hold fixed, continuous or not. Categories serve as strata while those stay large enough.',
  ),
  weight,
  cluster: clusterOption('Both tests allow for any dependence among rows with the same value.'),
  timeUnit,
  upperQuantile: z
    .number()
    .gt(0)
    .max(1)
    .default(0.75)
    .describe(
      "In the paper's test the cdfs are compared below this quantile of each stratum's censoring points.",
    ),
  ties: z
    .enum(['censoring-first', 'event-first'])
    .default('censoring-first')
    .describe(
      'A row whose time equals its censoring point: censored whatever the file says, or as "event" records it.',
    ),
  replications,
  powerSamples,
};

export type Options = OptionsOf<typeof options>;
