import * as z from 'zod';
import { event, strataOption, time } from '../../model/durations/options';
import type { OptionsOf } from '../../model/method';
import { expression, regressors } from '../../model/options';
import { clusterOption, weight } from '../../model/sampling';
import { censoringPoint, copulaOption, dropout, tauOption } from '../../model/sensitivity/options';

export const options = {
  time,
  event,
  regressors,
  dropout,
  censoringPoint,
  copula: copulaOption('frank'),
  tau: tauOption('[[-0.5, 0.5]] for Frank, and [[0, 0.5]] for Clayton and Gumbel'),
  by: expression
    .optional()
    .describe('A regressor with two values, such as the arm of a trial. Each value gets its own τ.'),
  strata: strataOption('Categories that each have their own baseline hazards, of the event and of dropout.'),
  cluster: clusterOption('Rows with the same value may be dependent. Errors are then robust ones.'),
  weight,
  ties: z
    .enum(['efron', 'breslow'])
    .default('efron')
    .describe(
      'Whether tied times are put in some order, which agrees with Efron at τ = 0, or share one jump, which shrinks coefficients on coarse times.',
    ),
};

export type Options = OptionsOf<typeof options>;
