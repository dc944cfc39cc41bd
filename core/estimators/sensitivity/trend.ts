import { cellOf, fromFunction, type Matrix } from '../../numeric/matrix';
import { extent, which } from '../../numeric/vector';
import { leastSquares } from '../least-squares';
import { reachedAt, weightedKaplanMeier } from './copula-graphic';
import { buildWindows, type KernelSample, type Node, nodeMatrix } from './windows';

/** The nodes' terms from their midrange, where there is an intercept to take up the difference. */
export function centred(x: Matrix, intercept: boolean): { x: Matrix; centres: Float64Array } {
  const centres = new Float64Array(x.columns).map((_, k) => {
    const [least, greatest] = extent(x.values.filter((__, at) => at % x.columns === k));
    return intercept && k > 0 ? (least + greatest) / 2 : 0;
  });
  return { x: fromFunction(x.rows, x.columns, (j, k) => cellOf(x, j, k) - centres[k]), centres };
}

/**
 * Pilot slopes that level the windows: five rounds of regressing the nodes' quantiles under independence on the
 * nodes. Without them a window mixes rows whose distributions lie at different heights. That holds for
 * the rows that the discrete kernel borrows from other categories too, so dummies are levelled as well.
 */
export function pilotTrend(
  sample: KernelSample,
  nodes: readonly Node[],
  quantile: number,
  intercept: boolean,
): Float64Array {
  let trend: Float64Array = new Float64Array(sample.x.columns);
  for (let round = 0; round < 5 && trend.length > Number(intercept); round++) {
    const windows = buildWindows(sample, nodes, trend);
    const heights = windows.map((window) => reachedAt(window.times, weightedKaplanMeier(window), quantile));
    const reached = Array.from(which(windows.length, (j) => !Number.isNaN(heights[j])));
    if (reached.length < nodes.length / 4) break;
    const { x } = centred(nodeMatrix(reached.map((j) => windows[j])), intercept);
    trend = leastSquares(
      x,
      Float64Array.from(reached, (j) => heights[j]),
      Float64Array.from(reached, (j) => windows[j].density ** 2),
    );
    if (intercept) trend[0] = 0;
  }
  return trend;
}
