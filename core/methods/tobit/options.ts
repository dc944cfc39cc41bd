import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import { intercept, outcome, regressors } from '../../model/options';
import { limit, limitChoices, limitColumnChoices, scheme, type Side } from '../../model/outcome-limits';
import { type Answers, asked, type PromptFor } from '../../model/prompts';
import { clusterOption } from '../../model/sampling';

const askLimit: PromptFor = (key) => (columns, answers) => {
  const side = key as Side;
  const column = columns.find(({ name }) => name === answers.outcome);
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

export const options = {
  outcome,
  scheme,
  lower: asked(limit.optional().describe('The lower limit. One or both limits must be given.'), askLimit),
  upper: asked(limit.optional().describe('The upper limit.'), askLimit),
  regressors,
  intercept,
  vcov: z
    .enum(['observed', 'robust'])
    .default('observed')
    .describe('Standard errors from the observed information, or from the sandwich formula.'),
  cluster: clusterOption('Standard errors allow for any dependence among rows with the same value.'),
};

export type Options = OptionsOf<typeof options>;
