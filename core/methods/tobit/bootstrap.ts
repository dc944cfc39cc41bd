/** The parametric bootstrap of the two moment tests. */
import { type LimitedSample, refitStandard, standardise } from '../../estimators/limited/limited-normal';
import { drawBetween } from '../../estimators/limited/normal-interval';
import { normalTests } from '../../estimators/limited/normal-tests';
import { type Bounds, OUTWARD } from '../../model/limited/bounds';
import type { Kernel } from '../../model/method';
import { type Side, SIDES } from '../../model/limited/options';
import type { Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { countAtMost, countBelow, distinct, sorted } from '../../numeric/sorted';

interface ParametricInput {
  x: Matrix;
  sample: LimitedSample;
  /** Absent where a measured row's limits are not on record. */
  limits?: Bounds;
  index: Float64Array;
  sigma: number;
  varying: Int32Array;
  weight?: Float64Array;
}

/**
 * Draws a limit for each row. A censored row keeps its own. Another's lay somewhere beyond its value, and is drawn from
 * the Kaplan–Meier estimate of the limits there: the conditional bootstrap of Davison and Hinkley (1997, section 3.5).
 */
export function limitSampler(sample: LimitedSample, side: Side): (row: number, random: Random) => number {
  const outward = OUTWARD[side];
  const values = sample.y.map((value) => outward * value);
  const all = sorted(values);
  const censored = sorted(values.filter((_, i) => sample.y[i] === sample[side][i]));
  const points = distinct(censored);
  // Minus the logarithm of the share of limits that lie beyond each point.
  const hazard = new Float64Array(points.length);
  points.forEach((point, k) => {
    const share =
      (countAtMost(censored, point) - countBelow(censored, point)) / (all.length - countBelow(all, point));
    hazard[k] = (k > 0 ? hazard[k - 1] : 0) - Math.log1p(-share);
  });
  return (row, random) => {
    const stated = sample[side][row];
    if (sample.y[row] === stated) return stated;
    const passed = countAtMost(points, values[row]);
    const reach = (passed > 0 ? hazard[passed - 1] : 0) - Math.log(random.uniform());
    return outward * Math.min(points[countAtMost(hazard, reach)] ?? Infinity, outward * stated);
  };
}

export const parametricBootstrap: Kernel<ParametricInput, number[]> = {
  id: 'tobit-moments',
  setup({ x, sample, limits, index, sigma, varying, weight }) {
    const { truncated } = sample;
    const [lowerOf, upperOf] = SIDES.map((side) =>
      limits ? (row: number) => limits[side][row] : limitSampler(sample, side),
    );
    const [y, lower, upper] = [0, 1, 2].map(() => new Float64Array(x.rows));
    const drawn = { y, lower, upper, truncated };
    return (_, random) => {
      for (let i = 0; i < y.length; i++) {
        const from = (lower[i] = (lowerOf(i, random) - index[i]) / sigma);
        const to = (upper[i] = (upperOf(i, random) - index[i]) / sigma);
        y[i] = truncated ? drawBetween(random, from, to) : Math.min(Math.max(random.normal(), from), to);
      }
      const fit = refitStandard(x, drawn, weight);
      return fit
        ? normalTests(x, standardise(x, drawn, fit), varying, { weight }).map(({ statistic }) => statistic)
        : [NaN, NaN];
    };
  },
};
