import { ARM_ESTIMATORS } from '../../model/durations/compliers';
import type { Display } from '../../model/method';
import { estimatorName } from '../../model/regression/estimator-names';
import { chart, curveLayers, type CurveRow, panels, referenceLine } from '../../report/charts';
import { formatNumber, formatPercent } from '../../report/format';
import { named, namedLevel } from '../../report/names';
import type { Chart, DisplayTable, EstimateRow } from '../../report/result';
import { groupColumn, table, testsTable } from '../../report/tables';
import type { Fit } from './fit';
import type { Options } from './options';

function effectsTable(title: string, rows: EstimateRow[], { time }: Options, caption: string): DisplayTable {
  return table(
    title,
    rows,
    [
      ['Comparison', 'text', (row) => estimatorName(row.estimator)],
      [named(time), 'number', (row) => row.time],
      ['Difference', 'number', ({ estimate, stdError = null }) => ({ estimate, stdError })],
      ['Lower', 'number', (row) => row.lower ?? '-∞'],
      ['Upper', 'number', (row) => row.upper ?? '∞'],
      [
        'Ruled out',
        'text',
        ({ excluded }) => (excluded as number[] | undefined)?.map((end) => formatNumber(end)).join(' to '),
      ],
    ],
    caption,
  );
}

function groupsTable({ sample: { layout, instrument, treatment } }: Fit, options: Options): DisplayTable {
  const { starts, event } = layout;
  const groups = [0, 1, 2, 3].map((arm) => ({ arm, rows: 0, events: 0 }));
  for (let part = 0; part + 1 < starts.length; part++) {
    groups[part & 3].rows += starts[part + 1] - starts[part];
    for (let i = starts[part]; i < starts[part + 1]; i++) groups[part & 3].events += event[i];
  }
  return table('Groups', groups, [
    groupColumn(options.instrument, ({ arm }) => instrument.labels[arm >> 1]),
    groupColumn(options.treatment, ({ arm }) => treatment.labels[arm & 1]),
    ['Rows', 'count', ({ rows }) => rows],
    ['Events', 'count', ({ events }) => events],
  ]);
}

function curvesChart({ sample, resampled: { observed }, charted }: Fit, options: Options): Chart {
  const rows = (['untreated', 'treated'] as const).flatMap((curve, level) =>
    charted.map(({ time, k }) => ({
      series: namedLevel(options.treatment, sample.treatment.labels[level]),
      x: time,
      y: observed[curve][k] / observed.share,
    })),
  );
  return chart(
    'compliers',
    'Survival of the compliers',
    'With the treatment and without it. Each curve is a difference of others, so chance can make it wobble. A clear rise speaks against the instrument.',
    panels(
      rows,
      curveLayers(rows, { x: named(options.time), y: 'Survival', legend: named(options.treatment) }),
    ),
  );
}

function differenceChart(
  { resampled, charted }: Fit,
  estimator: 'complier' | 'by-instrument',
  options: Options,
): Chart {
  const rows = charted.map(({ time, k }): CurveRow => {
    const { estimate, lower, upper } = ARM_ESTIMATORS[estimator](resampled, k);
    return { series: 'Difference', x: time, y: estimate ?? 0, lower, upper };
  });
  const band = `with a pointwise ${formatPercent(options.level)} band`;
  const [title, caption] =
    estimator === 'complier'
      ? [
          "The effect on the compliers' survival",
          `Treated minus untreated, ${band}. Above zero, the treatment delays the event.`,
        ]
      : [
          'The effect of the instrument on survival',
          `Offered minus not, ${band}. The band for the compliers has no bounds, and is not drawn.`,
        ];
  return chart(
    'difference',
    title,
    caption,
    panels(rows, [
      ...curveLayers(rows, { x: named(options.time), y: 'Difference in survival' }),
      referenceLine('y', 0),
    ]),
  );
}

export function display(fit: Fit, options: Options): Display {
  const { estimates, sample, rise } = fit;
  const bounded = estimates.every(({ lower }) => lower !== null);
  const rowsOf = (name: string): EstimateRow[] => estimates.filter(({ term }) => term === name);
  const caption = `Treated or offered minus not, with bootstrap standard errors in brackets and ${formatPercent(options.level)} limits. Those for the compliers and the gap are Fieller's, which hold with a weak instrument.`;
  const tables = [
    effectsTable(
      `Mean ${named(options.time)} up to ${formatNumber(sample.horizon)}`,
      rowsOf('restricted-mean'),
      options,
      caption,
    ),
    effectsTable(
      'Survival',
      rowsOf('survival'),
      options,
      'The same differences, in the share that has not yet had the event.',
    ),
    groupsTable(fit, options),
    testsTable(
      rise ? [rise.test] : [],
      'A check of the instrument',
      'The largest rise of either curve, in standard errors. Passing it does not show that the instrument is valid.',
    ),
  ];
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: bounded
      ? [curvesChart(fit, options), differenceChart(fit, 'complier', options)]
      : [differenceChart(fit, 'by-instrument', options)],
  };
}
