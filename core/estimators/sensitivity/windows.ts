/** The rows near each node, weighted by the kernel and put in order of time. */
import { fromFunction, type Matrix } from '../../numeric/matrix';
import { orderBy } from '../../numeric/orders';
import { apply } from '../../numeric/products';
import { order } from '../../numeric/radix';
import { dot, gather, plus } from '../../numeric/vector';

export interface KernelSample {
  time: Float64Array;
  event: Uint8Array;
  /** The censored rows that are no dropouts, if there are any. */
  independent?: Uint8Array;
  /** The terms, in the user's units. */
  x: Matrix;
  /** The predictors that terms are functions of, and not the terms. */
  continuous: { values: Float64Array; bandwidth: number }[];
  /** The categorical regressors, then `by`. */
  categories: { codes: Int32Array; count: number; isRegressor: boolean }[];
}

/** A point at which the model is held against the data. */
export interface Node {
  /** Its value of each continuous predictor, its level of each category, and the terms there. */
  at: number[];
  levels: number[];
  x: Float64Array;
  /** The volume that it stands for. */
  width: number;
}

export interface Window {
  node: Node;
  density: number;
  /**
   * The last time of a row with the node's own regressors. The cdf stops there: later rows are all borrowed
   * from other categories, and would bound a coefficient that its own rows leave open.
   */
  last: number;
  /** The last time of a row that is also of the node's own group, if there is one. */
  lastOwn?: number;
  /** In order of time. The weights sum to one. */
  rows: Int32Array;
  weights: Float64Array;
  rowTimes: Float64Array;
  /** The weights once each independently censored row has passed its own on, and the share by which that raised the later ones. */
  shares: Float64Array;
  raised?: Float64Array;
  /** For each distinct event time: where its rows start and end, the weight at risk and the weight of its events. */
  times: Float64Array;
  starts: Int32Array;
  ends: Int32Array;
  atRisk: Float64Array;
  events: Float64Array;
}

function kernelWeights(
  { continuous, categories }: KernelSample,
  { at, levels }: Node,
  rows: Int32Array,
  weights: Float64Array,
): { count: number; last: number; lastOwn: number } {
  const size = rows.length;
  const smoothing = 1 / Math.sqrt(size);
  let count = size;
  weights.fill(1);
  for (const [c, { values, bandwidth }] of continuous.entries()) {
    const [centre, total] = [at[c], count];
    count = 0;
    for (let k = 0; k < total; k++) {
      const u = (values[rows[k]] - centre) / bandwidth;
      if (u * u >= 1) continue;
      weights[count] = (weights[k] * 15 * (1 - u * u) ** 2) / (16 * bandwidth);
      rows[count++] = rows[k];
    }
  }
  let [last, lastOwn] = categories.length === 0 ? [count - 1, count - 1] : [-1, -1];
  for (let k = 0; k < count && categories.length > 0; k++) {
    let sameRegressors = true;
    let sameGroup = true;
    for (let c = 0; c < categories.length; c++) {
      const matches = categories[c].codes[rows[k]] === levels[c];
      weights[k] *= matches ? 1 - smoothing : smoothing / (categories[c].count - 1);
      if (categories[c].isRegressor) sameRegressors &&= matches;
      else sameGroup &&= matches;
    }
    if (sameRegressors) last = k;
    if (sameRegressors && sameGroup) lastOwn = k;
  }
  return { count, last, lastOwn };
}

/**
 * Efron's redistribution to the right, which leaves only events and dropouts for the copula to join. The last row
 * has nobody to pass its weight to.
 */
function redistribute(
  rows: Int32Array,
  weights: Float64Array,
  independent: Uint8Array | undefined,
): Pick<Window, 'shares' | 'raised'> {
  if (!independent) return { shares: weights };
  const raised = new Float64Array(rows.length);
  for (let k = rows.length - 2, later = 0; k >= 0; k--) {
    later += weights[k + 1];
    if (independent[rows[k]]) raised[k] = weights[k] / later;
  }
  let scale = 1;
  const shares = weights.map((weight, k) => {
    scale *= 1 + raised[k];
    return raised[k] > 0 ? 0 : scale * weight;
  });
  return { shares, raised };
}

/** Among tied times, independent censoring comes last. */
function inOrder(times: Float64Array, independent: Uint8Array | undefined): Int32Array {
  return independent ? orderBy(times, Float64Array.from(independent)) : order(times);
}

type EventTable = Pick<Window, 'times' | 'starts' | 'ends' | 'atRisk' | 'events'>;

function tabulateEvents(
  rows: Int32Array,
  weights: Float64Array,
  rowTimes: Float64Array,
  event: Uint8Array,
  last: number,
  scratch: EventTable,
): EventTable {
  const size = rows.length;
  const { times, starts, ends, atRisk, events } = scratch;
  let at = size;
  // From the last time back, so that a small weight at risk keeps its digits.
  for (let to = size, from = size, later = 0; to > 0; to = from) {
    let ending = 0;
    for (; from > 0 && rowTimes[from - 1] === rowTimes[to - 1]; from--) {
      later += weights[from - 1];
      ending += weights[from - 1] * event[rows[from - 1]];
    }
    if (ending === 0 || rowTimes[from] > last) continue;
    times[--at] = rowTimes[from];
    starts[at] = from;
    ends[at] = to;
    atRisk[at] = from === 0 ? 1 : Math.min(later, 1);
    events[at] = ending;
  }
  return {
    times: times.slice(at, size),
    starts: starts.slice(at, size),
    ends: ends.slice(at, size),
    atRisk: atRisk.slice(at, size),
    events: events.slice(at, size),
  };
}

/**
 * At a node, each time is moved along `trend` to where it would be if its row lay at the node. That shifts all
 * times of a window alike from one common order, so one sort serves every node. Nodes with no row near are left out.
 */
export function buildWindows(sample: KernelSample, nodes: readonly Node[], trend: Float64Array): Window[] {
  const levelled = plus(sample.time, apply(sample.x, trend), -1);
  const ascending = inOrder(levelled, sample.independent);
  const scratch = { rows: new Int32Array(ascending.length), weights: new Float64Array(ascending.length) };
  const [times, atRisk, events] = [0, 1, 2].map(() => new Float64Array(ascending.length));
  const table = {
    times,
    atRisk,
    events,
    starts: new Int32Array(ascending.length),
    ends: new Int32Array(ascending.length),
  };
  return nodes.flatMap((node) => {
    scratch.rows.set(ascending);
    const { count, last, lastOwn } = kernelWeights(sample, node, scratch.rows, scratch.weights);
    if (last < 0) return [];
    const [rows, weights] = [scratch.rows.slice(0, count), scratch.weights.slice(0, count)];
    const rowTimes = gather(levelled, rows);
    const shift = dot(node.x, trend);
    let total = 0;
    for (let k = 0; k < count; k++) total += weights[k];
    for (let k = 0; k < count; k++) {
      weights[k] /= total;
      rowTimes[k] += shift;
    }
    const passed = redistribute(rows, weights, sample.independent);
    return [
      {
        node,
        density: total / ascending.length,
        last: rowTimes[last],
        lastOwn: rowTimes[lastOwn],
        rows,
        weights,
        rowTimes,
        ...passed,
        ...tabulateEvents(rows, passed.shares, rowTimes, sample.event, rowTimes[last], table),
      },
    ];
  });
}

export function nodeMatrix(windows: readonly Window[]): Matrix {
  return fromFunction(windows.length, windows[0].node.x.length, (j, k) => windows[j].node.x[k]);
}

/** Peterson's bounds on the cdf at each row's time: as if no dropout ever failed, and as if each failed at once. */
export function petersonBounds(
  { rows, shares, rowTimes, last }: Window,
  event: Uint8Array,
): { least: Float64Array; most: Float64Array } {
  let [failed, left] = [0, 0];
  return {
    least: shares.map((weight, k) => (failed += rowTimes[k] <= last ? weight * event[rows[k]] : 0)),
    most: shares.map((weight) => (left += weight)),
  };
}
