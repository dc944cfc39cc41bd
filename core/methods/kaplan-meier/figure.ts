/** The survival figure, with the numbers at risk under its axis. */
import { survivalRows } from '../../model/durations/survival-curves';
import { extent } from '../../numeric/vector';
import {
  chart,
  curveChannels,
  curveLayers,
  type Layer,
  MOST_PANELS,
  PLAIN_TICKS,
  quantitative,
} from '../../report/charts';
import { formatPercent, statedP } from '../../report/format';
import { named, namedLevel } from '../../report/names';
import type { Chart } from '../../report/result';
import { formatCount } from '../../words';
import { type Fitted, type Group, roundTimes, survivalRow } from './fit';
import type { Options } from './options';

/** More bands than this hide each other. */
const MOST_BANDS = 4;
const MOST_TICKS = 12;
/** Censoring marks that are closer than the axis over this are drawn as one. */
const MARK_RESOLUTION = 150;
/** In pixels: from the axis to the heading of the numbers at risk, and from line to line. */
const [TABLE_TOP, LINE] = [48, 13];

function censoringMarks({ curve, rows }: Group, event: Uint8Array, gap: number): { x: number; y: number }[] {
  const censored = new Uint8Array(curve.times.length);
  for (let i = 0; i < rows.length; i++) censored[curve.last[i]] |= 1 - event[rows[i]];
  const marks: { x: number; y: number }[] = [];
  for (let k = 0, last = -Infinity; k < censored.length; k++)
    if (curve.times[k] - last >= gap && censored[k])
      marks.push({ x: (last = curve.times[k]), y: curve.survival[k] });
  return marks;
}

/** With late entry, nobody is at risk at the very moment of entering, so the count at the start is of those who enter then. */
function atRisk(group: Group, time: number, origin: number): number {
  const counted = survivalRow(group, time).atRisk as number;
  return time === origin && group.entries
    ? counted + group.entries.filter((at) => at === time).length
    : counted;
}

function riskTable(groups: Group[], names: string[], ticks: number[], origin: number, x: object): Layer[] {
  const counts = groups.map((group) => ticks.map((time) => formatCount(atRisk(group, time, origin))));
  const reach = 3 * Math.max(...counts.map(([first]) => first.length)) + 10;
  const line = (k: number, values: object[], mark: object, position: object): Layer => ({
    data: { values },
    mark: { type: 'text', baseline: 'top', dy: TABLE_TOP + LINE * k, ...mark },
    encoding: { x: position, y: { value: 'height' }, text: { field: 'label' } },
  });
  const beside = { align: 'right', dx: -reach, limit: 130 };
  return [
    line(
      0,
      [{ label: 'Number at risk' }],
      { align: 'left', dx: 10 - reach, fontWeight: 'bold' },
      { value: 0 },
    ),
    ...counts.flatMap((own, g) => [
      ...(groups.length > 1 ? [line(g + 1, [{ label: names[g] }], beside, { value: 0 })] : []),
      line(
        g + 1,
        own.map((label, k) => ({ x: ticks[k], label })),
        {},
        x,
      ),
    ]),
  ];
}

/** From the y axis to the last median, and down from each. */
function medianLines(medians: number[], origin: number, x: object, y: object): Layer[] {
  if (medians.length === 0) return [];
  const values = [
    { x: origin, x2: Math.max(...medians), y: 0.5, y2: 0.5 },
    ...medians.map((median) => ({ x: median, x2: median, y: 0.5, y2: 0 })),
  ];
  const encoding = { x, x2: { field: 'x2' }, y, y2: { field: 'y2' } };
  return [{ data: { values }, mark: { type: 'rule', style: 'reference', strokeDash: [1, 2] }, encoding }];
}

export function survivalFigure(
  { groups, start, sample, estimates, test, at }: Fitted,
  options: Options,
): Chart {
  const { by, level, figure = {} } = options;
  const shown = groups.slice(0, MOST_PANELS);
  // Where rows are spells of a subject, most of them end without anyone being lost.
  const spells = Boolean(sample.entry && sample.clusters);
  const { bands = shown.length <= MOST_BANDS, marks = !spells, cumulative = false } = figure;
  const names = shown.map(({ label }) => (label === undefined ? 'All' : namedLevel(by, label)));
  const up = (survival: number): number => (cumulative ? 1 - survival : survival);
  const starts = shown.map(({ entries }) => Math.max(start, entries?.[0] ?? start));
  const curves = shown
    .flatMap(({ curve, band }, g) => survivalRows(curve, names[g], bands ? band : undefined, starts[g]))
    .map((row) =>
      cumulative
        ? { ...row, y: up(row.y), ...(bands && { lower: up(row.upper ?? 0), upper: up(row.lower ?? 0) }) }
        : row,
    );
  const [origin, end] = [Math.min(...starts), extent(sample.time)[1]];
  const asked = options.at && at.length <= MOST_TICKS ? at : roundTimes(sample.time, origin);
  const later = [...new Set(asked)].filter((time) => time > origin && time <= end).sort((a, b) => a - b);
  // The start is a tick too, unless it is so close to the next that their numbers would collide.
  const ticks = [...(later[0] - origin < (end - origin) / 12 ? [] : [origin]), ...later];

  const title = cumulative ? 'Cumulative incidence' : 'Survival';
  const x = {
    ...quantitative('x', named(options.time)),
    scale: { domain: [origin, end], nice: false, zero: false },
    // Vega would thin the ticks to its own count, and leave numbers at risk with no time above them.
    axis: {
      values: ticks,
      tickCount: ticks.length,
      format: PLAIN_TICKS,
      labelFlush: false,
      labelOverlap: false,
      grid: false,
    },
  };
  const y = {
    ...quantitative('y', title),
    ...(!cumulative && { scale: { domain: [0, 1] } }),
    axis: { tickCount: 5, labelFlush: false },
  };
  const legend = named(by) || undefined;
  const lines = curveLayers(curves, { x: named(options.time), y: title, legend, position: { x, y } });
  const ticked = shown.flatMap((group, g) =>
    censoringMarks(group, sample.event, (end - origin) / MARK_RESOLUTION).map((mark) => ({
      series: names[g],
      x: mark.x,
      y: up(mark.y),
    })),
  );
  const markLayer: Layer = {
    data: { values: ticked },
    mark: { type: 'tick', orient: 'vertical', size: 5, thickness: 0.6, opacity: 1 },
    encoding: { x, y, color: curveChannels(curves, legend).color },
  };
  const medians = estimates.flatMap(({ quantile, group, estimate }) =>
    quantile === 0.5 && shown.some(({ label }) => label === group) ? (estimate ?? []) : [],
  );
  const pValue: Layer[] = test
    ? [
        {
          data: {
            values: [
              {
                label: `${sample.strata.labels.length > 1 ? 'Stratified log-rank' : 'Log-rank'} ${statedP(test.pValue)}`,
              },
            ],
          },
          mark: { type: 'text', align: 'left', dx: 6, dy: cumulative ? 10 : -10 },
          encoding: { x: { value: 0 }, y: { value: cumulative ? 0 : 'height' }, text: { field: 'label' } },
        },
      ]
    : [];
  const caption = [
    cumulative
      ? 'The share that has had the event: 1 less the Kaplan-Meier estimate.'
      : 'The share that has not yet had the event.',
    bands && `Shading gives the pointwise ${formatPercent(level)} interval.`,
    marks && ticked.length > 0 && 'Ticks mark censored rows.',
    figure.medians &&
      (medians.length > 0 ? 'Dotted lines mark the medians that are reached.' : 'No median is reached.'),
    figure.atRisk !== false && sample.weight && 'The numbers at risk count rows, without their weights.',
    shown.length < groups.length && `The first ${shown.length} of ${groups.length} groups are shown.`,
  ];
  return chart('survival', cumulative ? title : 'Survival curves', caption.filter(Boolean).join(' '), {
    data: { values: curves },
    height: 240,
    layer: [
      ...lines,
      ...(marks ? [markLayer] : []),
      ...(figure.medians ? medianLines(medians, origin, x, y) : []),
      ...(figure.pValue ? pValue : []),
      ...(figure.atRisk === false ? [] : riskTable(shown, names, ticks, origin, x)),
    ],
  });
}
