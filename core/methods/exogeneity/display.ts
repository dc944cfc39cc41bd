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
import { table, testsTable } from '../../report/tables';
import type { CellRow, Fit } from './fit';
import type { Options } from './options';
import type { Sample } from './sample';

function cellTable(cells: CellRow[], options: Options): DisplayTable {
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

function contrastChart(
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

function survivalChart(sample: Sample, options: Options): Chart {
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

function timesChart({ time, event }: Sample, options: Options): Chart {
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

export function display(
  { sample, curves, judged, logRanks, cells }: Fit,
  options: Options,
): { tables: DisplayTable[]; charts: Chart[] } {
  const { tests, conclusion, charts } = judged;
  const reading = {
    rejected: 'Exogeneity is rejected, so these describe associations, not effects.',
    'not-rejected': `Exogeneity is not rejected, so ${options.covariates.length > 0 ? 'the tests within covariates' : 'this'} may be read causally, if the instrument is valid and censoring independent.`,
    inconclusive: 'Whether these can be read causally is open.',
  }[conclusion];
  return {
    tables: [
      testsTable(tests),
      cellTable(cells, options),
      ...(logRanks.length > 0
        ? [
            {
              ...testsTable(
                logRanks.map((test) => ({ ...test, group: undefined })),
                `Does survival differ by ${options.treatment}?`,
              ),
              caption: reading,
            },
          ]
        : []),
    ],
    charts: [
      contrastChart(sample, curves, tests[1], options),
      survivalChart(sample, options),
      ...charts(),
      timesChart(sample, options),
    ],
  };
}
