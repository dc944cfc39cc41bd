/** Several fits in one table, with a column for each. */
import { formatP, formatPercent } from './format';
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
import { countRows, type StyledRow, styledTable, summaryRows } from './model-table';
import { named } from './names';
import type { Cell, DisplayTable, ModelTerm } from './result';

interface SideBySide {
  id: string;
  title: string;
  remark?: string;
  /** By default all. */
  terms?: ModelTerm[];
  /** What stands under each estimate. */
  show?: 'errors' | 'intervals';
  /** An estimate gets a star for each of these that its p-value is below. */
  stars?: number[];
  decimals?: number;
  /** Lists each column's tests of its assumptions. */
  assumptions?: boolean;
}

function estimatesRow(line: Line, columns: readonly ModelColumn[], options: SideBySide): StyledRow {
  const rows = columns.map((column) => (line.term === undefined ? undefined : column.rows.get(line.term)));
  // Columns that show the same kind of number share their decimals, which the first that has the term sets.
  const decimalsOf = ({ ratios, model }: ModelColumn): number | undefined => {
    const wanted = rows.flatMap((row, k) =>
      row && columns[k].ratios === ratios && columns[k].model.outcome === model.outcome
        ? (decimalsFor(row, ratios) ?? [])
        : [],
    );
    return options.decimals ?? (wanted.length > 0 ? Math.max(wanted[0], Math.max(...wanted) - 1) : undefined);
  };
  const cells = columns.map((column, k): Cell => {
    const row = rows[k];
    if (!row) return line.isBaseOf(column) ? BASE : '';
    if (row.estimate === null) return absence(row);
    const { estimate, stdError, interval } = shownValues(row, column.ratios);
    const p = pValueOf(row, column.fit) ?? 1;
    return {
      estimate,
      stdError,
      interval: options.show === 'intervals' && stdError !== null ? interval : undefined,
      decimals: decimalsOf(column),
      stars: options.stars?.filter((threshold) => p < threshold).length || undefined,
    };
  });
  return [line.style, line.label, ...cells];
}

/** A fact gets a row only where the columns differ in it, and their titles do not already say it. */
function differences(columns: readonly ModelColumn[], { show }: SideBySide): StyledRow[] {
  const rows = summaryRows(columns, ({ fit, model, ratios }) => [
    ['Outcome', named(model.outcome)],
    ['Estimator', fit.name ?? fit.label],
    ['Shown as', ratios ? 'Hazard ratio' : model.ratios ? 'Log hazard ratio' : 'Coefficient'],
    ['Confidence level', show === 'intervals' ? formatPercent(model.level) : ''],
  ]);
  return rows.filter(
    ([, , ...cells]) =>
      new Set(cells).size > 1 && !cells.every((cell, k) => columns[k].title.includes(cell as string)),
  );
}

function assumptionRows(columns: readonly ModelColumn[]): StyledRow[] {
  const rows = summaryRows(columns, ({ fit }) =>
    (fit.assumptions ?? []).map(({ label, pValue, inconclusive }) => [
      label,
      pValue === null ? '–' : formatP(pValue) + (inconclusive ? '†' : ''),
    ]),
  );
  return rows.length > 0 ? [['section', 'Tests of assumptions (p-values)'], ...rows] : [];
}

function captionOf(
  columns: readonly ModelColumn[],
  { show, stars, assumptions, remark }: SideBySide,
): string {
  const levels = new Set(columns.map(({ model }) => formatPercent(model.level)));
  const kinds = new Set(
    columns.map(({ ratios, model }) =>
      ratios ? 'Hazard ratios' : model.ratios ? 'Log hazard ratios' : 'Coefficients',
    ),
  );
  const below =
    show === 'intervals'
      ? `${levels.size > 1 ? '' : `${[...levels][0]} `}confidence intervals`
      : 'standard errors';
  const sentences = [
    `${kinds.size > 1 ? 'Estimates' : [...kinds][0]}, with ${below} in brackets.`,
    describeErrors(columns),
    show !== 'intervals' && kinds.has('Hazard ratios') && "A ratio's error is by the delta method.",
    stars &&
      `${stars.map((threshold, k) => `${'*'.repeat(k + 1)}\u00a0p\u00a0<\u00a0${threshold}`).join(', ')}.`,
    assumptions &&
      columns.some(({ fit }) => fit.assumptions?.some(({ inconclusive }) => inconclusive)) &&
      '† The data are too thin for this test to settle anything.',
    remark,
  ];
  return sentences.filter(Boolean).join(' ');
}

export function sideBySide(columns: readonly ModelColumn[], options: SideBySide): DisplayTable {
  const { id, title, terms = termsOf(columns), assumptions } = options;
  return styledTable(
    {
      id,
      title,
      caption: captionOf(columns, options),
      columns: [
        { label: 'Term', format: 'text' },
        ...columns.map(({ title: label }) => ({ label, format: 'number' }) as const),
      ],
    },
    [
      ...linesOf(terms, columns).map((line) => estimatesRow(line, columns, options)),
      ...differences(columns, options),
      ...countRows(columns),
      ...(assumptions ? assumptionRows(columns) : []),
    ],
  );
}
