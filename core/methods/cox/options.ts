import * as z from 'zod';
import { entry, event, strataOption, time } from '../../model/duration-options';
import type { OptionsOf } from '../../model/method';
import { regressorList } from '../../model/options';
import { askColumns, asked } from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { clusterOption, weight } from '../../model/sampling';

export const options = {
  time,
  event,
  entry,
  regressors: asked(
    regressorList.min(1).describe(`${regressorList.description} The verdict speaks of the first.`),
    askColumns({
      title: 'Which columns are the regressors? Text columns become dummies.',
      role: ROLES.regressor,
      atLeast: 1,
    }),
  ),
  strata: strataOption('Each combination of these has a baseline hazard of its own.'),
  weight,
  cluster: clusterOption('Errors and tests allow for any dependence among rows with the same value.'),
  ties: z
    .enum(['efron', 'breslow'])
    .default('efron')
    .describe("The rule for tied events. Stata and SAS use Breslow's by default."),
};

export type Options = OptionsOf<typeof options>;
