/** Runs one analysis of a config, and makes a result of its report. */
import type { ConfigSettings } from '../config/schema';
import { requireAnalysis } from '../config/validate';
import { Dataset } from '../data/dataset';
import { emptyTable } from '../data/table';
import type { Analysis, Context, Method } from '../model/method';
import type { DataSource } from '../model/options';
import { Notes } from '../notes';
import type { FileRecord, Result } from '../report/result';
import { VERSION } from '../version';
import { formatCount } from '../words';
import { openCheckpoint } from './checkpoints';
import { sha256 } from './files';
import type { WorkerPool } from './pool';
import { sourceOf } from './tasks';

/** A file with the config's derived columns. */
export interface Prepared {
  dataset: Dataset;
  record?: FileRecord;
}

export interface Environment {
  settings: ConfigSettings;
  pool: WorkerPool;
  signal?: AbortSignal;
  /** The results that the method needs of other analyses. */
  needed?: Result[];
  /** With a second file, the two stacked, and the second's record. */
  prepare(data: DataSource, second?: DataSource): Promise<Prepared>;
  /** `share` is how much of this analysis is done. */
  onProgress(name: string, message: string, share: number): void;
}

/** The analysis's result, followed by those of the analyses that it includes. */
export async function runAnalysis(
  name: string,
  method: Method,
  options: Analysis,
  environment: Environment,
): Promise<Result[]> {
  const { settings, pool, signal, needed } = environment;
  const { seed, labels } = settings;
  const main: Prepared =
    settings.data && method.reads !== 'no-data'
      ? await environment.prepare(settings.data)
      : { dataset: new Dataset(emptyTable(0), new Notes()) };
  const notes = new Notes();
  const rows = { read: main.dataset.table.rowCount, used: 0 };
  const conditions = [settings.where, options.where as string | undefined];
  const inherited = needed?.flatMap(({ provenance }) => provenance.otherFiles ?? []);
  const otherFiles = [...new Map(inherited?.map((record) => [record.file, record])).values()];
  const included: Result[] = [];
  let [from, to] = [0, 1];
  const progress = (message: string, share: number): void =>
    environment.onProgress(name, message, from + (to - from) * share);
  const countUsed = (size: number): void => void (rows.used = size);

  const context: Context = {
    ...sourceOf(main.dataset.fork(notes), conditions, countUsed),
    seed,
    notes,
    labels,
    needed,
    tasks: (kernel, input, count, label) =>
      pool.run(
        { kernel, input, count, seed },
        (done) =>
          progress(
            typeof label === 'string'
              ? `${label}: ${formatCount(done)} of ${formatCount(count)}`
              : label(done),
            done / count,
          ),
        signal,
      ),
    progress,
    async stack(data) {
      const { dataset, record } = await environment.prepare(settings.data as DataSource, data);
      otherFiles.push(record as FileRecord);
      rows.read = dataset.table.rowCount;
      return sourceOf(dataset.fork(notes), conditions, countUsed);
    },
    async include(analysis) {
      const inner = requireAnalysis({ where: options.where, level: options.level, ...analysis });
      const onProgress: Environment['onProgress'] = (_, message, share) => progress(message, share);
      const results = await runAnalysis(`${name}: ${inner.method.id}`, inner.method, inner.options, {
        ...environment,
        onProgress,
      });
      included.push(...results.map((result) => ({ ...result, partOf: name })));
      return results[0];
    },
    checkpoint: () => openCheckpoint(sha256(JSON.stringify([VERSION, seed, options])), notes),
    stage: (start, end) => void ([from, to] = [start, end]),
  };
  progress('Estimating', 0);
  const report = await method.run(context, options);
  const {
    conclusion,
    verdict,
    findings = [],
    tests = [],
    estimates = [],
    intervals = [],
    nextSteps = [],
  } = report;
  const result: Result = {
    name,
    method: method.id,
    title: method.title,
    conclusion,
    verdict,
    decidedBy: report.decidedBy,
    findings,
    rows: { ...rows, ...report.rows },
    tests,
    estimates,
    intervals,
    ...report.extras,
    notes: [...notes.all].sort((a, b) => Number(a.level === 'info') - Number(b.level === 'info')),
    nextSteps,
    citation: report.citation ?? method.citation,
    options: { ...options, name: undefined, ...report.resolved },
    provenance: {
      version: VERSION,
      seed,
      ...(main.record && { ...main.record, derive: settings.derive, where: settings.where, labels }),
      otherFiles: otherFiles.length > 0 ? otherFiles : undefined,
    },
    ...report.display(),
  };
  // Through JSON once, so that the editor, the CLI and a saved file all hold the very same thing.
  return [JSON.parse(JSON.stringify(result)) as Result, ...included];
}
