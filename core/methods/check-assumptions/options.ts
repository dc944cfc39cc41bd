import { covariateList } from '../../model/duration-tests/options';
import { entry, strataOption } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, regressors, replications } from '../../model/options';
import { limit, scheme } from '../../model/limited/options';
import { clusterOption, weight } from '../../model/sampling';

export const options = {
  time: expression.optional().describe('A censored duration.'),
  event: expression.optional().describe('1 where its event was seen.'),
  entry,
  censoringPoint: expression.optional().describe('How long each row could have been followed.'),
  dropout: expression
    .optional()
    .describe('True on the censored rows whose censoring may be dependent, for the sensitivity analysis.'),
  treatment: expression.optional().describe('A treatment that may not be exogenous.'),
  instrument: expression.optional().describe('An instrument for it.'),
  covariates: covariateList.describe(
    'What to hold fixed in the tests of the duration, beside the regressors.',
  ),
  outcome: expression.optional().describe('An outcome that is censored or truncated at a fixed limit.'),
  scheme,
  lower: limit.optional().describe('Its lower limit.'),
  upper: limit.optional().describe('Its upper limit.'),
  regressors: regressors.describe("The outcome's regressors or, where there is no outcome, the duration's."),
  strata: strataOption('Categories within which the duration has a baseline of its own.'),
  weight,
  cluster: clusterOption('Every test allows for dependence among rows with the same value.'),
  replications,
};

export type Options = OptionsOf<typeof options>;
