/** SAS's .sas7bdat files, plain or compressed. */
import { tabulate } from '../../numeric/vector';
import type { Column, ReadRequest, Table } from '../table';
import { checkFileSize, Cursor, viewOf } from './cursor';
import { expandRoss, expandRuns } from './sas-compression';
import { readSasLayout, type SasLayout } from './sas-layout';
import { sasColumn, type SasVariable } from './sas-values';
import { storedTable, StoredText, textColumn } from './typed';

/** By SAS's number for them. */
function encodingOf(code: number): string | undefined {
  if (code >= 29 && code <= 36) return `iso-8859-${code - 28}`;
  if (code >= 60 && code <= 68) return `windows-${1190 + code}`;
  const others: Record<number, string> = {
    37: 'iso-8859-9',
    39: 'windows-874',
    40: 'iso-8859-15',
    118: 'big5',
    123: 'big5',
    125: 'gbk',
    126: 'gbk',
    134: 'euc-jp',
    136: 'shift_jis',
    138: 'shift_jis',
    140: 'euc-kr',
    141: 'euc-kr',
    205: 'gb18030',
  };
  return others[code];
}

/** The rows as plain bytes, and where each starts. */
function unpack(cursor: Cursor, { rows, rowWidth, ross }: SasLayout): [Uint8Array, readonly number[]] {
  const { starts, packed } = rows;
  if (!packed.some(Boolean)) return [cursor.bytes, starts];
  checkFileSize(cursor.file, starts.length * rowWidth);
  const bytes = new Uint8Array(starts.length * rowWidth);
  starts.forEach((start, k) => {
    const row = bytes.subarray(k * rowWidth, (k + 1) * rowWidth);
    const stored = cursor.seek(start).take(packed[k] || rowWidth);
    if (packed[k] === 0) row.set(stored);
    else if (!(ross ? expandRoss : expandRuns)(stored, row)) throw cursor.damaged('a row cannot be unpacked');
  });
  return [bytes, starts.map((_, k) => k * rowWidth)];
}

export function readSas(content: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const cursor = new Cursor(content, file, 'SAS');

  const layout = readSasLayout(cursor);
  const { littleEndian } = cursor;
  const [bytes, starts] = unpack(cursor, layout);
  const rowCount = starts.length;
  const text = new StoredText(request.options, file, encodingOf(layout.encoding));
  const read = ({ isText, offset, width, format }: SasVariable): Column => {
    const cell = (row: number): Uint8Array =>
      bytes.subarray(starts[row] + offset, starts[row] + offset + width);
    if (isText) return textColumn(rowCount, file, (row) => text.read(cell(row)));
    // A short number has lost its least significant bytes. Every kind of missing value is a NaN.
    const whole = new Uint8Array(8);
    const [wholeView, view] = [viewOf(whole), viewOf(bytes)];
    const values = tabulate(rowCount, (row) => {
      if (width === 8) return view.getFloat64(starts[row] + offset, littleEndian);
      whole.set(cell(row), littleEndian ? 8 - width : 0);
      return wholeView.getFloat64(0, littleEndian);
    });
    return sasColumn(values, format, file);
  };
  const variables = layout.variables.map((variable) => ({
    name: text.read(variable.name),
    label: text.read(variable.label),
    read: () => read(variable),
  }));
  return storedTable({ format: 'SAS', rowCount, variables, text }, file, request);
}
