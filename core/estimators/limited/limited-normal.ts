/** Maximum likelihood for a normal regression that is censored (tobit) or truncated. */
import { LOG_ROOT_TWO_PI, logNormalBetween } from '../../numeric/distributions';
import { bordered, cellOf, fromFunction, type Matrix, sandwich } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert, solve } from '../../numeric/solve';
import { dot, largest, plus, sum, tabulate } from '../../numeric/vector';
import { type ErrorModel, type Fit, leastSquares, scoreProducts } from '../least-squares';
import { weighted } from '../sampling';

/** A limit that does not apply is infinite. A censored row has y exactly at its limit. */
export interface LimitedSample {
  y: Float64Array;
  lower: Float64Array;
  upper: Float64Array;
  truncated: boolean;
}

interface NormalParameters {
  coefficients: Float64Array;
  sigma: number;
}

export interface NormalFit extends Fit, NormalParameters {
  /** The covariance of the coefficients and, last, σ. */
  jointCovariance: Matrix;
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
    private readonly weight?: Float64Array,
  ) {
    [this.a, this.h, this.aa, this.ah] = [0, 1, 2, 3].map(() => new Float64Array(x.rows));
  }

  evaluate(parameters: Float64Array): number {
    const { y, lower, upper, truncated } = this.sample;
    const { weight } = this;
    const h = parameters[this.x.columns];
    if (!(h > 0)) return -Infinity;
    const index = apply(this.x, parameters, this.a);
    const constant = Math.log(h) - LOG_ROOT_TWO_PI;
    this.value = this.hh = 0;
    for (let i = 0; i < y.length; i++) {
      const a = index[i];
      const w = weight ? weight[i] : 1;
      if (!truncated && (y[i] <= lower[i] || y[i] >= upper[i])) {
        this.a[i] = this.h[i] = this.aa[i] = this.ah[i] = 0;
        if (y[i] <= lower[i]) this.addInterval(i, w, a, h, -Infinity, lower[i]);
        else this.addInterval(i, w, a, h, upper[i], Infinity);
        continue;
      }
      const z = h * y[i] - a;
      this.value += w * (constant - (z * z) / 2);
      this.a[i] = w * z;
      this.h[i] = w * (1 / h - z * y[i]);
      this.aa[i] = w;
      this.ah[i] = -w * y[i];
      this.hh += w * (1 / (h * h) + y[i] * y[i]);
      if (truncated) this.addInterval(i, -w, a, h, lower[i], upper[i]);
    }
    return this.value;
  }

  gradient(): Float64Array {
    return Float64Array.of(...applyTransposed(this.x, this.a), sum(this.h));
  }

  information(): Matrix {
    return bordered(gram(this.x, this.aa), applyTransposed(this.x, this.ah), this.hh);
  }

  /** Adds factor · log P(from < Y < to) and its derivatives. */
  private addInterval(i: number, factor: number, a: number, h: number, from: number, to: number): void {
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
    this.value += factor * logProbability;
    this.a[i] += factor * byA;
    this.h[i] += factor * byH;
    this.aa[i] += factor * (byAA + byA * byA);
    this.ah[i] += factor * (byAH + byA * byH);
    this.hh += factor * (byHH + byH * byH);
  }
}

/** Newton's method. It ends on a small step, not a flat likelihood, so a coefficient that runs off never passes for converged. */
function maximise(
  likelihood: Likelihood,
  size: number,
  tolerance: number,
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
    if (largest(step) < tolerance * parameters[size])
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

/** The sample in units of σ, measured from x′β. A fit starts there, so the outcome's units and origin cannot matter. */
export function standardise(
  x: Matrix,
  sample: LimitedSample,
  { coefficients, sigma }: NormalParameters,
): LimitedSample {
  const fitted = apply(x, coefficients);
  const [y, lower, upper] = [sample.y, sample.lower, sample.upper].map((values) => {
    const result = new Float64Array(x.rows);
    for (let i = 0; i < result.length; i++) result[i] = (values[i] - fitted[i]) / sigma;
    return result;
  });
  return { y, lower, upper, truncated: sample.truncated };
}

/** The estimate alone, for a sample that was drawn at β = 0 and σ = 1. Newton's last step squares the tolerance. */
export function refitStandard(
  x: Matrix,
  sample: LimitedSample,
  weight?: Float64Array,
): NormalParameters | undefined {
  const parameters = maximise(new Likelihood(x, sample, weight), x.columns, 1e-3)?.parameters;
  if (!parameters) return undefined;
  const sigma = 1 / parameters[x.columns];
  return { coefficients: parameters.slice(0, -1).map((value) => sigma * value), sigma };
}

/** Undefined where the likelihood has no maximum. */
export function fitLimitedNormal(
  x: Matrix,
  sample: LimitedSample,
  errors: ErrorModel,
  weight?: Float64Array,
): NormalFit | undefined {
  const start = leastSquares(x, sample.y, weight);
  const residuals = plus(sample.y, apply(x, start), -1);
  const unit = Math.sqrt(dot(residuals, weighted(residuals, weight)) / x.rows);
  if (!(unit > 1e-12 * largest(sample.y))) return undefined;
  const standard = standardise(x, sample, { coefficients: start, sigma: unit });
  const likelihood = new Likelihood(x, standard, weight);
  const size = x.columns;
  const maximum = maximise(likelihood, size, 1e-9);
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
  const jacobian = fromFunction(size + 1, size + 1, (j, k) =>
    k === size ? (-sigma * (j === size ? 1 : parameters[j])) / h : j === k ? sigma : 0,
  );
  const jointCovariance = sandwich(jacobian, covariance);
  const { y, lower, upper, truncated } = standard;
  let densities = 0;
  for (let i = 0; i < x.rows; i++)
    if (truncated || (y[i] > lower[i] && y[i] < upper[i])) densities += weight ? weight[i] : 1;
  return {
    coefficients: plus(start, parameters, sigma),
    covariance: fromFunction(size, size, (j, k) => cellOf(jointCovariance, j, k)),
    jointCovariance,
    sigma,
    sigmaError: Math.sqrt(cellOf(jointCovariance, size, size)),
    logLikelihood: likelihood.value - densities * Math.log(unit),
  };
}
