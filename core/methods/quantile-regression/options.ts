import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import { expression, LEAST_REPLICATIONS, regressors, replicationsOption } from '../../model/options';
import { limit } from '../../model/limited/options';
import { clusterOption, weight } from '../../model/sampling';
import {
  censoringPoint,
  copulaOption,
  dropout,
  quantileTies,
  tauOption,
} from '../../model/sensitivity/options';

export const options = {
  time: expression
    .optional()
    .describe('A censored duration. Give this with "event", or "outcome" with a limit.'),
  event: expression.optional().describe('1, true or yes where the event was seen.'),
  outcome: expression.optional().describe('An outcome that is censored at a limit.'),
  lower: limit.optional().describe("The outcome's lower limit, which must be known for every row."),
  upper: limit.optional().describe('Or its upper limit.'),
  regressors,
  quantiles: z
    .array(z.number().min(0.005).max(0.995))
    .min(1)
    .max(20)
    .default([0.5])
    .describe('The quantiles to model.'),
  dropout,
  censoringPoint,
  copula: copulaOption('clayton'),
  tau: tauOption('[[0, 0]], which is independent censoring'),
  ties: quantileTies,
  weight,
  cluster: clusterOption('Rows with the same value are resampled together.'),
  replications: replicationsOption(
    LEAST_REPLICATIONS,
    199,
    'Bootstrap replications, for the standard errors.',
  ),
};

export type Options = OptionsOf<typeof options>;
