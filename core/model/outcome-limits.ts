/** Censoring and truncation limits: their options, their prompts, and the check of the data against them. */
import * as z from 'zod';
import type { Frame } from '../data/frame';
import type { ColumnSummary } from '../data/summary';
import { InputError } from '../errors';
import { tied } from '../numeric/ties';
import { extent, tabulate, which } from '../numeric/vector';
import { formatPercent } from '../report/format';
import { counted, quoted } from '../words';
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

export interface Bounded {
  /** With values that differ from a limit only by rounding set to it. */
  values: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
}

export function readBounded(frame: Frame, source: string, limits: Partial<Record<Side, Limit>>): Bounded {
  const [lower, upper] = [frame.limit(limits.lower ?? -Infinity), frame.limit(limits.upper ?? Infinity)];
  const crossed = which(frame.size, (i) => lower[i] >= upper[i]);
  if (crossed.length > 0) {
    throw frame.fault(
      crossed,
      (place) => `The lower limit of ${quoted(source)} is not below its upper limit on ${place}.`,
      'Check that the two are not swapped.',
      { option: 'lower' },
    );
  }
  const raw = frame.numbers(source);
  return {
    values: tabulate(frame.size, (i) =>
      tied(raw[i], lower[i]) ? lower[i] : tied(raw[i], upper[i]) ? upper[i] : raw[i],
    ),
    lower,
    upper,
  };
}

/** Refuses a limit that rows pile up just short of: they would be taken for ordinary values. */
export function refuseNearMiss(
  values: Float64Array,
  source: string,
  side: Side,
  stated: Limit | undefined,
): void {
  if (typeof stated !== 'number') return;
  const [least, greatest] = extent(values);
  const edge = side === 'lower' ? least : greatest;
  const pile = which(values.length, (i) => values[i] === edge).length;
  if (
    edge === stated ||
    pile < Math.max(3, values.length / 100) ||
    Math.abs(edge - stated) > 1e-3 * (greatest - least) ||
    Number.isInteger(edge)
  )
    return;
  throw new InputError(
    `No value of ${quoted(source)} is at the ${side} limit ${stated}, but ${counted(pile, 'row')} are at ${edge}.`,
    'Give the limit with all its digits.',
    { option: side, suggestion: String(edge) },
  );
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
