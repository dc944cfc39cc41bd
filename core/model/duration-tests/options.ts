/** Options that the two tests on durations share. */
import * as z from 'zod';
import { expression } from '../options';

export const covariateList = z.array(expression).max(50).default([]);

export const timeUnit = z
  .number()
  .min(0)
  .optional()
  .describe(
    'The step to which event times, and not the follow-up, were rounded, or 0 for none. Detected if not stated.',
  );

export const powerSamples = z
  .int()
  .min(20)
  .max(100_000)
  .optional()
  .describe(
    "Reports the test's power on these rows, from this many simulated samples for each size of departure.",
  );
