/** Minimisation without derivatives, for functions that are rough on a small scale. */
import type { Random } from './random';
import { dot, plus, tabulate } from './vector';

export interface Scored {
  point: Float64Array;
  score: number;
}

/** A random orthonormal basis, of the plane across `normal` if that is given. */
export function randomBasis(dimension: number, random: Random, normal?: Float64Array): Float64Array[] {
  const basis = normal ? [normal] : [];
  while (basis.length < dimension) {
    const vector = basis.reduce(
      (rest, unit) => plus(rest, unit, -dot(rest, unit)),
      tabulate(dimension, () => random.normal()),
    );
    const length = Math.sqrt(dot(vector, vector));
    basis.push(vector.map((value) => value / length));
  }
  return normal ? basis.slice(1) : basis;
}

/** Tries each direction both ways, and halves the step when none helps. It stops early at a score of −∞. */
export function descend(
  score: (point: Float64Array) => number,
  start: Scored,
  directions: () => Float64Array[],
  firstStep: number,
  lastStep: number,
): Scored {
  let best = start;
  for (
    let step = firstStep, passes = 0;
    step >= lastStep && passes < 200 && best.score > -Infinity;
    passes++
  ) {
    const before = best;
    for (const direction of directions()) {
      for (const sign of [1, -1]) {
        const point = plus(best.point, direction, sign * step);
        const value = score(point);
        if (value === -Infinity) return { point, score: value };
        if (!(value < best.score)) continue;
        best = { point, score: value };
        break;
      }
    }
    if (best === before) step /= 2;
  }
  return best;
}
