/** Each group's curve, and what is read off it. */
import { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import { type CurveUnits, jackknife, restrictedMean } from '../../estimators/survival/curve-errors';
import {
  greenwood,
  kaplanMeier,
  type SurvivalBand,
  survivalBand,
  type SurvivalCurve,
  survivalQuantile,
} from '../../estimators/survival/kaplan-meier';
import { limits } from '../../limits';
import { type Durations, readDurations } from '../../model/durations/sample';
import { estimateRows } from '../../model/inference';
import type { Context, Source } from '../../model/method';
import { logRankTest } from '../../model/durations/survival-curves';
import { normalCritical } from '../../numeric/distributions';
import { sort } from '../../numeric/radix';
import { countAtMost, countBelow, denseRanks, sorted, splitByCode } from '../../numeric/sorted';
import { tied } from '../../numeric/ties';
import { extent, gather, sequence, which } from '../../numeric/vector';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted, quoted } from '../../words';
import type { Options } from './options';

export interface Group {
  label?: string;
  rows: Int32Array;
  curve: SurvivalCurve;
  band: SurvivalBand;
  /** Ascending. */
  entries?: Float64Array;
  /** Where errors are robust. */
  units?: CurveUnits;
}

/** In order of time, and so no longer in that of the frame. */
type Sample = Omit<Durations, 'frame'>;

export interface Fitted {
  sample: Sample;
  groups: Group[];
  /** Each row's group. */
  codes: Int32Array;
  estimates: EstimateRow[];
  test?: TestRow;
  at: number[];
  /** The ends of the restricted means. */
  start: number;
  horizon: number;
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

export function roundTimes(times: Float64Array, opening: number): number[] {
  const [least, greatest] = extent(times);
  const span = greatest - opening;
  if (span <= 0 || least === greatest) return [greatest];
  const unit = 10 ** Math.floor(Math.log10(span / 7));
  const step = ([1, 2, 5].find((multiple) => multiple * unit * 7 >= span) ?? 10) * unit;
  const passed = Math.floor(opening / step);
  return Array.from({ length: Math.floor(greatest / step) - passed }, (_, k) =>
    Number(((passed + k + 1) * step).toPrecision(12)),
  );
}

/** A time that the user typed, as the curve has it if the two differ only by rounding. */
function onCurve({ times }: SurvivalCurve, time: number): number {
  const next = countBelow(times, time);
  return [times[next], times[next - 1]].find((other) => tied(other, time)) ?? time;
}

export function survivalRow({ label: group, curve, band, entries }: Group, time: number): EstimateRow {
  const { times, survival, atRisk } = curve;
  const exact = onCurve(curve, time);
  const [k, next] = [countAtMost(times, exact) - 1, countBelow(times, exact)];
  const notYetIn =
    entries && next < times.length ? countBelow(entries, times[next]) - countBelow(entries, exact) : 0;
  const row = { estimator: 'survival', group, time, atRisk: (atRisk[next] ?? 0) - notYetIn };
  const unknown = { ...row, estimate: null, stdError: null, lower: null, upper: null };
  if (entries && exact < entries[0]) return { ...unknown, beforeEntry: true };
  if (k < 0) return { ...row, estimate: 1, stdError: 0, lower: 1, upper: 1 };
  if (next === times.length && survival[k] > 0) return { ...unknown, pastFollowUp: true };
  const [stdError, lower, upper] = [band.stdError, band.lower, band.upper].map((values) => orNull(values[k]));
  return { ...row, estimate: survival[k], stdError, lower, upper };
}

function quantileRow({ label: group, curve, band }: Group, quantile: number): EstimateRow {
  const [estimate, lower, upper] = [curve.survival, band.lower, band.upper].map((values) =>
    survivalQuantile(curve.times, values, quantile),
  );
  return { estimator: 'quantile', group, quantile, estimate, lower, upper, notReached: estimate === null };
}

function groupOf(sample: Sample, rows: Int32Array, label: string | undefined, level: number): Group {
  const [entry, weight] = [sample.entry, sample.weight].map((values) => values && gather(values, rows));
  const event = gather(sample.event, rows);
  const curve = kaplanMeier({ time: gather(sample.time, rows), event, entry, weight });
  const clusters = sample.clusters && denseRanks(new Float64Array(gather(sample.clusters.codes, rows)));
  const units =
    clusters || weight
      ? {
          event,
          weight,
          unit: clusters?.ranks ?? sequence(rows.length),
          unitCount: (clusters?.levels ?? rows).length,
        }
      : undefined;
  // One unit's influences sum to zero, which is no measure of chance.
  const variance = units
    ? jackknife(curve, units).map((value) => (units.unitCount > 1 ? value : NaN))
    : greenwood(curve);
  return {
    label,
    rows,
    curve,
    band: survivalBand(curve, variance, normalCritical(level)),
    entries: entry && sorted(entry),
    units,
  };
}

function chooseHorizon(groups: Group[], start: number, { horizon }: Options): number {
  const end = ({ curve }: Group): number => curve.times[curve.times.length - 1];
  if (horizon === undefined) return extent(groups.map(end))[0];
  const [short] = groups
    .filter((group) => onCurve(group.curve, horizon) > end(group) && group.curve.survival.at(-1) !== 0)
    .sort((a, b) => end(a) - end(b));
  if (short) {
    throw new InputError(
      `The horizon ${horizon} is past the end of follow-up${short.label === undefined ? '' : ` in the group ${quoted(short.label)}`}, so the area up to it is not known.`,
      `Choose a horizon of at most ${end(short)}.`,
      { option: 'horizon' },
    );
  }
  if (horizon > start) return horizon;
  throw new InputError(
    `The horizon ${horizon} is not after the curves' start, ${start}.`,
    'Choose a later one.',
    { option: 'horizon' },
  );
}

function restrictedMeanRows(
  { clusters }: Sample,
  groups: Group[],
  start: number,
  horizon: number,
  level: number,
): EstimateRow[] {
  const means = groups.map(({ curve, units }) => {
    const mean = restrictedMean(curve, start, horizon, units);
    return units?.unitCount === 1 ? { ...mean, variance: NaN } : mean;
  });
  const row = (estimator: string, g: number, estimate: number, variance: number): EstimateRow => ({
    ...estimateRows(estimator, [''], [estimate], [Math.sqrt(Math.max(variance, 0))], level)[0],
    term: undefined,
    group: groups[g].label,
    horizon,
  });
  // Groups that share clusters are not independent.
  const ofFirst = new Float64Array(clusters?.count ?? 0);
  const influences = (g: number, visit: (cluster: number, value: number) => void): void =>
    means[g].influence?.forEach((value, i) => clusters && visit(clusters.codes[groups[g].rows[i]], value));
  influences(0, (cluster, value) => (ofFirst[cluster] += value));
  const difference = (g: number): EstimateRow => {
    let covariance = 0;
    influences(g, (cluster, value) => (covariance += value * ofFirst[cluster]));
    const variance = means[g].variance + means[0].variance - 2 * covariance;
    return row('restricted-mean-difference', g, means[g].estimate - means[0].estimate, variance);
  };
  return [
    ...means.map(({ estimate, variance }, g) => row('restricted-mean', g, estimate, variance)),
    ...groups.slice(1).map((_, g) => difference(g + 1)),
  ];
}

/** Leaves out the rows that ended before `from`. */
function stillAtRisk(context: Context, time: string, from: number): Source {
  return {
    dataset: context.dataset,
    frame(used) {
      const all = context.frame(used);
      const times = all.numbers(time);
      const kept = which(all.size, (i) => times[i] >= from || tied(times[i], from));
      if (kept.length === 0)
        throw new InputError(
          `Every row has ended before ${from}.`,
          `Give "from" a time below ${extent(times)[1]}.`,
          { option: 'from' },
        );
      if (kept.length < all.size)
        context.notes.info(
          `${counted(all.size - kept.length, 'row is', 'rows are')} left out for having ended before ${from}.`,
        );
      return new Frame(all.dataset, gather(all.rows, kept));
    },
  };
}

/** One sort then serves every curve and the test, and they go through memory in its order. */
function inOrderOfTime(
  { event, entry, weight, clusters, strata, rows, finding, ...read }: Durations,
  groups: Int32Array,
): { sample: Sample; codes: Int32Array } {
  const { positions, ascending: time } = sort(read.time);
  const sample = {
    time,
    event: gather(event, positions),
    entry: entry && gather(entry, positions),
    weight: weight && gather(weight, positions),
    clusters: clusters && { ...clusters, codes: gather(clusters.codes, positions) },
    strata: strata.labels.length > 1 ? { ...strata, codes: gather(strata.codes, positions) } : strata,
    rows,
    finding,
  };
  return { sample, codes: gather(groups, positions) };
}

export function fit(context: Context, options: Options): Fitted {
  const { by, from, level } = options;
  const read = readDurations(
    from === undefined ? context : stillAtRisk(context, options.time, from),
    options,
    [by],
  );
  const { frame } = read;
  const { codes: groupCodes, labels } = by ? frame.groups(by, 'by') : frame.cells([], 'by');
  const { sample, codes } = inOrderOfTime(read, groupCodes);
  const { time } = sample;
  if (
    (sample.weight || sample.clusters) &&
    labels.length * (sample.clusters?.count ?? frame.size) > limits.cells / 10
  ) {
    throw new InputError(
      `${counted(labels.length, 'group')} are too many for a robust log-rank test on so many rows.`,
      'Merge some, or compare a few at a time with "where".',
      { option: 'by' },
    );
  }
  const groups = splitByCode(codes, labels.length).map((rows, k) =>
    groupOf(sample, rows, by ? labels[k] : undefined, level),
  );
  const start = from ?? Math.min(0, extent(sample.entry ?? time)[0]);
  const opening = from ?? (sample.entry ? extent(sample.entry)[0] : 0);
  const at = options.at ?? roundTimes(time, opening);
  if (from !== undefined && at.some((time) => time < from))
    throw new InputError(
      `"at" holds a time before ${from}, where the curves start.`,
      'Remove it, or lower "from".',
      { option: 'at' },
    );
  const horizon = chooseHorizon(groups, start, options);
  const estimates = [
    ...groups.flatMap((group) => [
      ...at.map((time) => survivalRow(group, time)),
      ...[0.25, 0.5, 0.75].map((quantile) => quantileRow(group, quantile)),
    ]),
    ...restrictedMeanRows(sample, groups, start, horizon, level),
  ];
  const test = labels.length > 1 ? logRankTest(sample, codes, labels.length) : undefined;
  return { sample, groups, codes, estimates, test, at, start, horizon };
}
