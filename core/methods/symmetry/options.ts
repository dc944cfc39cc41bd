import { limit, limitChoices, scheme, SIDES } from '../limits';
import type { OptionsOf } from '../method';
import { intercept, replications } from '../options';
import { asked, type PromptFor } from '../prompts';
import { outcome, regressors } from '../regression';

export const askOneLimit: PromptFor = () => (columns, answers) =>
  answers.outcome === undefined || answers.upper !== undefined
    ? undefined
    : {
        title: 'Where is the limit?',
        choices: limitChoices(
          columns.find(({ name }) => name === answers.outcome),
          SIDES,
          (side, value) => ({ [side]: value }),
        ),
      };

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
