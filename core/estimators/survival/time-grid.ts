/** Finds the step to which event times were rounded, where the times that they are compared with were not. */
import { sorted } from '../../numeric/sorted';
import { extent, tabulate } from '../../numeric/vector';

export interface TimeGrid {
  step: number;
  /** Calendar months, quarters or years, whose lengths vary. `step` is then the longest. */
  calendar: boolean;
  /** The nodes lie at the origin plus whole periods. */
  period: number;
  origin: number;
}

interface Lattice extends TimeGrid {
  /** How far from a node a time may lie, as a share of the period. */
  slack: number;
}

const MONTH = 365.25 / 12;
/** A month in days, weeks, months and years, and a quarter and a year in days. Each has its length of a day. */
const CALENDARS = [
  [MONTH, 1],
  [MONTH / 7, 1 / 7],
  [1, 1 / MONTH],
  [1 / 12, 1 / 365.25],
  [3 * MONTH, 1],
  [12 * MONTH, 1],
];
/** Whole calendar months add up to within this many days of as many average ones. */
const CALENDAR_SLACK = 2.6;

/** Enough of the values, evenly through their order. */
function spread(values: Float64Array): Float64Array {
  const ascending = sorted(values);
  const count = Math.min(values.length, 2000);
  return tabulate(count, (k) => ascending[Math.floor(((k + 0.5) * values.length) / count)]);
}

/** The node that a time lies on, or NaN. */
function nodeOf({ period, origin, slack }: Lattice, time: number): number {
  const position = (time - origin) / period;
  const node = Math.round(position);
  return Math.abs(position - node) <= slack ? node : NaN;
}

function candidates(ascending: Float64Array): Lattice[] {
  const counts = new Map<number, number>();
  for (const time of ascending) counts.set(time, (counts.get(time) ?? 0) + 1);
  if (counts.size === ascending.length || counts.size < 2) return [];
  const common = [...counts].sort((a, b) => b[1] - a[1]).map(([time]) => time);
  const exact = [common.length, 8, 3].map((count): Lattice => {
    const times = sorted(common.slice(0, count));
    const [gap] = extent(times.subarray(1).map((time, k) => time - times[k]));
    const span = times[times.length - 1] - times[0];
    const period = span / Math.round(span / gap);
    return { step: Number(period.toPrecision(10)), calendar: false, period, origin: common[0], slack: 0.01 };
  });
  const calendars = CALENDARS.map(([period, day]): Lattice => {
    let [across, up] = [0, 0];
    for (const [time, count] of counts) {
      across += count * Math.cos((2 * Math.PI * time) / period);
      up += count * Math.sin((2 * Math.PI * time) / period);
    }
    const origin = (period * Math.atan2(up, across)) / (2 * Math.PI);
    return {
      step: day * Math.ceil(period / day),
      calendar: true,
      period,
      origin,
      slack: (CALENDAR_SLACK * day) / period,
    };
  });
  return [...exact, ...calendars];
}

/** The share of the events that lie on the lattice, or 0 if chance or the finer times' own rounding could explain it. */
function support(lattice: Lattice, events: Float64Array, finer: Float64Array): number {
  const counts = new Map<number, number>();
  for (const time of events) {
    const node = nodeOf(lattice, time);
    counts.set(node, (counts.get(node) ?? 0) + 1);
  }
  const off = counts.get(NaN) ?? 0;
  counts.delete(NaN);
  if (counts.size < 2) return 0;
  // One heap lies on a lattice of any period, so the fullest node is no evidence.
  const others = events.length - extent([...counts.values()])[1];
  const share = 1 - off / others;
  const finerShare = finer.filter((time) => !Number.isNaN(nodeOf(lattice, time))).length / finer.length;
  const chance = Math.max(finerShare, 2 * lattice.slack);
  const clear = others >= 8 && (share - chance) * others > 4 * Math.sqrt(others * chance * (1 - chance));
  // On part of the events, a lattice is told from a few heaps side by side by how many nodes it has.
  const wide = off === 0 || counts.size >= 4;
  return clear && wide && 1 - finerShare > 2 * (1 - share) + 0.02 ? share : 0;
}

export function coarseGrid(eventTimes: Float64Array, finerTimes: Float64Array): TimeGrid | undefined {
  const events = spread(eventTimes);
  const lattices = candidates(events);
  if (lattices.length === 0 || finerTimes.length === 0) return undefined;
  const finer = spread(finerTimes);
  let [best, bestShare]: [TimeGrid | undefined, number] = [undefined, 0];
  for (const lattice of lattices) {
    const share = support(lattice, events, finer);
    const coarser = best !== undefined && lattice.step > 1.5 * best.step && share > bestShare - 0.5;
    if (share > 0 && (coarser || share > bestShare + 0.1)) [best, bestShare] = [lattice, share];
  }
  return best;
}
