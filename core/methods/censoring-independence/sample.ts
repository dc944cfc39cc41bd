/** Reads and checks the columns that the test needs. */
import type { Cells } from '../../data/frame';
import { InputError } from '../../errors';
import { expectedEventsAtPoint } from '../../estimators/censoring-gap';
import type { Clusters } from '../../estimators/least-squares';
import type { Notes } from '../../notes';
import { extent, sum, which } from '../../numeric/vector';
import { counted, formatCount, quoted } from '../../words';
import { readClusters } from '../clusters';
import type { Context } from '../method';
import type { Options } from './options';

export interface Sample {
  time: Float64Array;
  point: Float64Array;
  /** As the file has it, and as the tie rule counts it. */
  recorded: Uint8Array;
  event: Uint8Array;
  strata: Cells;
  clusters?: Clusters;
}

function checkTiesAreRecorded({ time, point, recorded }: Sample, notes: Notes): void {
  const { expected, comparable } = expectedEventsAtPoint(time, point);
  const seen = sum(recorded.map((flag, i) => flag & comparable[i]));
  if (seen >= expected - 2.5 * Math.sqrt(expected)) return;
  notes.warn(
    `Only ${counted(seen, 'event is', 'events are')} recorded exactly at a censoring point, far fewer than the ${formatCount(expected)} expected. If the file cannot show such events, "event-first" rejects even where censoring is independent: use "ties": "censoring-first".`,
  );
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
  const frame = context.frame([
    options.time,
    options.censoringPoint,
    options.event,
    options.cluster,
    ...options.strata,
  ]);
  const [time, point] = frame.times(options.time, options.censoringPoint);
  const [timeName, pointName] = [quoted(options.time), quoted(options.censoringPoint)];
  frame.refuse(
    (i) => time[i] > point[i],
    (place) => `The time ${timeName} exceeds the censoring point ${pointName} on ${place}.`,
    'Nobody is observed past their censoring point: check that the two are not swapped and have the same unit, or correct those rows.',
    { expression: options.censoringPoint },
  );
  const interior = new Uint8Array(time.length);
  for (let i = 0; i < time.length; i++) interior[i] = Number(time[i] < point[i]);
  const recorded = options.event ? frame.events(options.event) : interior;
  frame.refuse(
    (i) => interior[i] > recorded[i],
    (place) =>
      `A row is censored before its censoring point on ${place}, so ${pointName} is not the time at which it would be censored.`,
    'Check that "event" is 1 for an event and not for censoring. If rows can drop out early, their censoring point is not known and this test does not apply.',
    { expression: options.event },
  );
  const [least, greatest] = extent(point);
  if (least === greatest) {
    throw new InputError(
      `The censoring point ${pointName} never varies (it is always ${least}), so there is nothing to test.`,
      'A constant censoring point is independent of the duration by construction. If follow-up did vary, choose the column that holds it.',
      { expression: options.censoringPoint },
    );
  }
  const sample = {
    time,
    point,
    recorded,
    event: eventFirst ? recorded : interior,
    strata: frame.cells(options.strata, 'strata'),
    clusters: readClusters(frame, options.cluster),
  };
  if (eventFirst) checkTiesAreRecorded(sample, context.notes);
  const recounted = which(time.length, (i) => recorded[i] > sample.event[i]).length;
  if (recounted > 0) {
    context.notes.info(
      `${counted(recounted, 'event')} exactly at the censoring point counted as censored in this test, by the rule "censoring-first".`,
    );
  }
  return sample;
}
