import * as z from 'zod';
import { limits } from '../../limits';
import type { OptionsOf } from '../../model/method';
import { expression, intercept, outcome, regressors } from '../../model/options';
import { limit, limitChoices, limitColumnChoices, scheme, type Side } from '../../model/outcome-limits';
import { type Answers, asked, type PromptFor } from '../../model/prompts';
import { clusterOption, weight } from '../../model/sampling';

const askLimit: PromptFor = (key) => (columns, answers) => {
  const side = key as Side;
  const column = columns.find(({ name }) => name === answers.outcome);
  if (column?.detectionLimits) return undefined;
  const answer = (_: Side, value: unknown): Answers => ({ [side]: value });
  const choices = [
    ...limitChoices(column, [side], answer),
    ...limitColumnChoices(columns, answers.outcome, side, answer),
  ];
  const piled = column?.numbers?.pileUps.some((pile) => pile.side === side);
  if (side === 'lower' || answers.lower !== undefined)
    choices.splice(piled ? 1 : 0, 0, { label: `No ${side} limit`, answer: {} });
  return { title: `Does the outcome have ${side === 'lower' ? 'a lower' : 'an upper'} limit?`, choices };
};

export const REPLICATIONS = 499;

export const options = {
  outcome,
  scheme,
  lower: asked(
    limit
      .optional()
      .describe('The lower limit. It or "upper" must be given, unless rows are marked as censored.'),
    askLimit,
  ),
  upper: asked(limit.optional().describe('The upper limit.'), askLimit),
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
  replications: z
    .int()
    .min(0)
    .max(limits.replications)
    .default(REPLICATIONS)
    .describe(
      'Bootstrap replications for the tests of normality and constant variance. With 0, with clusters, or above 5,000 rows, their p-values are from χ².',
    ),
};

export type Options = OptionsOf<typeof options>;
