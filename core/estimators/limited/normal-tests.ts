/**
 * Conditional moment tests of a censored or truncated normal regression (Newey 1985; Pagan and Vella 1989).
 *
 * With e the standardised error, a row's k-th residual is what is known of e^k minus what the model expects of it.
 * The scores are the first times x, and the second. Normality is tested by σ³ times the third and σ⁴ times the
 * fourth, and a constant variance by σ² times the second times x.
 */
import {
  bordered,
  cellOf,
  fromFunction,
  type Matrix,
  multiply,
  ones,
  rowOf,
  sandwich,
} from '../../numeric/matrix';
import { apply, applyTransposed, gram } from '../../numeric/products';
import { scratchSpace } from '../../numeric/scratch';
import { cholesky, invert, quadraticForm } from '../../numeric/solve';
import { plus, sum, which } from '../../numeric/vector';
import type { Sampling } from '../sampling';
import type { LimitedSample } from './limited-normal';
import { IntervalMoments } from './normal-interval';
import { stackedProducts } from './stacked-products';

const NORMAL_MOMENTS = Float64Array.of(1, 0, 1, 0, 3);

/** Each list is by power, from the first. */
interface Residuals {
  /** Each row's weighted residual, and minus its derivative by x′β/σ. */
  value: Float64Array[];
  shift: Float64Array[];
  /** Minus the derivative by log σ: summed, and for the second power also by row. */
  stretch: Float64Array;
  secondStretch: Float64Array;
}

const residualSpace = scratchSpace(Float64Array);

function residualsOf({ y, lower, upper, truncated }: LimitedSample, weight?: Float64Array): Residuals {
  const size = y.length;
  const space = residualSpace(9 * size);
  const part = (k: number): Float64Array => space.subarray(k * size, (k + 1) * size);
  const [value, shift, secondStretch] = [[0, 1, 2, 3].map(part), [4, 5, 6, 7].map(part), part(8)];
  const stretch = new Float64Array(4);
  const interval = new IntervalMoments();
  for (let i = 0; i < size; i++) {
    const w = weight ? weight[i] : 1;
    const e = y[i];
    const censored = !truncated && (e <= lower[i] || e >= upper[i]);
    if (truncated) interval.set(lower[i], upper[i]);
    else if (e <= lower[i]) interval.set(-Infinity, e);
    else if (censored) interval.set(e, Infinity);
    for (let k = 1, power = 1; k <= 4; k++) {
      let slope = censored ? interval.shift[k] : k * power;
      power *= e;
      let spread = censored ? interval.stretch[k] : k * power;
      if (truncated) {
        slope -= interval.shift[k];
        spread -= interval.stretch[k];
      }
      const expected = truncated ? interval.moment[k] : NORMAL_MOMENTS[k];
      value[k - 1][i] = w * ((censored ? interval.moment[k] : power) - expected);
      shift[k - 1][i] = w * slope;
      stretch[k - 1] += w * spread;
      if (k === 2) secondStretch[i] = w * spread;
    }
  }
  return { value, shift, stretch, secondStretch };
}

/** The columns along which the variance could change: those that a constant and the earlier ones do not span. */
export function varyingColumns(x: Matrix): Int32Array {
  const means = applyTransposed(x, ones(x.rows).values);
  const products = bordered(gram(x), means, x.rows);
  const last = x.columns;
  const constantFirst = fromFunction(last + 1, last + 1, (j, k) =>
    cellOf(products, j ? j - 1 : last, k ? k - 1 : last),
  );
  const { dependent } = cholesky(constantFirst, 1e-10);
  return which(last, (j) => !dependent.includes(j + 1));
}

interface MomentTest {
  /** NaN where the moments' covariance is singular, as with too few clusters. */
  statistic: number;
  df: number;
}

/** The tests of normality and of a constant variance. The sample must be standardised at the estimate. */
export function normalTests(
  x: Matrix,
  standard: LimitedSample,
  varying: Int32Array,
  { weight, clusters }: Sampling,
): MomentTest[] {
  const { value, shift, stretch, secondStretch } = residualsOf(standard, weight);
  const size = x.columns;
  const unit = ones(x.rows);
  // In order: the scores of β; the moments of the variance; the score of σ; the two moments of normality.
  const products = stackedProducts(
    [
      [x, value[0]],
      [x, value[1]],
      [unit, value[1]],
      [unit, value[2]],
      [unit, value[3]],
    ],
    clusters,
  );
  const scores = [...Array.from({ length: size }, (_, j) => j), 2 * size];
  const information = bordered(gram(x, shift[0]), applyTransposed(x, shift[1]), stretch[1]);
  const inverse = invert(cholesky(information, 0));

  /** `slopes` is minus the Jacobian of the moments at `positions`, whose sums are `totals`. */
  const test = (positions: number[], totals: Float64Array, slopes: Matrix): MomentTest => {
    const passed = multiply(slopes, inverse);
    const net = fromFunction(positions.length, products.columns, (m, j) => Number(j === positions[m]));
    positions.forEach((_, m) => scores.forEach((j, k) => (rowOf(net, m)[j] -= cellOf(passed, m, k))));
    // The scores sum to zero at the exact estimate. Netting them out forgives one that stopped just short.
    const left = apply(passed, Float64Array.of(...applyTransposed(x, value[0]), sum(value[1])));
    const { statistic, df } = quadraticForm(plus(totals, left, -1), sandwich(net, products));
    return { statistic: df < positions.length ? NaN : statistic, df: positions.length };
  };

  const shape = Float64Array.of(sum(value[2]), sum(value[3]));
  const byIndex = [applyTransposed(x, shift[2]), applyTransposed(x, shift[3])];
  const spread = applyTransposed(x, value[1]);
  const [spreadByIndex, spreadByScale] = [
    gram(x, shift[1]),
    plus(applyTransposed(x, secondStretch), spread, -2),
  ];
  return [
    test(
      [2 * size + 1, 2 * size + 2],
      shape,
      fromFunction(2, size + 1, (m, j) => (j < size ? byIndex[m][j] : stretch[m + 2] - (m + 3) * shape[m])),
    ),
    test(
      Array.from(varying, (j) => size + j),
      Float64Array.from(varying, (j) => spread[j]),
      fromFunction(varying.length, size + 1, (m, j) =>
        j < size ? cellOf(spreadByIndex, varying[m], j) : spreadByScale[varying[m]],
      ),
    ),
  ];
}
