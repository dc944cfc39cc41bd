import { countAtMost, countBelow, distinct, quantile } from '../numeric/sorted';
import { extent, mean, standardDeviation } from '../numeric/vector';
import { quoted } from '../words';
import { isDate, readDates } from './dates';
import { isMostlyNumbers, isYesNo } from './expression/coerce';
import { isNumber, splitLimit } from './spelling';
import type { Column, DateOrder, TextColumn } from './table';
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

function findPileUps(ascending: Float64Array, levels: Float64Array): { pileUps: PileUp[]; spike?: PileUp } {
  if (levels.length < 6) return { pileUps: [] };
  const count = (k: number): number =>
    k in levels ? countAtMost(ascending, levels[k]) - countBelow(ascending, levels[k]) : 0;
  const pileAt = (k: number, side: PileUp['side'], ratio: number): PileUp[] => {
    const least = Math.max(5, ascending.length / 100, ratio * count(k - 1), ratio * count(k + 1));
    return count(k) >= least && Number.isFinite(levels[k])
      ? [{ side, value: levels[k], share: count(k) / ascending.length }]
      : [];
  };
  const last = levels.length - 1;
  // A value that holds a hundredth of the rows is one of these percentiles.
  const mode = Array.from({ length: 100 }, (_, k) => ascending[Math.floor((k * ascending.length) / 100)])
    .map((value) => Math.min(Math.max(countBelow(levels, value), 1), last - 1))
    .reduce((best, k) => (count(k) > count(best) ? k : best));
  return {
    pileUps: [...pileAt(0, 'lower', 2.5), ...pileAt(last, 'upper', 2.5)],
    spike: pileAt(mode, 2 * mode < last ? 'lower' : 'upper', 10)[0],
  };
}

function summariseText(name: string, column: TextColumn, dateOrder?: DateOrder): ColumnSummary {
  const seen = new Uint8Array(column.levels.length);
  let missing = 0;
  for (const code of column.codes) {
    if (code < 0) missing++;
    else seen[code] = 1;
  }
  const levels = column.levels.filter((_, code) => seen[code]);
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
  const [below, above] = [-1, 1].map((side) => column.codes.filter((code) => sides[code] === side).length);
  const stray = levels.find((level) => !isNumber(level) && !splitLimit(level));
  return {
    ...summary,
    detectionLimits: below + above > 0 ? { below, above } : undefined,
    flaw: stray && `it holds numbers, but also ${quoted(stray)}`,
  };
}

export function summarise(name: string, column: Column, dateOrder?: DateOrder): ColumnSummary {
  if (column.type === 'text') {
    return summariseText(name, column, dateOrder);
  }
  const ascending = column.values.filter((value) => !Number.isNaN(value)).sort();
  const levels = distinct(ascending);
  const shown =
    levels.length <= SAMPLES
      ? [...levels]
      : [...new Set(column.values.subarray(0, 1000))].filter((value) => !Number.isNaN(value));
  const spelt = column.spelling && summariseText(name, column.spelling);
  const finite = ascending.subarray(countAtMost(ascending, -Infinity), countBelow(ascending, Infinity));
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
    type: levels.length === 2 && levels[0] === 0 && levels[1] === 1 && !column.labels ? 'yes/no' : 'number',
    missing: column.values.length - ascending.length,
    distinct: spelt?.distinct ?? levels.length,
    samples:
      spelt?.samples ?? shown.slice(0, SAMPLES).map((value) => column.labels?.get(value) ?? String(value)),
    numbers:
      finite.length === 0
        ? undefined
        : {
            min: finite[0],
            max: finite[finite.length - 1],
            median: quantile(finite, 0.5),
            mean: mean(finite),
            sd: finite.length > 1 ? standardDeviation(finite) : 0,
            ...findPileUps(ascending, levels),
          },
  };
}
