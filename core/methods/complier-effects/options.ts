import * as z from 'zod';
import { event, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, LEAST_REPLICATIONS, replicationsOption } from '../../model/options';
import { clusterOption, weight } from '../../model/sampling';
import { covariateList } from '../../model/duration-tests/options';

export const options = {
  time,
  event,
  treatment: expression.describe('The treatment that was taken, with two values.'),
  instrument: expression.describe(
    'With two values. It moves the treatment one way only, and affects the duration in no other way.',
  ),
  covariates: covariateList.describe(
    'Categories within which the instrument is as good as random, and censoring independent.',
  ),
  at: z
    .array(z.number())
    .max(100)
    .optional()
    .describe('Times at which to compare survival. By default a few up to the horizon.'),
  horizon: z
    .number()
    .gt(0)
    .optional()
    .describe("Restricted means run to this time. By default a round one within every group's follow-up."),
  weight,
  cluster: clusterOption('Rows with the same value are resampled together.'),
  replications: replicationsOption(LEAST_REPLICATIONS, 999),
};

export type Options = OptionsOf<typeof options>;
