import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import { expression, intercept, outcome, regressors, replicationsOption } from '../../model/options';
import { limit, scheme } from '../../model/limited/options';
import { clusterOption, weight } from '../../model/sampling';

export const REPLICATIONS = 499;

export const options = {
  outcome,
  scheme,
  lower: limit
    .optional()
    .describe('The lower limit. It or "upper" must be given, unless rows are marked as censored.'),
  upper: limit.optional().describe('The upper limit.'),
  censoredBelow: expression
    .optional()
    .describe(
      'True on rows whose true value is at most the recorded one, as below a detection limit. Values written "<0.5" need no flag.',
    ),
  censoredAbove: expression
    .optional()
    .describe('True on rows whose true value is at least the recorded one.'),
  regressors,
  intercept,
  vcov: z
    .enum(['observed', 'robust'])
    .default('observed')
    .describe('Standard errors from the observed information, or from the sandwich formula.'),
  cluster: clusterOption('Standard errors allow for any dependence among rows with the same value.'),
  weight,
  replications: replicationsOption(
    0,
    REPLICATIONS,
    'Bootstrap replications for the tests of normality and constant variance. With 0, with clusters, or above 5,000 rows, their p-values are from χ².',
  ),
};

export type Options = OptionsOf<typeof options>;
