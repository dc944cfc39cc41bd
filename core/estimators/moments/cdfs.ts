/** The target and the realised cdf of a variable, from the row probabilities that the moments imply. */
import { ones, rowOf } from '../../numeric/matrix';
import { apply, applyTransposed, groupSums } from '../../numeric/products';
import { countBelow } from '../../numeric/sorted';
import { dot, plus, sum, times } from '../../numeric/vector';
import type { LikelihoodFit } from './empirical-likelihood';
import { byKind, type MomentSystem } from './system';

export interface CdfPoint {
  estimate: number;
  stdError: number;
}

/**
 * The variance is that of F when m = w·(1(Z ≤ ξ) − F) is stacked on the moments: the part of m that the
 * moments do not explain, plus what the parameters' error passes on. The realised cdf has w = 1.
 */
export function estimateCdf(
  system: MomentSystem,
  fit: LikelihoodFit,
  values: Float64Array,
  ascendingPoints: number[],
  target: boolean,
): CdfPoint[] {
  const { kinds, start } = system.model;
  const codes = new Int32Array(values.length);
  for (let i = 0; i < values.length; i++) codes[i] = countBelow(ascendingPoints, values[i]);
  const groups = ascendingPoints.length + 1;
  const kindWeights = system.weightsAt(fit.point);
  const [weight, ...slopes] = kindWeights[0].map((_, entry) =>
    byKind(
      kinds,
      kindWeights.map((row) => (target ? row[entry] : Number(entry === 0))),
    ),
  );
  const unit = ones(values.length);
  const cumulate = (rows: Float64Array): Float64Array => {
    let total = 0;
    return groupSums(unit, rows, codes, groups).values.map((value) => (total += value));
  };
  const [mass, squares, ...slopeSums] = [times(weight, fit.rowWeights), times(weight, weight), ...slopes].map(
    cumulate,
  );
  const byGroup = fit.moments.sumsByGroup(weight, codes, groups);
  const everywhere = fit.moments.sum(weight);
  const last = groups - 1;
  const totalWeight = sum(weight);
  let below: Float64Array = new Float64Array(everywhere.length);

  return ascendingPoints.map((_, k) => {
    const estimate = mass[k] / mass[last];
    below = plus(below, rowOf(byGroup, k));
    const shared = plus(below, everywhere, -estimate);
    const explained = apply(fit.weight, shared);
    const direct = Float64Array.of(
      ...start.map(() => 0),
      ...slopeSums.map((sums) => sums[k] - estimate * sums[last]),
    );
    const passed = plus(direct, applyTransposed(fit.jacobian, explained), -1);
    const own = (1 - 2 * estimate) * squares[k] + estimate ** 2 * squares[last];
    const variance = own - dot(shared, explained) + dot(passed, apply(fit.covariance, passed));
    return { estimate, stdError: Math.sqrt(Math.max(variance, 0)) / totalWeight };
  });
}
