/** What one would have estimated without the method. */
import { inUserUnits } from '../../data/design';
import type { Frame } from '../../data/frame';
import { errorModel } from '../../estimators/least-squares';
import { fitLimitedNormal } from '../../estimators/limited/limited-normal';
import { fitGmm, MomentFailure, type MomentFit } from '../../estimators/moments/gmm';
import { FRESH } from '../../estimators/moments/kinds';
import { MomentSystem } from '../../estimators/moments/system';
import { subsample } from '../../estimators/moments/weighting';
import { pickSampling } from '../../estimators/sampling';
import { estimateRows } from '../../model/inference';
import { normalRows } from '../../model/limited/normal-fit';
import { pickRows } from '../../numeric/tall';
import { gather, which } from '../../numeric/vector';
import type { EstimateRow } from '../../report/result';
import { explainFailure, type Model, type Specification } from './model';
import type { Options } from './options';
import { contrasts } from './restrictions';
import type { Samples } from './samples';

export function momentRows(
  estimator: string,
  model: Model,
  { point, covariance }: MomentFit,
  level: number,
): EstimateRow[] {
  return estimateRows(
    estimator,
    model.terms,
    ...inUserUnits({ toUser: contrasts(model, point.length) }, point, covariance),
    level,
  );
}

/** Whether the outcome is the limited column, or its logarithm or root: then the function that takes one to the other. */
function transformOf(
  outcome: string,
  limited: string,
  frame: Frame,
): ((value: number) => number) | undefined {
  if (outcome === limited) return (value) => value;
  const node = frame.dataset.parse(outcome);
  if (node.kind !== 'call' || node.args[0]?.kind !== 'name' || node.args[0].name !== limited)
    return undefined;
  const transform = node.name === 'log' ? Math.log : node.name === 'sqrt' ? Math.sqrt : undefined;
  return transform && ((value) => (value < 0 ? -Infinity : transform(value)));
}

/** Tobit applies to one regression, without instruments, in which only the outcome is limited. */
function tobitRows(
  frame: Frame,
  { equations, moments }: Specification,
  model: Model,
  { kinds, limited, labelled }: Samples,
  options: Options,
): EstimateRow[] {
  const truncated = options.scheme === 'truncated';
  const plain =
    equations.length === 1 && !equations[0].instruments && moments.length === 0 && limited.length === 1;
  const transform = plain ? transformOf(equations[0].outcome, limited[0].source, frame) : undefined;
  if (!transform) return [];
  // Rows beyond the limits count as censored where it is not known which other rows came with them.
  const rows = which(kinds.length, (i) => (kinds[i] & FRESH) === 0 || (!labelled && !truncated));
  const [y, lower, upper] = [limited[0].values, limited[0].lower, limited[0].upper].map((values) =>
    gather(values, rows).map(transform),
  );
  const clamped = y.map((value, i) => Math.min(Math.max(value, lower[i]), upper[i]));
  const sampling = pickSampling(model, rows);
  const fit = fitLimitedNormal(
    pickRows(model.designs[0].x, rows),
    { y: clamped, lower, upper, truncated },
    errorModel(sampling),
    sampling.weight,
  );
  if (!fit)
    frame.dataset.notes.info('The normal MLE on the master sample did not converge, and is left out.');
  return fit ? normalRows(truncated, model.designs[0], fit, options.level) : [];
}

export function comparisonRows(
  frame: Frame,
  specification: Specification,
  model: Model,
  samples: Samples,
  gmm: MomentFit,
  options: Options,
): EstimateRow[] {
  if (samples.weighting.names.length === 0) return [];
  const { notes } = frame.dataset;
  const started = { ...model, start: gmm.point.slice(0, model.start.length) };
  const on = (estimator: string, keep: (kind: number) => boolean): EstimateRow[] => {
    try {
      return momentRows(estimator, model, fitGmm(new MomentSystem(started, subsample(keep))), options.level);
    } catch (error) {
      if (!(error instanceof MomentFailure)) throw error;
      notes.info(
        `The ${estimator} estimate is left out. On its rows alone: ${explainFailure(error, model).problem.cause}`,
      );
      return [];
    }
  };
  if (!samples.labelled)
    notes.info(
      'The rows are not labelled, so the naive fit uses all that are not known to be refreshment rows, and there is no refreshment-only fit.',
    );
  return [
    ...on('naive', (kind) => (kind & FRESH) === 0),
    ...tobitRows(frame, specification, model, samples, options),
    ...(samples.labelled ? on('refreshment-only', (kind) => (kind & FRESH) !== 0) : []),
  ];
}

/** How the combined estimate of one term compares with the naive and the refreshment-only ones. */
export interface Gain {
  term: string;
  naiveError?: number;
  /** The same in units of the combined estimate's standard error. */
  naiveErrorInStdErrors?: number;
  /** The refreshment-only standard error over the combined one. */
  precisionGain?: number;
}

export function gainsOf(combined: EstimateRow[], others: EstimateRow[]): Gain[] {
  const [naive, alone] = ['naive', 'refreshment-only'].map((name) =>
    others.filter(({ estimator }) => estimator === name),
  );
  if (naive.length + alone.length === 0) return [];
  return combined.map(({ term = '', estimate, stdError }, k) => {
    const naiveError = naive[k] && Number(naive[k].estimate) - Number(estimate);
    return {
      term,
      naiveError,
      naiveErrorInStdErrors: naiveError && naiveError / Number(stdError),
      precisionGain: alone[k] && Number(alone[k].stdError) / Number(stdError),
    };
  });
}
