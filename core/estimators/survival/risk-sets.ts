/** Who is at risk at each event time. Cox's model and the log-rank test walk through this layout. */
import { countAtMost } from '../../numeric/sorted';
import { sort } from '../../numeric/radix';
import { gather } from '../../numeric/vector';

/** A row is at risk at t if entry < t ≤ time. Without `entry` it is at risk from the start. */
export interface Spells {
  time: Float64Array;
  event: Uint8Array;
  entry?: Float64Array;
  weight?: Float64Array;
  /** Codes from 0. Rows are compared only within a stratum. */
  strata?: { codes: Int32Array };
}

/**
 * The event times are numbered through the strata, ascending within each. Rows are in the same order, and those that
 * are at risk at no event time are left out. Arrays of rows are indexed by position in `rows`.
 */
export interface RiskSets {
  /** Each row's position in the input. */
  rows: Int32Array;
  event: Uint8Array;
  weight: Float64Array;
  /** The first and the last event time at which the row is at risk. */
  first: Int32Array;
  last: Int32Array;
  times: Float64Array;
  stratum: Int32Array;
  /** The rows whose last event time is k are those from exits[k] up to exits[k + 1]. */
  exits: Int32Array;
  /** The rows whose first event time is k stand in `byEntry` from entries[k] up to entries[k + 1]. */
  byEntry: Int32Array;
  entries: Int32Array;
  /** 1 where nobody at risk was so at the time before, as at a stratum's start. Running sums begin afresh there. */
  fresh: Uint8Array;
}

/** Where each key's run starts once the keys are in order, with the total at the end. */
function runStarts(keys: Int32Array, count: number): Int32Array {
  const starts = new Int32Array(count + 1);
  for (let i = 0; i < keys.length; i++) starts[keys[i] + 1]++;
  for (let k = 0; k < count; k++) starts[k + 1] += starts[k];
  return starts;
}

/** The positions in order of their keys. Ties keep their order. */
function orderByKey(keys: Int32Array, starts: Int32Array): Int32Array {
  const [next, positions] = [starts.slice(), new Int32Array(keys.length)];
  for (let i = 0; i < keys.length; i++) positions[next[keys[i]]++] = i;
  return positions;
}

/** The positions in that order, their times, and where each stratum starts. */
function byStratumAndTime({ time, strata }: Spells): {
  sequence: Int32Array;
  time: Float64Array;
  bounds: Int32Array;
} {
  const { positions, ascending } = sort(time);
  let count = 1;
  if (strata) for (let i = 0; i < time.length; i++) count = Math.max(count, strata.codes[i] + 1);
  if (!strata || count === 1)
    return { sequence: positions, time: ascending, bounds: Int32Array.of(0, time.length) };
  const codes = gather(strata.codes, positions);
  const bounds = runStarts(codes, count);
  const within = orderByKey(codes, bounds);
  return { sequence: gather(positions, within), time: gather(ascending, within), bounds };
}

export function layRiskSets(spells: Spells): RiskSets {
  const { sequence, time, bounds } = byStratumAndTime(spells);
  const size = sequence.length;
  const event = gather(spells.event, sequence);
  const entry = spells.entry && gather(spells.entry, sequence);
  const times = new Float64Array(size);
  const [stratum, kept, first, last] = [0, 1, 2, 3].map(() => new Int32Array(size));
  let count = 0;
  let used = 0;
  for (let s = 0; s + 1 < bounds.length; s++) {
    const opening = count;
    for (let from = bounds[s], to = from; from < bounds[s + 1]; from = to) {
      let events = 0;
      for (; to < bounds[s + 1] && time[to] === time[from]; to++) events += event[to];
      if (events > 0) {
        stratum[count] = s;
        times[count++] = time[from];
      }
      for (let i = from; i < to; i++) {
        first[used] = entry ? countAtMost(times, entry[i], opening, count) : opening;
        last[used] = count - 1;
        if (first[used] < count) kept[used++] = sequence[i];
      }
    }
  }
  const rows = kept.subarray(0, used);
  const [entries, exits] = [first, last].map((keys) => runStarts(keys.subarray(0, used), count));
  const fresh = new Uint8Array(count);
  for (let k = 0; k < count; k++) fresh[k] = Number(entries[k] === exits[k]);
  return {
    rows,
    event: gather(spells.event, rows),
    weight: spells.weight ? gather(spells.weight, rows) : new Float64Array(used).fill(1),
    first: first.subarray(0, used),
    last: last.subarray(0, used),
    times: times.subarray(0, count),
    stratum: stratum.subarray(0, count),
    exits,
    byEntry: orderByKey(first.subarray(0, used), entries),
    entries,
    fresh,
  };
}
