import { createRequire } from 'node:module';
import path from 'node:path';
import type { TopLevelSpec } from 'vega-lite';
import { InputError } from '../errors';
import { type Size, sizedSpec } from '../report/chart-size';
import { PAPER, styledSpec } from '../report/chart-style';
import type { ChartFormat, ReportFormat } from '../report/export-formats';
import { recordText } from '../report/format';
import type * as Pdf from '../report/pdf';
import type { Chart, Result, Results } from '../report/result';
import type * as Svg from '../report/svg';
import { annotateSvg, PAPER_WIDTH, resizeSvg, sizeOfSvg, writeVegaLite } from '../report/writers/chart-files';
import { writeCsv } from '../report/writers/csv';
import { writeHtml } from '../report/writers/html';
import { writeLatex } from '../report/writers/latex';
import { writeMarkdown } from '../report/writers/markdown';
import { writeText } from '../report/writers/text';
import { listed, quoted } from '../words';

/** Whatever goes wrong with a chart is told as that chart's fault, so that the rest can still be written. */
async function drawing<Drawn>(chart: Chart, draw: () => Promise<Drawn>): Promise<Drawn> {
  try {
    return await draw();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = error instanceof Error ? error.message : String(error);
    throw new InputError(
      `The chart ${quoted(chart.title)} cannot be drawn: ${reason.slice(0, 200).replace(/\.$/, '')}.`,
      'If the result was edited, run its analysis again.',
    );
  }
}

function load<Bundle>(bundles: string, name: string): Bundle {
  const file = path.join(bundles, `${name}.js`);
  return createRequire(file)(file) as Bundle;
}

async function specFor(bundles: string, chart: Chart, size?: Size): Promise<TopLevelSpec> {
  if (!size) return styledSpec(chart, PAPER, PAPER_WIDTH);
  const svg = load<typeof Svg>(bundles, 'svg');
  return sizedSpec(chart, size, async (spec) => sizeOfSvg(await svg.drawSpec(spec)));
}

async function drawSvg(bundles: string, chart: Chart, size?: Size): Promise<string> {
  const svg = load<typeof Svg>(bundles, 'svg');
  return size ? resizeSvg(await svg.drawSpec(await specFor(bundles, chart, size)), size) : svg.drawSvg(chart);
}

async function drawPdf(bundles: string, result: Result, chart: Chart, size?: Size): Promise<Uint8Array> {
  const svg = await drawSvg(bundles, chart, size);
  const drawn = await load<typeof Pdf>(bundles, 'pdf').drawPdf(svg, size ?? sizeOfSvg(svg), {
    Title: chart.title,
    Subject: [chart.caption, ...recordText(result)].join('\n'),
    Creator: 'Censtat',
  });
  if ('bytes' in drawn) return drawn.bytes;
  throw new InputError(
    `The chart ${quoted(chart.title)} cannot be a PDF: its font lacks ${listed(drawn.unsettable.map(quoted), 5)}.`,
    'Give those names other "labels", or save the chart as SVG, which can use any font.',
  );
}

/** JSON escapes the control characters below the space, and leaves the others, which also steer a terminal. */
const escapeControls = (json: string): string =>
  json.replace(/[\x7f-\x9f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);

export async function renderReport(bundles: string, results: Results, format: ReportFormat): Promise<string> {
  switch (format) {
    case 'json':
      return `${escapeControls(JSON.stringify(results, null, 2))}\n`;
    case 'html':
      return writeHtml(results, (chart) => drawing(chart, () => drawSvg(bundles, chart)));
    default:
      return { text: writeText, markdown: writeMarkdown, latex: writeLatex, csv: writeCsv }[format](results);
  }
}

export function renderChart(
  bundles: string,
  result: Result,
  chart: Chart,
  format: ChartFormat,
  size?: Size,
): Promise<string | Uint8Array> {
  return drawing(chart, async () => {
    switch (format) {
      case 'pdf':
        return drawPdf(bundles, result, chart, size);
      case 'svg':
        return annotateSvg(await drawSvg(bundles, chart, size), chart, result);
      case 'vega-lite':
        return writeVegaLite(await specFor(bundles, chart, size), chart, result);
    }
  });
}
