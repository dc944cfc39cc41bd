/** Stata's .dta files, releases 110 to 119. */
import { InputError } from '../../errors';
import { Notes } from '../../notes';
import { tabulate } from '../../numeric/vector';
import { formatDate } from '../dates';
import { checkTableSize, type Column, type ReadRequest, type Table, TextColumnBuilder } from '../table';
import { type Decode, decoder, knownEncoding } from './decode';
import { nameColumns } from './headers';
import { Cursor, readStataLayout, type StataLayout, type StataVariable, untilZero } from './stata-layout';
import { finishColumn, widenFloat } from './typed';

const EPOCH = Date.UTC(1960, 0, 1);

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
  bytes: Uint8Array,
  variable: StataVariable,
  layout: StataLayout,
  decode: Decode,
  file: string,
): Column {
  const { rowCount, rowWidth, dataStart } = layout;
  const position = (row: number): number => dataStart + row * rowWidth + variable.offset;
  const asText = (textAt: (row: number) => string): Column => {
    const builder = new TextColumnBuilder(rowCount, file);
    for (let row = 0; row < rowCount; row++) builder.set(row, textAt(row));
    return builder.finish(rowCount);
  };
  if (variable.type === 'str')
    return asText((row) => decode(untilZero(bytes.subarray(position(row), position(row) + variable.width))));
  if (variable.type === 'strL') {
    const cursor = Object.assign(new Cursor(bytes, file), { littleEndian: layout.littleEndian });
    return asText((row) => decode(longString(Object.assign(cursor, { at: position(row) }), layout)));
  }
  const read = numberReader(new DataView(bytes.buffer, bytes.byteOffset, bytes.length), variable, layout);
  const values = tabulate(rowCount, (row) => read(position(row)));
  const unit = /^%-?t?d/.test(variable.format) ? 86_400_000 : /^%-?t[cC]/.test(variable.format) ? 1 : 0;
  if (unit > 0)
    return asText((row) => (Number.isNaN(values[row]) ? '' : formatDate(EPOCH + unit * values[row])));
  const labels = layout.labelSets.get(variable.labelSet);
  return {
    type: 'number',
    values,
    labels: labels && new Map(labels.map(([value, text]) => [value, decode(text).trim().normalize()])),
  };
}

export function readStata(bytes: Uint8Array, file: string, request: ReadRequest): Table {
  const { options } = request;
  const layout = readStataLayout(bytes, file);
  const { variables, rowCount, release } = layout;
  if (rowCount === 0 || variables.length === 0)
    throw new InputError('The Stata file has no observations.', 'Save it with its data.', { file });
  // Before release 118 a file does not say its encoding. Text that is not valid in the first is read as the second.
  let encoding = options.encoding ? knownEncoding(options.encoding, file) : 'utf-8';
  const [first, second] = [decoder(encoding), decoder('windows-1252')];
  const decode: Decode = (text) => {
    try {
      return first(text);
    } catch {
      encoding = 'windows-1252';
      return second(text);
    }
  };
  const notes = new Notes();
  const { names, duplicates, kept } = nameColumns(
    variables.map(({ name }) => decode(name)),
    file,
    request,
    notes,
  );
  checkTableSize(file, rowCount, kept.length);
  const columns = new Map(
    kept.map((k) => [
      names[k],
      {
        ...finishColumn(
          names[k],
          readVariable(bytes, variables[k], layout, decode, file),
          file,
          options,
          notes,
        ),
        label: decode(variables[k].label).trim() || undefined,
      },
    ]),
  );
  return {
    file,
    rowCount,
    names,
    duplicates,
    columns,
    reading: { ...options, format: `Stata ${release}`, encoding },
    notes: notes.all,
  };
}
