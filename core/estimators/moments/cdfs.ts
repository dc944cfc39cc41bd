/** The target and the realised cdf of a variable, from the row probabilities that the moments imply. */
import { type Matrix, rowOf, zeros } from '../../numeric/matrix';
import { apply, applyTransposed } from '../../numeric/products';
import { CountTable } from '../../numeric/sorted';
import { dot, plus, times } from '../../numeric/vector';
import type { LikelihoodFit } from './empirical-likelihood';
import { byKind, KINDS } from './kinds';
import type { MomentSystem } from './system';
import { entries } from './weighting';

interface CdfPoint {
  estimate: number;
  stdError: number;
}

/** Turns each row into the sum of those up to it, in place. */
function cumulate(sums: Matrix): Matrix {
  for (let at = sums.columns; at < sums.values.length; at++)
    sums.values[at] += sums.values[at - sums.columns];
  return sums;
}

/** Each row's code is the first point that it does not exceed. The matrices sum, by kind, the rows up to each code. */
function tally(
  kinds: Uint8Array,
  rowWeights: Float64Array,
  values: Float64Array,
  ascendingPoints: number[],
): { codes: Int32Array; counts: Matrix; masses: Matrix } {
  const last = ascendingPoints.length;
  const negated = new CountTable(Float64Array.from(ascendingPoints, (point) => -point).reverse());
  const codes = new Int32Array(values.length);
  const [counts, masses] = [zeros(last + 1, KINDS.length), zeros(last + 1, KINDS.length)];
  for (let i = 0; i < values.length; i++) {
    codes[i] = last - negated.atMost(-values[i]);
    const at = codes[i] * KINDS.length + kinds[i];
    counts.values[at]++;
    masses.values[at] += rowWeights[i];
  }
  return { codes, counts: cumulate(counts), masses: cumulate(masses) };
}

/**
 * The variance is that of F when m = w·(1(Z ≤ ξ) − F) is stacked on the moments: the part of m that the
 * moments do not explain, plus what the parameters' error passes on. The realised cdf has w = 1.
 */
export function estimateCdfs(
  system: MomentSystem,
  fit: LikelihoodFit,
  values: Float64Array,
  ascendingPoints: number[],
): Record<'target' | 'realised', CdfPoint[]> {
  const { kinds, start } = system.model;
  const { codes, counts, masses } = tally(kinds, fit.rowWeights, values, ascendingPoints);
  const last = ascendingPoints.length;
  const kindWeights = system.weightsAt(fit.point);

  const cdf = (target: boolean): CdfPoint[] => {
    const [weight, ...slopes] = kindWeights[0].map((_, entry) =>
      target ? entries(kindWeights, entry) : new Float64Array(KINDS.length).fill(Number(entry === 0)),
    );
    const mass = apply(masses, weight);
    const [weights, squares, ...slopeSums] = [weight, times(weight, weight), ...slopes].map((table) =>
      apply(counts, table),
    );
    const below = cumulate(
      fit.moments.sumsByGroup(target ? byKind(kinds, weight) : undefined, codes, last + 1),
    );
    return ascendingPoints.map((_, k) => {
      const estimate = mass[k] / mass[last];
      const shared = plus(rowOf(below, k), rowOf(below, last), -estimate);
      const explained = apply(fit.weight, shared);
      const direct = Float64Array.of(
        ...start.map(() => 0),
        ...slopeSums.map((sums) => sums[k] - estimate * sums[last]),
      );
      const passed = plus(direct, applyTransposed(fit.jacobian, explained), -1);
      const own = (1 - 2 * estimate) * squares[k] + estimate ** 2 * squares[last];
      const variance = own - dot(shared, explained) + dot(passed, apply(fit.covariance, passed));
      return { estimate, stdError: Math.sqrt(Math.max(variance, 0)) / weights[last] };
    });
  };
  return { target: cdf(true), realised: cdf(false) };
}
