import { cellOf, fromFunction, type Matrix, multiply, sandwich } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert, solve } from '../../numeric/solve';
import { dot, plus, times } from '../../numeric/vector';
import { type Sampling, weighted } from '../sampling';
import { sclsResiduals, untrimmed } from './powell';
import { stackedProducts } from './stacked-products';

/**
 * Newey's (1987) Hausman contrast of SCLS with one-step efficient GMM on E[xV] = 0 and E[xV³] = 0, with the
 * Jacobian that holds under the null. Undefined where the moments' covariance is singular.
 *
 * The contrast has as many terms as there are extra moments, so it equals the test of those moments net of
 * what estimating θ explains. That form needs no difference of two near-equal variances.
 */
export function neweyStatistic(
  x: Matrix,
  y: Float64Array,
  index: Float64Array,
  { weight, clusters }: Sampling,
): number | undefined {
  const raw = sclsResiduals(y, index);
  const unit = Math.sqrt(dot(raw, raw) / raw.length);
  const power = (exponent: number): Float64Array => raw.map((value) => (value / unit) ** exponent);
  const inside = weighted(untrimmed(y, index, false), weight);
  const slope = multiply(
    gram(
      x,
      times(power(2), inside).map((value) => 3 * value),
    ),
    invert(cholesky(gram(x, inside))),
  );
  const size = x.columns;
  const [first, third] = [1, 3].map((exponent) => weighted(power(exponent), weight));
  const covariance = stackedProducts(
    [
      [x, first],
      [x, third],
    ],
    clusters,
  );
  const net = fromFunction(size, 2 * size, (j, k) =>
    k < size ? -cellOf(slope, j, k) : Number(k - size === j),
  );
  const factor = cholesky(sandwich(net, covariance), 1e-10);
  if (factor.dependent.length > 0 || cholesky(covariance, 1e-10).dependent.length > 0) return undefined;
  const moments = plus(applyTransposed(x, third), apply(slope, applyTransposed(x, first)), -1);
  return dot(moments, solve(factor, moments));
}
