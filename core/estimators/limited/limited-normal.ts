/** Maximum likelihood for a normal regression that is censored (tobit) or truncated. */
import { LOG_ROOT_TWO_PI, logNormalBetween } from '../../numeric/distributions';
import { bordered, cellOf, fromFunction, type Matrix, sandwich } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert, solve } from '../../numeric/solve';
import { dot, largest, plus, tabulate } from '../../numeric/vector';
import { type ErrorModel, type Fit, leastSquares, scoreProducts } from '../least-squares';

/** A limit that does not apply is infinite. A censored row has y exactly at its limit. */
export interface LimitedSample {
  y: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  truncated: boolean;
}

export interface NormalFit extends Fit {
  sigma: number;
  sigmaError: number;
  logLikelihood: number;
}

/**
 * The log-likelihood in Olsen's parameters, a = x′β/σ and h = 1/σ, in which the tobit's is concave.
 * For each row it keeps the derivatives by a and by h, and minus the second derivatives.
 */
class Likelihood {
  value = 0;
  hh = 0;
  readonly a: Float64Array;
  readonly h: Float64Array;
  readonly aa: Float64Array;
  readonly ah: Float64Array;

  constructor(
    private readonly x: Matrix,
    private readonly sample: LimitedSample,
  ) {
    [this.a, this.h, this.aa, this.ah] = [0, 1, 2, 3].map(() => new Float64Array(x.rows));
  }

  evaluate(parameters: Float64Array): number {
    const { y, lower, upper, truncated } = this.sample;
    const h = parameters[this.x.columns];
    if (!(h > 0)) return -Infinity;
    const index = apply(this.x, parameters, this.a);
    const constant = Math.log(h) - LOG_ROOT_TWO_PI;
    this.value = this.hh = 0;
    for (let i = 0; i < y.length; i++) {
      const a = index[i];
      if (!truncated && (y[i] <= lower[i] || y[i] >= upper[i])) {
        this.a[i] = this.h[i] = this.aa[i] = this.ah[i] = 0;
        if (y[i] <= lower[i]) this.addInterval(i, 1, a, h, -Infinity, lower[i]);
        else this.addInterval(i, 1, a, h, upper[i], Infinity);
        continue;
      }
      const z = h * y[i] - a;
      this.value += constant - (z * z) / 2;
      this.a[i] = z;
      this.h[i] = 1 / h - z * y[i];
      this.aa[i] = 1;
      this.ah[i] = -y[i];
      this.hh += 1 / (h * h) + y[i] * y[i];
      if (truncated) this.addInterval(i, -1, a, h, lower[i], upper[i]);
    }
    return this.value;
  }

  gradient(): Float64Array {
    return Float64Array.of(
      ...applyTransposed(this.x, this.a),
      this.h.reduce((total, value) => total + value),
    );
  }

  information(): Matrix {
    return bordered(gram(this.x, this.aa), applyTransposed(this.x, this.ah), this.hh);
  }

  /** Adds sign · log P(from < Y < to) and its derivatives. */
  private addInterval(i: number, sign: number, a: number, h: number, from: number, to: number): void {
    const logProbability = logNormalBetween(h * from - a, h * to - a);
    let [byA, byH, byAA, byAH, byHH] = [0, 0, 0, 0, 0];
    for (let side = -1; side <= 1; side += 2) {
      const limit = side < 0 ? from : to;
      if (!Number.isFinite(limit)) continue;
      const z = h * limit - a;
      const ratio = side * Math.exp(-(z * z) / 2 - LOG_ROOT_TWO_PI - logProbability);
      byA -= ratio;
      byH += limit * ratio;
      byAA += z * ratio;
      byAH -= z * limit * ratio;
      byHH += z * limit * limit * ratio;
    }
    this.value += sign * logProbability;
    this.a[i] += sign * byA;
    this.h[i] += sign * byH;
    this.aa[i] += sign * (byAA + byA * byA);
    this.ah[i] += sign * (byAH + byA * byH);
    this.hh += sign * (byHH + byH * byH);
  }
}

/** Newton's method. It ends on a small step, not a flat likelihood, so a coefficient that runs off never passes for converged. */
function maximise(
  likelihood: Likelihood,
  size: number,
): { parameters: Float64Array; information: Matrix } | undefined {
  let parameters = tabulate(size + 1, (j) => Number(j === size));
  let value = likelihood.evaluate(parameters);
  for (let iteration = 0; iteration < 100; iteration++) {
    const information = likelihood.information();
    let factor = cholesky(information, 1e-13);
    const definite = factor.dependent.length === 0;
    for (let ridge = 1e-4; factor.dependent.length > 0; ridge *= 10) {
      if (ridge > 1e6) return undefined;
      factor = cholesky(
        fromFunction(
          size + 1,
          size + 1,
          (j, k) => cellOf(information, j, k) + (j === k ? ridge * likelihood.a.length : 0),
        ),
      );
    }
    const step = solve(factor, likelihood.gradient());
    if (largest(step) < 1e-9 * parameters[size])
      return definite ? { parameters: plus(parameters, step), information } : undefined;
    for (let share = 1; ; share /= 2) {
      if (share < 1e-10) return undefined;
      const trial = plus(parameters, step, share);
      const reached = likelihood.evaluate(trial);
      if (!(reached >= value - 1e-11 * Math.abs(value))) continue;
      [parameters, value] = [trial, reached];
      break;
    }
  }
  return undefined;
}

/** Undefined where the likelihood has no maximum. */
export function fitLimitedNormal(
  x: Matrix,
  sample: LimitedSample,
  errors: ErrorModel,
): NormalFit | undefined {
  // The fit is of least squares' residuals in units of their spread, so the outcome's units and origin cannot matter.
  const start = leastSquares(x, sample.y);
  const fitted = apply(x, start);
  const residuals = plus(sample.y, fitted, -1);
  const unit = Math.sqrt(dot(residuals, residuals) / x.rows);
  if (!(unit > 1e-12 * largest(sample.y))) return undefined;
  const [y, lower, upper] = [sample.y, sample.lower, sample.upper].map((values) =>
    tabulate(x.rows, (i) => (values[i] - fitted[i]) / unit),
  );
  const likelihood = new Likelihood(x, { y, lower, upper, truncated: sample.truncated });
  const size = x.columns;
  const maximum = maximise(likelihood, size);
  if (!maximum) return undefined;

  const { parameters, information } = maximum;
  let covariance = invert(cholesky(information, 0));
  if (errors !== 'classical')
    covariance = sandwich(
      covariance,
      scoreProducts(x, likelihood.a, errors === 'robust' ? undefined : errors, likelihood.h),
    );
  const h = parameters[size];
  const sigma = unit / h;
  const jacobian = fromFunction(size, size + 1, (j, k) =>
    k === size ? (-sigma * parameters[j]) / h : j === k ? sigma : 0,
  );
  let densities = 0;
  for (let i = 0; i < x.rows; i++) if (sample.truncated || (y[i] > lower[i] && y[i] < upper[i])) densities++;
  return {
    coefficients: plus(start, parameters, sigma),
    covariance: sandwich(jacobian, covariance),
    sigma,
    sigmaError: (sigma / h) * Math.sqrt(cellOf(covariance, size, size)),
    logLikelihood: likelihood.value - densities * Math.log(unit),
  };
}
