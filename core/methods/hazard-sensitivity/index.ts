import { readDurations } from '../../model/durations/sample';
import { defineMethod } from '../../model/method';
import { readDropouts } from '../../model/sensitivity/dropouts';
import { planTaus } from '../../model/sensitivity/taus';
import { findings, withoutRegressors } from './findings';
import { fit } from './fit';
import { options } from './options';

export const hazardSensitivity = defineMethod({
  id: 'hazard-sensitivity',
  title: 'Hazard ratios under dependent censoring',
  command: { id: 'hazardSensitivity', title: 'Hazard Ratios under Dependent Censoring' },
  summary: "Shows how far a Cox model's hazard ratios survive dependence between duration and dropout.",
  citation:
    'Chen, Y.-H. (2010). Semiparametric marginal regression analysis for dependent competing risks under an assumed copula. Journal of the Royal Statistical Society, Series B 72, 235–251.',
  options,
  givesModel: true,
  refuses: {
    entry:
      "The copula needs each row's whole hazard from time zero, and leaving the entry out would bias the result. " +
      '"cox" takes late entry and spells, under independent censoring.',
  },
  run(context, given) {
    const plan = planTaus(given, [[given.copula === 'frank' ? -0.5 : 0, 0.5]]);
    const durations = readDurations(context, given, [given.by, ...given.regressors]);
    if (given.regressors.length === 0) return withoutRegressors(durations, plan, given);
    const fitted = fit(context, durations, readDropouts(durations, given), plan, given);
    return findings(fitted, given, context.notes);
  },
});
