import * as z from 'zod';
import { censoringPointPrompt, eventPrompts, time } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { expression, replications } from '../../model/options';
import { askColumn, askColumns, asked } from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { clusterOption } from '../../model/sampling';

export const options = {
  time,
  censoringPoint: asked(
    expression.describe(
      'How long the row could have been followed. It must be known for every row, with or without an event.',
    ),
    askColumn(censoringPointPrompt),
  ),
  event: asked(
    expression
      .optional()
      .describe(
        '1, true or yes where the event was seen. By default, where the time is below the censoring point.',
      ),
    ...eventPrompts('None: a time below the censoring point is an event'),
  ),
  strata: asked(
    z
      .array(expression)
      .max(50)
      .default([])
      .describe(
        'Independence is tested within each combination of these. bin(x, k) cuts a continuous column into k groups.',
      ),
    askColumns({ title: 'Test within strata? Tick any, or none.', role: ROLES.category }),
  ),
  cluster: clusterOption('Rows with the same value are resampled together.'),
  upperQuantile: z
    .number()
    .gt(0)
    .max(1)
    .default(0.75)
    .describe("The cdfs are compared below this quantile of each stratum's censoring points."),
  ties: z
    .enum(['censoring-first', 'event-first'])
    .default('censoring-first')
    .describe(
      'A row whose time equals its censoring point: censored whatever the file says, or as "event" records it.',
    ),
  replications,
};

export type Options = OptionsOf<typeof options>;
