/** A sheet's cells as text. Only those that hold something are kept, wherever they lie. */
import { countBelow } from '../../numeric/sorted';
import { formatDate } from '../dates';
import { NO_VALUE } from '../spelling';
import type { DecimalMark } from '../table';
import { DAY } from '../units';
import {
  attribute,
  type Element,
  element,
  elements,
  plainText,
  richText,
  type Workbook,
} from './workbook-parts';

const [MOST_ROWS, MOST_COLUMNS] = [2 ** 20, 2 ** 14];

export interface SheetRow {
  line: number;
  /** Those of the cells that are filled, from 0. */
  columns: number[];
  texts: string[];
}

export interface Sheet {
  rows: SheetRow[];
  /** By column, the last line that holds a duration, and the last that holds a plain number. */
  lastDuration: number[];
  lastNumber: number[];
  /** The lines that got a value from a cell merged with theirs. */
  filledLines: number[];
}

/** The column, from 0, and the line of a reference such as "AB12". */
function placeOf(reference: string): [column: number, line: number] {
  let [column, at] = [0, 0];
  for (let code; (code = reference.charCodeAt(at) - 64) >= 1 && code <= 26; at++) column = 26 * column + code;
  return [column - 1, Number(reference.slice(at))];
}

export function cellName(column: number, line: number | ''): string {
  const letter = String.fromCharCode(65 + (column % 26));
  return `${column < 26 ? '' : cellName(Math.floor(column / 26) - 1, '')}${letter}${line}`;
}

/** A cell merged down over several rows holds its value for each of them. */
function fillMerged(xml: string, rows: SheetRow[]): number[] {
  const lines = rows.map(({ line }) => line);
  const filled = new Set<number>();
  for (const merge of elements(xml, 'mergeCell')) {
    const [[column, top], [, bottom] = [0, 0]] = (attribute(merge, 'ref') ?? '').split(':').map(placeOf);
    const first = countBelow(lines, top);
    const text =
      rows[first]?.line === top ? rows[first].texts[rows[first].columns.indexOf(column)] : undefined;
    for (let k = first + 1; text && lines[k] <= bottom && !rows[k].columns.includes(column); k++) {
      rows[k].columns.push(column);
      rows[k].texts.push(text);
      filled.add(lines[k]);
    }
  }
  return [...filled].sort((a, b) => a - b);
}

export function readSheet(
  xml: string,
  { strings, kinds, from1904 }: Workbook,
  decimal: DecimalMark = '.',
): Sheet {
  const rows: SheetRow[] = [];
  const [lastDuration, lastNumber]: number[][] = [[], []];
  let [line, column] = [0, -1];

  const writeNumber = (value: number, cell: Element): string => {
    const kind = kinds[Number(attribute(cell, 's') ?? 0)] ?? 'number';
    // Times are kept as fractions of a day, which are whole milliseconds only up to rounding.
    const milliseconds = Math.round(value * DAY);
    // Excel counts a 29 February 1900.
    const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, value >= 1 && value < 60 ? 31 : 30);
    if (kind === 'date') return formatDate(epoch + milliseconds);
    (kind === 'duration' ? lastDuration : lastNumber)[column] = line;
    // An exponent, which no mark can make ambiguous, is added where the number could be taken for thousands.
    return `${kind === 'duration' ? milliseconds / DAY : value}`
      .replace(/^-?\d+\.\d{3}$/, '$&e0')
      .replace('.', decimal);
  };
  const write = (cell: Element): string => {
    const type = attribute(cell, 't');
    if (type === 'inlineStr') return richText(cell.body);
    const stored = element(cell.body, 'v')?.body;
    if (!stored) return element(cell.body, 'f') && (stored === undefined || type !== 'str') ? NO_VALUE : '';
    if (type === 'b') return /^(1|true)$/.test(stored.trim()) ? 'true' : 'false';
    if (type === 'd') return stored.replace(/T00:00:00(\.0+)?Z?$/, '');
    if (type === 'e' || type === 'str') return plainText(stored);
    const value = Number(stored);
    if (type !== 's') return Number.isNaN(value) ? plainText(stored) : writeNumber(value, cell);
    if (strings[value] === undefined) throw new SyntaxError('a string is missing');
    return strings[value];
  };

  const data = element(xml, 'sheetData')?.body ?? '';
  for (const record of elements(data, 'row')) {
    const previous = line;
    line = Number(attribute(record, 'r') ?? line + 1);
    if (!(Number.isInteger(line) && line > previous && line <= MOST_ROWS))
      throw new SyntaxError('its rows are out of order');
    const row: SheetRow = { line, columns: [], texts: [] };
    column = -1;
    for (const cell of elements(record.body, 'c')) {
      const reference = attribute(cell, 'r');
      column = reference ? placeOf(reference)[0] : column + 1;
      if (column < 0 || column >= MOST_COLUMNS) throw new SyntaxError('a cell lies outside the sheet');
      const text = cell.body && write(cell).trim();
      if (!text) continue;
      row.columns.push(column);
      row.texts.push(text);
    }
    if (row.texts.length > 0) rows.push(row);
  }
  return {
    rows,
    lastDuration,
    lastNumber,
    filledLines: fillMerged(element(xml, 'mergeCells')?.body ?? '', rows),
  };
}

/** Whether there are two rows with a value, without reading them. */
export function hasData(xml: string): boolean {
  let count = 0;
  for (const { body } of elements(element(xml, 'sheetData')?.body ?? '', 'row'))
    if (/<(\w{1,20}:)?(v|is|f)[ >]/.test(body) && ++count > 1) return true;
  return false;
}
