/** Where the CLI's results go. */
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import { CHART_FORMATS, type ChartFormat, REPORT_FORMATS, type ReportFormat } from '../report/export-formats';
import type { Results } from '../report/result';
import { fileStem } from '../report/writers/chart-files';
import { BYTE_ORDER_MARK } from '../report/writers/csv';
import { renderChart, renderReport } from '../runtime/exports';
import { writeWhole } from '../runtime/files';

export interface OutputOptions {
  format?: ReportFormat;
  out?: string;
  charts?: string;
  chartFormat: ChartFormat;
  force?: boolean;
}

function checkFree(file: string, force = false): void {
  if (force || !fs.existsSync(file) || !fs.statSync(file).isFile()) return;
  throw new InputError('The file exists already.', 'Choose another name, or pass --force to overwrite it.', {
    file,
  });
}

/** Called before a run, so that no work is lost to a name that cannot be used. */
export function checkOutput({ out, charts, force }: OutputOptions): void {
  if (charts && fs.existsSync(charts) && !fs.statSync(charts).isDirectory()) {
    throw new InputError('This is a file, not a folder.', 'Give --charts a folder.', { file: charts });
  }
  if (out === undefined) return;
  checkFree(out, force);
  if (!fs.existsSync(path.dirname(out)))
    throw new InputError('The folder for this file does not exist.', 'Create it, or choose another.', {
      file: out,
    });
}

async function writeCharts(
  bundles: string,
  { results }: Results,
  folder: string,
  { chartFormat, force }: OutputOptions,
): Promise<void> {
  const taken = new Set<string>();
  const files = results.flatMap((result) =>
    result.charts.map((chart) => {
      let stem = fileStem(result.name, chart.id);
      while (taken.has(stem.toLowerCase())) stem += '_';
      taken.add(stem.toLowerCase());
      return { result, chart, file: path.join(folder, `${stem}.${CHART_FORMATS[chartFormat].extension}`) };
    }),
  );
  for (const { file } of files) checkFree(file, force);
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(
      `The folder cannot be made (${(error as NodeJS.ErrnoException).code}).`,
      'Choose another.',
      { file: folder },
    );
  }
  const failures: InputError[] = [];
  for (const { result, chart, file } of files) {
    const content = await renderChart(bundles, result, chart, chartFormat).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      failures.push(error);
    });
    if (content) writeWhole(file, content);
  }
  if (failures.length > 0)
    throw new InputError(failures.map(({ problem }) => problem.cause).join(' '), failures[0].problem.remedy);
}

export async function writeOutput(bundles: string, results: Results, options: OutputOptions): Promise<void> {
  const { out, charts } = options;
  const implied = Object.entries(REPORT_FORMATS).find(([, { extension }]) =>
    out?.toLowerCase().endsWith(`.${extension}`),
  )?.[0];
  const format = options.format ?? (implied as ReportFormat | undefined) ?? 'text';
  const empty = results.results.length === 0;
  // A run that gave nothing must not replace an earlier report; a program that reads JSON still gets its errors.
  if (empty && (out !== undefined || format !== 'json')) return;
  const report = await renderReport(bundles, results, format);
  // A program that reads a pipe expects no mark.
  if (out === undefined) process.stdout.write(report.startsWith(BYTE_ORDER_MARK) ? report.slice(1) : report);
  else writeWhole(out, report);
  if (charts && !empty) await writeCharts(bundles, results, charts, options);
}
