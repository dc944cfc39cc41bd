import * as z from 'zod';
import { event, strataOption, time } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { expression, regressors } from '../../model/options';
import { asked, type PromptFor } from '../../model/prompts';
import { clusterOption, weight } from '../../model/sampling';
import { censoringPoint, copulaOption, dropoutOption, tauOption } from '../../model/sensitivity/options';

const askBy: PromptFor = (key) => (columns, answers) => {
  const chosen = (answers.regressors ?? []) as string[];
  const arms = columns.filter(({ name, distinct }) => distinct === 2 && chosen.includes(name));
  if (arms.length === 0) return undefined;
  return {
    title: 'Might the dependence differ between two arms?',
    choices: [
      { label: 'One τ for all', answer: {} },
      ...arms.map(({ name }) => ({
        label: name,
        description: 'a τ for each of its two values',
        answer: { [key]: name },
      })),
    ],
  };
};

export const options = {
  time,
  event,
  regressors,
  dropout: dropoutOption(),
  censoringPoint,
  copula: copulaOption('frank'),
  tau: tauOption('[[-0.5, 0.5]] for Frank, and [[0, 0.5]] for Clayton and Gumbel', [
    'either',
    'positive',
    'negative',
  ]),
  by: asked(
    expression
      .optional()
      .describe('A regressor with two values, such as the arm of a trial. Each value gets its own τ.'),
    askBy,
  ),
  strata: strataOption('Categories that each have their own baseline hazards, of the event and of dropout.'),
  cluster: clusterOption('Rows with the same value may be dependent. Errors are then robust ones.'),
  weight,
  ties: z
    .enum(['efron', 'breslow'])
    .default('efron')
    .describe(
      'Whether tied times are put in some order, which agrees with Efron at τ = 0, or share one jump, which shrinks coefficients on coarse times.',
    ),
};

export type Options = OptionsOf<typeof options>;
