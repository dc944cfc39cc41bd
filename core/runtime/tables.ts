/** Loads tables, and keeps the last few for as long as their bytes stay the same. */
import path from 'node:path';
import { isWitness } from '../data/meaning';
import { readTable } from '../data/read';
import { type ColumnSummary, summarise } from '../data/summary';
import type { ReadOptions, Table } from '../data/table';
import { InputError } from '../errors';
import type { DataSource } from '../model/options';
import type { FileRecord } from '../report/result';
import { type DataFile, openBuffer, openFile } from './files';

export interface Whence {
  /** The folder that relative paths start from. */
  folder: string;
  /** Unsaved text, by absolute path. It stands in for the file. */
  buffers?: Record<string, string>;
}

export interface LoadedTable {
  table: Table;
  record: FileRecord;
}

export const fileOf = (data: DataSource): string => (typeof data === 'string' ? data : data.file);

export function locate(data: DataSource, { folder }: Whence): string {
  return path.resolve(folder, fileOf(data).replaceAll('\\', path.sep));
}

export function openData(data: DataSource, whence: Whence): DataFile {
  const location = locate(data, whence);
  const text = whence.buffers?.[location];
  return text === undefined ? openFile(fileOf(data), location) : openBuffer(fileOf(data), text);
}

function missingTexts(missing: NonNullable<Exclude<DataSource, string>['missing']>): ReadOptions['missing'] {
  const texts = (codes: unknown): string[] => [codes].flat().map(String);
  if (typeof missing !== 'object' || Array.isArray(missing)) return texts(missing);
  return Object.fromEntries(Object.entries(missing).map(([name, codes]) => [name, texts(codes)]));
}

function readOptions(data: DataSource, whence: Whence): ReadOptions {
  const { missing, ...stated } =
    typeof data === 'string' ? { missing: undefined } : { ...data, file: undefined };
  const unsaved = whence.buffers?.[locate(data, whence)] !== undefined;
  return {
    ...stated,
    ...(missing !== undefined && { missing: missingTexts(missing) }),
    ...(unsaved && { encoding: 'utf-8' }),
  };
}

/** A map that forgets the entries that were used longest ago. */
export class Recent<Value> {
  private readonly entries = new Map<string, Value>();

  constructor(private readonly capacity: number) {}

  get(key: string): Value | undefined {
    const value = this.entries.get(key);
    if (value !== undefined) this.set(key, value);
    return value;
  }

  set(key: string, value: Value): void {
    this.entries.delete(key);
    this.entries.set(key, value);
    if (this.entries.size > this.capacity) this.entries.delete(this.entries.keys().next().value as string);
  }

  delete(key: string): void {
    this.entries.delete(key);
  }
}

/** In a larger file, a column of identifiers would cost more than the check for repeats is worth. */
const WITNESSES_BELOW = 2e8;

export class TableStore {
  private readonly tables = new Recent<{ version: string; table: Table }>(3);
  private readonly summaries = new Recent<ColumnSummary[]>(20);

  /** A file of up to `keepWholeBelow` bytes is kept with all its columns, so that no later run parses it again. */
  constructor(
    private readonly keepWholeBelow = 0,
    private readonly log: (message: string) => void = () => {},
  ) {}

  async load(data: DataSource, whence: Whence, wanted: (name: string) => boolean): Promise<LoadedTable> {
    const source = openData(data, whence);
    const started = performance.now();
    const stamp = source.stamp();
    // The bytes are hashed every time: a changed file can keep its size and its date.
    const sha256 = source.sha256();
    const options = readOptions(data, whence);
    const location = locate(data, whence);
    const version = JSON.stringify([sha256, options, source.file]);
    const cached = this.tables.get(location);
    const old = cached?.version === version ? cached.table : undefined;
    const needs = (table: Table): string[] => [
      ...table.names.filter(wanted),
      ...[...table.duplicates].flatMap(([name, copies]) => (wanted(name) ? copies : [])),
    ];
    let table = old;
    if (!table || needs(table).some((name) => !old?.columns.has(name))) {
      this.tables.delete(location);
      const keep = (name: string): boolean =>
        source.size <= this.keepWholeBelow ||
        wanted(name) ||
        (source.size <= WITNESSES_BELOW && isWitness(name)) ||
        Boolean(old?.columns.has(name));
      table = await readTable(source, { options, keep });
      if (source.stamp() !== stamp)
        throw new InputError('The file changed while it was being read.', 'Run again once it is saved.', {
          file: source.file,
        });
      this.tables.set(location, { version, table });
      this.log(`${source.file}: read in ${Math.round(performance.now() - started)} ms`);
    }
    return { table, record: { file: source.file, sha256, reading: { ...table.reading } } };
  }

  /** Every column's summary. A large file's columns are let go afterwards. */
  async summarise(data: DataSource, whence: Whence): Promise<ColumnSummary[]> {
    const source = openData(data, whence);
    const key = JSON.stringify([source.sha256(), readOptions(data, whence)]);
    let summaries = this.summaries.get(key);
    if (!summaries) {
      const { table } = await this.load(data, whence, () => true);
      summaries = [...table.columns].map(([name, column]) =>
        summarise(name, column, table.reading.dateOrder),
      );
      this.summaries.set(key, summaries);
      if (source.size > this.keepWholeBelow) this.tables.delete(locate(data, whence));
    }
    return summaries;
  }
}
