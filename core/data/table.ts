import { InputError, type Problem, type Whereabouts } from '../errors';
import { limits } from '../limits';
import type { Note } from '../notes';
import { gather } from '../numeric/vector';
import { formatCount, listed } from '../words';
import type { SecondThread } from './formats/piece-types';
import type { Unit } from './units';

interface Described {
  /** The variable label, in a format that has them: "Age at entry". */
  label?: string;
  /** What a run that uses the column is told. */
  notes?: readonly Note[];
  /** That of its numbers, where the file says so. */
  unit?: Unit;
}

/** A missing value is NaN. */
export interface NumberColumn extends Described {
  type: 'number';
  values: Float64Array;
  /** Value labels. */
  labels?: ReadonlyMap<number, string>;
  /** The cells as written, where different texts spell one number: "1.1" and "1.10". It gives the categories. */
  spelling?: TextColumn;
}

/** Each row holds an index into `levels`, or -1 where it is missing. Dates and yes/no are text. */
export interface TextColumn extends Described {
  type: 'text';
  codes: Int32Array;
  /** Distinct, and in no particular order unless `ordered`, as an R factor's are. */
  levels: readonly string[];
  ordered?: boolean;
  /** For numbers among other text: their decimal mark, where the column shows it or nothing does. */
  decimal?: DecimalMark | 'unknown';
  /** Why the column cannot be used. A run that does not use it is not held up. */
  problem?: Problem;
}

export type Column = NumberColumn | TextColumn;

export type DateOrder = 'day-first' | 'month-first';
export type DecimalMark = '.' | ',';

/** How a file is to be read. What is not stated is detected. */
export interface ReadOptions {
  delimiter?: string;
  decimal?: DecimalMark;
  encoding?: string;
  /** For the whole file, or by column. */
  missing?: string[] | Record<string, string[]>;
  skipRows?: number;
  sheet?: string | number;
  dateOrder?: DateOrder;
  latestYear?: number;
}

/** How a file was read. It is shown with every result. */
export interface Reading extends ReadOptions {
  format: string;
}

export interface Table {
  /** The file as messages name it. */
  file: string;
  rowCount: number;
  /** Every column's name, in the file's order, including those that were not kept. */
  names: readonly string[];
  /** For a header that stands more than once, the names that its columns were given. */
  duplicates: ReadonlyMap<string, readonly string[]>;
  /** The columns that were asked for. */
  columns: ReadonlyMap<string, Column>;
  /** The line on which each row starts. Absent for a format without lines, whose rows are named by number. */
  lines?: Uint32Array;
  /** Where a second file's rows follow the first's, the two as they were. */
  parts?: [Table, Table];
  reading: Reading;
  notes: readonly Note[];
}

export const CHUNK_BYTES = 2 ** 18;

/** A file's content, which a reader may go through more than once. */
export interface ByteSource {
  file: string;
  /** A reader that holds only the `last` few chunks at a time says so, and their memory may then be used again. */
  chunks(last?: number): AsyncIterable<Uint8Array>;
}

export interface ReadRequest {
  options: ReadOptions;
  /** Whether a column of this name is needed. */
  keep(name: string): boolean;
  second?: SecondThread;
}

/** "line 5", or "rows 3, 8 and 12 more" in a format without lines. The rows must be ascending. */
export function nameRows({ lines, parts }: Table, rows: ArrayLike<number>): string {
  if (parts) {
    const [all, first] = [Array.from(rows), parts[0].rowCount];
    const split = [
      all.filter((row) => row < first),
      all.filter((row) => row >= first).map((row) => row - first),
    ];
    return split
      .flatMap((own, k) => (own.length > 0 ? [`${nameRows(parts[k], own)} of ${parts[k].file}`] : []))
      .join(', and ');
  }
  const shown = Array.from({ length: Math.min(rows.length, 5) }, (_, i) => lines?.[rows[i]] ?? rows[i] + 1);
  return `${lines ? 'line' : 'row'}${rows.length > 1 ? 's' : ''} ${listed(shown, 5, rows.length)}`;
}

export function locateRow({ file, lines, parts }: Table, row: number): Whereabouts {
  if (parts)
    return row < parts[0].rowCount ? locateRow(parts[0], row) : locateRow(parts[1], row - parts[0].rowCount);
  return lines ? { file, line: lines[row] } : { file };
}

export function checkTableSize(file: string, rows: number, keptColumns: number): void {
  if (rows * Math.max(keptColumns, 1) <= limits.cells) return;
  throw new InputError(
    `${formatCount(rows)} rows of ${formatCount(keptColumns)} columns are over the limit of ${formatCount(limits.cells)} cells.`,
    'Use fewer columns, or save a random sample of the rows.',
    { file },
  );
}

/** Builds a text column row by row. */
export class TextColumnBuilder {
  private readonly codeOf = new Map<string, number>();
  private readonly codes: Int32Array;

  constructor(
    capacity: number,
    private readonly file: string,
  ) {
    this.codes = new Int32Array(capacity).fill(-1);
  }

  set(row: number, text: string): void {
    let code = this.codeOf.get(text);
    if (code === undefined) {
      code = this.codeOf.size;
      if (code >= limits.textValues) {
        throw new InputError(
          `A text column has over ${formatCount(limits.textValues)} distinct values, which is the limit.`,
          'Leave that column out, or code it as numbers.',
          { file: this.file },
        );
      }
      // A slice of over 12 characters keeps all of its string alive. Joining it to another makes a copy.
      this.codeOf.set(text.length > 12 ? ` ${text}`.slice(1) : text, code);
    }
    this.codes[row] = code;
  }

  /** Gives a row the value of another. */
  copy(row: number, from: number): void {
    this.codes[row] = this.codes[from];
  }

  finish(rowCount: number): TextColumn {
    return { type: 'text', codes: this.codes.subarray(0, rowCount), levels: [...this.codeOf.keys()] };
  }
}

/** Gives each level new text, or none to make it missing. Levels that become the same are merged. */
export function relabel(column: TextColumn, rename: (level: string) => string | undefined): TextColumn {
  const codeOf = new Map<string, number>();
  const recoded = column.levels.map((level) => {
    const text = rename(level);
    if (text === undefined) return -1;
    if (!codeOf.has(text)) codeOf.set(text, codeOf.size);
    return codeOf.get(text) as number;
  });
  const same = codeOf.size === column.levels.length;
  const codes = same ? column.codes : column.codes.map((code) => (code < 0 ? -1 : recoded[code]));
  return { ...column, codes, levels: [...codeOf.keys()] };
}

export function withNotes(column: Column, notes: readonly Note[]): Column {
  return notes.length > 0 ? { ...column, notes: [...(column.notes ?? []), ...notes] } : column;
}

/** Each row's number, given each level's. */
export function spread({ codes }: TextColumn, byLevel: ArrayLike<number>): Float64Array {
  const values = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) values[i] = codes[i] < 0 ? NaN : byLevel[codes[i]];
  return values;
}

export function isMissing(column: Column, row: number): boolean {
  return column.type === 'number' ? Number.isNaN(column.values[row]) : column.codes[row] < 0;
}

export function hasMissing(column: Column): boolean {
  return column.type === 'number' ? column.values.includes(NaN) : column.codes.includes(-1);
}

/** Rows without columns, to which simulated ones can be added. */
export function emptyTable(rowCount: number): Table {
  return {
    file: '',
    rowCount,
    names: [],
    duplicates: new Map(),
    columns: new Map(),
    reading: { format: 'none' },
    notes: [],
  };
}

/** A cell as text, with a labelled number as its label. */
export function textAt(column: Column, row: number): string | undefined {
  if (isMissing(column, row)) return undefined;
  if (column.type === 'text') return column.levels[column.codes[row]];
  if (column.spelling) return textAt(column.spelling, row);
  return column.labels?.get(column.values[row]) ?? String(column.values[row]);
}

export function pickCells(column: Column, rows: Int32Array): Column {
  return column.type === 'number'
    ? {
        ...column,
        values: gather(column.values, rows),
        spelling: column.spelling && pickLevels(column.spelling, rows),
      }
    : { ...column, codes: gather(column.codes, rows) };
}

/** Those rows of a text column, with only the levels that they hold. */
export function pickLevels(column: TextColumn, rows: Int32Array): TextColumn {
  const codes = gather(column.codes, rows);
  const present = new Set(Array.from(new Set(codes), (code) => column.levels[code]));
  return relabel({ ...column, codes }, (level) => (present.has(level) ? level : undefined));
}

/** How many rows hold each level. */
export function levelCounts({ codes, levels }: TextColumn): Int32Array {
  const counts = new Int32Array(levels.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  return counts;
}
