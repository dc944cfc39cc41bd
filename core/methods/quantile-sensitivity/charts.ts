/** The charts that only the kernel method has. */
import { arrows, AT_SLIDER, clipper, sliding } from '../../model/sensitivity/chart';
import { SLIDER } from '../../model/sensitivity/tables';
import type { TauPlan } from '../../model/sensitivity/taus';
import {
  chart,
  firstShown,
  freeAxis,
  hoverPoints,
  MOST_PANELS,
  panels,
  quantitative,
  seriesColor,
  tip,
} from '../../report/charts';
import { named } from '../../report/names';
import type { Chart } from '../../report/result';
import type { BandRow, SurvivalBound } from './bounds';
import type { Fitted } from './fit';

export function jointChart(fitted: Fitted[], terms: string[], joint: number[], plan: TauPlan): Chart[] {
  const { taus, anchor } = plan;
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
  const position = { x: freeAxis('x', terms[joint[0]]), y: freeAxis('y', terms[joint[1]]) };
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
  return [
    sliding(
      chart('joint', 'The joint confidence set', caption + firstShown(bounded.length, 'panels'), spec),
      plan,
    ),
  ];
}

export function survivalChart(
  bounds: SurvivalBound[],
  time: string,
  where: string,
  by: string | undefined,
  plan: TauPlan,
): Chart {
  const names = ['Any dependence (Peterson)', 'Up to the chosen τ'];
  const groups = [...new Set(bounds.map(({ group }) => group))];
  const rows = bounds
    .filter(({ group }) => groups.indexOf(group) < MOST_PANELS)
    .flatMap(({ group, time: x, worstLower, worstUpper, byStop }) => {
      const common = { panel: by && named(`${by}=${group}`), x };
      const rounded = (lower: number, upper: number): object => ({
        lower: Number(lower.toFixed(4)),
        upper: Number(upper.toFixed(4)),
      });
      return [
        { ...common, series: names[0], ...rounded(worstLower, worstUpper) },
        ...byStop.map((ends, stop) => ({
          ...common,
          series: names[1],
          tau: plan.taus[stop],
          ...rounded(...ends),
        })),
      ];
    });
  const transform = [{ filter: `!isValid(datum.tau) || datum.tau === ${SLIDER}` }];
  const lower = { x: freeAxis('x', time), y: quantitative('lower', 'Survival'), color: seriesColor(names) };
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
      `Estimates, without sampling error.${firstShown(groups.length, 'panels')}`,
      spec,
    ),
    plan,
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
  const x = along ? freeAxis('at', along) : { field: 'at', type: 'nominal', title: null };
  const y = freeAxis('lower', time);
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
        encoding: { x, y: freeAxis('fitted', time) },
      },
      arrows(x, freeAxis('top', time), 'above', 'triangle-up'),
      { mark: hoverPoints, encoding: { x, y, tooltip } },
    ],
    ['y'],
  );
  const caption = `Whatever the dependence, the quantile lies in this band, up to sampling error. The ${along ? 'line' : 'ring'} is the best fit at τ = ${anchor}.${rows.some(({ above }) => above) ? ' Arrows mark where it has no upper end.' : ''}`;
  return chart('outer-band', 'The outer band', caption + firstShown(bands.length, 'panels'), spec);
}
