/** The entry point of the thread that works for the editor, so that the extension host never computes. */
import { parentPort } from 'node:worker_threads';
import type { DataSource } from '../model/options';
import type { ChartFormat, ReportFormat } from '../report/export-formats';
import type { Chart, Result, Results } from '../report/result';
import { renderChart, renderReport } from './exports';
import { type Progress, Runner, type RunRequest } from './runner';
import { openData, type Whence } from './tables';
import { packError, type SentError } from './thread-errors';

export type EngineReply =
  { progress: Progress } | { log: string } | { value: unknown } | { error: SentError };

const reply = (message: EngineReply): void => parentPort?.postMessage(message);
const runner = new Runner({ bundles: __dirname, keepWholeBelow: 5e7, log: (log) => reply({ log }) });

const operations = {
  run: (request: RunRequest) => runner.run(request, { onProgress: (progress) => reply({ progress }) }),
  summarise: ({ data, ...whence }: Whence & { data: DataSource }) => runner.tables.summarise(data, whence),
  hash: async ({ data, ...whence }: Whence & { data: DataSource }) => openData(data, whence).sha256(),
  report: ({ results, format }: { results: Results; format: ReportFormat }) =>
    renderReport(__dirname, results, format),
  chart: ({ result, chart, format }: { result: Result; chart: Chart; format: ChartFormat }) =>
    renderChart(__dirname, result, chart, format),
};

export type Operations = typeof operations;

parentPort?.on('message', ({ operation, input }: { operation: keyof Operations; input: never }) => {
  operations[operation](input).then(
    (value) => reply({ value }),
    (error) => reply({ error: packError(error) }),
  );
});
