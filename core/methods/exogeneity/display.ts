import { RANK_GRID } from '../../estimators/survival/conditional-ranks';
import { kaplanMeier } from '../../estimators/survival/kaplan-meier';
import { decisionTable } from '../../model/duration-tests/adjusted-test';
import { survivalRows } from '../../model/durations/survival-curves';
import type { Display } from '../../model/method';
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
import { named, namedLevel } from '../../report/names';
import type { Chart, DisplayTable, TestRow } from '../../report/result';
import { groupColumn, table, testsTable } from '../../report/tables';
import type { Arrangement, CellRow } from './cells';
import type { Fit } from './fit';
import type { Options } from './options';
import { pickSpells, type Sample } from './sample';

function cellTable(cells: CellRow[], { within }: Sample, options: Options): DisplayTable {
  return table(
    'Cells',
    cells,
    [
      [within.map(named).join(', '), 'text', (cell) => cell.group],
      groupColumn(options.instrument, (cell) => cell.instrument),
      groupColumn(options.treatment, (cell) => cell.treatment),
      ['Rows', 'count', (cell) => cell.rows],
      ['With event', 'percent', (cell) => cell.eventRate],
      ['Censored', 'percent', (cell) => cell.censoringRate],
    ],
    "The paper's test assumes that follow-up does not depend on the instrument, given covariates and treatment. The adjusted test does not.",
  );
}

const remark = ({ x, w, z }: Sample): string =>
  Math.max(x.labels.length, w.labels.length, z.labels.length) > MOST_PANELS
    ? ` Only the first ${MOST_PANELS} levels are shown.`
    : '';

function contrastChart(
  sample: Sample,
  { groups, layout }: Arrangement,
  curves: Float64Array,
  { criticalValue }: TestRow,
  options: Options,
): Chart {
  const { x, w, time } = sample;
  const rows = groups.flatMap((group, g) =>
    group.x < MOST_PANELS && group.w < MOST_PANELS
      ? [...RANK_GRID.entries()]
          .filter(([k, rank]) => rank <= layout.highest && (groups.length <= 8 || k % 4 === 0))
          .map(([k, rank]) => ({
            panel: x.labels[group.x],
            series: namedLevel(options.instrument, w.labels[group.w]),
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
        legend: named(options.instrument),
        interpolate: 'linear',
      }),
      ...band,
    ]),
  );
}

function survivalChart(sample: Sample, { cells }: Arrangement, options: Options): Chart {
  const { x, z } = sample;
  const rows = cells
    .filter((cell) => cell.x < MOST_PANELS && cell.z < MOST_PANELS)
    .flatMap((cell) =>
      survivalRows(
        kaplanMeier(pickSpells(sample, cell.rows)),
        namedLevel(options.treatment, z.labels[cell.z]),
      ).map((row) => ({ ...row, panel: x.labels[cell.x] })),
    );
  return chart(
    'survival',
    'Survival by treatment',
    `Kaplan-Meier curves. Their difference holds the treatment's effect, and any selection into it.${remark(sample)}`,
    panels(
      rows,
      curveLayers(rows, { x: named(options.time), y: 'Survival', legend: named(options.treatment) }),
    ),
  );
}

function timesChart({ time, event }: Sample, options: Options): Chart {
  const { bins, binOf } = histogram(time, 30);
  const censored = new Int32Array(bins.length);
  time.forEach((value, i) => (censored[binOf(value)] += 1 - event[i]));
  const { mark, encoding } = barLayer(named(options.time), 'Rows');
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

export function display(fit: Fit, options: Options): Display {
  const { sample, arrangement, paper, decision, ratios, logRanks, cells } = fit;
  const [, kolmogorovSmirnov] = paper?.judged.tests ?? [];
  const tables = [
    decisionTable(decision),
    table(
      `Hazard by ${named(options.instrument)}, with ${named(options.treatment)} held fixed`,
      ratios,
      [
        ['Level', 'text', (row) => named(row.term)],
        ['Hazard ratio', 'number', (row) => row.estimate],
        ['Lower', 'number', (row) => row.lower],
        ['Upper', 'number', (row) => row.upper],
      ],
      `Against ${named(`${options.instrument}=${sample.w.labels[0]}`)}, among rows with the same treatment and covariates. If the treatment is exogenous and the instrument valid, every ratio is 1.`,
    ),
    cellTable(cells, sample, options),
    testsTable(
      logRanks.map((test) => ({ ...test, group: undefined })),
      `Does survival differ by ${named(options.treatment)}?`,
      'These describe associations. Selection that is too mild for the tests above to find can make them significant.',
    ),
  ];
  const contrast = paper
    ? [contrastChart(sample, arrangement, paper.curves, kolmogorovSmirnov, options)]
    : [];
  const survival = survivalChart(sample, arrangement, options);
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      ...(decision.byPaper ? [...contrast, survival] : [survival, ...contrast]),
      ...(paper?.judged.charts() ?? []),
      timesChart(sample, options),
    ],
  };
}
