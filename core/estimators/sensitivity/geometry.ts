/** Where to look for the coefficients, and in which units, judged from the nodes' own quantiles. */
import { cellOf, fromFunction, type Matrix, multiply, transpose } from '../../numeric/matrix';
import { apply, gram } from '../../numeric/products';
import type { Geometry } from '../../numeric/set-search';
import { cholesky, invert } from '../../numeric/solve';
import { quantile as quantileOf, sorted } from '../../numeric/sorted';
import { extent, tabulate } from '../../numeric/vector';
import { leastSquares } from '../least-squares';
import { reachedAt } from './copula-graphic';
import type { Criterion } from './criterion';
import { centred } from './trend';

/**
 * Directions in which a set can run off for good: those that raise the index at some nodes and leave the
 * others as they are, or turn it about an edge of the region. Each moves the index by about one.
 */
function escapeDirections(
  x: Matrix,
  ranges: [number, number][],
  intercept: boolean,
  factors: number[][],
): Float64Array[] {
  const direction = (entries: [term: number, value: number][]): Float64Array =>
    tabulate(x.columns, (k) => entries.reduce((total, [term, value]) => total + (term === k ? value : 0), 0));
  const hinges = ranges.flatMap(([least, greatest], k) => {
    const unit = 1 / (greatest - least || greatest);
    if (!intercept || k === 0) return [direction([[k, unit]]), direction([[k, -unit]])];
    return [1, -1].flatMap((sign) =>
      [least, greatest].map((edge) =>
        direction([
          [k, sign * unit],
          [0, -sign * unit * edge],
        ]),
      ),
    );
  });
  const bases = intercept
    ? factors.map((dummies) => direction([[0, 1], ...dummies.map((k): [number, number] => [k, -1])]))
    : [];
  return [...hinges, ...bases];
}

/** `factors` lists the terms of each factor's dummies. In the resulting units, T is roughly the squared distance. */
export function describeGeometry(
  { windows, curves, masses, quantile, x }: Criterion,
  intercept: boolean,
  factors: number[][],
): Geometry {
  const lastOf = (values: Float64Array): number => values[values.length - 1] ?? 0;
  const [earliest, latest] = extent(windows.flatMap(({ rowTimes }) => [rowTimes[0], lastOf(rowTimes)]));
  const span = latest - earliest || Math.abs(latest) || 1;
  const heights = tabulate(windows.length, (j) => {
    const reached = reachedAt(windows[j].times, curves[j].cdf, quantile);
    return Number.isNaN(reached) ? windows[j].last + span / 10 : reached;
  });
  const slopes = tabulate(windows.length, (j) => {
    const top = Math.min(quantile + 0.1, lastOf(curves[j].cdf));
    const bottom = Math.max(top - 0.2, top / 10);
    const rise =
      reachedAt(windows[j].times, curves[j].cdf, top) - reachedAt(windows[j].times, curves[j].cdf, bottom);
    return rise > 0 ? (top - bottom) / rise : 1 / span;
  });
  const typical = quantileOf(sorted(slopes), 0.5);
  const weights = masses.map(
    (mass, j) => (mass + 1e-6 / masses.length) * Math.min(Math.max(slopes[j], typical / 4), 4 * typical) ** 2,
  );

  const { x: level, centres } = centred(x, intercept);
  const toUser = fromFunction(x.columns, x.columns, (i, k) => Number(i === k) - (i === 0 ? centres[k] : 0));
  const toLevel = fromFunction(x.columns, x.columns, (i, k) => Number(i === k) + (i === 0 ? centres[k] : 0));
  const factor = cholesky(gram(level, weights), 0);
  const ranges = Array.from({ length: x.columns }, (_, k) =>
    extent(tabulate(x.rows, (j) => cellOf(x, j, k))),
  );
  const reach = ranges.map(([least, greatest]) => span / (greatest - least || Math.abs(greatest)));
  return {
    centre: apply(toUser, leastSquares(level, heights, weights)),
    axes: multiply(toUser, multiply(invert(factor), factor.lower)),
    toUnits: multiply(transpose(factor.lower), toLevel),
    // A hundred times what would carry the index across all the observed times.
    far: tabulate(
      x.columns,
      (k) =>
        100 *
        (reach[k] +
          (intercept && k === 0
            ? centres.reduce((total, centre, m) => total + Math.abs(centre) * reach[m], 0)
            : 0)),
    ),
    escapes: escapeDirections(x, ranges, intercept, factors).map((direction) =>
      direction.map((value) => 1e7 * span * value),
    ),
  };
}
