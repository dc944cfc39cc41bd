/** Gives a chart the width and colours of the view that shows it. */
import type { TopLevelSpec } from 'vega-lite';
import { safeSpec } from './chart-safety';
import type { Chart } from './result';
import { textWidth } from './text-width';

export interface ChartTheme {
  dark: boolean;
  text: string;
  grid: string;
  background: string;
  font: string;
}

export const PAPER: ChartTheme = {
  dark: false,
  text: '#222222',
  grid: '#e2e2e2',
  background: '#ffffff',
  font: 'Arial, Helvetica, Arimo, "Liberation Sans", sans-serif',
};

/** Okabe and Ito's colours, which colour-blind readers can tell apart, shaded for each ground, then six more. */
const ON_LIGHT = [
  '#0072b2',
  '#d55e00',
  '#009e73',
  '#b8569a',
  '#b07d00',
  '#3d9fd6',
  '#555555',
  '#6a3d9a',
  '#8c510a',
  '#c2183c',
  '#5b7f00',
  '#00777f',
];
const ON_DARK = [
  '#56b4e9',
  '#f0902f',
  '#2fc79b',
  '#e08fc0',
  '#f0e442',
  '#8c9eff',
  '#bbbbbb',
  '#c39bf0',
  '#d8b365',
  '#ff7b8a',
  '#a6d854',
  '#5ad6de',
];

function configFor({ dark, text, grid, background, font }: ChartTheme): TopLevelSpec['config'] {
  const palette = dark ? ON_DARK : ON_LIGHT;
  const labels = {
    labelColor: text,
    titleColor: text,
    labelFontSize: 11,
    titleFontSize: 11,
    titleFontWeight: 'normal' as const,
  };
  return {
    background,
    font,
    view: { stroke: null },
    mark: { color: palette[0] },
    rule: { color: text },
    text: { color: text },
    range: { category: palette, heatmap: [palette[0], palette[1]], ramp: [palette[0], palette[1]] },
    axis: {
      ...labels,
      domainColor: text,
      tickColor: text,
      gridColor: grid,
      labelFlush: true,
      labelSeparation: 6,
    },
    legend: {
      ...labels,
      orient: 'top',
      offset: 8,
      titlePadding: 1,
      columnPadding: 12,
      symbolOpacity: 1,
      symbolStrokeColor: undefined,
      symbolBaseStrokeColor: text,
    },
    header: {
      labelColor: text,
      labelFontSize: 12,
      labelFontWeight: 'bold',
      labelPadding: 4,
      labelLimit: 280,
    },
    style: {
      reference: { color: text, stroke: text, strokeDash: [4, 4], strokeWidth: 1, opacity: 0.7 },
      emphasis: { color: text, stroke: text, strokeWidth: 2 },
    },
  };
}

const PANEL_WIDTH = 270;
const AXIS_ROOM = 62;

const LEGEND_SYMBOL = 40;

export interface Arrangement {
  /** Of the whole chart. */
  width: number;
  /** By default as many as there is room for. */
  columns?: number;
  /** Of each panel, within its axes. By default the chart fills the width, and has its own height. */
  plot?: { width: number; height: number };
}

/** Their number, and the height that the chart gives each. */
export function panelsOf({ spec }: Chart): { count: number; height: number } {
  const { height } = Object(spec.spec ?? spec) as { height?: unknown };
  return { count: safeSpec(spec).panels, height: typeof height === 'number' ? height : 200 };
}

/** Throws for a spec that is not safe to draw. */
export function arrangedSpec(chart: Chart, theme: ChartTheme, arrangement: Arrangement): TopLevelSpec {
  const { spec, panels, series } = safeSpec(chart.spec);
  const {
    width,
    plot,
    columns = Math.max(1, Math.min(panels, Math.floor(width / PANEL_WIDTH))),
  } = arrangement;
  const plotWidth = plot?.width ?? Math.floor(width / columns) - AXIS_ROOM;
  // A legend starts above the plot, and so has the plot's width to fill.
  const legendRoom = columns > 1 ? width - AXIS_ROOM : plotWidth;
  const longest = series.reduce(
    (most, name) => Math.max(most, 11 * textWidth(name)),
    series.length > 0 ? 0 : 110,
  );
  const themed = configFor(theme);
  const config = {
    ...themed,
    legend: {
      ...themed?.legend,
      columns: Math.max(1, Math.floor(legendRoom / (longest + LEGEND_SYMBOL))),
      labelLimit: width - AXIS_ROOM,
    },
    header: { ...themed?.header, labelLimit: Math.max(plotWidth + 10, 150) },
    axisXQuantitative: { tickCount: Math.max(4, Math.round(plotWidth / 75)) },
  };
  const base = { ...spec, config };
  if (!('facet' in spec))
    return {
      ...base,
      ...(plot ?? { width, autosize: { type: 'fit-x', contains: 'padding' } }),
    } as TopLevelSpec;
  // A shared axis would be drawn under the empty places of the last row too.
  const resolve = {
    ...(spec.resolve as object),
    ...(panels % columns > 0 && { axis: { x: 'independent' } }),
  };
  return {
    ...base,
    columns,
    resolve,
    ...(plot && { spacing: { row: 8, column: 14 } }),
    spec: { ...(spec.spec as object), width: plotWidth, ...plot },
  } as unknown as TopLevelSpec;
}

export const styledSpec = (chart: Chart, theme: ChartTheme, width: number): TopLevelSpec =>
  arrangedSpec(chart, theme, { width });
