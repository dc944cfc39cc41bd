import { InputError } from '../../errors';
import { recordOf } from '../format';
import type { Result, Results } from '../result';
import { printable } from './markup';

type Row = Record<string, unknown>;

/** Lists that are for display, or are written in another form. */
const NOT_DATA = new Set(['findings', 'tables', 'charts', 'nextSteps']);

const MOST_CELLS = 5e7;

/** Without it, Excel reads UTF-8 as the system's code page. */
export const BYTE_ORDER_MARK = '\ufeff';

function writeField(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  const text = (typeof value === 'string' ? value : JSON.stringify(value))
    .split('\n')
    .map(printable)
    .join('\n');
  // A spreadsheet would run this as a formula; the apostrophe keeps it text.
  const guarded = /^\s*[-=+@]/.test(text) && !/^-\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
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
      ? rows.map((row: unknown) => ({
          analysis: result.name,
          method: result.method,
          table,
          ...(typeof row === 'object' && !Array.isArray(row) ? row : { value: row }),
        }))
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
  if (keys.length * rows.length > MOST_CELLS)
    throw new InputError('These results are too large for one CSV table.', 'Export them as JSON.');
  const lines = [
    keys,
    ...rows.map((row) => keys.map((key) => (Object.hasOwn(row, key) ? row[key] : undefined))),
  ].map((fields) => fields.map(writeField).join(','));
  return `${BYTE_ORDER_MARK}${lines.join('\r\n')}\r\n`;
}
