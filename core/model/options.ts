/** Options that several methods share. */
import * as z from 'zod';
import { WHITESPACE } from '../data/spelling';
import { limits } from '../limits';

/** A column or an expression. The mark reaches the JSON Schema, where the editor finds what to complete. */
export const expression = z.string().min(1).meta({ censtatExpression: true });

const code = z.union([z.string(), z.number()]);

export const dataFile = z.strictObject({
  file: z.string().min(1).describe('The data file, relative to the config.'),
  delimiter: z
    .union([
      z
        .string()
        .length(1)
        .regex(/[^"\r\n]/),
      z.literal(WHITESPACE),
    ])
    .optional()
    .meta({
      description:
        'The character between fields, or "whitespace" for aligned columns. Detected if not stated.',
      examples: [',', ';', '\t', '|', WHITESPACE],
    }),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark. Detected if not stated.'),
  encoding: z
    .string()
    .optional()
    .meta({
      description: 'The text encoding. Detected if not stated.',
      examples: ['utf-8', 'utf-16le', 'windows-1252'],
    }),
  missing: z
    .union([code, z.array(code), z.record(z.string(), z.union([code, z.array(code)]))])
    .optional()
    .describe(
      'Codes for a missing value. By column, as {"stage": [99]} with "*" for every column, they add to the defaults. One list for the file adds to them in number columns, and replaces them in text columns.',
    ),
  skipRows: z
    .int()
    .min(0)
    .optional()
    .describe('Lines above the header, empty ones included. Detected if not stated.'),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe("A workbook's sheet or a transport file's data set, by name or by number from 1."),
  dateOrder: z
    .enum(['day-first', 'month-first'])
    .optional()
    .describe('How to read a date such as 01/02/2024.'),
  latestYear: z
    .int()
    .min(1000)
    .max(9999)
    .optional()
    .describe('The last year that a year of two digits can mean. 2068 if not stated.'),
});

export const dataSource = z.union([z.string().min(1), dataFile]);
export type DataSource = z.output<typeof dataSource>;

export const commonOptions = {
  name: z.string().min(1).optional().describe("Names the result. By default the method's name."),
  where: expression.optional().describe("Keeps the rows where this is true, after the file's own condition."),
  level: z
    .number()
    .min(0.5)
    .lt(1)
    .default(0.95)
    .describe('The confidence level. Tests are judged at 1 minus this.'),
};

export function replicationsOption(
  least: number,
  usual: number,
  description = 'Bootstrap replications.',
): z.ZodDefault<z.ZodInt> {
  return z.int().min(least).max(limits.replications).default(usual).describe(description);
}

export const replications = replicationsOption(1, 999);

/** Fewer replications than this give no usable variance. */
export const LEAST_REPLICATIONS = 19;

export const intercept = z.boolean().default(true).describe('Whether the regressors get an intercept.');

export const outcome = expression.describe('The censored or truncated outcome.');
export const regressorList = z
  .array(expression)
  .describe(
    'Text columns and factor(x) expand to dummies, spline(x, k) to a curve, and a:b to an interaction.',
  );
export const regressors = regressorList.default([]);
