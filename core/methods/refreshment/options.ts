import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import { dataSource, expression, intercept, regressorList, regressors } from '../../model/options';
import { limit, scheme } from '../../model/limited/options';
import { clusterOption, weight } from '../../model/sampling';

const instruments = regressorList
  .optional()
  .describe('The whole list, exogenous regressors included. By default the regressors.');

const equation = z.strictObject({
  name: z.string().min(1).optional().describe('Goes in front of its terms. By default the outcome.'),
  outcome: expression.describe('The outcome.'),
  regressors,
  instruments,
  intercept,
});

export const options = {
  outcome: expression
    .optional()
    .describe('The outcome of a linear model. With no regressors, its mean is estimated.'),
  regressors,
  instruments,
  intercept,
  equations: z.array(equation).max(50).default([]).describe('Several linear equations, estimated jointly.'),
  moments: z
    .array(expression)
    .max(500)
    .default([])
    .describe(
      'Expressions in columns and parameters whose mean is zero. Beside an equation they are stacked on it.',
    ),
  parameters: z
    .record(z.string(), z.number())
    .default({})
    .describe('The parameters of "moments", with their starting values.'),
  scheme,
  limits: z
    .record(
      expression,
      z.strictObject({
        lower: limit.optional().describe('The lower limit.'),
        upper: limit.optional().describe('The upper limit.'),
      }),
    )
    .default({})
    .describe(
      "The master sample's limits, by column. With none, this is ordinary GMM and empirical likelihood.",
    ),
  refreshment: z
    .union([expression, z.strictObject({ data: dataSource.describe('A file with the same columns.') })])
    .optional()
    .describe('True on the refreshment rows, or a second file that holds them.'),
  refreshmentShare: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe('For truncated data whose rows are not labelled: the share that are refreshment rows.'),
  cluster: clusterOption(
    "GMM's weight matrix and errors allow for any dependence among rows with the same value.",
  ),
  weight,
  restrictions: z
    .array(z.string().min(1))
    .max(500)
    .default([])
    .describe('Equations in the parameters, tested jointly, such as "educ = 2 * exper".'),
  intervals: z
    .enum(['wald', 'likelihood-ratio', 'distance-metric'])
    .default('wald')
    .describe('Besides the Wald intervals, those from inverting this test.'),
  intervalTerms: z
    .array(z.string())
    .optional()
    .describe('The terms that get those intervals. By default all.'),
  cdf: expression
    .optional()
    .describe(
      'The variable whose target and realised cdfs are estimated. By default the first with a limit.',
    ),
  cdfAt: z
    .array(z.number())
    .min(1)
    .max(1000)
    .optional()
    .describe('Where to evaluate them. By default at some sixty quantiles.'),
};

export type Options = OptionsOf<typeof options>;
export type Equation = z.output<typeof equation>;
