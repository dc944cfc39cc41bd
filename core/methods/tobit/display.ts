import type { Report } from '../../model/method';
import { ESTIMATOR_LABELS } from '../../model/normal-fit';
import { coefficientsChart } from '../../report/charts';
import type { Cell, DisplayTable, EstimateRow } from '../../report/result';
import { coefficientsTable, table, testsTable } from '../../report/tables';
import { EFFECTS } from './effects';
import type { TobitFit } from './fit';
import type { Options } from './options';

function effectsTable(effects: EstimateRow[]): DisplayTable {
  const [onMean, onChance] = EFFECTS.map(
    (name) => new Map(effects.filter(({ estimator }) => estimator === name).map((row) => [row.term, row])),
  );
  const cell = (row?: EstimateRow): Cell | undefined =>
    row && { estimate: row.estimate, stdError: row.stdError ?? null };
  return table(
    'Average marginal effects',
    [...onMean.values()],
    [
      ['Variable', 'text', (row) => row.term],
      ['Change', 'text', (row) => String(row.change)],
      ['On the recorded mean', 'number', cell],
      ['On the chance of being uncensored', 'number', (row) => cell(onChance.get(row.term))],
    ],
    'Each runs through every term that holds the variable, and is averaged over the rows. Standard errors, in brackets, are by the delta method.',
  );
}

export function display(
  { regression, coefficients, effects, tests }: TobitFit,
  { cluster, weight, vcov }: Options,
): ReturnType<Report['display']> {
  const kind = cluster
    ? `clustered by ${cluster}`
    : vcov === 'robust' || weight
      ? 'robust'
      : 'from the observed information';
  return {
    tables: [
      coefficientsTable(
        coefficients,
        ESTIMATOR_LABELS,
        `They are ${kind}. Coefficients are effects before ${regression.sample.truncated ? 'truncation' : 'censoring'}. Least squares ignores the limit, and is there for comparison.`,
      ),
      effectsTable(effects),
      testsTable(tests),
    ].filter(({ rows }) => rows.length > 0),
    charts: [coefficientsChart(coefficients, ESTIMATOR_LABELS)],
  };
}
