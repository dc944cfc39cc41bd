/** The analysis that several methods for a duration lead on to. */
import type { NextStep } from '../../report/result';
import { DIRECTIONS } from '../sensitivity/options';

/** The user's options, of whichever method. Those that are not named here have no bearing on the step. */
export interface DurationModel {
  time: string;
  event: string;
  regressors?: readonly string[];
  covariates?: readonly string[];
  strata?: readonly string[];
  dropout?: string;
  censoringPoint?: string;
  entry?: string;
  weight?: string;
  cluster?: string;
}

/**
 * Where to go when independent censoring is in doubt. There is no step with late entry, which no such analysis takes.
 * `rejected` is the direction that a test of the censoring points found: they then no longer mark independent rows.
 */
export function sensitivityStep(model: DurationModel, rejected?: 'positive' | 'negative'): NextStep[] {
  if (model.entry !== undefined) return [];
  const { time, event, dropout, censoringPoint, weight, cluster } = model;
  const options = {
    time,
    event,
    regressors: [...new Set([...(model.regressors ?? []), ...(model.covariates ?? [])])],
    strata: model.strata,
    weight,
    cluster,
    ...(rejected ? { copula: 'frank', tau: DIRECTIONS[rejected].value } : { dropout, censoringPoint }),
  };
  // The palette asks for what is left out.
  const given = Object.entries(options).filter(([, value]) => value !== undefined && value.length > 0);
  return [
    {
      label: 'See what survives dependent censoring',
      analysis: { method: 'hazard-sensitivity', ...Object.fromEntries(given) },
    },
  ];
}
