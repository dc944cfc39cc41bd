/** Loads tables, and keeps the last few for as long as their bytes stay the same. */
import os from 'node:os';
import path from 'node:path';
import { firstChunk } from '../data/formats/decode';
import { isWitness } from '../data/meaning';
import { readTable } from '../data/read';
import type { ByteSource, ReadOptions, ReadRequest, Table } from '../data/table';
import { InputError } from '../errors';
import type { DataSource } from '../model/options';
import type { FileRecord } from '../report/result';
import { type DataFile, openBuffer, openFile } from './files';
import { ReaderThread } from './reader-thread';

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
/** A smaller file has been read before a thread has started and warmed up. */
const TWO_THREADS_FROM = 2e7;
/** A smaller file is read whole in about a third of a second. */
const HEAD_FROM = 1e7;

export class TableStore {
  private readonly tables = new Recent<{ settings: string; sha256: string; table: Table }>(3);

  /** Whether a large file may be read on two threads. */
  parallel = os.availableParallelism() > 1;

  /** A file of up to `keepWholeBelow` bytes is kept with all its columns, so that no later run parses it again. */
  constructor(
    private readonly keepWholeBelow = 0,
    private readonly log: (message: string) => void = () => {},
    private readonly readerFile?: string,
  ) {}

  async load(data: DataSource, whence: Whence, wanted: (name: string) => boolean): Promise<LoadedTable> {
    const source = openData(data, whence);
    const started = performance.now();
    const stamp = source.stamp();
    const options = readOptions(data, whence);
    const location = locate(data, whence);
    const settings = JSON.stringify([options, source.file]);
    const cached = this.tables.get(location);
    // The bytes are hashed every time: a changed file can keep its size and its date.
    const hash = cached?.settings === settings ? source.sha256() : undefined;
    const old = cached?.sha256 === hash ? cached : undefined;
    const needs = (table: Table): string[] => [
      ...table.names.filter(wanted),
      ...[...table.duplicates].flatMap(([name, copies]) => (wanted(name) ? copies : [])),
    ];
    let held = old;
    if (!held || needs(held.table).some((name) => !old?.table.columns.has(name))) {
      this.tables.delete(location);
      const keep = (name: string): boolean =>
        source.size <= this.keepWholeBelow ||
        wanted(name) ||
        (source.size <= WITNESSES_BELOW && isWitness(name)) ||
        Boolean(old?.table.columns.has(name));
      const requireUnchanged = (): void => {
        if (source.stamp() === stamp) return;
        throw new InputError('The file changed while it was being read.', 'Run again once it is saved.', {
          file: source.file,
        });
      };
      // That is also the cause of any other failure on the way.
      held = { ...(await this.read(source, { options, keep }, hash).finally(requireUnchanged)), settings };
      this.tables.set(location, held);
      this.log(`${source.file}: read in ${Math.round(performance.now() - started)} ms`);
    }
    const { table, sha256 } = held;
    return { table, record: { file: source.file, sha256, reading: { ...table.reading } } };
  }

  private async read(
    source: DataFile,
    request: ReadRequest,
    hash?: string,
  ): Promise<{ table: Table; sha256: string }> {
    const { file, location, size } = source;
    const second =
      this.readerFile && this.parallel && size >= TWO_THREADS_FROM
        ? new ReaderThread(this.readerFile)
        : undefined;
    try {
      const [sha256, table] = await Promise.all([
        hash ?? (second && location ? second.sha256(file, location) : source.sha256()),
        readTable(source, { ...request, second }),
      ]);
      return { table, sha256 };
    } finally {
      second?.stop();
    }
  }

  /** The first rows of a large text file. A fault in them may come from the cut, and is left for `load` to find. */
  async head(data: DataSource, whence: Whence): Promise<Table | undefined> {
    const source = openData(data, whence);
    if (source.size < HEAD_FROM) return undefined;
    const first = await firstChunk(source);
    const cut: ByteSource = {
      file: source.file,
      async *chunks() {
        yield first.subarray(0, first.lastIndexOf(10) + 1);
      },
    };
    const table = await readTable(cut, { options: readOptions(data, whence), keep: () => true }).catch(
      (error) => (error instanceof InputError ? undefined : Promise.reject(error as Error)),
    );
    return table?.reading.format === 'text' ? table : undefined;
  }

  /** Lets go of a large file, once all of its columns have been looked at. */
  release(data: DataSource, whence: Whence): void {
    if (openData(data, whence).size > this.keepWholeBelow) this.tables.delete(locate(data, whence));
  }
}
