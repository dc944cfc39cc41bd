import { leastSquares } from '../../estimators/least-squares';
import { type Dominance, symmetryStatistics } from '../../estimators/limited/dominance';
import { type Direction, marginalSymmetry } from '../../estimators/limited/marginal';
import {
  isInformative,
  PowellFitter,
  type PowellModel,
  trimmedResidual,
} from '../../estimators/limited/powell';
import { type Clusters, weighted } from '../../estimators/sampling';
import type { Kernel } from '../../model/method';
import type { Random } from '../../numeric/random';
import { gather } from '../../numeric/vector';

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

/** The informative rows alone. */
export interface WildInput {
  model: PowellModel;
  y: Float64Array;
  index: Float64Array;
  coefficients: Float64Array;
  grain: number;
  clusters?: Clusters;
}

/** Gives each row's residual, or each cluster's, a random sign, and fits again. Undefined if that fit fails. */
function wildReplicates({
  model,
  y,
  index,
  coefficients,
  grain,
  clusters,
}: WildInput): (
  random: Random,
  residuals: Float64Array,
) => { residuals: Float64Array; index: Float64Array } | undefined {
  const fitter = new PowellFitter(model);
  const flipped = new Float64Array(y.length);
  const refitted = new Float64Array(y.length);
  const kept = new Uint8Array(clusters?.count ?? y.length);
  return (random, residuals) => {
    for (let unit = 0; unit < kept.length; unit++) kept[unit] = random.bits() >>> 31;
    for (let i = 0; i < y.length; i++)
      flipped[i] = kept[clusters ? clusters.codes[i] : i] ? y[i] : Math.max(2 * index[i] - y[i], 0);
    const fit = fitter.fit(flipped, coefficients, undefined, refitted);
    return (
      fit && {
        residuals: gridResiduals(flipped, fit.index, model.truncated, grain, residuals),
        index: fit.index,
      }
    );
  };
}

/** The index in whole multiples of `grain`, in place, so that rows that differ only by rounding tie. */
export function gridIndex(index: Float64Array, grain: number): Float64Array {
  for (let i = 0; i < index.length; i++) index[i] = Math.round(index[i] / grain);
  return index;
}

/** The rows are in the file's order, so that the draws do not depend on how the regressors are written. */
export const marginalBootstrap: Kernel<WildInput & { directions: Direction[] }, number> = {
  id: 'symmetry-marginal',
  setup(input) {
    const { y, grain, directions, model } = input;
    const replicate = wildReplicates(input);
    const space = new Float64Array(y.length);
    return (_, random) => {
      const drawn = replicate(random, space);
      return drawn
        ? marginalSymmetry(drawn.residuals, gridIndex(drawn.index, grain), directions, model.weight).statistic
        : NaN;
    };
  },
};

/** The rows are in the order of `dominance.rows`, and a task is a `batch` of replicates. */
export const jointBootstrap: Kernel<
  WildInput & { dominance: Dominance; replications: number; batch: number },
  number[]
> = {
  id: 'symmetry',
  setup(input, { stream }) {
    const { y, dominance, replications, batch } = input;
    const replicate = wildReplicates(input);
    const spaces = Array.from({ length: batch }, () => new Float64Array(y.length));
    return (task) => {
      const count = Math.min(batch, replications - task * batch);
      // With no informative rows the statistic is NaN, which counts as a failure.
      return symmetryStatistics(
        dominance,
        Array.from(
          { length: count },
          (_, k) => replicate(stream(task * batch + k), spaces[k])?.residuals ?? new Float64Array(),
        ),
      );
    };
  },
};

/** Each resample starts from its own least squares, as the estimate does: from the estimate it would stay too near. */
export const pairsBootstrap: Kernel<
  { model: PowellModel; y: Float64Array; clusters?: Clusters },
  Float64Array | undefined
> = {
  id: 'symmetry-pairs',
  setup({ model, y, clusters }) {
    const fitter = new PowellFitter(model);
    const counts = new Int32Array(clusters?.count ?? y.length);
    const target = y.map((value) => value - model.offset);
    return (_, random) => {
      random.resample(counts);
      const weights = weighted(
        new Float64Array(clusters ? gather(counts, clusters.codes) : counts),
        model.weight,
      );
      const fit = fitter.fit(y, leastSquares(model.x, target, weights), weights);
      return fit?.identified ? fit.coefficients : undefined;
    };
  },
};
