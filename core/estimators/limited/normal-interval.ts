/** A standard normal variable, given that it lies in an interval. */
import { LOG_ROOT_TWO_PI, logNormalBetween, normalCdf, normalQuantile } from '../../numeric/distributions';
import type { Random } from '../../numeric/random';

export const normalDensity = (z: number): number => Math.exp(-(z * z) / 2 - LOG_ROOT_TWO_PI);

/** P(from < Z < to), taken in the tail where it keeps its digits. */
export function normalBetween(from: number, to: number): number {
  if (from > -to) return normalBetween(-to, -from);
  return normalCdf(to) - (from === -Infinity ? 0 : normalCdf(from));
}

/** The density at an end over the interval's probability, by logarithms where both underflow. */
function hazard(end: number, probability: number, from: number, to: number): number {
  return probability > 1e-200
    ? normalDensity(end) / probability
    : Math.exp(-(end * end) / 2 - LOG_ROOT_TWO_PI - logNormalBetween(from, to));
}

/** The first four moments, each at the position of its power. One object serves row after row. */
export class IntervalMoments {
  readonly moment = Float64Array.of(1, 0, 0, 0, 0);
  /** Their derivatives as both ends move by the same amount, and as both grow in proportion. */
  readonly shift = new Float64Array(5);
  readonly stretch = new Float64Array(5);

  set(from: number, to: number): void {
    const { moment, shift, stretch } = this;
    const probability = normalBetween(from, to);
    const a = from === -Infinity ? 0 : from;
    const b = to === Infinity ? 0 : to;
    const atFrom = from === -Infinity ? 0 : hazard(from, probability, from, to);
    const atTo = to === Infinity ? 0 : hazard(to, probability, from, to);
    for (let k = 1, powerA = 1, powerB = 1; k <= 4; k++) {
      moment[k] = (k > 1 ? (k - 1) * moment[k - 2] : 0) + powerA * atFrom - powerB * atTo;
      powerA *= a;
      powerB *= b;
      const byFrom = atFrom * (moment[k] - powerA);
      const byTo = atTo * (powerB - moment[k]);
      shift[k] = byFrom + byTo;
      stretch[k] = a * byFrom + b * byTo;
    }
  }
}

/** Beyond this, inverting the cdf loses digits. */
const FAR = 5;

export function drawBetween(random: Random, from: number, to: number): number {
  if (from > -to) return -drawBetween(random, -to, -from);
  if (to > -FAR) {
    const below = from === -Infinity ? 0 : normalCdf(from);
    return normalQuantile(below + random.uniform() * (normalCdf(to) - below));
  }
  // Marsaglia's (1964) method for the tail.
  const reach = Math.expm1((to * to - from * from) / 2);
  for (;;) {
    const z = -Math.sqrt(to * to - 2 * Math.log1p(reach * random.uniform()));
    if (random.uniform() < to / z) return z;
  }
}
