/** The options that the analyses of dependent censoring share. */
import * as z from 'zod';
import { FAMILIES, type FamilyName } from '../../estimators/sensitivity/copulas';
import { expression } from '../options';

export function copulaOption(usual: FamilyName): z.ZodDefault<z.ZodEnum<{ [Name in FamilyName]: Name }>> {
  return z
    .enum(Object.keys(FAMILIES) as FamilyName[])
    .default(usual)
    .describe('The family of the dependence between duration and censoring.');
}

/** Independence, then two ranges that grow from it to `from` and `to` times 0.2 and 0.5. */
const growingRanges = (from: -1 | 0, to: 0 | 1): number[][] =>
  [0, 0.2, 0.5].map((size) => [from * size + 0, to * size]);

export const DIRECTIONS = {
  positive: { value: growingRanges(0, 1) },
  negative: { value: growingRanges(-1, 0) },
  either: { value: growingRanges(-1, 1) },
};

export function tauOption(byDefault: string): z.ZodOptional<z.ZodArray<z.ZodArray<z.ZodNumber>>> {
  return z
    .array(z.array(z.number()).length(2))
    .min(1)
    .max(20)
    .optional()
    .describe(`Ranges of Kendall's τ. By default ${byDefault}.`);
}

export const dropout = expression
  .optional()
  .describe(
    'True on the censored rows whose censoring may be dependent. By default every censored row, less those at their "censoringPoint" or at a common end of follow-up.',
  );

export const censoringPoint = expression
  .optional()
  .describe('When follow-up was planned to end. A row that is censored there is no dropout.');

export const quantileTies = z
  .enum(['spread', 'step'])
  .optional()
  .describe(
    'Whether tied events are spread evenly since the previous distinct time, or left as a step. By default they are spread where one time has more than √n/4 events.',
  );
