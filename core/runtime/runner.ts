/** Runs configs. The CLI and the editor both go through here. */
import os from 'node:os';
import path from 'node:path';
import { type Config, type ConfigEntry, parseConfig } from '../config/config';
import { neededBy } from '../config/needs';
import { Dataset } from '../data/dataset';
import { possibleNames } from '../data/expression/parse';
import { stackTables } from '../data/stack';
import { Cancelled, describeProblem, InputError, type Problem } from '../errors';
import { Notes } from '../notes';
import { type Result, type Results, RESULTS_VERSION } from '../report/result';
import { listed, nearest, quoted } from '../words';
import { type Environment, type Prepared, runAnalysis } from './analysis';
import { type Finish, type Finished, runAfter, withWarnings } from './entries';
import { withOwnBuffer } from './paths';
import { WorkerPool } from './pool';
import { openData, Recent, TableStore, type Whence } from './tables';

export interface RunRequest extends Whence {
  /** The config's text, and its name in messages. A run from the palette has no name. */
  text: string;
  file?: string;
  only?: string[];
  /** Threads to use. All the machine's cores by default. */
  workers?: number;
}

export interface Progress {
  message: string;
  /** Of the whole run. */
  share: number;
}

export interface RunHooks {
  onProgress?(progress: Progress): void;
  /** How long an analysis took, when it was last computed. */
  onTimed?(name: string, seconds: number): void;
  signal?: AbortSignal;
}

export type Failure = { name: string; message: string; bug?: boolean; stack?: string; problem?: Problem };
export type RunOutput = Omit<Results, 'errors'> & { errors?: Failure[] };

export interface RunnerSettings {
  /** The folder of the built bundles. */
  bundles: string;
  keepWholeBelow?: number;
  log?(message: string): void;
}

/** Every string and key in a value. Any of them may name columns. */
function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  if (typeof value !== 'object' || value === null) return [];
  // An analysis's own keys are option names. Deeper keys, as under "limits", can be columns.
  const keys = 'method' in value || Array.isArray(value) ? [] : Object.keys(value);
  return [...keys, ...Object.values(value).flatMap(textsIn)];
}

/** Tells whether a column may be named anywhere in a value. */
export function namedIn(value: unknown): (name: string) => boolean {
  const names = new Set(
    textsIn(value)
      .flatMap((text) => [text, ...possibleNames(text)])
      .map((name) => name.normalize().trim().toLowerCase()),
  );
  return (name) => names.has(name.toLowerCase());
}

function wantedColumns({ settings }: Config, entries: ConfigEntry[]): (name: string) => boolean {
  if (entries.some(({ analysis }) => analysis?.method.reads === 'all-columns')) return () => true;
  return namedIn([settings.derive, settings.where, entries.map(({ analysis }) => analysis?.options)]);
}

function selectEntries({ entries }: Config, only?: string[]): ConfigEntry[] {
  const names = entries.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown === undefined) return entries.filter(({ name }) => only?.includes(name) ?? true);
  const close = nearest(unknown, names);
  throw new InputError(
    `The config has no analysis named ${quoted(unknown)}.`,
    close ? `Did you mean ${quoted(close)}?` : `It has ${listed(names.map(quoted), 20)}.`,
  );
}

export class Runner {
  readonly tables: TableStore;
  private readonly pool: WorkerPool;
  private readonly finished = new Recent<Finished>(60);
  private readonly log: (message: string) => void;

  constructor({ bundles, keepWholeBelow, log = () => {} }: RunnerSettings) {
    this.log = log;
    this.tables = new TableStore(keepWholeBelow, log, path.join(bundles, 'reader.js'));
    this.pool = new WorkerPool(path.join(bundles, 'worker.js'), 1);
  }

  /** Never throws for a fault in the input: those come back in `errors`, beside the results that were had. */
  async run(request: RunRequest, { onProgress, onTimed, signal }: RunHooks = {}): Promise<RunOutput> {
    const results: Result[] = [];
    const errors: Failure[] = [];
    const output = (): RunOutput => ({
      version: RESULTS_VERSION,
      results,
      ...(errors.length > 0 && { errors }),
    });
    const refuse = (name: string, placed: Problem): void => {
      const problem = request.file === undefined ? { ...placed, config: undefined } : placed;
      errors.push({ name, message: describeProblem(problem), problem });
    };

    const { config, problems } = parseConfig(request.file ?? '', request.text);
    if (!config) {
      for (const problem of problems) refuse('config', problem);
      return output();
    }
    const entries = selectEntries(config, request.only);
    const wanted = wantedColumns(
      config,
      entries.flatMap((entry) => [entry, ...neededBy(entry, config.entries)]),
    );
    const prepared = new Map<string, Promise<Prepared>>();
    const prepare: Environment['prepare'] = (...files) => {
      const key = JSON.stringify(files);
      if (!prepared.has(key)) prepared.set(key, this.prepare(files, config, request, wanted));
      return prepared.get(key) as Promise<Prepared>;
    };
    // An analysis that others need is run once, whether it gives a result or fails.
    const started = new Map<ConfigEntry, Promise<Finished>>();
    const finish: Finish = (entry, environment) => {
      const needs = neededBy(entry, config.entries);
      if (!started.has(entry))
        started.set(
          entry,
          needs.length > 0
            ? runAfter(entry, needs, environment, finish)
            : this.runEntry(entry, environment, request),
        );
      return started.get(entry) as Promise<Finished>;
    };
    this.pool.size = request.workers || os.availableParallelism();
    this.tables.parallel = this.pool.size > 1;
    onProgress?.({ message: 'Reading the data', share: 0 });

    for (const [position, entry] of entries.entries()) {
      if (signal?.aborted) throw new Cancelled();
      for (const problem of entry.problems) refuse(entry.name, problem);
      const report: Environment['onProgress'] = (name, message, share) =>
        onProgress?.({
          message: entries.length > 1 ? `${name}: ${message}` : message,
          share: (position + share) / entries.length,
        });
      try {
        const found = await finish(entry, {
          settings: config.settings,
          pool: this.pool,
          signal,
          prepare,
          onProgress: report,
        });
        results.push(...withWarnings(found.results, entry.warnings));
        if (entry.analysis) onTimed?.(entry.name, found.seconds);
      } catch (error) {
        if (error instanceof Cancelled) throw error;
        if (error instanceof InputError) {
          const [own, ...common] = [['analyses', entry.index], ['defaults'], ['derive'], ['where'], ['data']];
          // A fault in the file itself belongs to "data", and is then the same for every analysis.
          const inFile = error.problem.file !== undefined && error.problem.expression === undefined;
          refuse(
            entry.name,
            config.document.placeProblem(error.problem, inFile ? [['data'], own] : [own, ...common]),
          );
        } else {
          const { message, stack } = error as Error;
          errors.push({ name: entry.name, message: `Censtat failed: ${message}`, bug: true, stack });
        }
      }
    }
    return output();
  }

  stop(): void {
    this.pool.stop();
  }

  private async prepare(
    [data, second]: Parameters<Environment['prepare']>,
    { settings }: Config,
    whence: Whence,
    wanted: (name: string) => boolean,
  ): Promise<Prepared> {
    const main = await this.tables.load(data, withOwnBuffer(data, whence), wanted);
    const other = second && (await this.tables.load(second, withOwnBuffer(second, whence), wanted));
    const dataset = new Dataset(
      other ? stackTables(main.table, other.table, wanted) : main.table,
      new Notes(),
    );
    dataset.deriveAll(settings.derive);
    return { dataset, record: (other || main).record };
  }

  /** An analysis whose options and data are as they were is not computed again. */
  private async runEntry(
    { name, analysis }: ConfigEntry,
    environment: Environment,
    whence: Whence,
  ): Promise<Finished> {
    if (!analysis) return { results: [], seconds: 0 };
    const { method, options } = analysis;
    const { settings } = environment;
    const record =
      settings.data && method.reads !== 'no-data'
        ? (await environment.prepare(settings.data)).record
        : undefined;
    const key = JSON.stringify([name, options, settings, record]);
    const old = this.finished.get(key);
    const others = old?.results.flatMap(({ provenance }) => provenance.otherFiles ?? []) ?? [];
    if (
      old &&
      others.every(({ file, sha256 }) => openData(file, withOwnBuffer(file, whence)).sha256() === sha256)
    ) {
      this.log(`${name}: unchanged`);
      return old;
    }
    const started = performance.now();
    const results = await runAnalysis(name, method, options, environment);
    const finished = { results, seconds: (performance.now() - started) / 1000 };
    this.log(`${name}: computed in ${Math.round(1000 * finished.seconds)} ms`);
    this.finished.set(key, finished);
    return finished;
  }
}
