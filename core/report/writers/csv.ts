import { recordOf } from '../format';
import type { Result, Results } from '../result';

type Row = Record<string, unknown>;

/** Lists that are for display, or are written in another form. */
const NOT_DATA = new Set(['findings', 'tables', 'charts', 'nextSteps']);

function writeField(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  // A spreadsheet would run this as a formula; the apostrophe keeps it text.
  const guarded = /^(\s*[-=+@]|[\t\r])/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}

function rowsOf(result: Result): Row[] {
  const lists = Object.entries({
    ...result,
    verdict: [{ name: result.conclusion, message: result.verdict }],
    rows: [result.rows],
    record: recordOf(result).map(([name, message]) => ({ name, message })),
  });
  return lists.flatMap(([table, rows]) =>
    Array.isArray(rows) && !NOT_DATA.has(table)
      ? (rows as Row[]).map((row) => ({ analysis: result.name, method: result.method, table, ...row }))
      : [],
  );
}

/** Every number at full precision, in one long table. The column `table` says which list a row is from. */
export function writeCsv({ results, errors = [] }: Results): string {
  const rows: Row[] = [
    ...results.flatMap(rowsOf),
    ...errors.map(({ name, message }) => ({ analysis: name, table: 'errors', message })),
  ];
  const keys = [...new Set(rows.flatMap(Object.keys))].filter((key) => key !== 'message').concat('message');
  const lines = [keys, ...rows.map((row) => keys.map((key) => row[key]))].map((fields) =>
    fields.map(writeField).join(','),
  );
  return `${lines.join('\r\n')}\r\n`;
}
