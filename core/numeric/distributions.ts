import erfc from '@stdlib/math-base-special-erfc';
import gammainc from '@stdlib/math-base-special-gammainc';
import quantile from '@stdlib/stats-base-dists-normal-quantile';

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
