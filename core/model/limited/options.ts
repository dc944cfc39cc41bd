/** Censoring and truncation limits: their options and their prompts. */
import * as z from 'zod';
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
