import { assumptionsOf, describeModel } from '../../model/regression/description';
import type { Display } from '../../model/method';
import { normalFits } from '../../model/limited/normal-fit';
import { coefficientChart } from '../../report/coefficient-chart';
import { columnsOf } from '../../report/model-columns';
import { modelTable } from '../../report/model-table';
import { named } from '../../report/names';
import type { Cell, DisplayTable, EstimateRow } from '../../report/result';
import { sideBySide } from '../../report/side-by-side';
import { nameColumn, table, testsTable } from '../../report/tables';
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
      nameColumn('Variable', (row) => row.term),
      ['Change', 'text', (row) => String(row.change)],
      ['On the recorded mean', 'number', cell],
      ['On the chance of being uncensored', 'number', (row) => cell(onChance.get(row.term))],
    ],
    'Each runs through every term that holds the variable, and is averaged over the rows. Standard errors, in brackets, are by the delta method.',
  );
}

export function display(
  { regression, normal, coefficients, effects, tests, assumptions }: TobitFit,
  options: Options,
): Display {
  const { outcome, cluster, weight, vcov } = options;
  const { frame, design, rows, sample } = regression;
  const [main, leastSquares] = normalFits(
    regression,
    Boolean(cluster || weight || vcov === 'robust'),
    normal.logLikelihood,
  );
  const fits = [{ ...main, assumptions: assumptionsOf(assumptions.map(({ test }) => test)) }, leastSquares];
  const model = describeModel({ frame, terms: design.terms, rows, outcome, fits }, options);
  const columns = columnsOf(model, coefficients);
  return {
    model,
    tables: [
      modelTable(
        columns,
        `${main.label} estimates`,
        `Coefficients are effects on ${named(outcome)} before ${sample.truncated ? 'truncation' : 'censoring'}.`,
      ),
      effectsTable(effects),
      testsTable(tests),
      sideBySide(columns, {
        id: 'estimators',
        title: 'The estimators side by side',
        remark: 'Least squares ignores the limit, and is there for comparison.',
      }),
    ].filter(({ rows }) => rows.length > 0),
    charts: coefficientChart(columns),
  };
}
