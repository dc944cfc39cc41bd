/** Two-step GMM, over the model's and the nuisance parameters together. */
import {
  addBlock,
  cellOf,
  fromFunction,
  type Matrix,
  multiply,
  scaled,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { type Criterion, minimise, type Minimum } from '../../numeric/minimise';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert } from '../../numeric/solve';
import { dot, largest, plus, standardDeviation } from '../../numeric/vector';
import type { Moments } from './moments';
import type { MomentSystem } from './system';

/** Why there is no estimate. `position` is that of the moment or the parameter to blame. */
export class MomentFailure extends Error {
  constructor(
    readonly reason: 'undefined' | 'singular' | 'unidentified' | 'diverged' | 'outside-hull',
    readonly position = 0,
  ) {
    super(reason);
  }
}

export interface MomentFit extends Minimum {
  /** What was minimised, for tests and intervals that minimise it again under a constraint. */
  criterion: Criterion;
  moments: Moments;
  /** The inverse of Σ ρρ′, Σ ∂ρ, and the parameters' covariance, all at the estimate. */
  weight: Matrix;
  jacobian: Matrix;
  covariance: Matrix;
}

function inverseProducts(moments: Moments): Matrix {
  const products = moments.products();
  const factor = cholesky(products, 1e-12);
  if (factor.dependent.length > 0) throw new MomentFailure('singular', factor.dependent[0]);
  // A dummy with one row is fitted exactly, which leaves its moment nothing but rounding.
  for (const { instruments, residuals, at } of moments.blocks) {
    const floor = 1e-14 * dot(residuals, residuals);
    for (let j = at; j < at + instruments.columns; j++)
      if (cellOf(products, j, j) < floor) throw new MomentFailure('singular', j);
  }
  return invert(factor);
}

function information(jacobian: Matrix, weight: Matrix): Matrix {
  return multiply(multiply(transpose(jacobian), weight), jacobian);
}

function requireIdentified(curvature: Matrix): Matrix {
  const factor = cholesky(curvature, 1e-13);
  if (factor.dependent.length > 0) throw new MomentFailure('unidentified', factor.dependent[0]);
  return invert(factor);
}

export function describeFit(minimum: Minimum, criterion: Criterion, moments: Moments): MomentFit {
  const [weight, jacobian] = [inverseProducts(moments), moments.jacobian()];
  return {
    ...minimum,
    criterion,
    moments,
    weight,
    jacobian,
    covariance: requireIdentified(information(jacobian, weight)),
  };
}

/** (Σρ)′·weight·(Σρ), as a function of the first `free` parameters; the others stay at their start. */
function gmmCriterion(
  momentsAt: (parameters: Float64Array) => Moments,
  start: Float64Array,
  weight: Matrix,
  free: number,
): Criterion {
  return (point) => {
    const moments = momentsAt(Float64Array.of(...point, ...start.subarray(free)));
    const total = moments.sum();
    const pulled = apply(weight, total);
    return {
      value: dot(total, pulled),
      slopes() {
        const whole = moments.jacobian();
        const jacobian = fromFunction(whole.rows, free, (j, k) => cellOf(whole, j, k));
        return { gradient: applyTransposed(jacobian, pulled), curvature: information(jacobian, weight) };
      },
    };
  };
}

/** Two-stage least squares for equations, and inverse variances for written moments, so that units do not matter. */
function firstStepWeight(system: MomentSystem, moments: Moments): Matrix {
  const { equations, written } = system.model;
  const rowWeights = system.rowWeights();
  const weight = zeros(moments.count, moments.count);
  moments.blocks.slice(0, equations.length + written.length).forEach(({ instruments, residuals, at }, k) => {
    if (!Number.isFinite(largest(residuals))) throw new MomentFailure('undefined', at);
    const spread = standardDeviation(equations[k]?.y ?? residuals) || largest(residuals) || 1;
    addBlock(
      weight,
      scaled(
        invert(cholesky(gram(instruments, k < equations.length ? rowWeights : undefined))),
        spread ** -2,
      ),
      at,
      at,
    );
  });
  return weight;
}

/** The last moments that were asked for are kept: each stage ends where the next begins. */
function remembering(system: MomentSystem): (parameters: Float64Array) => Moments {
  let last: { parameters: Float64Array; moments: Moments } | undefined;
  return (parameters) => {
    if (!last || largest(plus(last.parameters, parameters, -1)) !== 0)
      last = { parameters, moments: system.at(parameters) };
    return last.moments;
  };
}

/** Its `value` is Hansen's J. Throws a MomentFailure. */
export function fitGmm(system: MomentSystem): MomentFit {
  const { start, model } = system;
  const momentsAt = remembering(system);
  const own = model.start.length;
  const firstCriterion = gmmCriterion(momentsAt, start, firstStepWeight(system, momentsAt(start)), own);
  const first = minimise(firstCriterion, model.start);
  if (!first) throw new MomentFailure('diverged');
  requireIdentified(firstCriterion(first.point).slopes().curvature);
  const from = Float64Array.of(...first.point, ...start.subarray(own));
  const moments = momentsAt(from);
  model.equations.forEach(({ y }, k) => {
    const { residuals, at } = moments.blocks[k];
    if (largest(residuals) < 1e-11 * largest(y)) throw new MomentFailure('singular', at);
  });
  const criterion = gmmCriterion(momentsAt, start, inverseProducts(moments), start.length);
  const second = minimise(criterion, from);
  // With as many moments as parameters, a minimum above zero is no solution.
  if (!second || (moments.count === start.length && second.value > 1e-6)) throw new MomentFailure('diverged');
  return describeFit(second, criterion, momentsAt(second.point));
}
