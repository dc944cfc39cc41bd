/** A model's own table: each estimate with its error, interval and p-value, and the counts below. */
import { formatCount } from '../words';
import { formatEnds, formatFixed, formatPercent } from './format';
import {
  absence,
  BASE,
  decimalsFor,
  describeErrors,
  type Line,
  linesOf,
  type ModelColumn,
  pValueOf,
  shownValues,
  termsOf,
} from './model-columns';
import type { Cell, DisplayTable, RowStyle } from './result';

export type StyledRow = [style: RowStyle, ...cells: Cell[]];

/** Short rows are filled with blanks. */
export function styledTable(about: Omit<DisplayTable, 'rows' | 'styles'>, rows: StyledRow[]): DisplayTable {
  return {
    ...about,
    rows: rows.map(([, ...cells]) => about.columns.map((_, k) => (k < cells.length ? cells[k] : ''))),
    styles: rows.map(([style]) => style),
  };
}

/** A row for each fact that any column has. */
export function summaryRows(
  columns: readonly ModelColumn[],
  factsOf: (column: ModelColumn) => [label: string, text: string][],
): StyledRow[] {
  const facts = columns.map((column) => new Map(factsOf(column)));
  const labels = new Set(facts.flatMap((own) => [...own.keys()]));
  return [...labels].map((label) => ['summary', label, ...facts.map((own) => own.get(label) ?? '')]);
}

export function countRows(columns: readonly ModelColumn[]): StyledRow[] {
  return [
    ...summaryRows(columns, ({ model }) =>
      model.counts.map(({ label, count }) => [label, formatCount(count)]),
    ),
    ...summaryRows(columns, ({ fit: { logLikelihood }, model }) =>
      logLikelihood === undefined
        ? []
        : [[model.ratios ? 'Log partial likelihood' : 'Log-likelihood', formatFixed(logLikelihood, 2)]],
    ),
  ];
}

function cellsOf(line: Line, column: ModelColumn): Cell[] {
  const row = line.term === undefined ? undefined : column.rows.get(line.term);
  if (!row) return line.isBaseOf(column) ? [BASE] : [];
  if (row.estimate === null) return [absence(row)];
  const number = (estimate: number | null | undefined, ratios: boolean): Cell =>
    typeof estimate === 'number' ? { estimate, stdError: null, decimals: decimalsFor(row, ratios) } : null;
  const { estimate, interval } = shownValues(row, column.ratios);
  const span = interval.every((end) => end === null)
    ? null
    : formatEnds(interval, decimalsFor(row, column.ratios)).join(' to ');
  const linear = [number(row.estimate, false), number(row.stdError, false)];
  const inference = [span, pValueOf(row, column.fit) ?? ''];
  return column.ratios ? [number(estimate, true), ...inference, ...linear] : [...linear, ...inference];
}

/** The fits that are not just there for comparison: one, or a section for each quantile. */
export function modelTable(all: readonly ModelColumn[], title: string, remark = ''): DisplayTable {
  const columns = all.filter(({ fit }) => !fit.secondary);
  const [{ model, ratios }] = columns;
  const inference = [`${formatPercent(model.level)} interval`, 'p-value'];
  const labels = ratios
    ? ['Hazard ratio', ...inference, 'Log ratio', 'Std. error']
    : ['Estimate', 'Std. error', ...inference];
  const sections = columns.flatMap((column): StyledRow[] => [
    ...(columns.length > 1 ? [['section', column.title] as StyledRow] : []),
    ...linesOf(termsOf([column]), [column]).map((line): StyledRow => [
      line.style,
      line.label,
      ...cellsOf(line, column),
    ]),
  ]);
  return styledTable(
    {
      id: 'model',
      title,
      caption: `${describeErrors(columns)} ${remark}`.trim(),
      columns: [
        { label: 'Term', format: 'text' },
        ...labels.map((label) => ({ label, format: label === 'p-value' ? 'p' : 'number' }) as const),
      ],
    },
    [...sections, ...countRows(columns.slice(0, 1))],
  );
}
