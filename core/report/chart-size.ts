/** A chart at a chosen outer size. Its text keeps its size, and the plot takes what is left. */
import type { TopLevelSpec } from 'vega-lite';
import { InputError } from '../errors';
import { quoted } from '../words';
import { type Arrangement, arrangedSpec, PAPER, panelsOf } from './chart-style';
import type { Chart } from './result';

/** In CSS pixels, 96 to the inch. */
export interface Size {
  width: number;
  height: number;
}

const PIXELS = new Map(Object.entries({ mm: 96 / 25.4, cm: 96 / 2.54, in: 96, pt: 96 / 72, px: 1 }));
const [LEAST, GREATEST] = [90, 4000];

export function parseSize(text: string): Size {
  const [, width, own, height, unit] =
    /^ *([\d.]+) *([a-z]{2})? *[x×] *([\d.]+) *([a-z]{2}) *$/.exec(text.toLowerCase()) ?? [];
  const size = {
    width: Number(width) * (PIXELS.get(own ?? unit) ?? NaN),
    height: Number(height) * (PIXELS.get(unit) ?? NaN),
  };
  if (Number.isNaN(size.width + size.height))
    throw new InputError(
      `${quoted(text)} is not a size.`,
      'Give the width and the height in mm, cm, in, pt or px, as in 85x60mm.',
    );
  if (Math.min(size.width, size.height) < LEAST || Math.max(size.width, size.height) > GREATEST)
    throw new InputError(`A chart cannot be ${quoted(text)}.`, 'Keep each side between 25 mm and 1 m.');
  return size;
}

const LEAST_PLOT: Size = { width: 40, height: 16 };
/** Roughly what an axis and a panel's title take. */
const PANEL_MARGINS: Size = { width: 45, height: 55 };

/** The number of columns that comes nearest to giving each panel the room that it has on a screen. */
function bestColumns(count: number, natural: number, { width, height }: Size): number {
  const merit = (columns: number): number =>
    Math.min(
      (width / columns - PANEL_MARGINS.width) / 200,
      (height / Math.ceil(count / columns) - PANEL_MARGINS.height) / natural,
    );
  return Array.from({ length: count }, (_, k) => k + 1).reduce((best, k) =>
    merit(k) > merit(best) ? k : best,
  );
}

/** `measure` draws a spec and tells its outer size. What the spec then falls short by is made up in padding. */
export async function sizedSpec(
  chart: Chart,
  size: Size,
  measure: (spec: TopLevelSpec) => Promise<Size>,
): Promise<TopLevelSpec> {
  const { count, height: natural } = panelsOf(chart);
  const columns = bestColumns(count, natural, size);
  const rows = Math.ceil(count / columns);
  const plot = {
    width: Math.max(Math.floor(size.width / columns) - 2 * PANEL_MARGINS.width, LEAST_PLOT.width),
    height: Math.max(Math.floor(size.height / rows) - PANEL_MARGINS.height, LEAST_PLOT.height),
  };
  const arrangement: Arrangement = { width: size.width, columns, plot };
  // Ticks and labels change with the plot's size, so this takes a few rounds. The later ones only shrink.
  for (let round = 0; round < 12; round++) {
    const spec = arrangedSpec(chart, PAPER, arrangement);
    const drawn = await measure({ ...spec, padding: 1 });
    const [spareX, spareY] = [size.width - drawn.width, size.height - drawn.height];
    const [stepX, stepY] = [Math.floor(spareX / columns), Math.floor(spareY / rows)].map((step) =>
      round < 3 ? step : Math.min(step, 0),
    );
    if (stepX === 0 && stepY === 0) {
      const [x, y] = [1 + spareX / 2, 1 + spareY / 2];
      return { ...spec, padding: { left: x, right: x, top: y, bottom: y } };
    }
    const next = {
      width: Math.max(plot.width + stepX, LEAST_PLOT.width),
      height: Math.max(plot.height + stepY, LEAST_PLOT.height),
    };
    if (next.width === plot.width && next.height === plot.height) break;
    Object.assign(plot, next);
  }
  throw new InputError(
    `The chart ${quoted(chart.title)} does not fit in that size.`,
    'Choose a larger one, or shorter labels or fewer terms.',
  );
}
