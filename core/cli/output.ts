/** Where the CLI's results go. */
import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../errors';
import type { Size } from '../report/chart-size';
import { CHART_FORMATS, type ChartFormat, REPORT_FORMATS, type ReportFormat } from '../report/export-formats';
import type { DisplayTable, Result, Results } from '../report/result';
import { BYTE_ORDER_MARK } from '../report/writers/csv';
import {
  FRAGMENT_FORMATS,
  type FragmentFormat,
  writeFragment,
  writeRecord,
} from '../report/writers/fragments';
import { renderChart, renderReport } from '../runtime/exports';
import { writeWhole } from '../runtime/files';
import { listed } from '../words';
import { chartsOf, type Part, tablesOf } from './parts';

export interface OutputOptions {
  format?: ReportFormat;
  out?: string;
  fragment?: boolean;
  tables?: string;
  table?: string[];
  charts?: string;
  chart?: string[];
  chartFormat: ChartFormat;
  chartSize?: Size;
  force?: boolean;
}

function checkFree(file: string, force = false): void {
  if (force || !fs.existsSync(file) || !fs.statSync(file).isFile()) return;
  throw new InputError('The file exists already.', 'Choose another name, or pass --force to overwrite it.', {
    file,
  });
}

/** Choosing a table asks for it alone, unless it goes into a folder. */
export const isFragment = ({ fragment, table, tables }: OutputOptions): boolean =>
  Boolean(fragment || (table && !tables));

function statedFormat({ format, out }: OutputOptions): ReportFormat | undefined {
  const implied = Object.entries(REPORT_FORMATS).find(([, { extension }]) =>
    out?.toLowerCase().endsWith(`.${extension}`),
  )?.[0];
  return format ?? (implied as ReportFormat | undefined);
}

function fragmentFormat(stated: ReportFormat = 'latex'): FragmentFormat {
  const format = FRAGMENT_FORMATS.find((other) => other === stated);
  if (format) return format;
  throw new InputError(
    `A table on its own cannot be written as ${REPORT_FORMATS[stated].label}.`,
    `The formats for that are ${listed(FRAGMENT_FORMATS)}.`,
  );
}

/** Called before a run, so that no work is lost to a name that cannot be used. */
export function checkOutput(options: OutputOptions): void {
  const { out, charts, tables, chart, chartSize, force } = options;
  for (const [flag, file] of Object.entries({ charts, tables })) {
    if (file && fs.existsSync(file) && !fs.statSync(file).isDirectory())
      throw new InputError('This is a file, not a folder.', `Give --${flag} a folder.`, { file });
  }
  if (!charts && (chart || chartSize))
    throw new InputError(
      `${chart ? '--chart' : '--chart-size'} is for charts that are written to files.`,
      'Add --charts and a folder.',
    );
  if (isFragment(options)) fragmentFormat(statedFormat(options));
  if (out === undefined) return;
  checkFree(out, force);
  if (!fs.existsSync(path.dirname(out)))
    throw new InputError('The folder for this file does not exist.', 'Create it, or choose another.', {
      file: out,
    });
}

/** The paths of the parts' files, in a folder that is made if need be. */
function filesFor(parts: Part<unknown>[], folder: string, extension: string, force?: boolean): string[] {
  const files = parts.map(({ stem }) => path.join(folder, `${stem}.${extension}`));
  for (const file of files) checkFree(file, force);
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(
      `The folder cannot be made (${(error as NodeJS.ErrnoException).code}).`,
      'Choose another.',
      { file: folder },
    );
  }
  return files;
}

async function writeCharts(
  bundles: string,
  results: Result[],
  folder: string,
  { chart, chartFormat, chartSize, force }: OutputOptions,
): Promise<void> {
  const parts = chartsOf(results, chart);
  const files = filesFor(parts, folder, CHART_FORMATS[chartFormat].extension, force);
  const failures: InputError[] = [];
  for (const [k, { result, item }] of parts.entries()) {
    const content = await renderChart(bundles, result, item, chartFormat, chartSize).catch(
      (error: unknown) => {
        if (!(error instanceof InputError)) throw error;
        failures.push(error);
      },
    );
    if (content) writeWhole(files[k], content);
  }
  if (failures.length === 0) return;
  const remedies = new Set(failures.map(({ problem }) => problem.remedy));
  throw new InputError(failures.map(({ problem }) => problem.cause).join(' '), [...remedies].join(' '));
}

function fragmentsOf(parts: Part<DisplayTable>[], format: FragmentFormat): string {
  const texts = parts.map(
    ({ result, item, stem }, k) =>
      (parts[k - 1]?.result === result ? '' : writeRecord(result, format)) +
      writeFragment(item, format, stem),
  );
  return `${texts.join('\n\n')}\n`;
}

/** They have the format of --format if a table can, and are otherwise LaTeX. */
function writeTables(results: Result[], folder: string, options: OutputOptions): void {
  const format = FRAGMENT_FORMATS.find((other) => other === options.format) ?? 'latex';
  const parts = tablesOf(results, options.table);
  const files = filesFor(parts, folder, REPORT_FORMATS[format].extension, options.force);
  parts.forEach((part, k) => writeWhole(files[k], fragmentsOf([part], format)));
}

export async function writeOutput(bundles: string, output: Results, options: OutputOptions): Promise<void> {
  const { out, charts, tables } = options;
  const { results } = output;
  const format = statedFormat(options);
  const empty = results.length === 0;
  // A run that gave nothing must not replace an earlier report; a program that reads JSON still gets its errors.
  if (empty && (out !== undefined || format !== 'json')) return;
  const report = isFragment(options)
    ? fragmentsOf(tablesOf(results, options.table), fragmentFormat(format))
    : await renderReport(bundles, output, format ?? 'text');
  // A program that reads a pipe expects no mark.
  if (out === undefined) process.stdout.write(report.startsWith(BYTE_ORDER_MARK) ? report.slice(1) : report);
  else writeWhole(out, report);
  if (tables && !empty) writeTables(results, tables, options);
  if (charts && !empty) await writeCharts(bundles, results, charts, options);
}
