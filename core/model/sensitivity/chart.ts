/** The chart of intervals against τ. */
import { extent } from '../../numeric/vector';
import {
  chart,
  firstShown,
  type Layer,
  MOST_PANELS,
  panels,
  PLAIN_TICKS,
  quantitative,
  referenceLine,
  seriesColor,
  tip,
} from '../../report/charts';
import { named } from '../../report/names';
import type { Chart } from '../../report/result';
import {
  describePieces,
  endsOf,
  formatTau,
  gapsAmong,
  type ModelSets,
  type Sensitivity,
  shownTerms,
} from './sets';
import { initialTau, SLIDER } from './tables';
import type { TauPlan } from './taus';

export const AT_SLIDER = { filter: `datum.tau === ${SLIDER}` };

export function sliding(base: Chart, plan: TauPlan): Chart {
  return { ...base, spec: { params: [{ name: SLIDER, value: initialTau(plan) }], ...base.spec } };
}

/** Stands in for an end that is not there: well beyond all that are, where an arrow marks it. */
export function clipper(values: (number | null | undefined)[]): (value: number) => number {
  const [least, greatest] = extent(values.filter((value): value is number => Number.isFinite(value)));
  const margin = (greatest - least) / 3 || 1;
  return (value) => Math.min(Math.max(value, least - margin), greatest + margin);
}

export function arrows(x: object, y: object, flag: string, shape: string): Layer {
  return {
    transform: [{ filter: `datum.${flag}` }],
    mark: { type: 'point', shape, filled: true, size: 40, style: 'emphasis', strokeWidth: 0 },
    encoding: { x, y },
  };
}

interface Row {
  panel: string;
  /** A band's row, or a mark at `at`. */
  series?: string;
  tau?: number;
  lower?: number;
  upper?: number;
  below?: boolean;
  above?: boolean;
  gap?: boolean;
  yardstick?: boolean;
  at?: number;
  text: string;
}

const seriesOf = ({ pointwise }: Sensitivity): Record<'confidence' | 'identified', string> => ({
  confidence: 'Confidence interval',
  identified: pointwise ? 'Estimate' : 'Identified set',
});

function panelRows(found: Sensitivity, model: ModelSets, k: number): Row[] {
  const { terms, models, plan, pointwise, ratios, dropoutModel } = found;
  const { taus } = plan;
  const panel = models.length > 1 ? `${named(terms[k].name)}: ${model.label}` : named(terms[k].name);
  const drawn = pointwise ? model.single : model.stops;
  const clip = clipper([
    0,
    ...drawn.flatMap(({ confidence, identified }) => [confidence[k], identified[k]].flat(2)),
  ]);
  const place = (value: number): number => (ratios ? Math.exp(clip(value)) : clip(value));
  const bands = (['confidence', 'identified'] as const).flatMap((kind) =>
    taus.map((tau, j): Row => {
      const [lower, upper] = endsOf(drawn[j][kind][k]) ?? [NaN, NaN];
      return {
        panel,
        series: seriesOf(found)[kind],
        tau,
        lower: place(lower),
        upper: place(upper),
        below: lower === -Infinity,
        above: upper === Infinity,
        text: describePieces(drawn[j][kind][k], ratios),
      };
    }),
  );
  const gaps = gapsAmong(model, k, [...taus.keys()]).map((j): Row => ({
    panel,
    gap: true,
    at: taus[j],
    text: `No fit at τ = ${taus[j]}: ${model.failures?.[j]}`,
  }));
  // Yardsticks are compared by size, so one that lies off the chart is shown with the other sign.
  const marks = (dropoutModel?.yardsticks ?? []).flatMap(({ omitted, tau }): Row[] => {
    const at = [tau, -tau].find((value) => value >= taus[0] && value <= taus[taus.length - 1]);
    const text = `Leaving out ${named(omitted) || 'all the regressors'} would cause τ = ${formatTau(tau)}`;
    return at === undefined ? [] : [{ panel, yardstick: true, at, text }];
  });
  return [...bands, ...gaps, ...marks];
}

/** As good as a log scale, which would have no ticks between 1 and 2. */
const RATIO_SCALE = { type: 'pow', exponent: 0.01, zero: false, nice: false, padding: 14 };

export function intervalsChart(found: Sensitivity): Chart {
  const { terms, models, plan, pointwise, ratios } = found;
  const all = shownTerms(found).flatMap((k) => models.map((model) => ({ k, model })));
  const rows = all.slice(0, MOST_PANELS).flatMap(({ k, model }) => panelRows(found, model, k));
  const has = (flag: keyof Row): boolean => rows.some((row) => row[flag]);
  const series = seriesOf(found);
  const x = (field: string): object => ({
    ...quantitative(field, pointwise ? "Kendall's τ" : "Kendall's τ, at most"),
    scale: { domain: extent(plan.taus), nice: false },
    axis: { format: PLAIN_TICKS },
  });
  const subject = ratios ? 'Hazard ratio' : 'Coefficient';
  const y = (field: string): object => ({
    ...quantitative(field, all.length > 1 ? null : `${subject} of ${named(terms[all[0].k].name)}`),
    ...(ratios && { scale: RATIO_SCALE, axis: { format: PLAIN_TICKS, labelOverlap: 'greedy' } }),
  });
  const line = { x: x('tau'), y: y('lower'), color: seriesColor(Object.values(series)) };
  const band = { ...line, y2: { field: 'upper' } };
  const tooltip = [tip('tau', 'τ'), { field: 'series', title: 'Of' }, { field: 'text', title: 'Values' }];
  const inBand = { filter: 'isValid(datum.series)' };
  const broken = { invalid: 'break-paths-filter-domains' } as const;
  const alongFoot = (flag: string, shape: string, angle: number): Layer => ({
    transform: [{ filter: `datum.${flag}` }],
    mark: {
      type: 'point',
      shape,
      angle,
      filled: true,
      size: 55,
      style: 'emphasis',
      strokeWidth: 0,
      yOffset: -5,
    },
    encoding: { x: x('at'), y: { value: 'height' }, tooltip: { field: 'text' } },
  });
  const estimate: Layer = {
    transform: [{ filter: { field: 'series', equal: series.identified } }],
    mark: { type: 'line', point: true, ...broken },
    encoding: line,
  };
  const spec = panels(
    rows,
    [
      {
        transform: [inBand],
        mark: { type: 'area', opacity: pointwise ? 0.3 : 0.45, ...broken },
        encoding: band,
      },
      {
        transform: [inBand],
        mark: { type: 'rule', strokeWidth: 12, opacity: 0 },
        encoding: { ...band, tooltip },
      },
      {
        transform: [AT_SLIDER],
        mark: { type: 'rule', strokeWidth: 4, strokeCap: 'round' },
        encoding: { ...band, tooltip },
      },
      ...(pointwise ? [estimate] : []),
      ...(has('above') ? [arrows(x('tau'), y('upper'), 'above', 'triangle-up')] : []),
      ...(has('below') ? [arrows(x('tau'), y('lower'), 'below', 'triangle-down')] : []),
      alongFoot('yardstick', 'diamond', 0),
      alongFoot('gap', 'cross', 45),
      referenceLine('y', ratios ? 1 : 0),
    ],
    ['x', 'y'],
  );
  const caption = [
    `The sign is overturned where the confidence interval reaches the dashed line at ${ratios ? '1' : 'zero'}.`,
    (has('above') || has('below')) && 'Arrows mark an unbounded end.',
    has('yardstick') && 'Diamonds mark the size of τ that leaving out each regressor, or all, would cause.',
    has('gap') && 'A cross marks a τ with no fit.',
  ];
  return sliding(
    chart(
      'intervals',
      `${subject}s as dependence grows`,
      caption.filter(Boolean).join(' ') + firstShown(all.length, 'panels'),
      spec,
    ),
    plan,
  );
}
