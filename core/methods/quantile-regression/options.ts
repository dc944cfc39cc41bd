import * as z from 'zod';
import { limits } from '../../limits';
import { eventPrompts } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { askOutcome, expression, regressors } from '../../model/options';
import { askOneLimit, limit } from '../../model/outcome-limits';
import { type Answers, askChoice, askColumn, asked, type PromptFor } from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { weight } from '../../model/sampling';
import {
  censoringPoint,
  copulaOption,
  dropoutOption,
  quantileTies,
  tauOption,
} from '../../model/sensitivity/options';

const ofDuration = ({ time }: Answers): boolean => time !== undefined;

const only =
  (wanted: (answers: Answers) => boolean) =>
  (prompt: PromptFor): PromptFor =>
  (key) =>
  (columns, answers) =>
    wanted(answers) ? prompt(key)(columns, answers) : undefined;

export const options = {
  time: asked(
    expression.optional().describe('A censored duration. Give this with "event", or "outcome" with a limit.'),
    askColumn({
      title: 'Which column is the duration?',
      role: ROLES.time,
      example: 'log(weeks)',
      none: 'No duration: an outcome with a floor or a ceiling',
      when: ({ outcome }) => outcome === undefined,
    }),
  ),
  event: asked(
    expression.optional().describe('1, true or yes where the event was seen.'),
    ...eventPrompts().map(only(ofDuration)),
  ),
  outcome: asked(
    expression.optional().describe('An outcome that is censored at a limit.'),
    only((answers) => !ofDuration(answers))(askOutcome),
  ),
  lower: asked(
    limit.optional().describe("The outcome's lower limit, which must be known for every row."),
    askOneLimit,
  ),
  upper: limit.optional().describe('Or its upper limit.'),
  regressors,
  quantiles: asked(
    z
      .array(z.number().min(0.005).max(0.995))
      .min(1)
      .max(20)
      .default([0.5])
      .describe('The quantiles to model.'),
    askChoice('Which quantiles?', [
      { label: 'The median', value: [0.5] },
      {
        label: 'The lower quartile',
        description: 'where many long or high values are censored',
        value: [0.25],
      },
      { label: 'The upper quartile', description: 'where many rows are at a lower limit', value: [0.75] },
      { label: 'All three quartiles', value: [0.25, 0.5, 0.75] },
    ]),
  ),
  dropout: dropoutOption(ofDuration),
  censoringPoint,
  copula: copulaOption('clayton', ofDuration),
  tau: tauOption(
    '[[0, 0]], which is independent censoring',
    ['positive', 'negative', 'either', 'none'],
    ofDuration,
  ),
  ties: quantileTies,
  weight,
  cluster: expression.optional().describe('Rows with the same value are resampled together.'),
  replications: z
    .int()
    .min(19)
    .max(limits.replications)
    .default(199)
    .describe('Bootstrap replications, for the standard errors.'),
};

export type Options = OptionsOf<typeof options>;
