/** The entry point of the process that works for the editor, so that the extension host never computes. */
import type { Size } from '../report/chart-size';
import type { ChartFormat, ReportFormat } from '../report/export-formats';
import type { Block } from '../report/protocol';
import type { Chart, Result, Results } from '../report/result';
import { renderChart, renderReport } from './exports';
import { type DataRequest, type FieldRequest, Inspector } from './inspector';
import { withOwnBuffer } from './paths';
import { type Progress, Runner, type RunRequest } from './runner';
import { openData } from './tables';
import { packError, type SentError } from './thread-errors';

export type EngineReply =
  | { progress: Progress }
  | { timed: [name: string, seconds: number] }
  | { log: string }
  | { value: unknown }
  | { error: SentError };

const reply = (message: EngineReply): void => void process.send?.(message);
const runner = new Runner({ bundles: __dirname, keepWholeBelow: 5e7, log: (log) => reply({ log }) });
const inspector = new Inspector(runner.tables);

const operations = {
  run: (request: RunRequest) =>
    runner.run(request, {
      onProgress: (progress) => reply({ progress }),
      onTimed: (...timed) => reply({ timed }),
    }),
  profile: (request: DataRequest & { expressions?: string[] }) => inspector.profile(request),
  glance: (request: DataRequest) => inspector.glance(request),
  examine: (request: FieldRequest) => inspector.examine(request),
  overview: (request: DataRequest) => inspector.overview(request),
  cells: (request: DataRequest & { block: Block }) => inspector.cells(request),
  hash: async (request: DataRequest) => openData(request.data, withOwnBuffer(request.data, request)).sha256(),
  report: ({ results, format }: { results: Results; format: ReportFormat }) =>
    renderReport(__dirname, results, format),
  chart: ({
    result,
    chart,
    format,
    size,
  }: {
    result: Result;
    chart: Chart;
    format: ChartFormat;
    size?: Size;
  }) => renderChart(__dirname, result, chart, format, size),
};

export type Operations = typeof operations;

process.on('message', ({ operation, input }: { operation: keyof Operations; input: never }) => {
  operations[operation](input).then(
    (value) => reply({ value }),
    (error) => reply({ error: packError(error) }),
  );
});
// The editor has gone.
process.on('disconnect', () => process.exit());
