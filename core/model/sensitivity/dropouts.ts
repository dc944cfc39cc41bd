/** Which censored rows may be dependently censored. */
import { Frame } from '../../data/frame';
import { kaplanMeier, survivalAt } from '../../estimators/survival/kaplan-meier';
import { quantile, sorted } from '../../numeric/sorted';
import { extent, gather, nonZero, sum, which } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import type { NextStep } from '../../report/result';
import { counted, formatCount, quoted } from '../../words';
import type { Durations } from '../durations/sample';
import type { Analysis } from '../method';
import { commonest } from './ties';

export interface Dropouts {
  /** 1 for a dropout. The other censored rows are censored independently. */
  flags: Uint8Array;
  count: number;
  finding: string;
}

interface DropoutOptions {
  event?: string;
  dropout?: string;
  censoringPoint?: string;
  tau?: number[][];
}

function statedDropouts({ frame, event }: Durations, dropout: string, eventSource = 'event'): Uint8Array {
  const { dataset } = frame;
  const [own, other] = [dropout, eventSource].map((source) => dataset.embed(source));
  // A reason for censoring is often left blank where there was none, and those rows must not be lost.
  const blank = frame.flags(`missing(${own})`, 'dropout', 'a blank');
  frame.refuse(
    (i) => blank[i] === 1 && event[i] === 0,
    (place) => `${quoted(dropout)} has no value on ${place}, and every censored row needs one.`,
    `Leaving those rows out would bias the result. To count them as dropouts write "dropout": "if(missing(${own}), 1, ${own})", with 0 for the 1 if a blank means none.`,
    { expression: dropout },
  );
  const known = which(frame.size, (i) => !blank[i]);
  const flags = new Uint8Array(frame.size);
  new Frame(dataset, gather(frame.rows, known))
    .flags(dropout, 'dropout', 'a dropout')
    .forEach((flag, k) => (flags[known[k]] = flag));
  frame.refuse(
    (i) => flags[i] === 1 && event[i] === 1,
    (place) => `${quoted(dropout)} marks a dropout on ${place}, where the event was seen.`,
    `A dropout is a censored row: check the coding of both. If it is meant for the censored rows only, write "dropout": "${own} && !${other}".`,
    { expression: dropout },
  );
  return flags;
}

function impliedDropouts(
  { frame, time, event, point, rows }: Durations,
  { tau }: DropoutOptions,
): Uint8Array {
  const { notes } = frame.dataset;
  const flags = event.map((seen, i) => Number(!seen && !(point && time[i] === point[i])));
  const [, last] = extent(time);
  const atEnd = which(time.length, (i) => !event[i] && time[i] === last);
  // Some row always has the last time, so one alone shows no common end.
  if (atEnd.length > 1 || atEnd.length === rows.censored) for (const i of atEnd) flags[i] = 0;
  const count = sum(flags);
  if (point || count === 0 || tau?.flat().every((end) => end === 0)) return flags;
  const advice = 'say which rows are dropouts with "dropout", or give the planned end as "censoringPoint"';
  const pile = commonest(gather(time, nonZero(flags)));
  if (pile.count >= 10 && pile.count > count / 2)
    notes.warn(
      `${formatCount(pile.count)} of the ${counted(count, 'dropout')} left at the one time ${formatNumber(pile.value)}. If follow-up was planned to end there, ${advice}.`,
    );
  notes.info(
    `Every censored row${count < rows.censored ? ` but the ${formatCount(rows.censored - count)} at the common end of follow-up, ${formatNumber(last)},` : ''} is taken as a dropout. If others were censored only by the end of the study, ${advice}.`,
  );
  return flags;
}

/** `dropout` may be blank where the event was seen, so it is not among the columns that `readDurations` requires. */
export function readDropouts(durations: Durations, options: DropoutOptions): Dropouts {
  const { dropout } = options;
  const flags =
    dropout === undefined
      ? impliedDropouts(durations, options)
      : statedDropouts(durations, dropout, options.event);
  const [count, { censored }] = [sum(flags), durations.rows];
  const rule = dropout ?? (durations.point && `censored before ${options.censoringPoint}`);
  const others = censored - count;
  const finding =
    count === 0
      ? `No row is a dropout${rule ? ` (${rule})` : ''}.`
      : `Censoring may be dependent for ${counted(count, 'dropout')}${rule ? ` (${rule})` : ''}${others > 0 ? `, and is taken as independent for the other ${counted(others, 'censored row')}` : ''}.`;
  return { flags, count, finding };
}

/** Whether some dropout left before its own row's fitted quantile. If none did, dependence cannot move that quantile. */
export function dropoutBefore(time: Float64Array, { flags }: Dropouts, fitted: ArrayLike<number>): boolean {
  return flags.some((flag, i) => flag === 1 && time[i] < fitted[i]);
}

/** The same analysis at the first later quantile that a tenth of the dropouts precede, if follow-up reaches one. */
export function laterQuantileStep(
  durations: Durations,
  { flags, count }: Dropouts,
  analysis: Analysis & { quantiles: number[] },
): NextStep[] {
  if (count === 0) return [];
  const curve = kaplanMeier(durations);
  const early = quantile(sorted(gather(durations.time, nonZero(flags))), 0.1);
  const least = Math.max(1 - survivalAt(curve, early), ...analysis.quantiles);
  const later = [0.25, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9].find(
    (share) => share > least && share < 1 - survivalAt(curve, Infinity),
  );
  if (later === undefined) return [];
  return [
    {
      label: `Try quantile ${later}, which dropouts can move`,
      analysis: { ...analysis, name: undefined, quantiles: [later] },
    },
  ];
}

/** Where one time holds this share of all rows as censored, the rule for ties shows in the estimates. */
const COARSE = 0.05;

/** `flags` marks the rows that were censored while others went on, and `noun` names one. */
export function warnOfCoarseTimes({ time, frame }: Durations, flags: Uint8Array, noun: string): void {
  const { count, value } = commonest(gather(time, nonZero(flags)));
  if (count < Math.max(COARSE * time.length, 10)) return;
  frame.dataset.notes.warn(
    `${counted(count, noun)} share the time ${formatNumber(value)}. As in Cox's model, each counts as at risk for all the events at its time. If times were rounded up, that favours a group with more of them, at every τ: use finer times if there are any.`,
  );
}
