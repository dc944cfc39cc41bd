/** A column's values as categories. */
import { denseRanks } from '../numeric/sorted';
import { gather } from '../numeric/vector';
import type { Column } from './table';

/** Each row's group as an index into `labels`, which are in sort order and all occur. */
export interface Grouping {
  codes: Int32Array;
  labels: string[];
}

/** Alphabetical whatever the letter case, and the same in every locale. */
function compareText(a: string, b: string): number {
  const [x, y] = [a.toLowerCase(), b.toLowerCase()];
  return x === y ? (a < b ? 1 : -1) : x < y ? -1 : 1;
}

export function groupRows(stored: Column, rows: Int32Array): Grouping {
  const column = (stored.type === 'number' && stored.spelling) || stored;
  if (column.type === 'number') {
    const { levels, ranks } = denseRanks(gather(column.values, rows));
    const labels = Array.from(levels, (value) => column.labels?.get(value) ?? String(value));
    const unique = !column.labels || new Set(labels).size === labels.length;
    return { codes: ranks, labels: unique ? labels : labels.map((label, k) => `${label} (${levels[k]})`) };
  }
  const codes = gather(column.codes, rows);
  const valueOf = new Float64Array(column.levels.length);
  if (stored.type === 'number') for (const row of rows) valueOf[column.codes[row]] = stored.values[row];
  const present = [...new Set(codes)].sort((a, b) =>
    column.ordered ? a - b : valueOf[a] - valueOf[b] || compareText(column.levels[a], column.levels[b]),
  );
  const position = new Int32Array(column.levels.length);
  present.forEach((code, k) => (position[code] = k));
  return { codes: codes.map((code) => position[code]), labels: present.map((code) => column.levels[code]) };
}
