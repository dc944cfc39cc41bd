/** Excel's .xlsx. A sheet goes through the same search for its header as a text file. */
import { unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { InputError } from '../../errors';
import { limits } from '../../limits';
import { listed, nearest, quoted } from '../../words';
import { formatDate } from '../dates';
import type { ReadRequest, Table } from '../table';
import { readGrid } from './grid';
import { SAMPLE_ROWS, type SampleRow } from './layout';
import { Fields } from './records';

type Sheet = { sheet: string; data: unknown[][] };

async function readSheets(bytes: Uint8Array, file: string): Promise<Sheet[]> {
  try {
    let unpacked = 0;
    unzipSync(bytes, { filter: ({ originalSize }) => (unpacked += originalSize) < 0 });
    if (unpacked <= limits.workbookBytes) return await readWorkbook(new Blob([bytes as BlobPart]));
  } catch (error) {
    throw new InputError(
      `This is a zip archive, but not an .xlsx workbook that can be read (${(error as Error).message}).`,
      'Save it again as .xlsx or CSV. If it is an archive of data files, unpack it.',
      { file },
    );
  }
  throw new InputError(
    `The workbook unpacks to over ${limits.workbookBytes / 1e6} MB, which is the limit.`,
    'Save the sheet as CSV.',
    { file },
  );
}

function chooseSheet(sheets: Sheet[], wanted: string | number | undefined, file: string): Sheet {
  const names = sheets.map(({ sheet }) => sheet);
  const chosen =
    wanted === undefined
      ? (sheets.find(({ data }) => data.length > 1) ?? sheets[0])
      : sheets[typeof wanted === 'number' ? wanted - 1 : names.indexOf(wanted)];
  if (chosen) return chosen;
  const suggestion = typeof wanted === 'string' ? nearest(wanted, names) : undefined;
  throw new InputError(
    `The workbook has no sheet ${quoted(String(wanted ?? 1))}.`,
    `Choose one of ${listed(names.map(quoted), 20)}.`,
    { file, option: 'sheet', suggestion },
  );
}

export async function readXlsx(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const { sheet: wanted, skipRows = 0, decimal } = request.options;
  const sheets = await readSheets(bytes, file);
  const { sheet, data } = chooseSheet(sheets, wanted, file);
  // A number is written with an exponent, which no mark can make ambiguous, where it could be taken for thousands.
  const writeNumber = (value: number): string =>
    `${value}`.replace(/^-?\d+\.\d{3}$/, '$&e0').replace('.', decimal ?? '.');
  const write = (cell: unknown): string =>
    cell instanceof Date
      ? formatDate(cell.getTime())
      : typeof cell === 'number'
        ? writeNumber(cell)
        : String(cell ?? '').trim();
  const sample: SampleRow[] = [];
  for (let row = skipRows; row < data.length && sample.length < SAMPLE_ROWS; row++) {
    const cells = data[row].map(write);
    if (cells.some(Boolean)) sample.push({ cells, line: row + 1 });
  }
  const scan = async (fromLine: number, visit: (fields: Fields) => void): Promise<void> => {
    const fields = new Fields();
    for (let line = fromLine; line <= data.length; line++)
      visit(fields.assign(data[line - 1].map(write), line));
  };
  const table = await readGrid(
    {
      file,
      reading: { format: 'xlsx', sheet },
      capacity: data.length,
      sample,
      startsWithQuote: () => false,
      scan,
    },
    request,
  );
  const others = sheets
    .filter((other) => other.sheet !== sheet && other.data.length > 1)
    .map((other) => quoted(other.sheet));
  if (wanted !== undefined || others.length === 0) return table;
  const message = `The sheet ${quoted(sheet)} was read. To read ${listed(others)} instead, set "sheet" under "data".`;
  return { ...table, notes: [...table.notes, { level: 'warning', message }] };
}
