import { createRequire } from 'node:module';
import path from 'node:path';
import type { ChartFormat, ReportFormat } from '../report/export-formats';
import type { Chart, Result, Results } from '../report/result';
import type * as Svg from '../report/svg';
import { annotateSvg, writeVegaLite } from '../report/writers/chart-files';
import { writeCsv } from '../report/writers/csv';
import { writeHtml } from '../report/writers/html';
import { writeLatex } from '../report/writers/latex';
import { writeMarkdown } from '../report/writers/markdown';
import { writeText } from '../report/writers/text';

function drawSvg(bundles: string, chart: Chart): Promise<string> {
  const file = path.join(bundles, 'svg.js');
  return (createRequire(file)(file) as typeof Svg).drawSvg(chart);
}

export async function renderReport(bundles: string, results: Results, format: ReportFormat): Promise<string> {
  switch (format) {
    case 'json':
      return `${JSON.stringify(results, null, 2)}\n`;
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
    : writeVegaLite(chart, result);
}
