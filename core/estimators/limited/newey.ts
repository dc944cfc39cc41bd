import { cellOf, fromFunction, type Matrix, multiply, sandwich } from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { cholesky, invert, solve } from '../../numeric/solve';
import { dot, plus, tabulate, times } from '../../numeric/vector';
import { trimmedResidual, untrimmed } from './powell';

/**
 * Newey's (1987) Hausman contrast of SCLS with one-step efficient GMM on E[xV] = 0 and E[xV³] = 0, with the
 * Jacobian that holds under the null. Undefined where the moments' covariance is singular.
 *
 * The contrast has as many terms as there are extra moments, so it equals the test of those moments net of
 * what estimating θ explains. That form needs no difference of two near-equal variances.
 */
export function neweyStatistic(x: Matrix, y: Float64Array, index: Float64Array): number | undefined {
  const raw = tabulate(y.length, (i) => (index[i] > 0 ? trimmedResidual(y[i], index[i]) : 0));
  const unit = Math.sqrt(dot(raw, raw) / raw.length);
  const power = (exponent: number): Float64Array => raw.map((value) => (value / unit) ** exponent);
  const inside = untrimmed(y, index, false);
  const slope = multiply(
    gram(
      x,
      times(power(2), inside).map((value) => 3 * value),
    ),
    invert(cholesky(gram(x, inside))),
  );
  const size = x.columns;
  const blocks = [2, 4, 6].map((exponent) => gram(x, power(exponent)));
  const covariance = fromFunction(2 * size, 2 * size, (j, k) =>
    cellOf(blocks[Number(j >= size) + Number(k >= size)], j % size, k % size),
  );
  const net = fromFunction(size, 2 * size, (j, k) =>
    k < size ? -cellOf(slope, j, k) : Number(k - size === j),
  );
  const factor = cholesky(sandwich(net, covariance), 1e-10);
  if (factor.dependent.length > 0 || cholesky(covariance, 1e-10).dependent.length > 0) return undefined;
  const moments = plus(applyTransposed(x, power(3)), apply(slope, applyTransposed(x, power(1))), -1);
  return dot(moments, solve(factor, moments));
}
