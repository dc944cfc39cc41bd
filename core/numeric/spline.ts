/** Natural cubic splines. */
import { countAtMost, distinct, quantile } from './sorted';
import { tabulate } from './vector';

/** The ends and the quantiles between that give a spline of `size` terms, less any that coincide. */
export function quantileKnots(ascending: Float64Array, size: number): Float64Array {
  return distinct(tabulate(size + 1, (k) => quantile(ascending, k / size)));
}

/** The second derivatives at the knots of the natural spline through these heights, by Thomas's algorithm. */
function curvatures(knots: Float64Array, heights: Float64Array): Float64Array {
  const last = knots.length - 1;
  const [second, upper] = [new Float64Array(last + 1), new Float64Array(last + 1)];
  for (let k = 1; k < last; k++) {
    const [left, right] = [knots[k] - knots[k - 1], knots[k + 1] - knots[k]];
    const bend = (heights[k + 1] - heights[k]) / right - (heights[k] - heights[k - 1]) / left;
    const pivot = 2 * (left + right) - left * upper[k - 1];
    upper[k] = right / pivot;
    second[k] = (6 * bend - left * second[k - 1]) / pivot;
  }
  for (let k = last - 1; k > 0; k--) second[k] -= upper[k] * second[k + 1];
  return second;
}

/**
 * For each knot after the first, the natural spline that is 1 there and 0 at the others. A coefficient is then the
 * curve's rise from the first knot to its own. Beyond the ends they go on in a straight line.
 */
export function naturalSpline(knots: Float64Array): ((x: number) => number)[] {
  const last = knots.length - 1;
  // On the unit interval, so that no unit of x can make a curvature overflow.
  const [origin, range] = [knots[0], knots[last] - knots[0]];
  const unit = knots.map((knot) => (knot - origin) / range);
  return Array.from({ length: last }, (_, j) => {
    const heights = tabulate(last + 1, (k) => Number(k === j + 1));
    const second = curvatures(unit, heights);
    const cubic = (share: number): number =>
      share < 0 ? -share : share > 1 ? 2 * (share - 1) : share * share * share - share;
    return (x) => {
      const at = (x - origin) / range;
      const k = countAtMost(unit, at, 1, last) - 1;
      const width = unit[k + 1] - unit[k];
      const along = (at - unit[k]) / width;
      const line = heights[k] * (1 - along) + heights[k + 1] * along;
      return line + ((cubic(1 - along) * second[k] + cubic(along) * second[k + 1]) * width * width) / 6;
    };
  });
}
