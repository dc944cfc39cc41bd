/** The options that describe a sample of durations. */
import * as z from 'zod';
import { expression } from '../options';

export const time = expression.describe('The observed duration: until the event, or until censoring.');

export const event = expression.describe(
  '1, true or yes where the event was seen; 0, false or no where the row is censored.',
);

export const entry = expression
  .optional()
  .describe('Late entry, or the start of a spell: a row is at risk after this time, up to its own.');

export function strataOption(description: string): z.ZodDefault<z.ZodArray<z.ZodString>> {
  return z.array(expression).max(50).default([]).describe(description);
}
