/** Reads and checks the columns that the test needs. */
import { InputError } from '../../errors';
import { expectedEventsAtPoint } from '../../estimators/survival/censoring-gap';
import { coarseGrid, type TimeGrid } from '../../estimators/survival/time-grid';
import { type HeldFixed, readHeldFixed } from '../../model/duration-tests/covariates';
import { type Durations, readDurations } from '../../model/durations/sample';
import type { Context } from '../../model/method';
import type { Notes } from '../../notes';
import { mergeNearTies } from '../../numeric/ties';
import { extent, gather, plus, sum, which } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import { counted, formatCount, quoted } from '../../words';
import type { Options } from './options';

/** `time`, `point` and `event` are as the tests count them, after the tie rule and any cut for coarse times. */
export interface Sample extends Durations {
  point: Float64Array;
  /** The censoring points as the file has them. */
  statedPoint: Float64Array;
  held: HeldFixed;
  /** What the paper's `strata` are combinations of: the option, and the categorical covariates. */
  within: string[];
  /** Rows that were censored before their censoring point. */
  dropouts: number;
  timeUnit: number;
}

type FollowUp = Pick<Sample, 'time' | 'point' | 'event'>;

function checkTiesAreRecorded({ time, point, event }: FollowUp, notes: Notes): void {
  const { expected, comparable } = expectedEventsAtPoint(time, point);
  const seen = sum(event.map((flag, i) => flag & comparable[i]));
  if (seen >= expected - 2.5 * Math.sqrt(expected)) return;
  notes.warn(
    `Only ${counted(seen, 'event is', 'events are')} recorded exactly at a censoring point, far fewer than the ${formatCount(expected)} expected. If the file cannot show such events, "event-first" rejects even where censoring is independent: use "ties": "censoring-first".`,
  );
}

const checkColumns = ({ censoringPoint, time }: Options): string =>
  `Check that "event" is 1 for an event and not for censoring, and that ${quoted(censoringPoint)} is how long each row could have been followed, in the unit of ${quoted(time)}.`;

const countDropouts = ({ time, point, event }: FollowUp): number =>
  which(time.length, (i) => !event[i] && time[i] < point[i]).length;

function requireEarlierEvent(followUp: FollowUp, options: Options): void {
  const { time, point, event } = followUp;
  if (time.some((value, i) => event[i] && value < point[i])) return;
  const early = countDropouts(followUp);
  throw new InputError(
    `There is nothing to test: no event comes before its censoring point${early > 0 ? `, and ${counted(early, 'row is', 'rows are')} censored before it, as when the event is reversed` : ''}.`,
    checkColumns(options),
    { expression: options.event ?? options.censoringPoint },
  );
}

/**
 * Where it is the events' dates that were rounded, they heap at the same times before the end for every row. The cut
 * must then fall halfway between two heaps, after the last that is whole whichever way they were rounded.
 */
function cutBetweenHeaps({ period, origin }: TimeGrid): number {
  const lastWhole = origin + period * Math.ceil(1 - origin / period);
  return Number((lastWhole - period / 2).toPrecision(3));
}

/** How long before its censoring point each row's follow-up must end. */
function detectUnit({ time, point, event }: FollowUp, notes: Notes): number {
  const rows = which(time.length, (i) => event[i] === 1 && time[i] < point[i]);
  const times = gather(time, rows);
  const ofDurations = coarseGrid(times, point);
  const grid = ofDurations ?? coarseGrid(plus(gather(point, rows), times, -1), point);
  if (!grid) return 0;
  const unit = ofDurations ? grid.step : cutBetweenHeaps(grid);
  notes.info(
    `Events seem to be ${ofDurations ? 'recorded' : 'dated'} in ${grid.calendar ? 'calendar periods of up to' : 'steps of'} ${formatNumber(grid.step)}, more coarsely than the censoring points. Every row's follow-up was ended ${formatNumber(unit)} before its point, so that the rounding cannot pass for dependence. "timeUnit" states another step, or 0 for none.`,
  );
  return unit;
}

/** Whichever way a time was rounded, an event recorded a whole step before the point would have been seen. */
function endEarlier({ time, point, event }: FollowUp, unit: number): FollowUp {
  const [exits, ends] = mergeNearTies(
    time,
    point.map((value) => value - unit),
  );
  return {
    time: exits.map((value, i) => Math.min(value, ends[i])),
    point: ends,
    event: event.map((flag, i) => flag & Number(exits[i] <= ends[i])),
  };
}

export function readSample(context: Context, options: Options): Sample {
  const eventFirst = options.ties === 'event-first';
  if (eventFirst && !options.event) {
    throw new InputError(
      '"ties": "event-first" needs an "event" column that records the events at the censoring point.',
      'Name one, or use "censoring-first", which is valid either way.',
      { option: 'ties' },
    );
  }
  const { notes } = context;
  const durations = readDurations(context, options, options.covariates);
  const { frame } = durations;
  const stated = { ...durations, point: durations.point as Float64Array };
  const [least, greatest] = extent(stated.point);
  if (least === greatest) {
    throw new InputError(
      `The censoring point ${quoted(options.censoringPoint)} never varies (it is always ${least}), so there is nothing to test.`,
      'A constant censoring point is independent of the duration by construction. If follow-up did vary, choose the column that holds it.',
      { expression: options.censoringPoint },
    );
  }
  requireEarlierEvent(stated, options);
  const timeUnit = options.timeUnit ?? detectUnit(stated, notes);
  const followUp = timeUnit > 0 ? endEarlier(stated, timeUnit) : stated;
  const { time, point } = followUp;
  const event = eventFirst
    ? followUp.event
    : followUp.event.map((flag, i) => flag & Number(time[i] < point[i]));
  if (sum(event) === 0) {
    throw new InputError(
      `There is nothing to test: no event comes more than the time unit of ${formatNumber(timeUnit)} before its censoring point.`,
      `Give "timeUnit" as the step to which event times were rounded, in the unit of ${quoted(options.time)}, or as 0 if they were not.`,
      { option: 'timeUnit' },
    );
  }
  // After the cut, so that a censored time which was rounded down too is not taken for a dropout's.
  const dropouts = countDropouts(followUp);
  if (dropouts > durations.rows.censored / 2) {
    notes.warn(
      `Most censored rows (${formatCount(dropouts)} of ${formatCount(durations.rows.censored)}) end before their censoring point, and count as dropouts. That may mean a reversed event or the wrong column. ${checkColumns(options)}`,
    );
  }
  const recounted = sum(followUp.event) - sum(event);
  if (timeUnit === 0 && eventFirst && dropouts === 0) checkTiesAreRecorded(stated, notes);
  if (timeUnit === 0 && recounted > 0) {
    notes.info(
      `${counted(recounted, 'event')} exactly at the censoring point counted as censored in this test, by the rule "censoring-first".`,
    );
  }
  const held = readHeldFixed(frame, options.strata, options.covariates);
  const within = [...new Set([...options.strata, ...held.categories])];
  const strata = held.categories.length > 0 ? frame.cells(within, 'covariates', Infinity) : durations.strata;
  return {
    ...durations,
    time,
    point,
    event,
    statedPoint: stated.point,
    strata,
    held,
    within,
    dropouts,
    timeUnit,
  };
}
