/** What the prompts, the form and the data viewer know of a column. */
import { formatDate, readDates } from '../../data/dates';
import type { ColumnSummary, Surveyed } from '../../data/summary';
import type { Column, ReadOptions } from '../../data/table';
import { extent } from '../../numeric/vector';
import { type Bin, histogram } from '../../report/charts';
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
  /** Only the file's first rows went into it, so it may order the choices but give no counts. */
  partial?: boolean;
}

const FEW = 12;

/** The values that occur, with their counts. */
export function levelsOf(column: Column, { counts, values }: Surveyed): Level[] {
  return [...counts.keys()].filter((k) => counts[k] > 0).map((k) => levelAt(column, values, k, counts[k]));
}

function levelAt(column: Column, values: Float64Array | undefined, k: number, count: number): Level {
  if (column.type === 'text') return { value: column.levels[k], count };
  const value = (values as Float64Array)[k];
  return { value, label: column.labels?.get(value), count };
}

/** The commonest values, and of those that are as common, the first. */
export function commonest(column: Column, { counts, values }: Surveyed, most: number): Level[] {
  const kept: number[] = [];
  counts.forEach((count, k) => {
    if (count <= (kept.length < most ? 0 : counts[kept[most - 1]])) return;
    kept.push(k);
    kept.sort((a, b) => counts[b] - counts[a]).splice(most);
  });
  return kept.map((k) => levelAt(column, values, k, counts[k]));
}

export function binsOf({ summary: { numbers }, values, counts }: Surveyed, count: number): Bin[] {
  return numbers && values ? histogram(values, count, [numbers.min, numbers.max], counts).bins : [];
}

export function profileOf(column: Column, surveyed: Surveyed, reading: ReadOptions): ColumnProfile {
  const { summary } = surveyed;
  const dates = summary.range && column.type === 'text' ? readDates(column.levels, reading) : undefined;
  return {
    ...summary,
    rowCount: (column.type === 'text' ? column.codes : column.values).length,
    levels:
      summary.distinct <= FEW
        ? levelsOf(column, surveyed).sort((a, b) => (a.value < b.value ? -1 : 1))
        : undefined,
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

export function describeColumn(column: ColumnProfile): { label: string; description: string } {
  const { name, label, type, samples, distinct, missing, flaw, numbers } = column;
  const shown = samples
    .slice(0, 4)
    .map((text) => preview(numbers && Number.isFinite(Number(text)) ? Number(text) : text));
  const values = shown.join(', ') + (distinct > shown.length ? ', …' : '');
  const parts = [
    label,
    type,
    values,
    missing > 0 && !column.partial && counted(missing, 'missing', 'missing'),
    flaw,
  ];
  return { label: name, description: parts.filter(Boolean).join(' · ') };
}
