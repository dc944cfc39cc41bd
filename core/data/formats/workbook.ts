/** Excel's .xlsx. A sheet goes through the same search for its header as a text file. */
import { InputError } from '../../errors';
import type { Note } from '../../notes';
import { listed, quoted } from '../../words';
import { checkTableSize, type Column, type ReadRequest, type Table, withNotes } from '../table';
import { readGrid } from './grid';
import { SAMPLE_ROWS } from './layout';
import { chooseMember } from './members';
import type { RowSink } from './pieces';
import { Fields } from './records';
import { cellName, hasData, readSheet, type Sheet, type SheetRow } from './sheet';
import { damagedWorkbook, openWorkbook } from './workbook-parts';

/** So many empty columns end the table. */
const WIDEST_GAP = 50;

function cellsOf({ columns, texts }: SheetRow, width: number): string[] {
  const cells = new Array<string>(width).fill('');
  columns.forEach((column, k) => column < width && (cells[column] = texts[k]));
  return cells;
}

function widthOf(rows: readonly SheetRow[]): number {
  const used = [...new Set(rows.flatMap(({ columns }) => columns))].sort((a, b) => a - b);
  return (used.find((column, k) => !(used[k + 1] - column <= WIDEST_GAP)) ?? -1) + 1;
}

function withUnit(name: string, column: Column, position: number, sheet: Sheet, header: number): Column {
  if (!(sheet.lastDuration[position] > header)) return column;
  const message = `${quoted(name)} holds both times, which count in days, and plain numbers, as on line ${sheet.lastNumber[position]}. Check that those are days too.`;
  return withNotes(
    { ...column, unit: 'days' },
    sheet.lastNumber[position] > header ? [{ level: 'warning', message }] : [],
  );
}

async function sheetTable(sheet: Sheet, name: string, file: string, request: ReadRequest): Promise<Table> {
  const rows = sheet.rows.filter(({ line }) => line > (request.options.skipRows ?? 0));
  const head = rows.slice(0, SAMPLE_ROWS);
  const sampleWidth = widthOf(head);
  const sample = head
    .map((row) => ({ cells: cellsOf(row, sampleWidth), line: row.line }))
    .filter(({ cells }) => cells.some(Boolean));
  const scan = async (
    fromLine: number,
    visit: (fields: Fields) => void,
    { width }: RowSink,
  ): Promise<void> => {
    checkTableSize(file, rows.length, width);
    const fields = new Fields();
    rows.forEach((row, k) => {
      if (row.line < fromLine) return;
      if (row.line > rows[k - 1]?.line + 1) visit(fields.assign([], row.line - 1));
      visit(fields.assign(cellsOf(row, width), row.line));
    });
  };
  const reading = { format: 'xlsx', sheet: name };
  const table = await readGrid(
    { file, reading, capacity: rows.length, sample, startsWithQuote: () => false, scan },
    request,
  );
  const { names } = table;
  const header = (table.reading.skipRows ?? 0) + 1;
  const strays = rows.flatMap(({ line, columns }) =>
    line < header
      ? []
      : columns
          .filter((column) => column >= names.length)
          .slice(0, 1)
          .map((column) => cellName(column, line)),
  );
  const filled = sheet.filledLines.filter((line) => line > header);
  const notes: Note[] = [...table.notes];
  if (strays.length > 0)
    notes.push({
      level: 'info',
      message: `Cells to the right of the table were not read: ${listed(strays, 5)}.`,
    });
  if (filled.length > 0)
    notes.push({
      level: 'info',
      message: `A cell merged over several rows counts for each of them: line ${listed(filled, 5)}.`,
    });
  const columns = new Map(
    names.flatMap((key, k): [string, Column][] => {
      const column = table.columns.get(key);
      return column ? [[key, withUnit(key, column, k, sheet, header)]] : [];
    }),
  );
  return { ...table, columns, notes };
}

export async function readXlsx(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const { sheet: wanted, decimal } = request.options;
  const open = (): [Sheet, string, Note[]] => {
    try {
      const book = openWorkbook(bytes, file);
      const members = book.sheets.map((part) => ({
        ...part,
        hasData: wanted === undefined && hasData(part.xml()),
      }));
      const { chosen, notes } = chooseMember(members, wanted, 'sheet', file);
      return [readSheet(chosen.xml(), book, decimal), chosen.name, notes];
    } catch (error) {
      throw error instanceof InputError ? error : damagedWorkbook(file, (error as Error).message);
    }
  };
  const [sheet, name, notes] = open();
  if (sheet.rows.length === 0)
    throw new InputError(`The sheet ${quoted(name)} holds no cells.`, 'Choose the sheet with the data.', {
      file,
      option: 'sheet',
    });
  const table = await sheetTable(sheet, name, file, request);
  return { ...table, notes: [...table.notes, ...notes] };
}
