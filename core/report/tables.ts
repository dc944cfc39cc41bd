/** Tables that several methods show. */
import type { Cell, CellFormat, DisplayTable, EstimateRow, TestRow } from './result';

export type ColumnSpec<Row> = [label: string, format: CellFormat, value: (row: Row) => Cell | undefined];

/** A column that is undefined in every row is left out. */
export function table<Row>(
  title: string,
  rows: readonly Row[],
  columns: ColumnSpec<Row>[],
  caption?: string,
): DisplayTable {
  const shown = columns.filter(([, , value]) => rows.some((row) => value(row) !== undefined));
  return {
    title,
    caption,
    columns: shown.map(([label, format]) => ({ label, format })),
    rows: rows.map((row) => shown.map(([, , value]) => value(row) ?? null)),
  };
}

export function testsTable(tests: readonly TestRow[], title = 'Tests'): DisplayTable {
  const resampled = tests.some((test) => test.replications !== undefined);
  return table(
    title,
    tests,
    [
      ['Test', 'text', (test) => test.label],
      ['Group', 'text', (test) => test.group],
      ['Statistic', 'number', (test) => test.statistic],
      ['df', 'count', (test) => test.df],
      ['p-value', 'p', (test) => test.pValue],
      ['Sim. error', 'p', (test) => test.simulationError],
      ['Critical value', 'number', (test) => test.criticalValue],
      ['Draws', 'count', (test) => test.replications],
    ],
    resampled
      ? 'The simulation error is the standard error of a bootstrap p-value. More replications make it smaller.'
      : undefined,
  );
}

/** Estimators side by side, in the order of `labels`, with standard errors in brackets. */
export function coefficientsTable(
  estimates: readonly EstimateRow[],
  labels: Record<string, string>,
  caption = '',
): DisplayTable {
  const cells = new Map(estimates.map((row) => [`${row.estimator} ${row.term}`, row]));
  const terms = [...new Set(estimates.map(({ term }) => term ?? ''))];
  const columns = Object.entries(labels).map(([estimator, label]): ColumnSpec<string> => [
    label,
    'number',
    (term) => {
      const row = cells.get(`${estimator} ${term}`);
      return row && { estimate: row.estimate, stdError: row.stdError ?? null };
    },
  ]);
  return table(
    'Estimates',
    terms,
    [['Term', 'text', (term) => term], ...columns],
    `Standard errors in brackets. ${caption}`.trim(),
  );
}
