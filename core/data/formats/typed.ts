/** What the formats that store their own types share. */
import { InputError } from '../../errors';
import { Notes } from '../../notes';
import { listed, quoted } from '../../words';
import { formatDate } from '../dates';
import { POWERS_OF_TEN } from '../spelling';
import {
  checkTableSize,
  type Column,
  type Reading,
  type ReadOptions,
  type ReadRequest,
  relabel,
  type Table,
  type TextColumn,
  TextColumnBuilder,
  withNotes,
} from '../table';
import { untilZero } from './cursor';
import { type Decode, decoder, encodingNamed, knownEncoding } from './decode';
import { nameColumns } from './headers';
import { blankCodes, lostNonDetects, type MissingCodes, missingCodes, numericCodes } from './missing';
import { typeColumn } from './typing';

/** The shortest decimal that a single-precision number stands for: 0.1, not 0.10000000149. */
export function widenFloat(value: number): number {
  if (Number.isInteger(value) || !Number.isFinite(value)) return value;
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  for (let decimals = Math.max(5 - magnitude, 0); decimals <= 8 - magnitude && decimals <= 22; decimals++) {
    const scale = POWERS_OF_TEN[decimals];
    const rounded = Math.round(value * scale) / scale;
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** A file's stored text. What is not valid in its encoding is read as Windows-1252, which `encoding` then says. */
export class StoredText {
  encoding: string;
  private readonly first: Decode;
  private readonly second = decoder('windows-1252');

  constructor({ encoding }: ReadOptions, file: string, declared = 'utf-8') {
    this.encoding = encoding ? knownEncoding(encoding, file) : (encodingNamed(declared) ?? 'utf-8');
    this.first = decoder(this.encoding);
  }

  /** Without the zeros or spaces that pad it. */
  read(bytes: Uint8Array): string {
    const text = untilZero(bytes);
    try {
      return this.first(text).trim();
    } catch {
      // A field of fixed width can end in the middle of a character.
      const lenient = new TextDecoder(this.encoding).decode(text).trim();
      if (/^[^\ufffd]*[\x80-\ufffc][^\ufffd]*\ufffd$/.test(lenient)) return lenient.slice(0, -1);
      this.encoding = 'windows-1252';
      return this.second(text).trim();
    }
  }
}

export function textColumn(
  rowCount: number,
  file: string,
  textAt: (row: number) => string | undefined,
): TextColumn {
  const builder = new TextColumnBuilder(rowCount, file);
  for (let row = 0; row < rowCount; row++) {
    const text = textAt(row);
    if (text !== undefined) builder.set(row, text);
  }
  return builder.finish(rowCount);
}

/** Dates from counts of `step` milliseconds since `epoch`. */
export function dateColumn(values: Float64Array, epoch: number, step: number, file: string): TextColumn {
  const written = new Map<number, string>();
  return textColumn(values.length, file, (row) => {
    const value = values[row];
    if (Number.isNaN(value)) return undefined;
    const text = written.get(value) ?? formatDate(epoch + Math.round(step * value));
    if (written.size < 1e5) written.set(value, text);
    return text;
  });
}

/** A column that stops only a run that uses it. */
export function unreadableColumn(rowCount: number, cause: string, remedy: string, file: string): TextColumn {
  return {
    type: 'text',
    codes: new Int32Array(rowCount).fill(-1),
    levels: [],
    problem: { cause, remedy, file },
  };
}

/** Applies the codes that the file itself declares to be missing, and says which were met. */
export function blankDeclared(
  name: string,
  column: Column,
  isCode: (value: number | string) => boolean,
): Column {
  const met = new Set<string>();
  let blanked = column;
  if (column.type === 'text') {
    blanked = relabel(column, (level) => (level !== '' && isCode(level) ? void met.add(level) : level));
  } else {
    column.values.forEach((value, row) => {
      if (!isCode(value)) return;
      if (met.size < 6) met.add(column.labels?.get(value) ?? String(value));
      column.values[row] = NaN;
    });
  }
  if (met.size === 0) return blanked;
  const message = `The file declares codes of ${quoted(name)} to be missing, and they were read so: ${[...met].slice(0, 6).map(quoted).join(', ')}.`;
  return withNotes(blanked, [{ level: 'info', message }, ...lostNonDetects(name, met)]);
}

/** Text keeps its own values, by which it is compared. Their labels are told in a note. */
export function labelLevels(name: string, column: Column, labels: readonly string[][]): Column {
  if (labels.length === 0) return column;
  const pairs = labels.slice(0, 12).map(([value, label]) => `${quoted(value)} for ${quoted(label)}`);
  const message = `${quoted(name)} holds ${listed(pairs, 12, labels.length)}.`;
  return withNotes(column, [{ level: 'info', message }]);
}

/** Treats a stored column as it would be treated in a text file: codes for missing apply, and numbers kept as text are numbers. */
function finishColumn(
  name: string,
  column: Column,
  codes: MissingCodes,
  { decimal }: ReadOptions,
  file: string,
  notes: Notes,
): Column {
  if (column.type === 'number') {
    const numbers = numericCodes(codes, decimal);
    const labels = numbers.flatMap(
      (code) => (column.values.includes(code) && column.labels?.get(code)) || [],
    );
    return withNotes(blankCodes(column, numbers), lostNonDetects(name, labels));
  }
  if (column.problem) return column;
  const blanked = column.levels.filter((level) => codes.texts.has(level.trim()));
  const present = relabel(column, (level) => (codes.texts.has(level.trim()) ? undefined : level.trim()));
  const convention = { file, stated: decimal, proven: new Set<never>(), delimiter: ',' };
  const typed = typeColumn(name, present, { codes, markedAsText: true }, convention, notes);
  return withNotes(typed, lostNonDetects(name, blanked));
}

export interface StoredVariable {
  name: string;
  label?: string;
  read(): Column | Promise<Column>;
}

export interface StoredFile {
  format: string;
  rowCount: number;
  variables: readonly StoredVariable[];
  text?: StoredText;
}

export async function storedTable(stored: StoredFile, file: string, request: ReadRequest): Promise<Table> {
  const { format, rowCount, variables, text } = stored;
  const { options } = request;
  if (!(rowCount > 0) || variables.length === 0)
    throw new InputError('The file has no rows.', 'Save it with its data.', { file });
  const notes = new Notes();
  const headers = variables.map(({ name }) => name);
  const { names, duplicates, kept } = nameColumns(headers, file, request, notes);
  checkTableSize(file, rowCount, kept.length);
  const codesOf = missingCodes(options, names, file);
  const columns = new Map<string, Column>();
  for (const k of kept) {
    const column = finishColumn(names[k], await variables[k].read(), codesOf(names[k]), options, file, notes);
    columns.set(names[k], { ...column, label: variables[k].label?.normalize() || undefined });
  }
  const reading: Reading = { ...options, format, ...(text && { encoding: text.encoding }) };
  return { file, rowCount, names, duplicates, columns, reading, notes: notes.all };
}
