/** Fieller's confidence set for a ratio, which holds however near zero the denominator is. */

export interface RatioMoments {
  top: number;
  bottom: number;
  topVariance: number;
  bottomVariance: number;
  covariance: number;
}

interface RatioSet {
  lower: number;
  upper: number;
  /** Where the set is two rays, the values between them. */
  excluded?: [number, number];
}

/** The ratios r at which top − r·bottom is within `critical` of its standard errors from zero. */
export function fiellerSet(
  { top, bottom, topVariance, bottomVariance, covariance }: RatioMoments,
  critical: number,
): RatioSet {
  const squared = critical * critical;
  const a = bottom * bottom - squared * bottomVariance;
  const b = top * bottom - squared * covariance;
  const c = top * top - squared * topVariance;
  const root = Math.sqrt(Math.max(b * b - a * c, 0));
  if (a > 0) return { lower: (b - root) / a, upper: (b + root) / a };
  const whole = { lower: -Infinity, upper: Infinity };
  return a < 0 && root > 0 ? { ...whole, excluded: [(b + root) / a, (b - root) / a] } : whole;
}

/** By the delta method. */
export function ratioError({ top, bottom, topVariance, bottomVariance, covariance }: RatioMoments): number {
  const ratio = top / bottom;
  return (
    Math.sqrt(Math.max(topVariance - 2 * ratio * covariance + ratio * ratio * bottomVariance, 0)) /
    Math.abs(bottom)
  );
}
