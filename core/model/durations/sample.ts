/** The one reader of a sample of durations, with every check on its columns. */
import type { Dataset } from '../../data/dataset';
import { isYesNo } from '../../data/expression/coerce';
import { textLiteral } from '../../data/expression/parse';
import type { Cells, Frame } from '../../data/frame';
import { textAt } from '../../data/table';
import { InputError } from '../../errors';
import type { Clusters } from '../../estimators/sampling';
import type { Spells } from '../../estimators/survival/risk-sets';
import { sum } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { counted, listed, quoted } from '../../words';
import { checkDurations } from './checks';
import type { Source } from '../method';
import { readClusters, readWeights } from '../sampling';

export interface DurationOptions {
  time: string;
  /** Without it, a time below the censoring point is an event. */
  event?: string;
  censoringPoint?: string;
  entry?: string;
  weight?: string;
  cluster?: string;
  strata?: readonly string[];
}

export interface Durations extends Spells {
  frame: Frame;
  point?: Float64Array;
  clusters?: Clusters;
  strata: Cells;
  /** The counts and the sentence that every result states, so that a reversed event is seen at once. */
  rows: { events: number; censored: number; clusters?: number };
  finding: string;
}

/** The event, for data that have only the duration and its censoring point. */
export function impliedEvent(dataset: Dataset, time: string, censoringPoint: string): string {
  return `${dataset.embed(time)} < ${dataset.embed(censoringPoint)}`;
}

/** "status == 2, Dead": the condition, and the labels that its one column has on the rows with an event. */
function describeEvent({ dataset, rows }: Frame, source: string, event: Uint8Array): string {
  const { column, inputs } = dataset.variable(source);
  const first = rows[event.indexOf(1)];
  const bare = dataset.resolve(source) !== undefined;
  if (bare && column.type === 'text' && isYesNo(column))
    return `${source} == ${textLiteral(first === undefined ? 'yes' : (textAt(column, first) as string))}`;
  const code = column.type === 'number' && first !== undefined ? column.values[first] : 1;
  const condition = bare ? `${source} == ${code}` : source;
  const [input, ...others] = inputs.values();
  if (others.length > 0 || input?.type !== 'number' || !input.labels) return condition;
  const labels = new Set<string>();
  for (let i = 0; i < rows.length; i++) {
    const label = event[i] ? input.labels.get(input.values[rows[i]]) : undefined;
    if (label !== undefined) labels.add(label);
  }
  return labels.size > 0 ? `${condition}, ${listed([...labels], 4)}` : condition;
}

function readTimes(frame: Frame, options: DurationOptions): Pick<Durations, 'time' | 'entry' | 'point'> {
  const sources = [options.time, options.entry, options.censoringPoint];
  const merged = frame.times(...sources.filter((source) => source !== undefined));
  const [time, entry, point] = sources.map((source) =>
    source === undefined ? undefined : merged.shift(),
  ) as [Float64Array, Float64Array?, Float64Array?];
  const [timeName, entryName, pointName] = sources.map((source) => quoted(source ?? ''));
  if (entry) {
    const [from, to] = [options.entry as string, options.time].map((source) => frame.dataset.embed(source));
    frame.refuse(
      (i) => entry[i] > time[i],
      (place) => `The entry ${entryName} is after the exit ${timeName} on ${place}.`,
      'Both are counted from one origin: check that they are not swapped, and that "time" is the end of the spell and not its length. Otherwise correct those rows.',
      { expression: options.entry },
    );
    frame.refuse(
      (i) => entry[i] === time[i],
      (place) =>
        `The entry ${entryName} is at the exit ${timeName} on ${place}, which leaves no time at risk.`,
      `If rounding hides a short stay, add half a unit of time to those exits, as in "time": "if(${from} == ${to}, ${to} + 0.5, ${to})". If they were never at risk, leave them out with "where": "${from} < ${to}".`,
      { expression: options.entry },
    );
  }
  if (point) {
    frame.refuse(
      (i) => time[i] > point[i],
      (place) => `The time ${timeName} exceeds the censoring point ${pointName} on ${place}.`,
      'Nobody is observed past their censoring point: check that the two are not swapped and have the same unit, or correct those rows.',
      { expression: options.censoringPoint },
    );
  }
  return { time, entry, point };
}

/** `alsoUsed` are the method's own columns: a row that lacks one of them is dropped too. */
export function readDurations(
  source: Source,
  options: DurationOptions,
  alsoUsed: readonly (string | undefined)[] = [],
): Durations {
  const { strata = [] } = options;
  const frame = source.frame([
    options.time,
    options.censoringPoint,
    options.event,
    options.entry,
    options.weight,
    options.cluster,
    ...strata,
    ...alsoUsed,
  ]);
  const { time, entry, point } = readTimes(frame, options);
  const event = options.event === undefined ? new Uint8Array(frame.size) : frame.events(options.event);
  if (options.event === undefined && point)
    for (let i = 0; i < event.length; i++) event[i] = Number(time[i] < point[i]);
  const meaning =
    options.event === undefined
      ? impliedEvent(frame.dataset, options.time, options.censoringPoint as string)
      : describeEvent(frame, options.event, event);
  checkDurations(frame, options, event);
  const clusters = readClusters(frame, options.cluster);
  const events = sum(event);
  const censored = frame.size - events;
  return {
    frame,
    time,
    event,
    entry,
    point,
    weight: readWeights(frame, options.weight),
    clusters,
    strata: frame.cells(strata, 'strata', Infinity),
    rows: { events, censored, ...(clusters && { clusters: clusters.count }) },
    finding: `The sample has ${counted(events, 'event')} (${meaning}) and ${counted(censored, 'censored row')} (${formatPercent(censored / frame.size)} censored).`,
  };
}

/** `consequence` completes "No row has an event, so …". */
export function requireEvents({ rows }: Durations, consequence: string): void {
  if (rows.events > 0) return;
  throw new InputError(
    `No row has an event, so ${consequence}.`,
    'Check that "event" is 1 where the event was seen.',
    {
      option: 'event',
    },
  );
}
