/** Stata's .dta files, releases 110 to 119. */
import { tabulate } from '../../numeric/vector';
import type { Column, ReadRequest, Table } from '../table';
import { DAY, PERIODS } from '../units';
import { Cursor } from './cursor';
import { readStataLayout, type StataLayout, type StataVariable } from './stata-layout';
import { dateColumn, storedTable, StoredText, textColumn, widenFloat } from './typed';

const EPOCH = Date.UTC(1960, 0, 1);
/** In a table of value labels, the codes from here on stand for `.` and `.a` to `.z`. */
const FIRST_MISSING = 2 ** 31 - 27;

/** The top 27 values of each type are `.` and `.a` to `.z`. Before release 113 there was only `.`. */
function numberReader(
  view: DataView,
  { type }: StataVariable,
  { release, littleEndian }: StataLayout,
): (at: number) => number {
  const spare = release >= 113 ? 27 : 1;
  const below = (limit: number, value: number): number => (value < limit ? value : NaN);
  if (type === 'byte') return (at) => below(2 ** 7 - spare, view.getInt8(at));
  if (type === 'int') return (at) => below(2 ** 15 - spare, view.getInt16(at, littleEndian));
  if (type === 'long') return (at) => below(2 ** 31 - spare, view.getInt32(at, littleEndian));
  if (type === 'float') return (at) => widenFloat(below(2 ** 127, view.getFloat32(at, littleEndian)));
  return (at) => below(2 ** 1023, view.getFloat64(at, littleEndian));
}

function longString(cursor: Cursor, { release, longStrings }: StataLayout): Uint8Array {
  const width = release === 117 ? 4 : release === 118 ? 2 : 3;
  const key = `${cursor.unsigned(width)} ${cursor.unsigned(8 - width)}`;
  const text = key === '0 0' ? new Uint8Array() : longStrings.get(key);
  if (!text) throw cursor.damaged('a long string is missing');
  return text;
}

function readVariable(
  cursor: Cursor,
  variable: StataVariable,
  layout: StataLayout,
  text: StoredText,
): Column {
  const { rowCount, rowWidth, dataStart } = layout;
  const { file } = cursor;
  const position = (row: number): number => dataStart + row * rowWidth + variable.offset;
  if (variable.type === 'str')
    return textColumn(rowCount, file, (row) => text.read(cursor.seek(position(row)).take(variable.width)));
  if (variable.type === 'strL')
    return textColumn(rowCount, file, (row) => text.read(longString(cursor.seek(position(row)), layout)));
  const read = numberReader(cursor.view, variable, layout);
  const values = tabulate(rowCount, (row) => read(position(row)));
  const calendar = /^%-?(?:t(.)|d)/.exec(variable.format);
  const letter = calendar ? (calendar[1] ?? 'd') : '';
  if (/[dcC]/.test(letter)) return dateColumn(values, EPOCH, letter === 'd' ? DAY : 1, file);
  const labels = layout.labelSets.get(variable.labelSet)?.filter(([value]) => value < FIRST_MISSING);
  return {
    type: 'number',
    values,
    unit: PERIODS.get(letter),
    labels: labels && new Map(labels.map(([value, label]) => [value, text.read(label).normalize()])),
  };
}

export function readStata(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const cursor = new Cursor(bytes, file, 'Stata');
  const layout = readStataLayout(cursor);
  // Before release 118 a file does not say its encoding.
  const text = new StoredText(request.options, file);
  const variables = layout.variables.map((variable) => ({
    name: text.read(variable.name),
    label: text.read(variable.label),
    read: () => readVariable(cursor, variable, layout, text),
  }));
  const { release, rowCount } = layout;
  return storedTable({ format: `Stata ${release}`, rowCount, variables, text }, file, request);
}
