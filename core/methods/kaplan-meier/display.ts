import type { Report } from '../../model/method';
import { survivalRows } from '../../model/survival-curves';
import { sum } from '../../numeric/vector';
import { chart, curveLayers, MOST_PANELS, panels } from '../../report/charts';
import { formatInterval, formatNumber, formatPercent } from '../../report/format';
import type { Chart, DisplayTable, EstimateRow } from '../../report/result';
import { table, testsTable } from '../../report/tables';
import { reached } from './findings';
import type { Fitted } from './fit';
import type { Options } from './options';

function curvesChart({ groups, start }: Fitted, options: Options): Chart {
  const shown = groups.slice(0, MOST_PANELS);
  const banded = shown.length <= 4;
  const curves = shown.flatMap(({ label, curve, band, entries }) =>
    survivalRows(curve, label ?? 'All', banded ? band : undefined, Math.max(start, entries?.[0] ?? start)),
  );
  const caption = [
    'The share that has not yet had the event.',
    banded && `Shading gives the pointwise ${formatPercent(options.level)} interval.`,
    shown.length < groups.length && `The first ${shown.length} of ${groups.length} groups are shown.`,
  ];
  return chart(
    'survival',
    'Survival curves',
    caption.filter(Boolean).join(' '),
    panels(curves, curveLayers(curves, { x: options.time, y: 'Survival', legend: options.by })),
  );
}

const span = (row: EstimateRow | undefined): string | null | undefined =>
  row && (row.lower === null ? null : formatInterval(row.lower, row.upper));

function meansTable({ estimates, start, horizon }: Fitted, { by, level }: Options): DisplayTable {
  const interval = `${formatPercent(level)} interval`;
  const [means, differences] = ['restricted-mean', 'restricted-mean-difference'].map((name) =>
    estimates.filter(({ estimator }) => estimator === name),
  );
  return table(
    `Restricted means, to ${formatNumber(horizon)}`,
    means.map((mean, g) => ({ mean, difference: differences[g - 1] as EstimateRow | undefined })),
    [
      [by ?? '', 'text', ({ mean }) => mean.group],
      ['Mean', 'number', ({ mean }) => mean.estimate],
      ['Std. error', 'number', ({ mean }) => mean.stdError],
      [interval, 'number', ({ mean }) => span(mean)],
      ['Less the first', 'number', ({ difference }) => difference?.estimate],
      [`Its ${interval}`, 'number', ({ difference }) => span(difference)],
    ],
    `The mean time without the event from ${formatNumber(start)} to ${formatNumber(horizon)}: the area under the curve. It does not need proportional hazards.`,
  );
}

export function display(fitted: Fitted, options: Options): ReturnType<Report['display']> {
  const { groups, estimates, test } = fitted;
  const interval = `${formatPercent(options.level)} interval`;
  const errors = groups[0].units ? 'Robust errors (the infinitesimal jackknife)' : "Greenwood's errors";
  const quartiles = estimates.filter(({ estimator }) => estimator === 'quantile');
  const quartile = (group: string | undefined, quantile: number): EstimateRow | undefined =>
    quartiles.find((row) => row.group === group && row.quantile === quantile);
  return {
    tables: [
      ...(test ? [testsTable([test])] : []),
      table('Median and quartiles', groups, [
        [options.by ?? '', 'text', ({ label }) => label],
        ['Rows', 'count', ({ rows }) => rows.length],
        ['Events', 'count', ({ curve }) => sum(curve.events)],
        ['25%', 'number', ({ label }) => reached(quartile(label, 0.25)?.estimate)],
        ['Median', 'number', ({ label }) => reached(quartile(label, 0.5)?.estimate)],
        [
          interval,
          'number',
          ({ label }) => `${reached(quartile(label, 0.5)?.lower)} to ${reached(quartile(label, 0.5)?.upper)}`,
        ],
        ['75%', 'number', ({ label }) => reached(quartile(label, 0.75)?.estimate)],
      ]),
      table(
        'Survival',
        estimates.filter(({ estimator }) => estimator === 'survival'),
        [
          [options.by ?? '', 'text', (row) => row.group],
          ['Time', 'number', (row) => String(row.time)],
          ['At risk', 'count', (row) => row.atRisk as number],
          ['Survival', 'number', (row) => row.estimate],
          ['Std. error', 'number', (row) => row.stdError],
          [interval, 'number', span],
        ],
        `${errors}, with limits on the log scale.`,
      ),
      meansTable(fitted, options),
    ],
    charts: [curvesChart(fitted, options)],
  };
}
