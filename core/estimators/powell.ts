/** Powell's (1986) symmetrically censored and truncated least squares, for a lower limit of zero. */
import { diagonal, type Matrix, sandwich, symmetrise } from '../numeric/matrix';
import { addOuter, apply, applyTransposed, gram } from '../numeric/products';
import { cholesky, invert, solveIndefinite } from '../numeric/solve';
import { largest, plus, tabulate } from '../numeric/vector';

/** The index is m = x′θ + offset. */
export interface PowellModel {
  x: Matrix;
  offset: number;
  truncated: boolean;
}

export interface PowellFit {
  coefficients: Float64Array;
  index: Float64Array;
  /** Whether the informative rows determine every coefficient. */
  identified: boolean;
}

export function isInformative(y: number, m: number, truncated: boolean): boolean {
  return truncated ? y < 2 * m : m > 0;
}

/** The residual, censored again so that it is symmetric if the error is. */
export function trimmedResidual(y: number, m: number): number {
  return Math.min(y - m, m);
}

function loss(y: number, m: number, truncated: boolean): number {
  if (y <= 2 * m) return (y - m) * (y - m);
  return truncated ? (y * y) / 4 : (y * y) / 2 - (m > 0 ? m * m : 0);
}

export function powellObjective(y: Float64Array, index: Float64Array, truncated: boolean): number {
  return y.reduce((total, value, i) => total + loss(value, index[i], truncated), 0);
}

/** X′·diag(weights)·X for weights of which few change between uses. */
class RunningGram {
  private readonly weights: Float64Array;
  private readonly products: Matrix;

  constructor(
    private readonly x: Matrix,
    private readonly whole: Matrix,
  ) {
    this.weights = new Float64Array(x.rows);
    this.products = { ...whole, values: new Float64Array(whole.values.length) };
  }

  /** Every fit starts from the same state, so its rounding does not depend on the fits before it. */
  reset(): void {
    this.weights.fill(1);
    this.products.values.set(this.whole.values);
  }

  with(weights: Float64Array): Matrix {
    const { x, weights: current, products } = this;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] === current[i]) continue;
      addOuter(x, i, weights[i] - current[i], products.values);
      current[i] = weights[i];
    }
    return symmetrise(this.products);
  }
}

const MOST_ITERATIONS = 2000;

/** Fits one design to many outcomes. */
export class PowellFitter {
  private readonly powell: RunningGram;
  private readonly newton: RunningGram;
  private readonly scratch: Float64Array[];

  constructor(private readonly model: PowellModel) {
    const whole = gram(model.x);
    this.powell = new RunningGram(model.x, whole);
    this.newton = new RunningGram(model.x, whole);
    this.scratch = [0, 1, 2, 3, 4].map(() => new Float64Array(model.x.rows));
  }

  /** Undefined if it does not converge. A coefficient that the informative rows say nothing of stays where it is. */
  fit(y: Float64Array, start: Float64Array, counts?: ArrayLike<number>): PowellFit | undefined {
    const { x, truncated, offset } = this.model;
    const [informative, curvature, pull, powellShift, newtonShift] = this.scratch;
    const tolerance = 1e-11 * largest(y) + 1e-14 * Math.abs(offset);
    const floor = 1e-11 * x.rows;
    this.powell.reset();
    this.newton.reset();
    let coefficients = start;
    const index = this.indexAt(start);
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      let any = false;
      for (let i = 0; i < y.length; i++) {
        const weight = isInformative(y[i], index[i], truncated) ? (counts ? counts[i] : 1) : 0;
        any ||= weight > 0;
        informative[i] = weight;
        curvature[i] = y[i] < 2 * index[i] ? weight : -weight;
        pull[i] = weight * trimmedResidual(y[i], index[i]);
      }
      if (!any) return undefined;
      const score = applyTransposed(x, pull);
      const products = this.powell.with(informative);
      let step = solveIndefinite(products, score, floor);
      let shift = apply(x, step, powellShift);
      if (!truncated && largest(shift) > tolerance) {
        // Santos Silva's (2001) Newton step, taken where it does better than Powell's.
        const newtonStep = solveIndefinite(this.newton.with(curvature), score, floor);
        apply(x, newtonStep, newtonShift);
        let gain = 0;
        for (let i = 0; i < y.length; i++) {
          gain +=
            (counts ? counts[i] : 1) *
            (loss(y[i], index[i] + shift[i], false) - loss(y[i], index[i] + newtonShift[i], false));
        }
        // A singular Hessian can give no step at all, which must not be taken for convergence.
        if (gain >= 0 && largest(newtonShift) > tolerance) [step, shift] = [newtonStep, newtonShift];
      }
      coefficients = plus(coefficients, step);
      if (largest(shift) <= tolerance) {
        const identified = diagonal(cholesky(products).lower).every((root) => root * root > floor);
        return { coefficients, index: this.indexAt(coefficients), identified };
      }
      for (let i = 0; i < y.length; i++) index[i] += shift[i];
    }
    return undefined;
  }

  private indexAt(coefficients: Float64Array): Float64Array {
    const { x, offset } = this.model;
    const index = apply(x, coefficients);
    for (let i = 0; i < index.length; i++) index[i] += offset;
    return index;
  }
}

/** 1 for the rows that enter as they are, neither censored nor trimmed. They determine the coefficients. */
export function untrimmed(y: Float64Array, index: Float64Array, truncated: boolean): Float64Array {
  return tabulate(y.length, (i) => Number((truncated || y[i] > 0) && y[i] < 2 * index[i]));
}

export function sclsCovariance(x: Matrix, y: Float64Array, index: Float64Array): Matrix {
  const squares = tabulate(y.length, (i) => (index[i] > 0 ? trimmedResidual(y[i], index[i]) ** 2 : 0));
  return sandwich(invert(cholesky(gram(x, untrimmed(y, index, false)))), gram(x, squares));
}
