import * as z from 'zod';
import { event, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, intercept, regressors, replications } from '../../model/options';
import {
  censoringPoint,
  copulaOption,
  dropout,
  quantileTies,
  tauOption,
} from '../../model/sensitivity/options';

const pair = z.array(z.number()).length(2);

export const options = {
  time,
  event,
  regressors,
  intercept,
  by: expression.optional().describe('One model for each level, which borrows a little from the others.'),
  quantiles: z
    .array(z.number().gt(0).lt(1))
    .min(1)
    .max(20)
    .default([0.5])
    .describe('The quantiles of the duration to model.'),
  dropout,
  censoringPoint,
  copula: copulaOption('clayton'),
  tau: tauOption('[[0, 0], [0, 0.2], [0, 0.5]]; the Nelsen families have no default'),
  ties: quantileTies,
  bandwidth: z
    .array(z.number().gt(0))
    .optional()
    .describe('One for each continuous regressor. By default 2·n^(-1/(p+3))·√12·sd.'),
  region: z
    .array(pair)
    .optional()
    .describe(
      'For each continuous regressor, where the model must hold. By default from its 10th to its 90th percentile.',
    ),
  estimator: z
    .enum(['copula-graphic', 'plug-in'])
    .default('copula-graphic')
    .describe("At τ = 0 the first is Kaplan-Meier's. The paper's tests use the second."),
  rule: z
    .enum(['union', 'min-criterion', 'min-studentized'])
    .default('union')
    .describe('At which τ of a range a coefficient vector must pass: any, or the one that fits it best.'),
  critical: z.enum(['bootstrap', 'normal']).default('bootstrap').describe('Where critical values come from.'),
  detrend: z
    .boolean()
    .default(true)
    .describe('Levels each kernel window with a pilot slope, which removes most of the smoothing bias.'),
  points: z
    .array(z.array(z.number()))
    .max(10_000)
    .default([])
    .describe('Coefficient vectors to test, intercept first.'),
  sets: z
    .boolean()
    .default(true)
    .describe('Whether to search for the sets. Without them only "points" are tested, which is much faster.'),
  at: z
    .record(expression, z.union([z.number(), z.string()]))
    .default({})
    .describe(
      'Values of the regressors at which to draw the survival bounds. By default their medians and commonest levels.',
    ),
  replications,
};

export type Options = OptionsOf<typeof options>;
