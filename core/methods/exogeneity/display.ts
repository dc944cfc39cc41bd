import { RANK_GRID } from '../../estimators/survival/conditional-ranks';
import { kaplanMeier } from '../../estimators/survival/kaplan-meier';
import { survivalRows } from '../../model/survival-curves';
import { gather } from '../../numeric/vector';
import {
  barLayer,
  chart,
  curveLayers,
  histogram,
  MOST_PANELS,
  panels,
  referenceLine,
  tip,
} from '../../report/charts';
import type { Chart, DisplayTable, TestRow } from '../../report/result';
import { table } from '../../report/tables';
import type { Options } from './options';
import type { Sample } from './sample';

export interface CellRow {
  group?: string;
  instrument: string;
  treatment: string;
  rows: number;
  events: number;
  eventRate: number | null;
  censoringRate: number | null;
}

/** Every combination, the empty ones too, unless there are too many to read. */
export function cellRows({ x, w, z, parts }: Sample, { covariates }: Options): CellRow[] {
  const key = (part: { x: number; w: number; z: number }): number =>
    (part.x * w.labels.length + part.w) * z.labels.length + part.z;
  const present = new Map(parts.map((part) => [key(part), part]));
  const total = x.labels.length * w.labels.length * z.labels.length;
  const keys =
    total <= 200 ? Array.from({ length: total }, (_, k) => k) : [...present.keys()].sort((a, b) => a - b);
  return keys.map((k) => {
    const { rows = 0, events = 0 } = present.get(k) ?? {};
    const group = Math.floor(k / z.labels.length);
    return {
      group: covariates.length > 0 ? x.levels[Math.floor(group / w.labels.length)] : undefined,
      instrument: w.labels[group % w.labels.length],
      treatment: z.labels[k % z.labels.length],
      rows,
      events,
      eventRate: rows > 0 ? events / rows : null,
      censoringRate: rows > 0 ? 1 - events / rows : null,
    };
  });
}

export function cellTable(cells: CellRow[], options: Options): DisplayTable {
  return table(
    'Cells',
    cells,
    [
      [options.covariates.join(', '), 'text', (cell) => cell.group],
      [options.instrument, 'text', (cell) => cell.instrument],
      [options.treatment, 'text', (cell) => cell.treatment],
      ['Rows', 'count', (cell) => cell.rows],
      ['With event', 'percent', (cell) => cell.eventRate],
      ['Censored', 'percent', (cell) => cell.censoringRate],
    ],
    'The test assumes that censoring does not depend on the instrument, given covariates and treatment. Censoring rates that differ much by instrument alone are a warning sign.',
  );
}

const remark = ({ x, w, z }: Sample): string =>
  Math.max(x.labels.length, w.labels.length, z.labels.length) > MOST_PANELS
    ? ` Only the first ${MOST_PANELS} levels are shown.`
    : '';

export function contrastChart(
  sample: Sample,
  curves: Float64Array,
  { criticalValue }: TestRow,
  options: Options,
): Chart {
  const { x, w, groups, layout, time } = sample;
  const rows = groups.flatMap((group, g) =>
    group.x < MOST_PANELS && group.w < MOST_PANELS
      ? [...RANK_GRID.entries()]
          .filter(([k, rank]) => rank <= layout.highest && (groups.length <= 8 || k % 4 === 0))
          .map(([k, rank]) => ({
            panel: x.labels[group.x],
            series: w.labels[group.w],
            x: rank,
            y: curves[g * RANK_GRID.length + k],
          }))
      : [],
  );
  const band =
    typeof criticalValue === 'number'
      ? [1, -1].map((sign) => referenceLine('y', (sign * criticalValue) / Math.sqrt(time.length)))
      : [];
  return chart(
    'contrast',
    'Do the ranks depend on the instrument?',
    `If the treatment is exogenous, every curve stays near zero. The Kolmogorov–Smirnov test rejects when one crosses a dashed line.${remark(sample)}`,
    panels(rows, [
      ...curveLayers(rows, {
        x: 'Rank of the duration',
        y: 'Departure D',
        legend: options.instrument,
        interpolate: 'linear',
      }),
      ...band,
    ]),
  );
}

export function survivalChart(sample: Sample, options: Options): Chart {
  const { x, z, cells, time, event } = sample;
  const rows = cells
    .filter((cell) => cell.x < MOST_PANELS && cell.z < MOST_PANELS)
    .flatMap((cell) =>
      survivalRows(
        kaplanMeier({ time: gather(time, cell.rows), event: gather(event, cell.rows) }),
        z.labels[cell.z],
      ).map((row) => ({ ...row, panel: x.labels[cell.x] })),
    );
  return chart(
    'survival',
    'Survival by treatment',
    `The gap between these Kaplan-Meier curves is the treatment's effect only if it is exogenous.${remark(sample)}`,
    panels(rows, curveLayers(rows, { x: options.time, y: 'Survival', legend: options.treatment })),
  );
}

export function timesChart({ time, event }: Sample, options: Options): Chart {
  const { bins, binOf } = histogram(time, 30);
  const censored = new Int32Array(bins.length);
  time.forEach((value, i) => (censored[binOf(value)] += 1 - event[i]));
  const { mark, encoding } = barLayer(options.time, 'Rows');
  return chart('times', 'Observed times', 'Each bar is shaded by the share of its rows that are censored.', {
    height: 180,
    data: {
      values: bins.flatMap((bin, k) =>
        bin.count > 0 ? [{ ...bin, censored: censored[k] / bin.count }] : [],
      ),
    },
    mark,
    encoding: {
      ...encoding,
      color: {
        field: 'censored',
        type: 'quantitative',
        title: 'Censored',
        scale: { domain: [0, 1] },
        legend: { format: '%' },
      },
      tooltip: [
        tip('from', 'From'),
        tip('to', 'To'),
        tip('count', 'Rows'),
        { ...tip('censored', 'Censored'), format: '.1%' },
      ],
    },
  });
}
