/** The rows in order of time, and the jumps of the two baseline hazards among them. */
import type { Matrix } from '../../../numeric/matrix';
import { orderBy } from '../../../numeric/orders';
import { splitByCode } from '../../../numeric/sorted';
import { pickRows } from '../../../numeric/tall';
import { gather } from '../../../numeric/vector';
import type { Groups } from '../../sampling';
import { CENSORED, DROPOUT, EVENT } from './joint-hazard';

export interface CompetingSample {
  time: Float64Array;
  /** CENSORED, EVENT or DROPOUT. */
  status: Uint8Array;
  x: Matrix;
  weight?: Float64Array;
  strata?: Groups;
  /** Which of the copulas each row has, if they differ. */
  arm?: Int32Array;
}

/** Jumps are numbered in order of stratum and time, whatever their cause. The number `count` stands for none. */
export interface Layout {
  /** Each row's position in the input. The other arrays of rows are in this order. */
  rows: Int32Array;
  status: Uint8Array;
  x: Matrix;
  weight: Float64Array;
  arm: Int32Array;
  /** Each row's latest jump of the event's baseline, and of dropout's, those at its own time included. */
  latest: [Int32Array, Int32Array];
  count: number;
  /** For each jump: 0 for the event and 1 for dropout, the weight that makes it, and its baseline's jump before and after. */
  cause: Uint8Array;
  mass: Float64Array;
  previous: Int32Array;
  next: Int32Array;
  /**
   * The jumps in the order in which they stop being the latest. For each, the rows up to `until` have been passed by
   * then, and `beside` is the other baseline's latest jump.
   */
  closing: Int32Array;
  until: Int32Array;
  beside: Int32Array;
}

/** Rearranges in place the events and dropouts of one time, given as positions in the input. */
export type TieBreaker = (tied: Int32Array, serial: number) => void;

/** The rows by stratum and time. At one time the independently censored come last. */
function sequenceOf({ time, status, strata }: CompetingSample): Int32Array[] {
  const byTime = orderBy(
    time,
    Float64Array.from(status, (code) => Number(code === CENSORED)),
  );
  if (!strata || strata.count === 1) return [byTime];
  return splitByCode(gather(strata.codes, byTime), strata.count).map((own) => gather(byTime, own));
}

/** Without `breakTies`, the rows of one time share its jumps, as in Breslow's rule. */
export function layOut(sample: CompetingSample, breakTies?: TieBreaker): Layout {
  const { time, status, weight } = sample;
  const size = time.length;
  const [rows, ofEvent, ofDropout, previous, next, closing, until, beside] = Array.from({ length: 8 }, () =>
    new Int32Array(size).fill(-1),
  );
  const [cause, mass] = [new Uint8Array(size), new Float64Array(size)];
  const open = Int32Array.of(-1, -1);
  let [count, closed, done, serial] = [0, 0, 0, 0];
  const close = (side: number): void => {
    if (open[side] < 0) return;
    closing[closed] = open[side];
    until[closed] = done;
    beside[closed++] = open[1 - side];
    open[side] = -1;
  };
  const jump = (side: number, total: number): void => {
    if (total === 0) return;
    previous[count] = open[side];
    if (open[side] >= 0) next[open[side]] = count;
    close(side);
    cause[count] = side;
    mass[count] = total;
    open[side] = count++;
  };
  const place = (own: Int32Array, from: number, to: number): void => {
    let [events, dropouts] = [0, 0];
    for (let at = from; at < to; at++) {
      const share = weight ? weight[own[at]] : 1;
      if (status[own[at]] === EVENT) events += share;
      if (status[own[at]] === DROPOUT) dropouts += share;
    }
    jump(0, events);
    jump(1, dropouts);
    for (let at = from; at < to; at++, done++) {
      rows[done] = own[at];
      ofEvent[done] = open[0];
      ofDropout[done] = open[1];
    }
  };
  for (const own of sequenceOf(sample)) {
    for (let from = 0, to = 0; from < own.length; from = to) {
      let tied = 0;
      for (; to < own.length && time[own[to]] === time[own[from]]; to++)
        tied += Number(status[own[to]] !== CENSORED);
      if (breakTies && tied > 1) {
        breakTies(own.subarray(from, from + tied), serial++);
        for (; tied > 1; tied--, from++) place(own, from, from + 1);
      }
      place(own, from, to);
    }
    close(0);
    close(1);
  }
  for (const links of [ofEvent, ofDropout, previous, next, beside])
    for (let at = 0; at < size; at++) if (links[at] < 0) links[at] = count;
  return {
    rows,
    status: gather(status, rows),
    x: pickRows(sample.x, rows),
    weight: weight ? gather(weight, rows) : new Float64Array(size).fill(1),
    arm: sample.arm ? gather(sample.arm, rows) : new Int32Array(size),
    latest: [ofEvent, ofDropout],
    count,
    cause,
    mass,
    previous,
    next,
    closing,
    until,
    beside,
  };
}
