/** Gauss–Newton minimisation of a criterion on the χ² scale, perhaps under equality constraints. */
import { cellOf, fromFunction, type Matrix, multiply, sandwich, transpose } from './matrix';
import { apply } from './products';
import { cholesky, invert, solve } from './solve';
import { dot, plus } from './vector';

/** The criterion at a point. Nearby it is about value + 2·gradient′·step + step′·curvature·step. */
export interface Evaluation {
  value: number;
  slopes(): { gradient: Float64Array; curvature: Matrix };
}

export type Criterion = (point: Float64Array) => Evaluation;

/** Functions that must all be zero, with their derivatives. */
export type Constraint = (point: Float64Array) => { values: Float64Array; jacobian: Matrix };

export interface Minimum {
  point: Float64Array;
  value: number;
}

/** A singular curvature, as at a start where one parameter switches another off, gets a ridge. */
function inverseCurvature(curvature: Matrix): Matrix {
  const factor = cholesky(curvature, 1e-14);
  if (factor.dependent.length === 0) return invert(factor);
  return invert(
    cholesky(
      fromFunction(
        curvature.rows,
        curvature.rows,
        (j, k) => cellOf(curvature, j, k) * (j === k ? 1.0001 : 1),
      ),
    ),
  );
}

/** The least move, as the metric measures it, that changes the constraints by `change`. Undefined if none does. */
function leastMove(
  metric: Matrix,
  jacobian: Matrix,
  change: Float64Array,
): { move: Float64Array; length: number } | undefined {
  const factor = cholesky(sandwich(jacobian, metric), 1e-12);
  if (factor.dependent.length > 0) return undefined;
  const multipliers = solve(factor, change);
  return {
    move: apply(multiply(metric, transpose(jacobian)), multipliers),
    length: dot(multipliers, change),
  };
}

function project(start: Float64Array, constraint: Constraint, metric: Matrix): Float64Array | undefined {
  let point = start;
  for (let iteration = 0; iteration < 100; iteration++) {
    const { values, jacobian } = constraint(point);
    const correction = leastMove(metric, jacobian, values);
    if (!correction) return undefined;
    if (correction.length < 1e-16) return plus(point, correction.move, -1);
    const from = point;
    for (let share = 1; share > 1e-9; share /= 2) {
      point = plus(from, correction.move, -share);
      if ((leastMove(metric, jacobian, constraint(point).values)?.length ?? NaN) < correction.length) break;
    }
  }
  return undefined;
}

/** A step that would gain less than this is a ten-millionth of a standard error long. */
const CONVERGED = 1e-14;
/** Below this, a gain is lost in the criterion's rounding, and steps are taken on trust. */
const UNMEASURABLE = 1e-7;

/** Undefined if it fails. Every point that is tried satisfies the constraint. */
export function minimise(
  criterion: Criterion,
  start: Float64Array,
  constraint?: Constraint,
): Minimum | undefined {
  let point = start;
  let here = criterion(point);
  if (constraint && Number.isFinite(here.value)) {
    const feasible = project(point, constraint, inverseCurvature(here.slopes().curvature));
    if (!feasible) return undefined;
    here = criterion((point = feasible));
  }
  let previousGain = Infinity;
  for (let iteration = 0; iteration < 300 && Number.isFinite(here.value); iteration++) {
    const { gradient, curvature } = here.slopes();
    const metric = inverseCurvature(curvature);
    let step: Float64Array = apply(metric, gradient).map((value) => -value);
    if (constraint) {
      const { jacobian } = constraint(point);
      const across = leastMove(metric, jacobian, apply(jacobian, step));
      if (!across) return undefined;
      step = plus(step, across.move, -1);
    }
    const gain = dot(step, apply(curvature, step));
    if (!Number.isFinite(gain)) return undefined;
    const small = gain < UNMEASURABLE * (1 + here.value / 1000);
    if (gain < CONVERGED || (small && gain >= previousGain)) return { point, value: here.value };
    previousGain = gain;
    for (let share = 1; ; share /= 2) {
      if (share < 1e-12) return undefined;
      const moved = plus(point, step, share);
      const trial = constraint ? project(moved, constraint, metric) : moved;
      const there = trial && criterion(trial);
      if (!trial || !there || !(there.value <= here.value - (small ? -1e-3 : 0.25 * share * gain))) continue;
      [point, here] = [trial, there];
      break;
    }
  }
  return undefined;
}
