import fs from 'node:fs';
import { expect, test } from 'vitest';
import { summarise } from '../../core/data/summary';
import { findMethod } from '../../core/methods/registry';
import { promptsOf } from '../../core/model/prompts';
import { read } from '../support';

const example = (name) => fs.readFileSync(`examples/${name}`, 'utf8');

/** The analysis that comes of pressing Enter at every question. */
async function acceptAll(method, text) {
  const columns = [...(await read(text)).columns].map(([name, column]) => summarise(name, column));
  return promptsOf(findMethod(method).options).reduce(
    (answers, prompt) => {
      const question = prompt(columns, answers);
      return {
        ...answers,
        ...(question && ('options' in question ? question.answer([]) : question.choices[0].answer)),
      };
    },
    { method },
  );
}

test.each([
  ['censoring-independence', 'spells.csv', { time: 'weeks', censoringPoint: 'followup', event: 'found' }],
  [
    'exogeneity',
    'training.csv',
    { time: 'weeks', event: 'found', treatment: 'trained', instrument: 'offered' },
  ],
  ['tobit', 'hours.csv', { outcome: 'hours', scheme: 'censored', lower: 0 }],
  ['symmetry', 'hours.csv', { outcome: 'hours', scheme: 'censored', lower: 0 }],
  [
    'refreshment',
    'earnings.csv',
    { outcome: 'earnings', scheme: 'censored', limits: { earnings: { upper: 50 } }, refreshment: 'complete' },
  ],
  [
    'quantile-sensitivity',
    'patients.csv',
    { time: 'months', event: 'died', quantiles: [0.5], copula: 'clayton' },
  ],
  [
    'check-assumptions',
    'training.csv',
    {
      time: 'weeks',
      event: 'found',
      censoringPoint: 'followup',
      treatment: 'trained',
      instrument: 'offered',
    },
  ],
  ['check-assumptions', 'hours.csv', { outcome: 'hours', scheme: 'censored', lower: 0 }],
])('the prompts of %s put the right answers first for %s', async (method, file, expected) => {
  expect(await acceptAll(method, example(file))).toEqual({ method, ...expected });
});
