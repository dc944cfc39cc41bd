/** SPSS's .sav and .zsav files. */
import { tabulate } from '../../numeric/vector';
import { quoted } from '../../words';
import { type Column, type ReadRequest, type Table } from '../table';
import { checkFileSize, Cursor, joinBytes, viewOf } from './cursor';
import { readSpssLayout, type SpssLayout, type SpssVariable } from './spss-layout';
import { blankDeclared, dateColumn, labelLevels, storedTable, StoredText, textColumn } from './typed';

const EPOCH = Date.UTC(1582, 9, 14);
const SYSTEM_MISSING = -Number.MAX_VALUE;
/** Print formats. Dates, of whatever precision, and times all count seconds. */
const DATE_FORMATS = [20, 22, 23, 24, 28, 29, 30, 38, 39, 41];
const TIME_FORMATS = [21, 25, 40];
const [PADDING, END, LITERAL, SPACES, MISSING] = [0, 252, 253, 254, 255];

/** A .zsav holds its codes in zlib blocks, which a table at its end lists. */
async function inflateBlocks(cursor: Cursor): Promise<Uint8Array> {
  cursor.skip(8);
  cursor.seek(cursor.unsigned(8)).skip(20);
  const blocks = cursor.repeat(cursor.int32(), 24, () => [8, 8, 4, 4].map((size) => cursor.unsigned(size)));
  checkFileSize(
    cursor.file,
    blocks.reduce((total, [, , size]) => total + size, 0),
  );
  const chunks: Uint8Array[] = [];
  for (const [, start, size, packedSize] of blocks) {
    const packed = new Blob([cursor.seek(start).take(packedSize) as BlobPart]);
    const reader = packed.stream().pipeThrough(new DecompressionStream('deflate')).getReader();
    const damaged = (): never => {
      throw cursor.damaged('a block cannot be unpacked');
    };
    let left = size;
    for (let part; left >= 0 && !(part = await reader.read().catch(damaged)).done; left -= part.value.length)
      chunks.push(part.value);
    if (left !== 0) damaged();
  }
  return joinBytes(chunks);
}

/** Visits each cell's code, with where its 8 bytes lie if the code does not stand for them. */
function eachCode(codes: Uint8Array, visit: (code: number, at: number) => void): void {
  for (let at = 0; at < codes.length;) {
    const end = Math.min(at + 8, codes.length);
    let next = at + 8;
    for (; at < end; at++) {
      const code = codes[at];
      if (code === END || (code === LITERAL && next + 8 > codes.length)) return;
      if (code !== PADDING) visit(code, next);
      if (code === LITERAL) next += 8;
    }
    at = next;
  }
}

function expandCodes(codes: Uint8Array, { file, littleEndian }: Cursor, bias: number): Uint8Array {
  let size = 0;
  eachCode(codes, () => (size += 8));
  checkFileSize(file, size);
  const rows = new Uint8Array(size);
  const view = viewOf(rows);
  let to = 0;
  eachCode(codes, (code, at) => {
    if (code === LITERAL) for (let k = 0; k < 8; k++) rows[to + k] = codes[at + k];
    else if (code === SPACES) rows.fill(32, to, to + 8);
    else view.setFloat64(to, code === MISSING ? SYSTEM_MISSING : code - bias, littleEndian);
    to += 8;
  });
  return rows;
}

async function readRows(
  cursor: Cursor,
  { compression, bias, rowCount, rowWidth }: SpssLayout,
): Promise<Uint8Array> {
  const stored = compression === 2 ? await inflateBlocks(cursor) : cursor.take(cursor.remaining);
  const rows = compression === 0 ? stored : expandCodes(stored, cursor, bias);
  const found = rows.length / rowWidth;
  if (rowCount < 0 ? !Number.isInteger(found) : Math.floor(found) !== rowCount)
    throw cursor.damaged('the number of rows is wrong');
  return rows.subarray(0, Math.floor(found) * rowWidth);
}

export async function readSpss(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const cursor = new Cursor(bytes, file, 'SPSS');
  const layout = readSpssLayout(cursor);
  const { rowWidth } = layout;
  const { littleEndian } = cursor;
  const rows = await readRows(cursor, layout);
  const rowCount = rows.length / rowWidth;
  const text = new StoredText(request.options, file, layout.encoding);

  const readText = ({ name, segments, missing, valueLabels }: SpssVariable): Column => {
    const cell = (row: number): Uint8Array[] =>
      segments.map(({ offset, width }) =>
        rows.subarray(row * rowWidth + offset, row * rowWidth + offset + width),
      );
    const stored = textColumn(rowCount, file, (row) =>
      text.read(segments.length > 1 ? joinBytes(cell(row)) : cell(row)[0]),
    );
    const codes = missing.map((code) => text.read(code));
    const column = blankDeclared(text.read(name), stored, (level) => codes.includes(level as string));
    return labelLevels(
      text.read(name),
      column,
      valueLabels.map((pair) => pair.map((part) => text.read(part))),
    );
  };
  const readNumbers = ({
    name,
    segments,
    format,
    missing,
    missingRange,
    valueLabels,
  }: SpssVariable): Column => {
    const number = (value: Uint8Array): number =>
      value.length === 8 ? viewOf(value).getFloat64(0, littleEndian) : NaN;
    const view = viewOf(rows);
    const values = tabulate(rowCount, (row) => {
      const value = view.getFloat64(row * rowWidth + segments[0].offset, littleEndian);
      return value === SYSTEM_MISSING ? NaN : value;
    });
    const codes = missing.map(number);
    const [low, high] = missingRange ? codes.splice(0, 2) : [NaN, NaN];
    const labels = new Map(
      valueLabels.map(([value, label]) => [number(value), text.read(label).normalize()]),
    );
    const column = blankDeclared(
      text.read(name),
      {
        type: 'number',
        values,
        labels: labels.size > 0 ? labels : undefined,
        unit: TIME_FORMATS.includes(format) ? 'seconds' : undefined,
      },
      (value) => codes.includes(value as number) || ((value as number) >= low && (value as number) <= high),
    );
    return DATE_FORMATS.includes(format)
      ? { ...dateColumn(values, EPOCH, 1000, file), notes: column.notes }
      : column;
  };

  const variables = layout.variables.map((variable) => ({
    name: text.read(variable.name),
    label: text.read(variable.label),
    read: () => (variable.segments[0].width > 0 ? readText : readNumbers)(variable),
  }));
  const table = await storedTable({ format: 'SPSS', rowCount, variables, text }, file, request);
  if (!layout.weight) return table;
  const message = `SPSS weights this file's rows by ${quoted(text.read(layout.weight.name))}. Censtat weights them only where an analysis has "weight", which it takes as a sampling weight and not as a count of rows.`;
  return { ...table, notes: [...table.notes, { level: 'warning', message }] };
}
