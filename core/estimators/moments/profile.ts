/** Tests and intervals from minimising a fit's criterion again under a constraint. */
import { sandwich } from '../../numeric/matrix';
import { type Constraint, minimise } from '../../numeric/minimise';
import { apply } from '../../numeric/products';
import { cholesky, solve } from '../../numeric/solve';
import { dot } from '../../numeric/vector';
import type { MomentFit } from './gmm';

/** The statistic, or the position of a restriction that is redundant or has no slope at the estimate. */
export function waldStatistic(
  { point, covariance }: MomentFit,
  constraint: Constraint,
): number | { redundant: number } {
  const { values, jacobian } = constraint(point);
  const factor = cholesky(sandwich(jacobian, covariance), 1e-12);
  return factor.dependent.length > 0
    ? { redundant: factor.dependent[0] }
    : dot(values, solve(factor, values));
}

/** How far the constraint raises the criterion. Undefined if no constrained minimum is found. */
export function criterionRise(
  { criterion, point, value }: MomentFit,
  constraint: Constraint,
): number | undefined {
  const restricted = minimise(criterion, point, constraint);
  return restricted && Math.max(restricted.value - value, 0);
}

/**
 * The value of contrast′·parameters, on one side of the estimate, at which the criterion has risen by
 * critical². The root of the rise is nearly linear in that value, so a few secant steps find it.
 */
export function profileBound(
  fit: MomentFit,
  contrast: Float64Array,
  side: 1 | -1,
  critical: number,
): number | 'unbounded' | 'failed' {
  const centre = dot(contrast, fit.point);
  const stdError = Math.sqrt(dot(contrast, apply(fit.covariance, contrast)));
  const jacobian = { rows: 1, columns: contrast.length, values: contrast };
  let inner = { distance: 0, root: 0, point: fit.point };
  let outer: { distance: number; root: number } | undefined;
  let last = { distance: 0, root: 0 };
  for (let iteration = 0, distance = critical; iteration < 60; iteration++) {
    const at = centre + side * distance * stdError;

    const minimum = minimise(fit.criterion, inner.point, (point) => ({
      values: Float64Array.of(dot(contrast, point) - at),
      jacobian,
    }));
    const root = minimum ? Math.sqrt(Math.max(minimum.value - fit.value, 0)) : Infinity;
    if (Math.abs(root - critical) < 1e-6) return at;
    if (minimum && root < critical) inner = { distance, root, point: minimum.point };
    else outer = { distance, root };
    if (!outer && distance > 1e4) return 'unbounded';
    const secant = distance + ((critical - root) * (distance - last.distance)) / (root - last.root);
    last = { distance, root };
    const ceiling = outer?.distance ?? 4 * distance;
    distance = secant > inner.distance && secant < ceiling ? secant : (inner.distance + ceiling) / 2;
  }
  return 'failed';
}
