/** A data frame that R's saveRDS wrote. */
import { InputError } from '../../errors';
import { limits } from '../../limits';
import { tabulate } from '../../numeric/vector';
import { quoted } from '../../words';
import { type Column, type ReadRequest, relabel, type Table, type TextColumn } from '../table';
import { DAY, type Duration } from '../units';
import { Cursor, latin } from './cursor';
import { decoder } from './decode';
import { INTEGER, LIST, LOGICAL, REAL, type RObject, RReader, STRINGS } from './r-objects';
import {
  blankDeclared,
  dateColumn,
  labelLevels,
  storedTable,
  StoredText,
  textColumn,
  unreadableColumn,
} from './typed';

const NA_INTEGER = -(2 ** 31);
const UTF8 = new TextDecoder();
const UNITS = new Map<string | undefined, Duration>([
  ['secs', 'seconds'],
  ['mins', 'minutes'],
  ['hours', 'hours'],
  ['days', 'days'],
  ['weeks', 'weeks'],
]);

class Vectors {
  constructor(
    readonly cursor: Cursor,
    private readonly reader: RReader,
  ) {}

  /** Empty for anything but numbers, or for more than `most` of them. */
  numbers(object: RObject | undefined, most: number): Float64Array {
    if (!object || ![LOGICAL, INTEGER, REAL].includes(object.type) || object.length > most)
      return new Float64Array();
    const { type, length, start = 0, sequence } = object;
    const { view, littleEndian } = this.cursor;
    if (sequence) return tabulate(length, (k) => sequence[0] + k * sequence[1]);
    if (type === REAL) return tabulate(length, (k) => view.getFloat64(start + 8 * k, littleEndian));
    return tabulate(length, (k) => {
      const value = view.getInt32(start + 4 * k, littleEndian);
      return value === NA_INTEGER ? NaN : value;
    });
  }

  text({ length, start = 0, numbers }: RObject): TextColumn {
    const { cursor } = this;
    if (!numbers) return textColumn(length, cursor.seek(start).file, () => this.reader.string());
    const values = this.numbers(numbers, length);
    return textColumn(values.length, cursor.file, (k) =>
      Number.isNaN(values[k]) ? undefined : String(Number(values[k].toPrecision(15))),
    );
  }

  /** An attribute that is text; NA is left empty. */
  strings({ attributes }: RObject, name: string): string[] {
    return this.elements(attributes.get(name));
  }

  elements(object: RObject | undefined): string[] {
    if (object?.type !== STRINGS || object.length > Math.max(this.cursor.bytes.length, limits.columns))
      return [];
    const { codes, levels } = this.text(object);
    return Array.from(codes, (code) => levels[code] ?? '');
  }
}

/** The package bit64 keeps whole numbers in the bytes of doubles. As text, long ones stay distinct. */
function longIntegers({ cursor }: Vectors, { length, start = 0 }: RObject): Column {
  return textColumn(length, cursor.file, (k) => {
    const value = cursor.view.getBigInt64(start + 8 * k, cursor.littleEndian);
    return value === -(2n ** 63n) ? undefined : String(value);
  });
}

function factor(vectors: Vectors, object: RObject, values: Float64Array): Column {
  const levels = vectors.strings(object, 'levels');
  if (values.some((value) => value < 1 || value > levels.length))
    throw vectors.cursor.damaged('a factor lacks a level');
  const codes = Int32Array.from(values, (value) => (Number.isNaN(value) ? -1 : value - 1));
  const used = new Set(Array.from(new Set(codes), (code) => levels[code]));
  return relabel({ type: 'text', codes, levels, ordered: true }, (level) =>
    used.has(level) ? level : undefined,
  );
}

/** With the value labels and the codes for missing that haven keeps from Stata, SPSS and SAS. */
function labelled(vectors: Vectors, name: string, object: RObject, column: Column): Column {
  const [labels, missing, range] = ['labels', 'na_values', 'na_range'].map((key) =>
    object.attributes.get(key),
  );
  const texts = labels ? vectors.strings(labels, 'names') : [];
  if (column.type === 'text') {
    const codes = vectors.elements(missing);
    const pairs = vectors.elements(labels).map((value, k) => [value, texts[k] ?? '']);
    return labelLevels(
      name,
      blankDeclared(name, column, (level) => codes.includes(level as string)),
      pairs,
    );
  }
  const pairs = Array.from(
    vectors.numbers(labels, texts.length),
    (value, k) => [value, texts[k].normalize()] as const,
  );
  const named = {
    ...column,
    labels: pairs.length > 0 ? new Map(pairs.filter(([value]) => !Number.isNaN(value))) : undefined,
  };
  if (!missing && !range) return named;
  const [codes, [low, high]] = [missing, range].map((item) => vectors.numbers(item, 1000));
  return blankDeclared(
    name,
    named,
    (value) => codes.includes(value as number) || ((value as number) >= low && (value as number) <= high),
  );
}

function readColumn(vectors: Vectors, name: string, object: RObject, rowCount: number): Column {
  const { file } = vectors.cursor;
  const classes = vectors.strings(object, 'class');
  const is = (kind: string): boolean => classes.includes(kind);
  // lubridate's periods keep all but their seconds in attributes.
  if (
    ![LOGICAL, INTEGER, REAL, STRINGS].includes(object.type) ||
    object.length !== rowCount ||
    is('Period') ||
    is('Interval')
  ) {
    const remedy = is('Surv')
      ? 'In R, save its time and its status as two columns.'
      : 'In R, turn it into plain columns of numbers, text or dates.';
    return unreadableColumn(
      rowCount,
      `The column ${quoted(name)} holds a list, a matrix or another compound.`,
      remedy,
      file,
    );
  }
  if (object.type === STRINGS) {
    const column = vectors.text(object);
    if (column.codes.length !== rowCount) throw vectors.cursor.damaged('a column is incomplete');
    return labelled(vectors, name, object, column);
  }
  if (is('integer64') && object.type === REAL && !object.sequence) return longIntegers(vectors, object);
  const values = vectors.numbers(object, rowCount);
  if (is('factor')) return factor(vectors, object, values);
  if (is('Date') || is('POSIXct')) return dateColumn(values, 0, is('Date') ? DAY : 1000, file);
  if (object.type === LOGICAL)
    return textColumn(rowCount, file, (row) =>
      Number.isNaN(values[row]) ? undefined : values[row] ? 'TRUE' : 'FALSE',
    );
  const unit = is('difftime')
    ? UNITS.get(vectors.strings(object, 'units')[0])
    : is('Duration') || is('ITime')
      ? 'seconds'
      : undefined;
  return labelled(vectors, name, object, { type: 'number', values, unit });
}

/** Automatic row names are saved as NA and their count, which may be negative. */
function countRows(vectors: Vectors, { attributes }: RObject): number {
  const names = attributes.get('row.names');
  const [first, count] = vectors.numbers(names, 2);
  return Number.isNaN(first) && Number.isInteger(count) ? Math.abs(count) : (names?.length ?? 0);
}

export function readRds(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  const cursor = new Cursor(bytes, file, 'R');
  cursor.littleEndian = cursor.take(2)[0] === 66;
  const [version] = cursor.repeat(3, 4, () => cursor.int32());
  const text = new StoredText(
    request.options,
    file,
    version === 3 ? latin(cursor.take(cursor.int32())) : undefined,
  );
  const marked = { latin1: decoder('windows-1252'), 'utf-8': (part: Uint8Array) => UTF8.decode(part) };
  const reader = new RReader(cursor, (part, mark) => (mark ? marked[mark](part) : text.read(part)));
  const frame = reader.object();
  const vectors = new Vectors(cursor, reader);
  const classes = vectors.strings(frame, 'class');
  if (frame.type !== LIST || !classes.includes('data.frame')) {
    throw new InputError(
      `The R file holds ${classes.length > 0 ? `an object of class ${quoted(classes[0])}` : 'something else'}, and not a data frame.`,
      'In R, save the data alone: saveRDS(as.data.frame(x), file).',
      { file },
    );
  }
  const { items = [] } = frame;
  const names = vectors.strings(frame, 'names');
  const rowCount = countRows(vectors, frame);
  if (items.length > 0 && !items.some(({ length }) => length === rowCount))
    throw cursor.damaged('no column has the stated number of rows');
  const variables = items.map((object, k) => ({
    name: names[k] ?? '',
    label: vectors.strings(object, 'label')[0],
    read: () => readColumn(vectors, names[k] ?? '', object, rowCount),
  }));
  return storedTable({ format: 'R', rowCount, variables, text }, file, request);
}
