/** Reads the columns, and checks that every cell has both arms and is followed for long enough. */
import type { Cells, Frame, Grouping } from '../../data/frame';
import { truthValue } from '../../data/spelling';
import { InputError } from '../../errors';
import { groupsOf } from '../../estimators/sampling';
import { type ArmLayout, layArms, type OpenEnd, openEnds } from '../../estimators/survival/compliers';
import { cellsLacking, defaultHorizon, lastKnown } from '../../model/durations/compliers';
import { binnedIn, continuousLevels } from '../../model/duration-tests/covariates';
import { type Durations, readDurations, requireEvents } from '../../model/durations/sample';
import { argument } from '../../model/expressions';
import type { Context } from '../../model/method';
import type { Notes } from '../../notes';
import { countAtMost, distinct } from '../../numeric/sorted';
import { tied } from '../../numeric/ties';
import { formatNumber, formatPercent } from '../../report/format';
import { counted, formatCount, listed, quoted } from '../../words';
import type { Options } from './options';

export interface Sample extends Durations {
  cells: Cells;
  /** The second level of each is "offered" and "treated". */
  instrument: Grouping;
  treatment: Grouping;
  layout: ArmLayout;
  /** False where some cell has only treated rows, or none. */
  comparable: boolean;
  at: number[];
  horizon: number;
}

function readBinary(frame: Frame, options: Options, option: 'treatment' | 'instrument'): Grouping {
  const source = options[option];
  const { codes, labels } = frame.groups(source, option, Infinity);
  if (labels.length === 2)
    return truthValue(labels[0]) === 1 && truthValue(labels[1]) === 0
      ? { codes: codes.map((code) => 1 - code), labels: labels.toReversed() }
      : { codes, labels };
  const remedies = {
    treatment:
      'Write a condition, such as whether any was taken. The instrument must not shift the dose among those who take some.',
    instrument: 'Keep two of its levels with "where", or compare it with a threshold.',
  };
  throw new InputError(
    `The ${option} ${quoted(source)} must have two values, and has ${formatCount(labels.length)}: ${listed(labels, 6)}.`,
    labels.length < 2 ? 'Choose another column, or loosen "where".' : remedies[option],
    { expression: source },
  );
}

function readCells(frame: Frame, { covariates, instrument }: Options): Cells {
  for (const source of covariates) {
    const levels = continuousLevels(frame, source);
    if (levels) {
      const written = argument(frame, source);
      throw new InputError(
        `${quoted(source)} looks continuous: it has ${formatCount(levels)} distinct values, and this method needs categories.`,
        `Leave it out if neither ${quoted(instrument)} nor censoring depends on it. Otherwise cut it finely, as with bin(${written}, 5), or write factor(${written}) if its values are categories.`,
        { expression: source },
      );
    }
    const binned = binnedIn(frame, source);
    if (binned)
      frame.dataset.notes.info(
        `Only the bins of ${quoted(binned)} are held fixed. The estimates are biased if ${quoted(instrument)} depends on it within them.`,
      );
  }
  return frame.cells(covariates, 'covariates');
}

function checkArms(
  layout: ArmLayout,
  cells: Cells,
  { instrument, treatment }: Options,
  notes: Notes,
): boolean {
  const named = (found: number[]): string =>
    `${counted(found.length, 'cell')} (${found
      .slice(0, 5)
      .map((cell) => cells.labels[cell])
      .join('; ')}${found.length > 5 ? '; …' : ''})`;
  const [unoffered, untreated] = [cellsLacking(layout, 'instrument'), cellsLacking(layout, 'treatment')];
  if (unoffered.length > 0) {
    throw new InputError(
      `The instrument ${quoted(instrument)} has only one value in ${named(unoffered)}, so an arm is lacking there.`,
      'Use fewer or coarser covariates, or leave those rows out with "where". The effects are then those in the other cells.',
      { option: 'covariates' },
    );
  }
  if (untreated.length > 0)
    notes.warn(
      `The treatment ${quoted(treatment)} has only one value in ${named(untreated)}, so there is no plain comparison, and no gap.`,
    );
  const thin = cellsLacking(layout, 'instrument', 10);
  if (thin.length > 0)
    notes.warn(
      `An arm has fewer than 10 rows in ${named(thin)}, so the intervals may be too narrow. Coarser covariates are safer.`,
    );
  return untreated.length === 0;
}

function readTimes(
  { cells, instrument, treatment, layout }: Pick<Sample, 'cells' | 'instrument' | 'treatment' | 'layout'>,
  options: Options,
  notes: Notes,
): Pick<Sample, 'at' | 'horizon'> {
  const describe = ({ part }: OpenEnd): string =>
    [
      ...(options.covariates.length > 0 ? [cells.labels[part >> 2]] : []),
      `${options.instrument}=${instrument.labels[(part >> 1) & 1]}`,
      `${options.treatment}=${treatment.labels[part & 1]}`,
    ].join(', ');
  const ends = openEnds(layout);
  const end = lastKnown(layout, ends);
  const horizon = options.horizon ?? defaultHorizon(layout, end);
  const at = options.at ?? [1, 2, 3, 4].map((quarter) => Number(((quarter * horizon) / 4).toPrecision(12)));
  for (const [option, time] of [
    ['horizon', horizon],
    ['at', Math.max(...at)],
  ] as const) {
    if (!end || time <= end.time || tied(time, end.time)) continue;
    throw new InputError(
      `"${option}" asks for ${formatNumber(time)}, which is beyond the follow-up of the rows with ${describe(end)}: survival is known only up to ${formatNumber(end.time)}.`,
      `Give a time of at most ${end.time}${options.covariates.length > 0 ? ', or use coarser covariates' : ''}.`,
      { option },
    );
  }
  if (horizon === 0) {
    throw new InputError(
      `No time above zero is within the follow-up of ${end ? `the rows with ${describe(end)}` : 'these rows'}.`,
      'Give "time" as a duration from zero, and use covariates that leave every group some follow-up.',
      { option: 'time' },
    );
  }
  const passed = ends.filter(({ time }) => time < Math.max(horizon, ...at));
  if (passed.length > 0) {
    notes.info(
      `${counted(passed.length, 'group ends', 'groups end')} early on a censored row, the first (${describe(passed[0])}) at ${formatNumber(passed[0].time)}. Such a curve was carried on flat, which can raise an arm's survival by at most ${formatPercent(passed[passed.length - 1].unknown)}.`,
    );
  }
  return { at: [...distinct(at)], horizon };
}

/** A time that the user typed, as the rows have it if the two differ only by rounding. */
export function asRecorded(ascending: Float64Array, time: number): number {
  const next = ascending[countAtMost(ascending, time)];
  return next !== undefined && tied(next, time) ? next : time;
}

export function readSample(context: Context, options: Options): Sample {
  const durations = readDurations(context, options, [
    options.treatment,
    options.instrument,
    ...options.covariates,
  ]);
  const { frame } = durations;
  requireEvents(durations, 'there are no curves to compare');
  const [treatment, instrument] = [
    readBinary(frame, options, 'treatment'),
    readBinary(frame, options, 'instrument'),
  ];
  const cells = readCells(frame, options);
  const layout = layArms(durations, groupsOf(cells), instrument.codes, treatment.codes);
  const comparable = checkArms(layout, cells, options, context.notes);
  const arms = { cells, instrument, treatment, layout };
  return { ...durations, ...arms, comparable, ...readTimes(arms, options, context.notes) };
}
