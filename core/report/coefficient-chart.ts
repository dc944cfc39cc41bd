/** Estimates and their intervals, for one fit or several. */
import type { TopLevelSpec } from 'vega-lite';
import { formatCount } from '../words';
import {
  chart,
  firstShown,
  type Layer,
  MOST_PANELS,
  panels,
  PLAIN_TICKS,
  quantitative,
  referenceLine,
  tip,
} from './charts';
import { formatPercent } from './format';
import { isAncillary, type ModelColumn, termsOf } from './model-columns';
import { named } from './names';
import type { Chart, ModelTerm } from './result';
import { seriesChannels } from './series';

const [MOST_RATIOS, MOST_TICKS] = [40, 7];

interface Point {
  term: string;
  series: string;
  estimate: number;
  lower: number | null;
  upper: number | null;
}

function pointsOf(columns: readonly ModelColumn[], { name, step = 1 }: ModelTerm, ratios: boolean): Point[] {
  const per = ratios && step !== 1 ? `, per ${step > 1 ? formatCount(step) : step}` : '';
  return columns.flatMap(({ title, rows }) => {
    const row = rows.get(name);
    const [estimate, lower, upper] = [row?.estimate, row?.lower, row?.upper].map((value = null) =>
      value !== null && ratios ? Math.exp(step * value) : value,
    );
    const drawable = estimate !== null && !(ratios && (lower === 0 || upper === Infinity));
    return drawable ? { term: named(name) + per, series: title, estimate, lower, upper } : [];
  });
}

function layersOf(columns: readonly ModelColumn[], x: (field: string) => object, place: object): Layer[] {
  const { color, shape } = seriesChannels(
    columns.map(({ title }) => title),
    { estimators: columns.map(({ fit }) => fit.estimator) },
  );
  const tooltip = [
    { field: 'term', title: 'Term' },
    { field: 'series', title: 'Model' },
    tip('estimate', 'Estimate'),
    tip('lower', 'Lower'),
    tip('upper', 'Upper'),
  ];
  return [
    {
      mark: { type: 'rule', strokeWidth: 1.5 },
      encoding: { x: x('lower'), x2: { field: 'upper' }, ...place, color, tooltip },
    },
    {
      mark: { type: 'point', filled: true, size: 45, opacity: 1 },
      encoding: { x: x('estimate'), ...place, color, shape, tooltip },
    },
  ];
}

/** Ratios have no unit, so they share one axis. */
function forest(columns: readonly ModelColumn[], points: Point[]): TopLevelSpec {
  const x = (field: string): object => ({
    ...quantitative(field, 'Hazard ratio'),
    scale: { type: 'log', nice: false, padding: 10 },
    axis: {
      format: PLAIN_TICKS,
      labelOverlap: 'greedy',
      labelFlush: false,
      values: ratioTicks(points),
      tickCount: MOST_TICKS,
    },
  });
  const terms = [...new Set(points.map(({ term }) => term))];
  const place = {
    y: {
      field: 'term',
      type: 'nominal',
      title: null,
      scale: { domain: terms, paddingInner: 0.2, paddingOuter: 0.1 },
      axis: { labelLimit: 220, labelFlush: false, ticks: false, domain: false, labelPadding: 6 },
    },
    yOffset: {
      field: 'offset',
      // With no order of its own, Vega-Lite would make one by pasting the series' names into an expression.
      sort: 'ascending',
      type: 'quantitative',
      scale: { domain: [-columns.length / 2, columns.length / 2], nice: false },
    },
  };
  // The fits that have a term are centred on its label.
  const values = terms.flatMap((term) =>
    points
      .filter((point) => point.term === term)
      .map((point, k, { length }) => ({ ...point, offset: k - (length - 1) / 2 })),
  );
  return {
    data: { values },
    height: Math.min((12 + 12 * columns.length) * terms.length + 10, 2000),
    layer: [referenceLine('x', 1), ...layersOf(columns, x, place)],
  };
}

/** Round ratios on both sides of 1. */
function ratioTicks(points: Point[]): number[] | undefined {
  const ends = [1, ...points.flatMap(({ estimate, lower, upper }) => [lower ?? estimate, upper ?? estimate])];
  const [least, greatest] = [Math.min(...ends), Math.max(...ends)];
  const powers = (base: number): number[] => Array.from({ length: 13 }, (_, k) => base ** (k - 6));
  return [[0.5, 0.6, 0.8, 1, 1.25, 1.5, 2], [0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5], powers(2), powers(10)]
    .filter((ticks) => ticks[0] <= least && greatest <= ticks[ticks.length - 1])
    .map((ticks) => ticks.filter((tick) => tick >= least && tick <= greatest))
    .find(({ length }) => length >= 3 && length <= MOST_TICKS);
}

/** Coefficients have their terms' units, so each term has an axis of its own. */
function byTerm(columns: readonly ModelColumn[], points: Point[], effects: boolean): TopLevelSpec {
  const alone = points.every(({ term }) => term === points[0].term);
  const x = (field: string): object => ({
    ...quantitative(field, alone ? points[0].term : null),
    scale: { zero: effects, nice: false, padding: 8 },
    axis: { format: PLAIN_TICKS, tickCount: 3, labelFlush: false },
  });
  const domain = columns.map(({ title }) => title);
  const y = { field: 'series', type: 'nominal', title: null, scale: { domain }, axis: null };
  return panels(
    points.map((point) => ({ ...point, panel: point.term })),
    [...(effects ? [referenceLine('x', 0)] : []), ...layersOf(columns, x, { y })],
    ['x'],
    16 * columns.length,
  );
}

/** Nothing where there is no estimate. The intercept is drawn only if it is all there is. */
export function coefficientChart(
  columns: readonly ModelColumn[],
  { id = 'coefficients', terms = termsOf(columns) }: { id?: string; terms?: ModelTerm[] } = {},
): Chart[] {
  const ratios = columns.every((column) => column.ratios);
  const effects = terms.filter(({ name }) => !isAncillary(name));
  const all = effects.length > 0 ? effects : terms.slice(0, 1);
  const shown = all.slice(0, ratios ? MOST_RATIOS : MOST_PANELS);
  const points = shown.flatMap((term) => pointsOf(columns, term, ratios));
  if (points.length === 0) return [];
  const levels = new Set(columns.map(({ model }) => formatPercent(model.level)));
  const caption = [
    `With ${levels.size > 1 ? 'confidence' : [...levels][0]} intervals${ratios ? ', on a log axis' : ''}.`,
    effects.length > 0 && `The dashed line at ${ratios ? '1' : 'zero'} is no effect.`,
    !ratios && columns.some(({ model }) => model.ratios) && 'Hazard ratios are shown as their logarithms.',
  ];
  return [
    chart(
      id,
      ratios ? 'Hazard ratios' : 'Coefficients',
      caption.filter(Boolean).join(' ') + firstShown(all.length, 'terms', shown.length),
      ratios ? forest(columns, points) : byTerm(columns, points, effects.length > 0),
    ),
  ];
}
