import * as z from 'zod';
import {
  censoringPointPrompt,
  entry,
  eventPrompts,
  instrumentPrompt,
  strataOption,
  treatmentPrompt,
} from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { askRegressors, expression, regressorList, replications } from '../../model/options';
import { askOneLimit, limit, scheme, schemePrompt } from '../../model/outcome-limits';
import { type Answers, askColumn, askColumns, asked, type PromptFor } from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { weight } from '../../model/sampling';

/** Asks only once the given option has an answer. */
const after =
  (key: string, prompt: PromptFor): PromptFor =>
  (own) =>
  (columns, answers: Answers) =>
    answers[key] === undefined ? undefined : prompt(own)(columns, answers);

const askOutcome: PromptFor = (key) => (columns, answers) =>
  askColumn({
    title: 'Is there an outcome with a floor or a ceiling, such as hours or top-coded pay?',
    role: ROLES.outcome,
    example: 'log(wage)',
    none: answers.time === undefined ? undefined : 'No such outcome',
  })(key)(columns, answers);

const askTested: PromptFor = (key) => (columns, answers) =>
  answers.censoringPoint === undefined && answers.instrument === undefined
    ? undefined
    : askColumns({ title: 'Hold any categories fixed? Tick any, or none.', role: ROLES.category })(key)(
        columns,
        answers,
      );

export const options = {
  time: asked(
    expression.optional().describe('A censored duration.'),
    askColumn({
      title: 'Is there a duration?',
      role: ROLES.time,
      example: 'days(start, end)',
      none: 'No duration',
    }),
  ),
  event: asked(
    expression.optional().describe('1 where its event was seen.'),
    ...eventPrompts('There is no such column').map((prompt) => after('time', prompt)),
  ),
  entry: entry.clone(),
  censoringPoint: asked(
    expression.optional().describe('How long each row could have been followed.'),
    after('time', askColumn({ ...censoringPointPrompt, none: 'It is not known for every row' })),
  ),
  treatment: asked(
    expression.optional().describe('A treatment that may not be exogenous.'),
    after('time', askColumn({ ...treatmentPrompt, none: 'No treatment' })),
  ),
  instrument: asked(
    expression.optional().describe('An instrument for it.'),
    after('treatment', askColumn({ ...instrumentPrompt, none: 'No instrument' })),
  ),
  covariates: asked(
    z
      .array(expression)
      .max(50)
      .default([])
      .describe('What to hold fixed in the tests of the duration, beside the regressors.'),
    askTested,
  ),
  outcome: asked(
    expression.optional().describe('An outcome that is censored or truncated at a fixed limit.'),
    askOutcome,
  ),
  scheme: asked(scheme.clone(), after('outcome', schemePrompt)),
  lower: asked(limit.optional().describe('Its lower limit.'), askOneLimit),
  upper: limit.optional().describe('Its upper limit.'),
  regressors: asked(
    regressorList
      .default([])
      .describe("The outcome's regressors or, where there is no outcome, the duration's."),
    askRegressors,
  ),
  strata: strataOption('Categories within which the duration has a baseline of its own.'),
  weight,
  cluster: expression.optional().describe('Every test allows for dependence among rows with the same value.'),
  replications,
};

export type Options = OptionsOf<typeof options>;
