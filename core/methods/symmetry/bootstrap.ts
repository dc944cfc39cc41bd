import { leastSquares } from '../../estimators/least-squares';
import { type Dominance, symmetryStatistics } from '../../estimators/limited/dominance';
import {
  isInformative,
  PowellFitter,
  type PowellModel,
  trimmedResidual,
} from '../../estimators/limited/powell';
import type { Kernel } from '../../model/method';

/**
 * The trimmed residuals in whole multiples of `grain`, and NaN where a row is not informative.
 * Residuals that are equal or opposite but for rounding then tie exactly.
 */
export function gridResiduals(
  y: Float64Array,
  index: Float64Array,
  truncated: boolean,
  grain: number,
  residuals: Float64Array = new Float64Array(y.length),
): Float64Array {
  for (let i = 0; i < y.length; i++) {
    const residual = trimmedResidual(y[i], index[i]);
    residuals[i] =
      isInformative(y[i], index[i], truncated) && index[i] >= grain
        ? Math.sign(residual) * Math.round(Math.abs(residual) / grain)
        : NaN;
  }
  return residuals;
}

/** The informative rows alone, in the order of `dominance.rows`. */
export interface WildInput {
  model: PowellModel;
  y: Float64Array;
  index: Float64Array;
  coefficients: Float64Array;
  dominance: Dominance;
  grain: number;
  replications: number;
  /** Replicates to a task. */
  batch: number;
}

export const wildBootstrap: Kernel<WildInput, number[]> = {
  id: 'symmetry',
  setup({ model, y, index, coefficients, dominance, grain, replications, batch }, { stream }) {
    const fitter = new PowellFitter(model);
    const flipped = new Float64Array(y.length);
    const refitted = new Float64Array(y.length);
    const spaces = Array.from({ length: batch }, () => new Float64Array(y.length));
    const replicate = (number: number, residuals: Float64Array): Float64Array => {
      const random = stream(number);
      for (let i = 0; i < y.length; i++)
        flipped[i] = random.bits() >>> 31 ? y[i] : Math.max(2 * index[i] - y[i], 0);
      const fit = fitter.fit(flipped, coefficients, undefined, refitted);
      // With no informative rows the statistic is NaN, which counts as a failure.
      return fit ? gridResiduals(flipped, fit.index, model.truncated, grain, residuals) : new Float64Array();
    };
    return (task) => {
      const count = Math.min(batch, replications - task * batch);
      return symmetryStatistics(
        dominance,
        Array.from({ length: count }, (_, k) => replicate(task * batch + k, spaces[k])),
      );
    };
  },
};

/** Each resample starts from its own least squares, as the estimate does: from the estimate it would stay too near. */
export const pairsBootstrap: Kernel<{ model: PowellModel; y: Float64Array }, Float64Array | undefined> = {
  id: 'symmetry-pairs',
  setup({ model, y }) {
    const fitter = new PowellFitter(model);
    const counts = new Int32Array(y.length);
    const target = y.map((value) => value - model.offset);
    return (_, random) => {
      random.resample(counts);
      const weights = new Float64Array(counts);
      const fit = fitter.fit(y, leastSquares(model.x, target, weights), weights);
      return fit?.identified ? fit.coefficients : undefined;
    };
  },
};
