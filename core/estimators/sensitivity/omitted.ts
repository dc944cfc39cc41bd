/** The dependence between duration and dropout that leaving out measured regressors would cause. */
import { cellOf, fromFunction, type Matrix, multiply, sandwich, transpose } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { Random } from '../../numeric/random';
import { cholesky, invert, solve } from '../../numeric/solve';
import { sum } from '../../numeric/vector';

/** All pairs up to a thousand rows. Beyond, this many drawn at random give τ to within about 0.001. */
const MOST_PAIRS = 500_000;
const DRAWN_PAIRS = 200_000;

/** Two rows to a pair, side by side. */
function pairsOf(size: number): Int32Array {
  if (size * (size - 1) > 2 * MOST_PAIRS) {
    const [random, pairs] = [new Random(size), new Int32Array(2 * DRAWN_PAIRS)];
    for (let at = 0; at < pairs.length; at++) pairs[at] = random.below(size);
    return pairs;
  }
  const pairs = new Int32Array(size * (size - 1));
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      pairs[at++] = i;
      pairs[at++] = j;
    }
  }
  return pairs;
}

/** The mean over pairs of tanh(Δa/2)·tanh(Δb/2), from e^a and e^b. */
function concordance(a: Float64Array, b: Float64Array, pairs: Int32Array, weight: Float64Array): number {
  let [total, mass] = [0, 0];
  for (let at = 0; at < pairs.length; at += 2) {
    const i = pairs[at];
    const j = pairs[at + 1];
    if (i === j) continue;
    const share = weight[i] * weight[j];
    total += (share * (a[i] - a[j]) * (b[i] - b[j])) / ((a[i] + a[j]) * (b[i] + b[j]));
    mass += share;
  }
  return total / mass;
}

/**
 * Kendall's τ between two durations with proportional hazards, among rows that are alike in the terms kept.
 * There is one for each list of omitted terms. `coefficients` are on `x`, and `toUser` takes them to the terms'.
 */
export function omittedDependence(
  { x, toUser }: { x: Matrix; toUser: Matrix },
  coefficients: [Float64Array, Float64Array],
  omissions: readonly number[][],
  weight: Float64Array = new Float64Array(x.rows).fill(1),
): number[] {
  const [products, sums, mass] = [gram(x, weight), applyTransposed(x, weight), sum(weight)];
  const precision = invert(
    cholesky(
      fromFunction(x.columns, x.columns, (j, k) => cellOf(products, j, k) - (sums[j] * sums[k]) / mass),
    ),
  );
  const pairs = pairsOf(x.rows);
  return omissions.map((omitted) => {
    // With R the omitted rows of toUser and P the precision, the index net of the kept terms is x·P·R′·(R·P·R′)⁻¹·R·b.
    const picked = fromFunction(omitted.length, x.columns, (j, k) => cellOf(toUser, omitted[j], k));
    const [lift, factor] = [multiply(precision, transpose(picked)), cholesky(sandwich(picked, precision))];
    const [a, b] = coefficients.map((own) => {
      const index = apply(x, apply(lift, solve(factor, apply(picked, own))));
      for (let i = 0; i < index.length; i++) index[i] = Math.exp(index[i]);
      return index;
    });
    return concordance(a, b, pairs, weight);
  });
}
