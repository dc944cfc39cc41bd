/** The assumptions that can be checked, and the analysis that tests each. */
import type { Frame } from '../../data/frame';
import type { Analysis } from '../../model/method';
import { listed } from '../../words';
import { durationModel, heldFixed } from './model';
import type { Options } from './options';

export interface Assumption {
  name: string;
  /** The kind of model that rests on it. */
  of: 'time' | 'outcome';
  /** What follows if it is rejected, and if it is not. By default the test's own verdict says what it leaves open. */
  ifRejected: string;
  ifKept?: string;
  /** The analysis, or what data it would take. */
  test: Analysis | string;
  /** Which of its tests decides, where the analysis has no conclusion of its own on this. */
  by?: string;
}

function lacking(needs: Record<string, unknown>): string | undefined {
  const absent = Object.keys(needs).filter((need) => needs[need] === undefined);
  return absent.length > 0 ? `It would take ${listed(absent)}.` : undefined;
}

export function assumptionsOf(frame: Frame, options: Options): Assumption[] {
  const { time, censoringPoint, entry, weight, cluster, treatment, instrument } = options;
  const { outcome, scheme, lower, upper, regressors, replications } = options;
  const model = durationModel(frame, options);
  const { strata, covariates } = heldFixed(frame, options);
  const sample = { time, entry, weight, cluster, replications };
  const { event } = model;
  const limited = { outcome, scheme, lower, upper, regressors, weight, cluster, replications };
  const noOutcome = lacking({
    'an outcome that is censored or truncated at one fixed limit': outcome && (lower ?? upper),
  });
  const normal = (name: string, by: string): Assumption => ({
    name,
    of: 'outcome',
    ifRejected: "Tobit's estimates are biased. Powell's estimators do without it.",
    ifKept: 'No departure was found, though a small one could be missed.',
    test: { method: 'tobit', ...limited },
    by,
  });
  return [
    {
      name: 'Independent censoring',
      of: 'time',
      ifRejected:
        'Kaplan-Meier, Cox and censored regressions may be biased. A sensitivity analysis shows what survives.',
      test: lacking({
        'a duration': time,
        "every row's censoring point, such as the time from its start to the end of the study":
          censoringPoint,
      }) ?? {
        method: 'censoring-independence',
        ...sample,
        censoringPoint,
        event: options.event,
        strata,
        covariates,
      },
    },
    {
      name: 'Exogenous treatment',
      of: 'time',
      ifRejected:
        'Differences in survival by treatment need not be its effects. Estimate the effect on compliers instead.',
      test: lacking({
        'a duration with its event indicator': time && event,
        'a treatment': treatment,
        'an instrument, such as a random offer': instrument,
      }) ?? {
        method: 'exogeneity',
        ...sample,
        event,
        treatment,
        instrument,
        covariates: [...strata, ...covariates].filter(
          (source) => source !== treatment && source !== instrument,
        ),
      },
    },
    {
      name: 'Symmetric errors',
      of: 'outcome',
      ifRejected:
        "Neither tobit nor Powell's least squares can be relied on. Quantile regression does without it.",
      test: noOutcome ?? { method: 'symmetry', ...limited },
    },
    {
      name: 'Proportional hazards',
      of: 'time',
      ifRejected: 'Some hazard ratios are only averages over time. Strata or restricted means do without it.',
      ifKept: 'No drift in the hazard ratios was found, though a small one could be missed.',
      test: lacking({
        'a duration with its event indicator': time && event,
        'a treatment or other regressors': model.regressors[0],
      }) ?? { method: 'cox', ...model },
    },
    ...(noOutcome
      ? []
      : [normal('Normal errors', 'normality'), normal('Constant variance', 'constant-variance')]),
  ];
}
