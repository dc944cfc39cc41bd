/** SAS transport files, versions 5 and 8: records of 80 bytes, with IBM's floating-point numbers. */
import { tabulate } from '../../numeric/vector';
import type { Column, ReadRequest, Table } from '../table';
import { Cursor, latin } from './cursor';
import { chooseMember } from './members';
import { sasColumn, type SasVariable } from './sas-values';
import { storedTable, StoredText, textColumn } from './typed';

const RECORD = 80;
const HEADER = 'HEADER RECORD*******';
const SPACE = 32;

interface Member {
  name: string;
  variables: SasVariable[];
  dataStart: number;
  rowWidth: number;
  rowCount: number;
}

/** A header record's name, and the text after it that holds its counts. */
function readHeader(cursor: Cursor, name: RegExp): [name: string, counts: string] {
  cursor.expect(HEADER);
  const record = latin(cursor.take(RECORD - HEADER.length));
  if (!name.test(record)) throw cursor.damaged('a header is out of place');
  return [record.slice(0, 8).trim(), record.slice(28)];
}

function finishRecord(cursor: Cursor): void {
  cursor.skip((RECORD - (cursor.at % RECORD)) % RECORD);
}

function readVariable(cursor: Cursor, size: number, version: number): SasVariable {
  const start = cursor.at;
  const field = (at: number, length: number): Uint8Array => cursor.seek(start + at).take(length);
  const [type, width] = [0, 4].map((at) => cursor.seek(start + at).unsigned(2));
  if (type === 1 ? width < 2 || width > 8 : type !== 2 || width < 1)
    throw cursor.damaged('a variable has an unknown type');
  const longName = version === 8 && latin(field(88, 32)).trim() !== '';
  const variable = {
    name: longName ? field(88, 32) : field(8, 8),
    label: field(16, 40),
    format: latin(field(56, 8)).trim(),
    isText: type === 2,
    offset: 0,
    width,
  };
  cursor.seek(start + size);
  return variable;
}

/** Version 8 lists labels of over 40 bytes, and with "LABELV9" long names of formats, after the variables. */
function readLongLabels(cursor: Cursor, variables: SasVariable[], count: number, withFormats: boolean): void {
  cursor.repeat(count, 6, () => {
    const variable = variables[cursor.unsigned(2) - 1];
    const lengths = cursor.repeat(withFormats ? 4 : 2, 2, () => cursor.unsigned(2));
    const [, label, format] = lengths.map((length) => cursor.take(length));
    if (!variable) throw cursor.damaged('a label has no variable');
    if (label.length > 0) variable.label = label;
    if (format?.length > 0) variable.format = latin(format).trim();
  });
  finishRecord(cursor);
}

/** The rows run to the next member or the file's end, and spaces fill their last record. */
function countRows(cursor: Cursor, rowWidth: number, stated: number): number {
  const { bytes, at: start } = cursor;
  let end = start;
  while (end < bytes.length && !(bytes[end] === 72 && cursor.seek(end).accept(`${HEADER}MEMB`)))
    end += RECORD;
  cursor.seek(Math.min(end, bytes.length));
  const isPadding = (from: number): boolean =>
    end - from < RECORD && bytes.subarray(from, end).every((byte) => byte === SPACE || byte === 0);
  let count = Math.floor((end - start) / rowWidth);
  if (end > bytes.length || count < stated || !isPadding(start + count * rowWidth))
    throw cursor.damaged('the rows end early');
  const isBlank = (from: number): boolean =>
    bytes.subarray(from, from + rowWidth).every((byte) => byte === SPACE);
  while (
    count > stated &&
    isPadding(start + (count - 1) * rowWidth) &&
    isBlank(start + (count - 1) * rowWidth)
  )
    count--;
  return count;
}

function readMember(cursor: Cursor, version: number): Member {
  const size = Number(readHeader(cursor, /^MEMB/)[1].slice(26, 30));
  readHeader(cursor, /^DSC/);
  const name = latin(cursor.take(2 * RECORD).subarray(8, version === 8 ? 40 : 16)).trim();
  const count = Number(readHeader(cursor, /^NAM/)[1].slice(0, 10));
  if ((size !== 140 && size !== 136) || !(count > 0)) throw cursor.damaged('the variables are not described');
  const variables = cursor.repeat(count, size, () => readVariable(cursor, size, version));
  finishRecord(cursor);
  let [section, counts] = readHeader(cursor, /^(OBS|LABELV[89])/);
  if (section.startsWith('LABEL')) {
    readLongLabels(cursor, variables, parseInt(counts.replace(/0{25}\s*$/, '')), section === 'LABELV9');
    [section, counts] = readHeader(cursor, /^OBS/);
  }
  let rowWidth = 0;
  for (const variable of variables) variable.offset = (rowWidth += variable.width) - variable.width;
  const dataStart = cursor.at;
  const stated = (section === 'OBSV8' && Number(counts.slice(0, 15))) || 0;
  return { name, variables, dataStart, rowWidth, rowCount: countRows(cursor, rowWidth, stated) };
}

/** A sign, a power of 16 and a fraction. With no fraction, a first byte of ".", "_" or a letter is missing. */
function ibmNumber(bytes: Uint8Array, at: number, width: number): number {
  let [high, low] = [0, 0];
  for (let k = 1; k < 4; k++) high = high * 256 + (k < width ? bytes[at + k] : 0);
  for (let k = 4; k < 8; k++) low = low * 256 + (k < width ? bytes[at + k] : 0);
  const first = bytes[at];
  if (high === 0 && low === 0) return first === 46 || first === 95 || (first >= 65 && first <= 90) ? NaN : 0;
  return (first & 128 ? -1 : 1) * (high * 2 ** 32 + low) * 2 ** (4 * ((first & 127) - 64) - 56);
}

export async function readTransport(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const cursor = new Cursor(bytes, file, 'SAS');
  cursor.littleEndian = false;
  const version = readHeader(cursor, /^LIB(RARY|V8)/)[0] === 'LIBV8' ? 8 : 5;
  cursor.skip(2 * RECORD);
  const members: Member[] = [];
  do members.push(readMember(cursor, version));
  while (cursor.remaining > 0);
  const { sheet } = request.options;
  const candidates = members.map((member) => ({ ...member, hasData: member.rowCount > 0 }));
  const { chosen, notes } = chooseMember(candidates, sheet, 'data set', file);
  const { dataStart, rowWidth, rowCount } = chosen;
  const text = new StoredText(request.options, file);
  const read = ({ isText, offset, width, format }: SasVariable): Column => {
    const at = (row: number): number => dataStart + row * rowWidth + offset;
    if (isText)
      return textColumn(rowCount, file, (row) => text.read(bytes.subarray(at(row), at(row) + width)));
    const values = tabulate(rowCount, (row) => ibmNumber(bytes, at(row), width));
    return sasColumn(values, format, file);
  };
  const variables = chosen.variables.map((variable) => ({
    name: text.read(variable.name),
    label: text.read(variable.label),
    read: () => read(variable),
  }));
  const table = await storedTable(
    { format: `SAS transport ${version}`, rowCount, variables, text },
    file,
    request,
  );
  const reading = members.length > 1 ? { ...table.reading, sheet: chosen.name } : table.reading;
  return { ...table, reading, notes: [...table.notes, ...notes] };
}
