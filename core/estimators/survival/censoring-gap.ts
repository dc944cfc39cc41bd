/** The gap between the Kaplan-Meier and reduced-sample cdfs, on which Frandsen's test rests. */
import { countAtMost, quantile } from '../../numeric/sorted';
import { order } from '../../numeric/radix';
import { gather } from '../../numeric/vector';
import { kaplanMeier } from './kaplan-meier';

/**
 * One stratum, laid out so that both cdfs under any resampling weights come from two running sums.
 * Rows are in order of time; the arrays below `times` hold a count of rows for each distinct event time.
 */
export interface GapLayout {
  /** Each row's position in the input. */
  rows: Int32Array;
  /** The rows again, in order of censoring point, as positions in `rows`. */
  byPoint: Int32Array;
  /** The evaluation points are the first `evaluated` of `times`: those strictly below `bound`. */
  bound: number;
  evaluated: number;
  times: Float64Array;
  /** Rows that have left the risk set before the events at this time, and with them. */
  before: Int32Array;
  through: Int32Array;
  /** Rows with time ≤ this one, and rows with censoring point ≤ this one. */
  done: Int32Array;
  ended: Int32Array;
}

export function layOut(
  time: Float64Array,
  point: Float64Array,
  event: Uint8Array,
  censoringFirst: boolean,
  upperQuantile: number,
): GapLayout {
  const size = time.length;
  // Two stable passes, so that the order, and with it every draw, does not depend on the file's order.
  const pointOrder = order(point);
  const rows = gather(pointOrder, order(gather(time, pointOrder)));
  const ascendingPoints = gather(point, pointOrder);
  const times = new Float64Array(size);
  const [before, through, done, ended] = [0, 1, 2, 3].map(() => new Int32Array(size));
  let count = 0;
  for (let from = 0, to = 0; from < size; from = to) {
    let events = 0;
    for (; to < size && time[rows[to]] === time[rows[from]]; to++) events += event[rows[to]];
    if (events === 0) continue;
    if (events < to - from) {
      const tiedRows = rows.slice(from, to);
      const first = censoringFirst ? 0 : 1;
      rows.set(
        tiedRows.filter((row) => event[row] === first),
        from,
      );
      rows.set(
        tiedRows.filter((row) => event[row] !== first),
        censoringFirst ? to - events : from + events,
      );
    }
    times[count] = time[rows[from]];
    before[count] = censoringFirst ? to - events : from;
    through[count] = before[count] + events;
    done[count] = to;
    ended[count] = countAtMost(ascendingPoints, times[count]);
    count++;
  }
  const position = new Int32Array(size);
  for (let k = 0; k < size; k++) position[rows[k]] = k;
  const bound = quantile(ascendingPoints, upperQuantile);
  let evaluated = 0;
  while (evaluated < count && times[evaluated] < bound) evaluated++;
  return {
    rows,
    byPoint: gather(position, pointOrder),
    bound,
    evaluated,
    times: times.slice(0, count),
    before,
    through,
    done,
    ended,
  };
}

/** Scratch space for `fillCdfs`, which leaves its answer in the last two. */
export interface Cdfs {
  byTime: Int32Array;
  byPoint: Int32Array;
  kaplanMeier: Float64Array;
  /** NaN where nobody has a later censoring point. */
  reducedSample: Float64Array;
}

export function allocateCdfs({ rows, times }: GapLayout): Cdfs {
  return {
    byTime: new Int32Array(rows.length + 1),
    byPoint: new Int32Array(rows.length + 1),
    kaplanMeier: new Float64Array(times.length),
    reducedSample: new Float64Array(times.length),
  };
}

function runningSums(weights: Int32Array, sums: Int32Array): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) sums[i + 1] = total = (total + weights[i]) | 0;
  return total;
}

function runningSumsOver(weights: Int32Array, rows: Int32Array, count: number, sums: Int32Array): void {
  for (let i = 0, total = 0; i < count; i++) sums[i + 1] = total = (total + weights[rows[i]]) | 0;
}

/** Both cdfs at the first `count` event times, with each row of the layout counted `weights` times. */
export function fillCdfs(layout: GapLayout, weights: Int32Array, count: number, cdfs: Cdfs): void {
  const { before, through, done, ended, byPoint: pointOrder } = layout;
  const { byTime, byPoint, kaplanMeier, reducedSample } = cdfs;
  const total = runningSums(weights, byTime);
  runningSumsOver(weights, pointOrder, count > 0 ? ended[count - 1] : 0, byPoint);
  let survival = 1;
  for (let k = 0; k < count; k++) {
    const atRisk = total - byTime[before[k]];
    if (atRisk > 0) survival *= (total - byTime[through[k]]) / atRisk;
    kaplanMeier[k] = 1 - survival;
    // No time exceeds its censoring point, so every row whose point has passed is among those that are done.
    const gone = byPoint[ended[k]];
    reducedSample[k] = (byTime[done[k]] - gone) / (total - gone);
  }
}

/** Until the first censoring point the two cdfs are the same number, and what is left of a gap is rounding. */
export const NEGLIGIBLE_GAP = 1e-12;

/**
 * How many events the rows that are observed right up to their censoring point should show at it,
 * going by the hazard at that time among the rows that are followed for longer.
 */
export function expectedEventsAtPoint(
  time: Float64Array,
  point: Float64Array,
): { expected: number; comparable: Uint8Array } {
  const interior = Uint8Array.from(time, (value, i) => Number(value < point[i]));
  const { times, events, atRisk } = kaplanMeier({ time, event: interior }, true);
  const comparable = new Uint8Array(time.length);
  let expected = 0;
  for (let i = 0; i < time.length; i++) {
    const k = countAtMost(times, time[i]) - 1;
    if (interior[i] || atRisk[k] === 0) continue;
    comparable[i] = 1;
    expected += events[k] / atRisk[k];
  }
  return { expected, comparable };
}
