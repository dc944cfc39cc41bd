import { extent } from '../../numeric/vector';
import {
  chart,
  hoverPoints,
  type Layer,
  MOST_PANELS,
  panels,
  PLAIN_TICKS,
  quantitative,
  referenceLine,
  seriesColor,
  tip,
} from '../../report/charts';
import type { Chart } from '../../report/result';
import type { BandRow, SurvivalBound } from './bounds';
import { describePieces, endsOf, type Fitted } from './findings';
import type { TauPlan } from './taus';

export const SLIDER = 'chosenTau';
const AT_SLIDER = { filter: `datum.tau === ${SLIDER}` };

const free = (field: string, title: string | null): object => ({
  ...quantitative(field, title),
  scale: { zero: false },
});
const cut = (total: number): string =>
  total > MOST_PANELS ? ` The first ${MOST_PANELS} of ${total} panels are shown.` : '';

function sliding(base: Chart, initial: number): Chart {
  return { ...base, spec: { params: [{ name: SLIDER, value: initial }], ...base.spec } };
}

/** Stands in for an end that is not there: well beyond all that are, where an arrow marks it. */
function clipper(values: (number | null | undefined)[]): (value: number) => number {
  const [least, greatest] = extent(values.filter((value): value is number => Number.isFinite(value)));
  const margin = (greatest - least) / 3 || 1;
  return (value) => Math.min(Math.max(value, least - margin), greatest + margin);
}

function arrows(x: object, y: object, flag: string, shape: string): Layer {
  return {
    transform: [{ filter: `datum.${flag}` }],
    mark: { type: 'point', shape, filled: true, size: 40, style: 'emphasis', strokeWidth: 0 },
    encoding: { x, y },
  };
}

export function intervalsChart(
  fitted: Fitted[],
  terms: string[],
  shown: number[],
  { taus }: TauPlan,
  initial: number,
): Chart {
  const series = { confidence: 'Confidence interval', identified: 'Identified set' } as const;
  const all = shown.flatMap((k) => fitted.map((fit) => ({ k, fit })));
  const rows = all.slice(0, MOST_PANELS).flatMap(({ k, fit: { label, stops } }) => {
    const clip = clipper([
      0,
      ...stops.flatMap(({ confidence, identified }) => [confidence[k], identified[k]].flat(2)),
    ]);
    return (['confidence', 'identified'] as const).flatMap((kind) =>
      taus.map((tau, stop) => {
        const [lower, upper] = endsOf(stops[stop][kind][k]) ?? [NaN, NaN];
        const panel = fitted.length > 1 ? `${terms[k]}: ${label}` : terms[k];
        return {
          panel,
          series: series[kind],
          tau,
          lower: clip(lower),
          upper: clip(upper),
          below: lower === -Infinity,
          above: upper === Infinity,
          text: describePieces(stops[stop][kind][k]),
        };
      }),
    );
  });
  const x = { ...free('tau', "Kendall's τ, at most"), axis: { format: PLAIN_TICKS } };
  const y = (field: string): ReturnType<typeof quantitative> =>
    quantitative(field, all.length > 1 ? null : `Coefficient of ${terms[shown[0]]}`);
  const band = {
    x,
    y: y('lower'),
    y2: { field: 'upper' },
    color: seriesColor(Object.values(series)),
  };
  const tooltip = [tip('tau', 'τ'), { field: 'series', title: 'Of' }, { field: 'text', title: 'Values' }];
  const spec = panels(
    rows,
    [
      { mark: { type: 'area', opacity: 0.45 }, encoding: band },
      { mark: { type: 'rule', strokeWidth: 12, opacity: 0 }, encoding: { ...band, tooltip } },
      {
        transform: [AT_SLIDER],
        mark: { type: 'rule', strokeWidth: 4, strokeCap: 'round' },
        encoding: { ...band, tooltip },
      },
      arrows(x, y('upper'), 'above', 'triangle-up'),
      arrows(x, y('lower'), 'below', 'triangle-down'),
      referenceLine('y', 0),
    ],
    ['y'],
  );
  const caption = `The sign is overturned where the confidence interval reaches the dashed line at zero.${rows.some(({ above, below }) => above || below) ? ' Arrows mark an unbounded end.' : ''}`;
  return sliding(
    chart('intervals', 'Coefficients as dependence grows', caption + cut(all.length), spec),
    initial,
  );
}

export function jointChart(
  fitted: Fitted[],
  terms: string[],
  joint: number[],
  { taus, anchor }: TauPlan,
  initial: number,
): Chart[] {
  const bounded = fitted.filter(({ stops }) =>
    stops.every(({ confidence }) => joint.every((k) => confidence[k].flat().every(Number.isFinite))),
  );
  const rows = bounded
    .slice(0, MOST_PANELS)
    .flatMap(({ label, stops }) =>
      taus.flatMap((tau, stop) =>
        stops[stop].outline.map(([x, y], corner) => ({ panel: label, tau, corner, x, y })),
      ),
    );
  if (rows.length === 0) return [];
  const position = { x: free('x', terms[joint[0]]), y: free('y', terms[joint[1]]) };
  const outline = { ...position, order: { field: 'corner', type: 'quantitative' as const } };
  const spec = panels(
    rows,
    [
      // Every stop's corners are there unseen, so that the axes hold still while the slider moves.
      { mark: { type: 'point', opacity: 0, aria: false }, encoding: position },
      {
        transform: [AT_SLIDER],
        mark: { type: 'line', interpolate: 'linear-closed', filled: true, opacity: 0.45 },
        encoding: outline,
      },
      {
        transform: [{ filter: `datum.tau === ${anchor}` }],
        mark: { type: 'line', interpolate: 'linear-closed', style: 'reference' },
        encoding: outline,
      },
      {
        transform: [AT_SLIDER],
        mark: hoverPoints,
        encoding: { ...position, tooltip: [tip('x', 'Across'), tip('y', 'Up')] },
      },
    ],
    ['x', 'y'],
  );
  const caption = `The convex outline of the confidence set, up to the chosen τ. The dashed one is for τ = ${anchor}.${bounded.length < fitted.length ? ' Unbounded sets are not drawn.' : ''}`;
  return [sliding(chart('joint', 'The joint confidence set', caption + cut(bounded.length), spec), initial)];
}

export function survivalChart(
  bounds: SurvivalBound[],
  time: string,
  where: string,
  by: string | undefined,
  { taus }: TauPlan,
  initial: number,
): Chart {
  const names = ['Any dependence (Peterson)', 'Up to the chosen τ'];
  const groups = [...new Set(bounds.map(({ group }) => group))];
  const rows = bounds
    .filter(({ group }) => groups.indexOf(group) < MOST_PANELS)
    .flatMap(({ group, time: x, worstLower, worstUpper, byStop }) => {
      const common = { panel: by && `${by}=${group}`, x };
      const rounded = (lower: number, upper: number): object => ({
        lower: Number(lower.toFixed(4)),
        upper: Number(upper.toFixed(4)),
      });
      return [
        { ...common, series: names[0], ...rounded(worstLower, worstUpper) },
        ...byStop.map((ends, stop) => ({
          ...common,
          series: names[1],
          tau: taus[stop],
          ...rounded(...ends),
        })),
      ];
    });
  const transform = [{ filter: `!isValid(datum.tau) || datum.tau === ${SLIDER}` }];
  const lower = { x: free('x', time), y: quantitative('lower', 'Survival'), color: seriesColor(names) };
  const spec = panels(rows, [
    {
      transform,
      mark: { type: 'area', interpolate: 'step-after', opacity: 0.4 },
      encoding: { ...lower, y2: { field: 'upper' } },
    },
    {
      transform: [AT_SLIDER],
      mark: { type: 'line', interpolate: 'step-after', strokeWidth: 1.5 },
      encoding: lower,
    },
    {
      transform,
      mark: hoverPoints,
      encoding: { ...lower, tooltip: [tip('x', 'At'), tip('lower', 'Lower'), tip('upper', 'Upper')] },
    },
  ]);
  return sliding(
    chart(
      'survival-bounds',
      `Bounds on survival${where && ` at ${where}`}`,
      `Estimates, without sampling error.${cut(groups.length)}`,
      spec,
    ),
    initial,
  );
}

export function bandChart(
  bands: BandRow[][],
  fitted: Fitted[],
  time: string,
  along: string | undefined,
  anchor: number,
): Chart {
  const rows = bands.slice(0, MOST_PANELS).flatMap((band, m) => {
    const clip = clipper(band.flatMap(({ lower, upper, fitted: line }) => [lower, upper, line]));
    return band.map((row) => ({
      ...row,
      panel: fitted[m].label,
      top: clip(row.upper ?? Infinity),
      above: row.upper === null,
    }));
  });
  const x = along ? free('at', along) : { field: 'at', type: 'nominal', title: null };
  const y = free('lower', time);
  const tooltip = [
    { field: 'at', title: 'At' },
    tip('lower', 'Lower'),
    tip('upper', 'Upper'),
    tip('fitted', 'Fitted'),
  ];
  const spec = panels(
    rows,
    [
      {
        mark: along ? { type: 'area', opacity: 0.4 } : { type: 'rule', strokeWidth: 14, opacity: 0.4 },
        encoding: { x, y, y2: { field: 'top' } },
      },
      {
        mark: { type: along ? 'line' : 'point', style: 'emphasis' },
        encoding: { x, y: free('fitted', time) },
      },
      arrows(x, free('top', time), 'above', 'triangle-up'),
      { mark: hoverPoints, encoding: { x, y, tooltip } },
    ],
    ['y'],
  );
  const caption = `Whatever the dependence, the quantile lies in this band, up to sampling error. The ${along ? 'line' : 'ring'} is the best fit at τ = ${anchor}.${rows.some(({ above }) => above) ? ' Arrows mark where it has no upper end.' : ''}`;
  return chart('outer-band', 'The outer band', caption + cut(bands.length), spec);
}
