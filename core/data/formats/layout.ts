/** Finds the delimiter and the header from a file's first rows. */
import { InputError } from '../../errors';
import { isDate } from '../dates';
import { isMissingAmongNumbers, isNonDetect, isNumber, isSheetError, WHITESPACE } from '../spelling';
import { RecordSplitter } from './records';

export interface SampleRow {
  cells: string[];
  line: number;
}

export const SAMPLE_ROWS = 200;

const filled = (cells: string[]): number => cells.filter(Boolean).length;

/** A line that starts with # and is no row of the table. "#12" may be an identifier, and "#N/A" a value. */
export function isComment({ cells }: Pick<SampleRow, 'cells'>, width: number): boolean {
  if (!cells[0].startsWith('#') || cells[0] === '#N/A' || isSheetError(cells[0])) return false;
  return (
    cells.length < width ||
    cells.slice(width).some(Boolean) ||
    (/^#+(\s|$)/.test(cells[0]) && (width === 1 || filled(cells) === 1 || !cells.some(isNumber)))
  );
}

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
      for (let at = 0; at < text.length && rows.length < SAMPLE_ROWS; at += 4096)
        splitter.write(text.slice(at, at + 4096));
      if (rows.length < SAMPLE_ROWS) splitter.end();
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      skip = error.problem.line ?? Infinity;
    }
  }
  return rows;
}

/** The lines of a long run of leading comments that can be passed over, so that the sample reaches the data. */
export function surplusComments(head: string): number {
  const first = head.split('\n').findIndex((line) => line.trim() !== '' && !line.startsWith('#'));
  return Math.max(first - 20, 0);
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
  // Comments may hold any delimiter, unless every line starts like one.
  const plain = head.replace(/^#.*/gm, '');
  const text = sampleRows(plain, ',', skipLines).length > 1 ? plain : head;
  const score = (delimiter: string): number => {
    const rows = sampleRows(text, delimiter, skipLines);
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
    .map((delimiter) => ({ delimiter, score: score(delimiter) }))
    .sort((a, b) => b.score - a.score);
  const aligned = sampleRows(text, WHITESPACE, skipLines);
  const width = commonestWidth(aligned);
  const table = aligned.filter(({ cells }) => cells.length === width);
  if (best.score > 0) {
    // In aligned columns of "1,5" the commas are decimal marks, and the header has none.
    const commas =
      best.delimiter === ',' &&
      width > 1 &&
      table.length === aligned.length &&
      !table[0].cells.some((cell) => cell.includes(','));
    if (
      !commas ||
      !table.slice(1).every(({ cells }) => cells.every((cell) => !cell.includes(',') || isNumber(cell)))
    )
      return best.delimiter;
  }
  const spaced = sampleRows(text, ' ', skipLines);
  if (spaced.length > 1 && spaced.every(({ cells }) => cells.length > 1 && cells.every(Boolean))) return ' ';
  const regular = width > 1 && table.length > Math.max(1, aligned.length / 2);
  // One column of texts such as "Group 1" has no row of names.
  const named =
    text !== head ||
    aligned.some(({ cells }) => cells.length >= Math.max(width - 1, 2) && !cells.some(isNumber));
  return regular && named && table.some(({ cells }) => cells.some(isNumber)) ? WHITESPACE : ',';
}

/** "ND" and "LOD" are values in some files, and names in others. */
const isPlainValue = (cell: string): boolean => isNumber(cell) || isDate(cell);
const isValue = (cell: string): boolean => isPlainValue(cell) || isNonDetect(cell);

/** The row that names the columns: below any comments and titles, and above the first row that looks like data. */
export function findHeader(sample: SampleRow[]): SampleRow {
  const start = sample.findIndex(({ cells }) => !cells[0].startsWith('#'));
  if (start <= 0) return headerAmong(sample);
  // The last of the comments is the header if nothing but data follows it.
  const header = headerAmong(sample.slice(start));
  const last = sample[start - 1];
  const fits = Math.abs(last.cells.length - header.cells.length) <= 1 && !last.cells.some(isPlainValue);
  return fits && looksLikeData(sample.slice(start))(header) ? last : header;
}

/** Tells a row that has values in most of the columns that hold values further down. */
function looksLikeData(rows: SampleRow[]): (row: SampleRow) => boolean {
  const width = commonestWidth(rows.slice(rows.length >> 1));
  const body = rows.slice(rows.length >> 1).filter(({ cells }) => cells.length === width);
  const numeric = Array.from({ length: Math.min(width, 100) }, (_, column) => column).filter((column) => {
    const cells = body.map((row) => row.cells[column]).filter((cell) => !isMissingAmongNumbers(cell));
    return cells.filter(isValue).length > cells.length / 2;
  });
  return ({ cells }) =>
    cells.length >= width &&
    numeric.filter(
      (column) => isValue(cells[column]) || (cells[column] && isMissingAmongNumbers(cells[column])),
    ).length >
      numeric.length / 2;
}

function headerAmong(rows: SampleRow[]): SampleRow {
  const width = commonestWidth(rows.slice(rows.length >> 1));
  const isData = looksLikeData(rows);
  const isTitle = ({ cells }: SampleRow): boolean =>
    (width > 1 && filled(cells) === 1 && cells[0] !== '') || /^#\s/.test(cells[0]);

  const above = rows.slice(0, Math.max(rows.findIndex(isData), 0)).filter((row) => !isTitle(row));
  if (above.length === 0)
    return rows.find((row) => !isTitle(row) && !row.cells.every(isPlainValue)) ?? rows[0];
  // A name does not come again further down its column, as a code such as "pending" does.
  const isName = (row: SampleRow, column: number): boolean => {
    const cell = row.cells[column];
    if (!cell || isValue(cell)) return false;
    return (
      column >= 100 ||
      row === above[0] ||
      !rows.some((other) => other !== row && other.cells[column] === cell)
    );
  };
  const fit = (row: SampleRow): number =>
    row.cells.filter((_, column) => isName(row, column)).length - 2 * Math.max(filled(row.cells) - width, 0);
  // Of two that fit equally the first is the header and the second its units, unless a gap parts them.
  const afterGap = (k: number): boolean => k > 0 && above[k].line > above[k - 1].line + 1;
  const fits = above.map(fit);
  return above[fits.reduce((best, value, k) => (value + (afterGap(k) ? 0.5 : 0) > fits[best] ? k : best), 0)];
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
