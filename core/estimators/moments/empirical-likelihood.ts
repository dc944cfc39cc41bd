import { multiply, transpose } from '../../numeric/matrix';
import { type Criterion, type Evaluation, minimise } from '../../numeric/minimise';
import { applyTransposed } from '../../numeric/products';
import { type Cholesky, cholesky, invert, solve } from '../../numeric/solve';
import { dot, plus } from '../../numeric/vector';
import { describeFit, MomentFailure, type MomentFit } from './gmm';
import type { Moments } from './moments';
import type { MomentSystem } from './system';

/** The sum of Owen's pseudo-logarithm of 1 + λ′ρ, which goes on as a parabola below 1/n, with its derivatives. */
interface Tilt {
  multipliers: Float64Array;
  value: number;
  /** For each row: the first derivative, which is n times its probability, and minus the second. */
  slope: Float64Array;
  bend: Float64Array;
  /** No row has λ′ρ < 0, so a plane parts zero from all the moments. */
  separated: boolean;
}

function tilt(moments: Moments, multipliers: Float64Array): Tilt {
  const slope = moments.along(multipliers);
  const size = slope.length;
  const bend = new Float64Array(size);
  let value = 0;
  let least = 0;
  let greatest = 0;
  let product = 1;
  for (let i = 0; i < size; i++) {
    const z = 1 + slope[i];
    if (slope[i] < least) least = slope[i];
    if (slope[i] > greatest) greatest = slope[i];
    if (z * size >= 1) {
      // One logarithm serves many rows.
      product *= z;
      if (product > 1e100 || product < 1e-100) {
        value += Math.log(product);
        product = 1;
      }
      slope[i] = 1 / z;
      bend[i] = slope[i] * slope[i];
    } else {
      value += -Math.log(size) - 1.5 + 2 * z * size - (z * size) ** 2 / 2;
      slope[i] = size * (2 - z * size);
      bend[i] = size * size;
    }
  }
  return {
    multipliers,
    value: value + Math.log(product),
    slope,
    bend,
    separated: least === 0 && greatest > 0,
  };
}

/** Maximises over the multipliers. Undefined where that has no maximum: zero is outside the moments' convex hull. */
function solveTilt(moments: Moments, guess: Float64Array): (Tilt & { factor: Cholesky }) | undefined {
  let here = tilt(moments, guess);
  if (!(here.value >= 0)) here = tilt(moments, new Float64Array(guess.length));
  for (let iteration = 0; iteration < 100 && !here.separated; iteration++) {
    const factor = cholesky(moments.products(here.bend), 1e-14);
    const gradient = moments.sum(here.slope);
    const step = solve(factor, gradient);
    const gain = dot(step, gradient);
    if (factor.dependent.length > 0 || !Number.isFinite(gain)) return undefined;
    // Newton's method squares the gain, so one more step ends it.
    if (gain < 1e-9)
      return { ...(gain < 1e-18 ? here : tilt(moments, plus(here.multipliers, step))), factor };
    const from = here;
    for (let share = 1; share > 1e-10; share /= 2) {
      here = tilt(moments, plus(from.multipliers, step, share));
      if (here.value >= from.value - 1e-7) break;
    }
  }
  return undefined;
}

interface Solution {
  point: Float64Array;
  moments: Moments;
  solved: ReturnType<typeof solveTilt>;
}

/** Solves for the multipliers at one point after another, each time from the latest that were found. */
function tiltSolver(system: MomentSystem, { point, moments }: MomentFit): (at: Float64Array) => Solution {
  let guess: Float64Array = new Float64Array(moments.count);
  let last: Solution | undefined;
  return (at) => {
    if (last?.point === at) return last;
    const there = at === point ? moments : system.at(at);
    last = { point: at, moments: there, solved: solveTilt(there, guess) };
    guess = last.solved?.multipliers ?? guess;
    return last;
  };
}

/** Twice the log of the empirical likelihood ratio; infinite outside the convex hull. */
function likelihoodRatio({ moments, solved }: Solution): Evaluation {
  return {
    value: solved ? 2 * Math.max(solved.value, 0) : Infinity,
    slopes() {
      const { slope, multipliers, factor } = solved as NonNullable<typeof solved>;
      const jacobian = moments.jacobian(slope);
      return {
        gradient: applyTransposed(jacobian, multipliers),
        curvature: multiply(multiply(transpose(jacobian), invert(factor)), jacobian),
      };
    },
  };
}

export interface LikelihoodFit extends MomentFit {
  /** n times each row's probability. */
  rowWeights: Float64Array;
}

/** Its `value` is the ELR statistic. Throws a MomentFailure. */
export function fitEmpiricalLikelihood(system: MomentSystem, gmm: MomentFit): LikelihoodFit {
  const solveAt = tiltSolver(system, gmm);
  const criterion: Criterion = (point) => likelihoodRatio(solveAt(point));
  if (gmm.moments.count === gmm.point.length)
    return { ...gmm, value: 0, criterion, rowWeights: new Float64Array(system.model.kinds.length).fill(1) };
  const minimum = minimise(criterion, gmm.point);
  if (!minimum)
    throw new MomentFailure(Number.isFinite(criterion(gmm.point).value) ? 'diverged' : 'outside-hull');
  const { moments, solved } = solveAt(minimum.point);
  if (!solved) throw new MomentFailure('outside-hull');
  return { ...describeFit(minimum, criterion, moments), rowWeights: solved.slope };
}
