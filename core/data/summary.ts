import { sorted } from '../numeric/sorted';
import { Counter, type Tally } from '../numeric/tally';
import {
  commonOnes,
  extremesOf,
  middleOf,
  neighboursOf,
  squaresAbout,
  totalOf,
} from '../numeric/tally-statistics';
import { extent, gather, sum, which } from '../numeric/vector';
import { quoted } from '../words';
import { isDate, readDates } from './dates';
import { isMostlyNumbers, isYesNo } from './expression/coerce';
import { isNumber, splitLimit } from './spelling';
import { type Column, type DateOrder, levelCounts, type NumberColumn, type TextColumn } from './table';
import type { Unit } from './units';

export interface PileUp {
  side: 'lower' | 'upper';
  value: number;
  share: number;
}

/** What prompts and "Describe Data" know of a column. */
export interface ColumnSummary {
  name: string;
  /** The variable label, in a format that has them. */
  label?: string;
  /** The first value labels, by ascending value. */
  valueLabels?: { value: number; label: string }[];
  /** How many values are written as at a detection limit, such as "<0.5" and ">200". Their column is text. */
  detectionLimits?: { below: number; above: number };
  /** That of its numbers, where the file says so: "seconds", or Stata's "month". */
  unit?: Unit;
  type: 'number' | 'yes/no' | 'date' | 'text';
  missing: number;
  distinct: number;
  /** The first few distinct values; all of them, sorted, for numbers with few. */
  samples: string[];
  /** What keeps a column that looks numeric from being read as numbers. */
  flaw?: string;
  /** The earliest and the latest date. */
  range?: [string, string];
  numbers?: {
    min: number;
    max: number;
    median: number;
    mean: number;
    sd: number;
    /** An extreme at which rows pile up, as they do at a censoring limit. */
    pileUps: PileUp[];
    /** A pile-up inside the range, as at a limit that only some of the rows are subject to. */
    spike?: PileUp;
  };
}

const SAMPLES = 12;
const VALUE_LABELS = 100;

function findPileUps(
  tally: Tally,
  [lowest, highest]: Int32Array,
  present: number,
): { pileUps: PileUp[]; spike?: PileUp } {
  const { values, counts } = tally;
  if (values.length < 6) return { pileUps: [] };
  const common = commonOnes(counts, Math.ceil(Math.max(5, present / 100)));
  const [mode] = common
    .filter((k) => k !== lowest && k !== highest)
    .sort((j, k) => counts[k] - counts[j] || values[j] - values[k]);
  const pileAt = (k: number, ratio: number): PileUp[] => {
    const [value, count] = [values[k], counts[k]];
    if (!common.includes(k) || !Number.isFinite(value)) return [];
    const [rank, below, above] = neighboursOf(values, value);
    const side = 2 * rank < values.length - 1 ? 'lower' : 'upper';
    return count >= ratio * Math.max(counts[below] ?? 0, counts[above] ?? 0)
      ? [{ side, value, share: count / present }]
      : [];
  };
  return {
    pileUps: [...pileAt(lowest, 2.5), ...pileAt(highest, 2.5)],
    spike: pileAt(mode, 10)[0],
  };
}

function finitePart({ values, counts }: Tally): Tally {
  const finite = which(values.length, (k) => Number.isFinite(values[k]));
  return { values: gather(values, finite), counts: gather(counts, finite) };
}

function summariseNumbers(all: Tally, present: number): ColumnSummary['numbers'] {
  const ends = extremesOf(all.values);
  const tally = ends.every((k) => Number.isFinite(all.values[k])) ? all : finitePart(all);
  if (tally.values.length === 0) return undefined;
  const size = tally === all ? present : sum(tally.counts);
  const [min, max] = gather(tally.values, tally === all ? ends : extremesOf(tally.values));
  const mean = Math.min(Math.max(totalOf(tally) / size, min), max);
  return {
    min,
    max,
    median: middleOf(tally, min, max, (size - 1) >> 1, size >> 1),
    mean,
    sd: size > 1 ? Math.sqrt(squaresAbout(tally, mean) / (size - 1)) : 0,
    ...findPileUps(all, ends, present),
  };
}

function summariseText(
  name: string,
  column: TextColumn,
  counts: Int32Array,
  dateOrder?: DateOrder,
): ColumnSummary {
  const missing = column.codes.length - sum(counts);
  const levels = counts.includes(0) ? column.levels.filter((_, code) => counts[code] > 0) : column.levels;
  const type = isYesNo(column) ? 'yes/no' : levels.slice(0, 1000).every(isDate) ? 'date' : 'text';
  const summary: ColumnSummary = {
    name,
    label: column.label,
    type,
    missing,
    distinct: levels.length,
    samples: levels.slice(0, SAMPLES),
  };
  if (column.problem)
    return {
      ...summary,
      flaw: `${column.problem.cause} ${column.problem.remedy}`
        .replace(/^./, (letter) => letter.toLowerCase())
        .replace(/\.$/, ''),
    };
  if (type === 'date') {
    const reading = readDates(levels, { dateOrder });
    if ('days' in reading)
      return {
        ...summary,
        range: extent(reading.days).map((day) => levels[reading.days.indexOf(day)]) as [string, string],
      };
    return {
      ...summary,
      flaw: `${quoted(levels[reading.at])} ${reading.fault === 'ambiguous' ? 'could be day-first or month-first, so set "dateOrder"' : 'is not a date like the others'}`,
    };
  }
  if (type !== 'text' || !isMostlyNumbers(column)) return summary;
  const sides = column.levels.map((level) => splitLimit(level)?.[0]);
  const [below, above] = [-1, 1].map((side) => sum(counts.filter((_, code) => sides[code] === side)));
  const stray = levels.find((level) => !isNumber(level) && !splitLimit(level));
  return {
    ...summary,
    detectionLimits: below + above > 0 ? { below, above } : undefined,
    flaw: stray && `it holds numbers, but also ${quoted(stray)}`,
  };
}

function summariseTally(name: string, column: NumberColumn, tally: Tally): ColumnSummary {
  const present = sum(tally.counts);
  const distinct = tally.values.length;
  const shown =
    distinct <= SAMPLES
      ? [...sorted(tally.values)]
      : [...new Set(column.values.subarray(0, 1000))]
          .filter((value) => !Number.isNaN(value))
          .slice(0, SAMPLES);
  const spelt = column.spelling && summariseText(name, column.spelling, levelCounts(column.spelling));
  return {
    name,
    label: column.label,
    unit: column.unit,
    valueLabels:
      column.labels &&
      [...column.labels]
        .sort(([a], [b]) => a - b)
        .slice(0, VALUE_LABELS)
        .map(([value, label]) => ({ value, label })),
    type: distinct === 2 && shown[0] === 0 && shown[1] === 1 && !column.labels ? 'yes/no' : 'number',
    missing: column.values.length - present,
    distinct: spelt?.distinct ?? distinct,
    samples: spelt?.samples ?? shown.map((value) => column.labels?.get(value) ?? String(value)),
    numbers: summariseNumbers(tally, present),
  };
}

/** A column's summary, and the counts that it was made from: of each level, or of each of `values`. */
export interface Surveyed {
  summary: ColumnSummary;
  counts: Int32Array;
  values?: Float64Array;
}

/** Columns can share a counter, if each one's counts are used before the next is surveyed. */
export function survey(
  name: string,
  column: Column,
  dateOrder?: DateOrder,
  counter = new Counter(),
): Surveyed {
  if (column.type === 'number') {
    const tally = counter.tally(column.values);
    return { summary: summariseTally(name, column, tally), ...tally };
  }
  const counts = levelCounts(column);
  return { summary: summariseText(name, column, counts, dateOrder), counts };
}
