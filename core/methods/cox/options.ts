import * as z from 'zod';
import { entry, event, strataOption, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { regressorList } from '../../model/options';
import { clusterOption, weight } from '../../model/sampling';

export const options = {
  time,
  event,
  entry,
  regressors: regressorList.min(1).describe(`${regressorList.description} The verdict speaks of the first.`),
  strata: strataOption('Each combination of these has a baseline hazard of its own.'),
  weight,
  cluster: clusterOption('Errors and tests allow for any dependence among rows with the same value.'),
  ties: z
    .enum(['efron', 'breslow'])
    .default('efron')
    .describe("The rule for tied events. Stata and SAS use Breslow's by default."),
};

export type Options = OptionsOf<typeof options>;
