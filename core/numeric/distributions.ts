import betainc from '@stdlib/math-base-special-betainc';
import erfc from '@stdlib/math-base-special-erfc';
import gammainc from '@stdlib/math-base-special-gammainc';
import quantile from '@stdlib/stats-base-dists-normal-quantile';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';

export function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

export function normalQuantile(probability: number): number {
  return quantile(probability, 0, 1);
}

/** The multiple of a standard error that gives a two-sided interval at `level`. */
export function normalCritical(level: number): number {
  return normalQuantile((1 + level) / 2);
}

/** P(χ² > x). */
export function chiSquareTail(x: number, df: number): number {
  if (x <= 0) return 1;
  // gammainc loses accuracy at large shapes, where Wilson and Hilferty's cube root is good to 1e-5.
  if (df > 1000) return normalCdf((1 - 2 / (9 * df) - Math.cbrt(x / df)) / Math.sqrt(2 / (9 * df)));
  return gammainc(x / 2, df / 2, true, true);
}

/** P(F > x), with `df` degrees of freedom above and `spare` below. */
export function fTail(x: number, df: number, spare: number): number {
  return x <= 0 ? 1 : betainc(spare / (spare + df * x), spare / 2, df / 2);
}

/** `normalCritical` for Student's t. */
export function tCritical(level: number, df: number): number {
  return tQuantile((1 + level) / 2, df);
}

export const LOG_ROOT_TWO_PI = Math.log(2 * Math.PI) / 2;

/** Far out, where Φ underflows, the asymptotic series of Mills' ratio is exact to rounding. */
export function logNormalCdf(z: number): number {
  if (z > -35) return Math.log(normalCdf(z));
  const w = 1 / (z * z);
  return (
    -(z * z) / 2 - LOG_ROOT_TWO_PI - Math.log(-z) + Math.log1p(-w * (1 - 3 * w * (1 - 5 * w * (1 - 7 * w))))
  );
}

/** log P(lower < Z < upper), taken in the tail where it keeps its digits. */
export function logNormalBetween(lower: number, upper: number): number {
  if (lower > -upper) return logNormalBetween(-upper, -lower);
  const top = logNormalCdf(upper);
  return lower === -Infinity ? top : top + Math.log(-Math.expm1(logNormalCdf(lower) - top));
}

/** P(sup |Brownian bridge| > x), the limit of the Kolmogorov–Smirnov statistic. */
export function kolmogorovTail(x: number): number {
  if (x < 0.2) return 1;
  let total = 0;
  for (let k = 1; k <= 30; k++) total += (k % 2 ? 2 : -2) * Math.exp(-2 * (k * x) ** 2);
  return Math.min(total, 1);
}
