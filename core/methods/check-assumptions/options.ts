import * as z from 'zod';
import { entry, strataOption } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, regressorList, replications } from '../../model/options';
import { limit, scheme } from '../../model/limited/options';
import { weight } from '../../model/sampling';

export const options = {
  time: expression.optional().describe('A censored duration.'),
  event: expression.optional().describe('1 where its event was seen.'),
  entry,
  censoringPoint: expression.optional().describe('How long each row could have been followed.'),
  treatment: expression.optional().describe('A treatment that may not be exogenous.'),
  instrument: expression.optional().describe('An instrument for it.'),
  covariates: z
    .array(expression)
    .max(50)
    .default([])
    .describe('What to hold fixed in the tests of the duration, beside the regressors.'),
  outcome: expression.optional().describe('An outcome that is censored or truncated at a fixed limit.'),
  scheme,
  lower: limit.optional().describe('Its lower limit.'),
  upper: limit.optional().describe('Its upper limit.'),
  regressors: regressorList
    .default([])
    .describe("The outcome's regressors or, where there is no outcome, the duration's."),
  strata: strataOption('Categories within which the duration has a baseline of its own.'),
  weight,
  cluster: expression.optional().describe('Every test allows for dependence among rows with the same value.'),
  replications,
};

export type Options = OptionsOf<typeof options>;
