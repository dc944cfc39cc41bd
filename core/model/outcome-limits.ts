/** Censoring and truncation limits: their options and their prompts. */
import * as z from 'zod';
import type { ColumnSummary } from '../data/summary';
import { formatPercent } from '../report/format';
import { expression } from './options';
import {
  type Answers,
  askChoice,
  asked,
  type Choice,
  describeColumn,
  type PromptFor,
  typedNumber,
} from './prompts';

export const limit = z.union([z.number(), expression]);
export type Limit = z.output<typeof limit>;
export type Side = 'lower' | 'upper';
export const SIDES: Side[] = ['lower', 'upper'];

export const schemePrompt = askChoice('What happens to a value beyond the limit?', [
  { label: 'Censored', description: 'it is recorded as the limit', value: 'censored' },
  { label: 'Truncated', description: 'its row is not in the file', value: 'truncated' },
]);

export const scheme = asked(
  z
    .enum(['censored', 'truncated'])
    .default('censored')
    .describe('Whether a value beyond a limit is recorded as the limit, or its row is absent.'),
  schemePrompt,
);

/** The columns among some limits, for the list of what an analysis uses. */
export const limitColumns = (...limits: (Limit | undefined)[]): string[] =>
  limits.filter((item) => typeof item === 'string');

/** Choices of one limit for a column, with the pile-ups at its extremes first. */
export function limitChoices(
  column: ColumnSummary | undefined,
  sides: Side[],
  answer: (side: Side, limit: Limit) => Answers,
  someRowsExempt = false,
): Choice[] {
  const label = (side: Side): string => (side === 'lower' ? 'Lower limit' : 'Upper limit');
  const { pileUps = [], spike } = column?.numbers ?? {};
  const piles = [...pileUps, ...(someRowsExempt && spike ? [spike] : [])].filter(({ side }) =>
    sides.includes(side),
  );
  const range = column?.numbers && `the values run from ${column.numbers.min} to ${column.numbers.max}`;
  return [
    ...piles.map(({ side, value, share }) => ({
      label: `${label(side)} ${value}`,
      description: `${formatPercent(share)} of rows pile up there`,
      answer: answer(side, value),
    })),
    ...sides.map((side) => ({
      ...typedNumber(`${label(side)}: type a number…`, `The ${side} limit`, (value) => answer(side, value)),
      description: range,
    })),
  ];
}

export function limitColumnChoices(
  columns: readonly ColumnSummary[],
  except: unknown,
  side: Side,
  answer: (side: Side, limit: Limit) => Answers,
): Choice[] {
  return columns
    .filter(({ name, type }) => type === 'number' && name !== except)
    .map((column) => ({
      ...describeColumn(column),
      label: `Each row's ${side} limit in ${column.name}`,
      answer: answer(side, column.name),
    }));
}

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
