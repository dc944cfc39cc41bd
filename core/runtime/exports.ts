import { createRequire } from 'node:module';
import path from 'node:path';
import { InputError } from '../errors';
import type { ChartFormat, ReportFormat } from '../report/export-formats';
import type { Chart, Result, Results } from '../report/result';
import type * as Svg from '../report/svg';
import { annotateSvg, writeVegaLite } from '../report/writers/chart-files';
import { writeCsv } from '../report/writers/csv';
import { writeHtml } from '../report/writers/html';
import { writeLatex } from '../report/writers/latex';
import { writeMarkdown } from '../report/writers/markdown';
import { writeText } from '../report/writers/text';
import { quoted } from '../words';

/** Whatever goes wrong with a chart is told as that chart's fault, so that the rest can still be written. */
async function drawing(chart: Chart, draw: () => string | Promise<string>): Promise<string> {
  try {
    return await draw();
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new InputError(
      `The chart ${quoted(chart.title)} cannot be drawn: ${reason.slice(0, 200).replace(/\.$/, '')}.`,
      'If the result was edited, run its analysis again.',
    );
  }
}

function drawSvg(bundles: string, chart: Chart): Promise<string> {
  const file = path.join(bundles, 'svg.js');
  const svg = createRequire(file)(file) as typeof Svg;
  return drawing(chart, () => svg.drawSvg(chart));
}

/** JSON escapes the control characters below the space, and leaves the others, which also steer a terminal. */
const escapeControls = (json: string): string =>
  json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);

export async function renderReport(bundles: string, results: Results, format: ReportFormat): Promise<string> {
  switch (format) {
    case 'json':
      return `${escapeControls(JSON.stringify(results, null, 2))}\n`;
    case 'html':
      return writeHtml(results, (chart) => drawSvg(bundles, chart));
    default:
      return { text: writeText, markdown: writeMarkdown, latex: writeLatex, csv: writeCsv }[format](results);
  }
}

export async function renderChart(
  bundles: string,
  result: Result,
  chart: Chart,
  format: ChartFormat,
): Promise<string> {
  return format === 'svg'
    ? annotateSvg(await drawSvg(bundles, chart), chart, result)
    : drawing(chart, () => writeVegaLite(chart, result));
}
