/** Vega-Lite specs that several methods show. Users' text enters only as data or as a title. */
import type { TopLevelSpec } from 'vega-lite';
import { extent } from '../numeric/vector';
import type { Chart, TestRow } from './result';
import { type SeriesChannels, seriesChannels } from './series';

/** More panels or curves than this cannot be read. */
export const MOST_PANELS = 12;

/** Left to choose the digits itself, Vega writes 100 as 1e+2. */
export const PLAIN_TICKS = '.7~g';

/** The end of a caption, with its leading space, where only the first `most` are drawn. */
export function firstShown(total: number, plural: string, most = MOST_PANELS): string {
  return total > most ? ` The first ${most} of ${total} ${plural} are shown.` : '';
}

export function chart(id: string, title: string, caption: string, spec: TopLevelSpec): Chart {
  return {
    id,
    title,
    caption,
    spec: { $schema: 'https://vega.github.io/schema/vega-lite/v6.json', ...spec },
  };
}

/** At most `most` evenly spread positions below `length`, the first and last among them. */
export function thinned(length: number, most = 300): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, k) =>
    count === 1 ? 0 : Math.round((k * (length - 1)) / (count - 1)),
  );
}

/** Positions at which a monotone step curve has moved enough to be seen, along either axis. */
export function visibleSteps(x: ArrayLike<number>, y: ArrayLike<number>, resolution = 200): number[] {
  const last = x.length - 1;
  const [stepX, stepY] = [(x[last] - x[0]) / resolution, Math.abs(y[last] - y[0]) / resolution];
  const kept: number[] = [];
  for (let k = 0; k <= last; k++) {
    const previous = kept.at(-1) ?? 0;
    const beforeFlat = k === last || x[k + 1] - x[k] >= stepX;
    if (k === 0 || beforeFlat || x[k] - x[previous] >= stepX || Math.abs(y[k] - y[previous]) >= stepY)
      kept.push(k);
  }
  return kept;
}

type Layered = Extract<TopLevelSpec, { layer: unknown }>;
export type Layer = Layered['layer'][number];

/** Layers over one table of rows, in a panel for each value of the rows' `panel` if they have several. */
export function panels(
  rows: readonly (object & { panel?: string })[],
  layer: Layer[],
  independent: ('x' | 'y')[] = [],
  height = 170,
): TopLevelSpec {
  const names = [...new Set(rows.map(({ panel }) => panel))] as string[];
  const data = { values: [...rows] };
  if (names.length < 2) return { data, layer, height: height + 70 };
  return {
    data,
    facet: { field: 'panel', type: 'nominal', title: null, sort: names },
    spec: { layer, height },
    resolve: { scale: Object.fromEntries(independent.map((axis) => [axis, 'independent'])) },
  } as TopLevelSpec;
}

export const quantitative = (
  field: string,
  title: string | null,
): { field: string; type: 'quantitative'; title: string | null } => ({
  field,
  type: 'quantitative',
  title,
});

/** An axis that need not reach zero. */
export const freeAxis = (field: string, title: string | null): object => ({
  ...quantitative(field, title),
  scale: { zero: false },
});

/** A numeric line of a tooltip. */
export const tip = (
  field: string,
  title: string,
): { field: string; type: 'quantitative'; title: string; format: string } => ({
  field,
  type: 'quantitative',
  title,
  format: ',.5~g',
});

/** Colour by the rows' `series`, in the given order. */
export const seriesColor = (
  domain: string[],
): { field: string; type: 'nominal'; title: null; scale: { domain: string[] } } => ({
  field: 'series',
  type: 'nominal',
  title: null,
  scale: { domain },
});

/** One dashed line across a panel at a fixed value. */
export function referenceLine(axis: 'x' | 'y', value: number): Layer {
  return {
    transform: [{ aggregate: [{ op: 'count', as: 'rows' }] }],
    mark: { type: 'rule', style: 'reference' },
    encoding: { [axis]: { datum: value, type: 'quantitative' } },
  };
}

/** Invisible points that give a line its tooltips. */
export const hoverPoints = { type: 'point', opacity: 0, size: 120 } as const;

export interface CurveRow {
  panel?: string;
  series: string;
  /** Where the series is an estimator's, which has its own colour. */
  estimator?: string;
  x: number;
  y: number;
  lower?: number | null;
  upper?: number | null;
}

interface CurveOptions {
  x: string;
  y: string;
  legend?: string;
  interpolate?: 'step-after' | 'linear';
  /** In place of the plain axes. */
  position?: { x: object; y: object };
}

/** For any layer that draws these rows' series, so that all share one legend. */
export function curveChannels(rows: readonly CurveRow[], title?: string): SeriesChannels {
  const estimators = new Map(rows.map(({ series, estimator = '' }) => [series, estimator]));
  return seriesChannels([...estimators.keys()], { title, estimators: [...estimators.values()], lines: true });
}

/** A line for each series, with a band where the rows have one. */
export function curveLayers(
  rows: readonly CurveRow[],
  { x, y, legend, interpolate = 'step-after', ...rest }: CurveOptions,
): Layer[] {
  const names = [...new Set(rows.map(({ series }) => series))];
  const { color, strokeDash } = curveChannels(rows, legend);
  const { position = { x: freeAxis('x', x), y: quantitative('y', y) } } = rest;
  const banded = rows.some(({ lower }) => lower !== undefined);
  const tooltip = [
    ...(names.length > 1 ? [{ field: 'series', title: 'Curve' }] : []),
    tip('x', 'At'),
    tip('y', y),
    ...(banded ? [tip('lower', 'Lower'), tip('upper', 'Upper')] : []),
  ];
  const band: Layer = {
    mark: { type: 'area', interpolate, opacity: 0.17 },
    encoding: { x: position.x, y: { ...position.y, field: 'lower' }, y2: { field: 'upper' }, color },
  };
  return [
    ...(banded ? [band] : []),
    { mark: { type: 'line', interpolate, strokeWidth: 1.5 }, encoding: { ...position, color, strokeDash } },
    { mark: hoverPoints, encoding: { ...position, tooltip } },
  ];
}

export interface Bin {
  from: number;
  to: number;
  count: number;
}

function allWhole(values: ArrayLike<number>): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] > Math.floor(values[i])) return false;
  return true;
}

function countBins(
  values: ArrayLike<number>,
  start: number,
  width: number,
  count: number,
  repeats?: Int32Array,
): Int32Array {
  const counts = new Int32Array(count || 0);
  for (let i = 0; i < values.length; i++)
    if (Number.isFinite(values[i]))
      counts[Math.min(((values[i] - start) / width) | 0, count - 1)] += repeats ? repeats[i] : 1;
  return counts;
}

/** Values that are not finite are left out. `ends` are the least and the greatest of the others, and `repeats` how often each occurs. */
export function histogram(
  values: ArrayLike<number>,
  binCount = 40,
  ends = extent(Array.from(values).filter(Number.isFinite)),
  repeats?: Int32Array,
): { bins: Bin[]; binOf(value: number): number } {
  const [least, greatest] = ends;
  const whole = allWhole(values);
  // Whole numbers get bins of whole width, or some bins would hold one value more than others.
  const width = whole
    ? Math.ceil((greatest - least + 1) / binCount)
    : (greatest - least) / binCount || Math.abs(least) / 10;
  const start = whole ? least - 0.5 : least;
  const count = whole ? Math.floor((greatest - start) / width) + 1 : binCount;
  const counts = countBins(values, start, width, count, repeats);
  const bins = Array.from(counts, (count, k) => ({
    from: start + k * width,
    to: start + (k + 1) * width,
    count,
  }));
  return { bins, binOf: (value) => Math.min(Math.floor((value - start) / width), count - 1) };
}

export function barLayer(x: string | null, y: string): { mark: { type: 'rect' }; encoding: object } {
  return {
    mark: { type: 'rect' },
    encoding: {
      x: { ...freeAxis('from', x), axis: { format: PLAIN_TICKS } },
      x2: { field: 'to' },
      y: quantitative('count', y),
      y2: { datum: 0 },
      tooltip: [tip('from', 'From'), tip('to', 'To'), tip('count', y)],
    },
  };
}

export function bootstrapChart(
  { name, label, statistic, criticalValue: critical }: TestRow,
  draws: number[],
): Chart {
  const marks = [{ line: 'Your statistic', value: statistic }];
  if (typeof critical === 'number') marks.push({ line: 'Critical value', value: critical });
  return chart(
    `bootstrap-${name}`,
    `Bootstrap distribution: ${label}`,
    'What the statistic would look like if the assumption held. The p-value is the share of it at or beyond your statistic.',
    {
      height: 180,
      layer: [
        {
          data: { values: histogram(draws).bins },
          ...barLayer('Statistic', 'Replicates'),
        },
        {
          data: { values: marks },
          mark: { type: 'rule', style: 'emphasis' },
          encoding: {
            x: quantitative('value', 'Statistic'),
            strokeDash: {
              field: 'line',
              type: 'nominal',
              title: null,
              scale: { domain: marks.map(({ line }) => line) },
            },
            tooltip: [{ field: 'line', title: 'Line' }, tip('value', 'Value')],
          },
        },
      ],
    },
  );
}

/** Points that lie on the diagonal where the two distributions agree. */
export function qqChart(
  id: string,
  title: string,
  caption: string,
  points: { x: number; y: number }[],
  titles: { x: string; y: string },
): Chart {
  const ends = extent(points.flatMap(({ x, y }) => [x, y]));
  const position = {
    x: freeAxis('x', titles.x),
    y: freeAxis('y', titles.y),
  };
  return chart(id, title, caption, {
    height: 260,
    layer: [
      {
        data: { values: ends.map((end) => ({ x: end, y: end })) },
        mark: { type: 'line', style: 'reference' },
        encoding: position,
      },
      {
        data: { values: points },
        mark: { type: 'point', filled: true, size: 22 },
        encoding: { ...position, tooltip: [tip('x', 'Across'), tip('y', 'Up')] },
      },
    ],
  });
}
