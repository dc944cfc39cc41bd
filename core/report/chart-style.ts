/** Gives a chart the width and colours of the view that shows it. */
import type { TopLevelSpec } from 'vega-lite';
import { safeSpec } from './chart-safety';
import type { Chart } from './result';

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
  font: 'sans-serif',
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
      labelLimit: 240,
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

/** Throws for a spec that is not safe to draw. */
export function styledSpec(chart: Chart, theme: ChartTheme, width: number): TopLevelSpec {
  const { spec, panels } = safeSpec(chart.spec);
  const columns = Math.max(1, Math.min(panels, Math.floor(width / PANEL_WIDTH)));
  const plotWidth = Math.floor(width / columns) - AXIS_ROOM;
  const themed = configFor(theme);
  const config = {
    ...themed,
    legend: { ...themed?.legend, columns: Math.max(1, Math.floor(width / 150)) },
    axisXQuantitative: { tickCount: Math.max(4, Math.round(plotWidth / 75)) },
  };
  const base = { ...spec, config };
  if (!('facet' in spec))
    return { ...base, width, autosize: { type: 'fit-x', contains: 'padding' } } as TopLevelSpec;
  return {
    ...base,
    columns,
    spec: { ...(spec.spec as object), width: plotWidth },
  } as unknown as TopLevelSpec;
}
