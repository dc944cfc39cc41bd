/** Draws a chart without a browser. Vega is large, so this is a bundle of its own that is loaded on demand. */
import { parse, View } from 'vega';
import { expressionInterpreter } from 'vega-interpreter';
import { compile } from 'vega-lite';
import { PAPER, styledSpec } from './chart-style';
import { OFFLINE_LOADER } from './offline-loader';
import type { Chart } from './result';
import { PAPER_WIDTH } from './writers/chart-files';

export async function drawSvg(chart: Chart): Promise<string> {
  const { spec } = compile(styledSpec(chart, PAPER, PAPER_WIDTH));
  const view = new View(parse(spec, undefined, { ast: true }), {
    expr: expressionInterpreter,
    loader: OFFLINE_LOADER,
    renderer: 'none',
  });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
