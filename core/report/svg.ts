/** Draws a chart without a browser. Vega is large, so this is a bundle of its own that is loaded on demand. */
import * as vega from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { compile, type TopLevelSpec } from 'vega-lite';
import { PAPER, styledSpec } from './chart-style';
import { OFFLINE_LOADER } from './offline-loader';
import type { Chart } from './result';
import { textWidth } from './text-width';
import { PAPER_WIDTH } from './writers/chart-files';

interface TextItem {
  fontSize?: number;
  fontWeight?: unknown;
  limit?: number;
}

// With no canvas, Vega takes every letter to be 0.8 em wide, and would leave wide margins and cut labels short.
(vega as unknown as { textMetrics: { width(item: TextItem, text: unknown): number } }).textMetrics.width = (
  { fontSize = 11, fontWeight, limit },
  text,
) =>
  Math.min(fontSize * textWidth(String(text ?? '')) * (fontWeight === 'bold' ? 1.08 : 1), limit || Infinity);

export const drawSvg = (chart: Chart): Promise<string> => drawSpec(styledSpec(chart, PAPER, PAPER_WIDTH));

/** The spec must have come through chart-style.ts, which makes it safe. */
export async function drawSpec(styled: TopLevelSpec): Promise<string> {
  const { spec } = compile(styled);
  // Vega logs a failure and draws on, which would leave a chart that lacks some of its data.
  let failure: unknown;
  const log = vega.logger(vega.Warn);
  log.error = (error) => ((failure ??= error), log);
  // A layer with no rows, as of arrows where no end is open, is no fault.
  const warn = log.warn.bind(log);
  log.warn = (...parts) => (String(parts[0]).startsWith('Infinite extent') ? log : warn(...parts));
  const view = new vega.View(vega.parse(spec, undefined, { ast: true }), {
    expr: expressionInterpreter,
    loader: OFFLINE_LOADER,
    renderer: 'none',
    logger: log,
  });
  try {
    const svg = await view.toSVG();
    if (failure) throw failure;
    return svg;
  } finally {
    view.finalize();
  }
}
