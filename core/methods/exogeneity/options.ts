import * as z from 'zod';
import { entry, event, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, replications } from '../../model/options';
import { clusterOption, weight } from '../../model/sampling';
import { covariateList, powerSamples, timeUnit } from '../../model/duration-tests/options';

export const options = {
  time,
  event,
  treatment: expression.describe('The treatment, in categories.'),
  instrument: expression.describe(
    'In categories. It shifts the treatment, and affects the duration in no other way.',
  ),
  covariates: covariateList.describe(
    'Columns to hold fixed, continuous or not. bin(x, k) cuts x into k groups, and makes x a covariate.',
  ),
  entry,
  weight,
  cluster: clusterOption('The adjusted test allows for any dependence among rows with the same value.'),
  timeUnit,
  bootstrap: z
    .enum(['A', 'B'])
    .default('A')
    .describe("A draws censoring times afresh. B keeps what is known of each row's own."),
  weights: z
    .enum(['equal', 'share'])
    .default('equal')
    .describe('How the Cramér–von Mises statistic weighs the groups of covariates and instrument.'),
  trim: z.number().min(0).max(0.99).default(0).describe('Ranks above 1 minus this are left out.'),
  ranks: z
    .enum(['interpolated', 'step'])
    .default('interpolated')
    .describe("Interpolated ranks keep the test's power when times are tied. Step ranks are the paper's."),
  replications,
  powerSamples,
};

export type Options = OptionsOf<typeof options>;
