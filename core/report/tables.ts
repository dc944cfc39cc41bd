/** Tables that several methods show. */
import { named, namedLevel } from './names';
import type { Cell, CellFormat, DisplayTable, TestRow } from './result';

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

/** A column of terms or of columns' names, which are shown by their labels. */
export function nameColumn<Row>(label: string, name: (row: Row) => string | undefined): ColumnSpec<Row> {
  return [label, 'text', (row) => named(name(row)) || undefined];
}

/** A column of the levels of `by`, under its name. */
export function groupColumn<Row>(
  by: string | undefined,
  level: (row: Row) => string | undefined,
): ColumnSpec<Row> {
  const value = (own?: string): string | undefined => (own === undefined ? own : namedLevel(by, own));
  return [named(by), 'text', (row) => value(level(row))];
}

/** A test of one regressor has its name after a colon. */
export function testLabel({ label, term }: TestRow): string {
  return typeof term === 'string' && label.endsWith(`: ${term}`)
    ? label.slice(0, -term.length) + named(term)
    : label;
}

export function testsTable(tests: readonly TestRow[], title = 'Tests', caption?: string): DisplayTable {
  const resampled = tests.some((test) => test.replications !== undefined);
  return table(
    title,
    tests,
    [
      ['Test', 'text', testLabel],
      ['Group', 'text', (test) => test.group],
      ['Statistic', 'number', (test) => test.statistic],
      ['df', 'count', (test) => test.df],
      ['p-value', 'p', (test) => test.pValue],
      ['Sim. error', 'p', (test) => test.simulationError],
      ['Critical value', 'number', (test) => test.criticalValue],
      ['Draws', 'count', (test) => test.replications],
    ],
    caption ??
      (resampled
        ? 'The simulation error is the standard error of a bootstrap p-value. More replications make it smaller.'
        : undefined),
  );
}
