/** Reads and checks the columns that the test needs. */
import { InputError } from '../../errors';
import { expectedEventsAtPoint } from '../../estimators/survival/censoring-gap';
import { type Durations, readDurations } from '../../model/durations';
import type { Context } from '../../model/method';
import type { Notes } from '../../notes';
import { extent, sum, which } from '../../numeric/vector';
import { counted, formatCount, quoted } from '../../words';
import type { Options } from './options';

export interface Sample extends Durations {
  point: Float64Array;
  /** As the file has it, and as the tie rule counts it. */
  recorded: Uint8Array;
  event: Uint8Array;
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
  const durations = readDurations(context, options);
  const { frame, time, event: recorded } = durations;
  const point = durations.point as Float64Array;
  const pointName = quoted(options.censoringPoint);
  const interior = new Uint8Array(time.length);
  for (let i = 0; i < time.length; i++) interior[i] = Number(time[i] < point[i]);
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
  const sample = { ...durations, point, recorded, event: eventFirst ? recorded : interior };
  if (eventFirst) checkTiesAreRecorded(sample, context.notes);
  const recounted = which(time.length, (i) => recorded[i] > sample.event[i]).length;
  if (recounted > 0) {
    context.notes.info(
      `${counted(recounted, 'event')} exactly at the censoring point counted as censored in this test, by the rule "censoring-first".`,
    );
  }
  return sample;
}
