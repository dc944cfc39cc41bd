import type { Report } from '../../model/method';
import { sum } from '../../numeric/vector';
import { formatInterval, formatNumber, formatPercent } from '../../report/format';
import type { DisplayTable, EstimateRow } from '../../report/result';
import { groupColumn, table, testsTable } from '../../report/tables';
import { survivalFigure } from './figure';
import { reached } from './findings';
import type { Fitted } from './fit';
import type { Options } from './options';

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
      groupColumn(by, ({ mean }) => mean.group),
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
        groupColumn(options.by, ({ label }) => label),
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
          groupColumn(options.by, (row) => row.group),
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
    charts: [survivalFigure(fitted, options)],
  };
}
