/** What the prompts, the form and the data viewer know of a column. */
import { formatDate, readDates } from '../../data/dates';
import type { ColumnSummary } from '../../data/summary';
import { type Column, levelCounts, type ReadOptions } from '../../data/table';
import { Counter } from '../../numeric/tally';
import { extent } from '../../numeric/vector';
import { formatNumber } from '../../report/format';
import { counted } from '../../words';

export interface Level {
  value: number | string;
  label?: string;
  count: number;
}

export interface ColumnProfile extends ColumnSummary {
  /** Of the file. */
  rowCount?: number;
  /** Every value in ascending order, where there are few. */
  levels?: Level[];
  /** Written as 2024-01-31. */
  lastDate?: string;
  /** It is an expression that the user typed, and no column of the file. */
  typed?: boolean;
}

const FEW = 12;

/** How often each value occurs. */
export function levelsOf(column: Column): Level[] {
  if (column.type === 'text') {
    const counts = levelCounts(column);
    return column.levels.flatMap((value, code) => (counts[code] > 0 ? [{ value, count: counts[code] }] : []));
  }
  const { values, counts } = new Counter().tally(column.values);
  return Array.from(values, (value, k) => ({ value, label: column.labels?.get(value), count: counts[k] }));
}

export function profileOf(summary: ColumnSummary, column: Column, reading: ReadOptions): ColumnProfile {
  const dates = summary.range && column.type === 'text' ? readDates(column.levels, reading) : undefined;
  return {
    ...summary,
    rowCount: (column.type === 'text' ? column.codes : column.values).length,
    levels:
      summary.distinct <= FEW ? levelsOf(column).sort((a, b) => (a.value < b.value ? -1 : 1)) : undefined,
    lastDate: dates && 'days' in dates ? formatDate(864e5 * Math.floor(extent(dates.days)[1])) : undefined,
  };
}

/** A value as a preview shows it: 3.354, and not 3.35400009155273. */
export function preview(value: number | string): string {
  if (typeof value === 'number')
    return formatNumber(value)
      .replace(/(\.\d*?)0+$/, '$1')
      .replace(/\.$/, '');
  return value.length > 20 ? `${value.slice(0, 19)}…` : value;
}

export function describeColumn(column: ColumnSummary): { label: string; description: string } {
  const { name, label, type, samples, distinct, missing, flaw, numbers } = column;
  const shown = samples
    .slice(0, 4)
    .map((text) => preview(numbers && Number.isFinite(Number(text)) ? Number(text) : text));
  const values = shown.join(', ') + (distinct > shown.length ? ', …' : '');
  const parts = [label, type, values, missing > 0 && counted(missing, 'missing', 'missing'), flaw];
  return { label: name, description: parts.filter(Boolean).join(' · ') };
}
