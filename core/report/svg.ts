/** Draws a chart without a browser. Vega is large, so this is a bundle of its own that is loaded on demand. */
import { logger, parse, View, Warn } from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { compile } from 'vega-lite';
import { PAPER, styledSpec } from './chart-style';
import { OFFLINE_LOADER } from './offline-loader';
import type { Chart } from './result';
import { PAPER_WIDTH } from './writers/chart-files';

export async function drawSvg(chart: Chart): Promise<string> {
  const { spec } = compile(styledSpec(chart, PAPER, PAPER_WIDTH));
  // Vega logs a failure and draws on, which would leave a chart that lacks some of its data.
  let failure: unknown;
  const log = logger(Warn);
  log.error = (error) => ((failure ??= error), log);
  const view = new View(parse(spec, undefined, { ast: true }), {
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
