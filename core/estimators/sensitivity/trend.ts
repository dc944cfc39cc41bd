import {
  addBlock,
  cellOf,
  fromFunction,
  type Matrix,
  multiply,
  rowOf,
  scaled,
  zeros,
} from '../../numeric/matrix';
import { gram } from '../../numeric/products';
import { cholesky, invert } from '../../numeric/solve';
import { extent, gather, which } from '../../numeric/vector';
import { leastSquares } from '../least-squares';
import { reachedAt, weightedKaplanMeier } from './copula-graphic';
import { buildWindows, type KernelSample, type Node, nodeMatrix, type Window } from './windows';

/** The nodes' terms from their midrange, where there is an intercept to take up the difference. */
export function centred(x: Matrix, intercept: boolean): { x: Matrix; centres: Float64Array } {
  const centres = new Float64Array(x.columns).map((_, k) => {
    const [least, greatest] = extent(x.values.filter((__, at) => at % x.columns === k));
    return intercept && k > 0 ? (least + greatest) / 2 : 0;
  });
  return { x: fromFunction(x.rows, x.columns, (j, k) => cellOf(x, j, k) - centres[k]), centres };
}

const ROUNDS = 5;

interface PilotRegression {
  /** The nodes at which the cdf under independence reaches the quantile, and where it does. */
  reached: Int32Array;
  heights: Float64Array;
  x: Matrix;
  weights: Float64Array;
}

/** None if under a quarter of the nodes reach the quantile. */
function pilotRegression(
  windows: readonly Window[],
  nodeCount: number,
  quantile: number,
  intercept: boolean,
): PilotRegression | undefined {
  const all = Float64Array.from(windows, (window) =>
    reachedAt(window.times, weightedKaplanMeier(window), quantile),
  );
  const reached = which(windows.length, (j) => !Number.isNaN(all[j]));
  if (reached.length < nodeCount / 4) return undefined;
  return {
    reached,
    heights: gather(all, reached),
    x: centred(nodeMatrix(Array.from(reached, (j) => windows[j])), intercept).x,
    weights: Float64Array.from(reached, (j) => windows[j].density ** 2),
  };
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
  for (let round = 0; round < ROUNDS && trend.length > Number(intercept); round++) {
    const pilot = pilotRegression(buildWindows(sample, nodes, trend), nodes.length, quantile, intercept);
    if (!pilot) break;
    trend = leastSquares(pilot.x, pilot.heights, pilot.weights);
    if (intercept) trend[0] = 0;
  }
  return trend;
}

/** Noise δF at the nodes' quantiles moves the pilot slopes, which moves each node's cdf by levers · gains · δF. */
export interface PilotResponse {
  /** Nodes by terms: how far each window's mean lies from its node. */
  levers: Matrix;
  /** Terms by nodes. */
  gains: Matrix;
}

/** The pilot's rounds to first order. The duration's density at the quantile cancels, being taken as the same at every node. */
export function pilotResponse(
  { x }: KernelSample,
  windows: readonly Window[],
  quantile: number,
  intercept: boolean,
): PilotResponse | undefined {
  const pilot = pilotRegression(windows, windows.length, quantile, intercept);
  if (!pilot) return undefined;
  const levers = fromFunction(windows.length, x.columns, (j, k) => {
    const { rows, weights, node } = windows[j];
    return weights.reduce((total, weight, i) => total + weight * (cellOf(x, rows[i], k) - node.x[k]), 0);
  });
  const weighted = zeros(x.columns, windows.length);
  pilot.reached.forEach((j, row) =>
    rowOf(pilot.x, row).forEach((value, k) => (rowOf(weighted, k)[j] = value * pilot.weights[row])),
  );
  // A rise in the cdf is a fall in the quantile.
  const direct = scaled(multiply(invert(cholesky(gram(pilot.x, pilot.weights))), weighted), -1);
  const feedback = multiply(direct, levers);
  let gains = direct;
  for (let round = 1; round < ROUNDS; round++) addBlock((gains = multiply(feedback, gains)), direct, 0, 0);
  return { levers, gains };
}
