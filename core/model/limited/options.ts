/** Censoring and truncation limits: the options that state them. */
import * as z from 'zod';
import { InputError } from '../../errors';
import { expression } from '../options';

export const limit = z.union([z.number(), expression]);
export type Limit = z.output<typeof limit>;
export type Side = 'lower' | 'upper';
export const SIDES: Side[] = ['lower', 'upper'];

export const scheme = z
  .enum(['censored', 'truncated'])
  .default('censored')
  .describe('Whether a value beyond a limit is recorded as the limit, or its row is absent.');

/** The columns among some limits, for the list of what an analysis uses. */
export const limitColumns = (...limits: (Limit | undefined)[]): string[] =>
  limits.filter((item) => typeof item === 'string');

/** The side of the one limit that Powell's estimators take. `needs` names the estimator, with its verb. */
export function onlySide({ lower, upper }: Partial<Record<Side, Limit>>, needs: string): Side {
  if ((lower === undefined) !== (upper === undefined)) return lower === undefined ? 'upper' : 'lower';
  throw new InputError(
    `${needs} exactly one limit.`,
    'Give either "lower" or "upper". If the outcome has both, use the method "tobit": ignoring one would bias the estimates.',
    { option: 'upper' },
  );
}
