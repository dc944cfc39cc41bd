/** Finds the delimiter and the header from a file's first rows. */
import { InputError } from '../../errors';
import { isDate } from '../dates';
import { isMissingAmongNumbers, isNumber, splitLimit } from '../spelling';
import { RecordSplitter } from './records';

export interface SampleRow {
  cells: string[];
  line: number;
}

export const SAMPLE_ROWS = 200;

const filled = (cells: string[]): number => cells.filter(Boolean).length;

/** The first rows that are not empty. A line that cannot be split is passed over: it may be a title. */
export function sampleRows(head: string, delimiter: string, skipLines: number): SampleRow[] {
  const rows: SampleRow[] = [];
  const text = head.split('\n', skipLines + 5 * SAMPLE_ROWS).join('\n');
  for (let skip = skipLines, faults = 0; faults < 10; faults++) {
    const splitter = new RecordSplitter('', delimiter, skip, (fields) => {
      const cells = rows.length < SAMPLE_ROWS ? fields.all() : [];
      if (filled(cells) > 0) rows.push({ cells, line: fields.line });
    });
    try {
      splitter.write(text);
      splitter.end();
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skip = error.problem.line ?? Infinity;
    }
  }
  return rows;
}

function commonestWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

/** The delimiter that gives the most rows of one width, with the fewest other delimiters left in the cells. */
export function detectDelimiter(head: string, skipLines: number): string {
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(head);
  if (declared) return declared[1];
  const score = (delimiter: string): number => {
    const rows = sampleRows(head, delimiter, skipLines);
    const split = rows.filter(({ cells }) => cells.length > 1);
    const width = commonestWidth(split);
    const regular = split.filter(({ cells }) => cells.length === width);
    const cells = regular.flatMap((row) => row.cells.slice(0, 50));
    const clean = cells.filter((cell) => !/[,;\t|]/.test(cell) || isNumber(cell));
    const share = regular.length / rows.length;
    return share >= 0.2 ? regular.length * (1 + (0.5 * clean.length) / cells.length) : 0;
  };
  // The comma comes last, so that it loses a tie: it may be the decimal mark.
  const [best] = ['\t', ';', '|', ',']
    .map((text) => ({ text, score: score(text) }))
    .sort((a, b) => b.score - a.score);
  if (best.score > 0) return best.text;
  const spaced = sampleRows(head, ' ', skipLines);
  const regular = spaced.length > 1 && spaced.every(({ cells }) => cells.length > 1 && cells.every(Boolean));
  return regular ? ' ' : ',';
}

/** The row that names the columns: below any titles, and above the first row that looks like data. */
export function findHeader(rows: SampleRow[]): SampleRow {
  const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell) || splitLimit(cell) !== undefined;
  const width = commonestWidth(rows.slice(rows.length >> 1));
  const body = rows.slice(rows.length >> 1).filter(({ cells }) => cells.length === width);
  const numeric = Array.from({ length: Math.min(width, 100) }, (_, column) => column).filter((column) => {
    const cells = body.map((row) => row.cells[column]).filter((cell) => !isMissingAmongNumbers(cell));
    return cells.filter(isValue).length > cells.length / 2;
  });
  const isData = ({ cells }: SampleRow): boolean =>
    cells.length >= width &&
    numeric.filter(
      (column) => isValue(cells[column]) || (cells[column] && isMissingAmongNumbers(cells[column])),
    ).length >
      numeric.length / 2;
  const isTitle = ({ cells }: SampleRow): boolean =>
    (width > 1 && filled(cells) === 1 && cells[0] !== '') || /^#\s/.test(cells[0]);

  const above = rows.slice(0, Math.max(rows.findIndex(isData), 0)).filter((row) => !isTitle(row));
  if (above.length === 0) return rows.find((row) => !isTitle(row) && !row.cells.every(isValue)) ?? rows[0];
  const fit = ({ cells }: SampleRow): number =>
    cells.filter((cell) => cell && !isValue(cell)).length - 2 * Math.max(filled(cells) - width, 0);
  // Of two that fit equally the first is the header and the second its units, unless a gap parts them.
  return above.reduce((best, row) =>
    fit(row) - fit(best) + (row.line > best.line + 1 ? 0.5 : 0) > 0 ? row : best,
  );
}

/**
 * R's write.table gives every row a name, and the header one field fewer. Unquoted decimal commas would
 * look the same, so the names must be text, quoted, or the numbers from 1.
 */
export function hasRowNames(header: SampleRow, body: SampleRow[], firstIsQuoted: boolean): boolean {
  if (body.length === 0 || body.some(({ cells }) => cells.length !== header.cells.length + 1)) return false;
  const names = body.map(({ cells }) => cells[0]);
  return (
    body.some(({ cells }) => cells.at(-1) !== '') &&
    new Set(names).size === names.length &&
    (firstIsQuoted || !names.some(isNumber) || names.every((name, row) => name === String(row + 1)))
  );
}
