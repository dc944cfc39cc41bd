/** One fit of a model, with its rows of estimates: what tables and plots of coefficients are made from. */
import { chiSquareTail, fTail } from '../numeric/distributions';
import { listed } from '../words';
import { named, namedLevel } from './names';
import type { EstimateRow, ModelDescription, ModelFit, ModelTerm, RowStyle } from './result';

export interface ModelColumn {
  title: string;
  model: ModelDescription;
  fit: ModelFit;
  /** By term. */
  rows: Map<string, EstimateRow>;
  /** Estimates are shown as their exponentials. */
  ratios: boolean;
}

export function columnsOf(model: ModelDescription, estimates: readonly EstimateRow[]): ModelColumn[] {
  return model.fits.map((fit) => {
    const own = estimates.filter(
      ({ estimator, quantile, tau }) =>
        estimator === fit.estimator && quantile === fit.quantile && tau === fit.tau,
    );
    const rows = new Map(own.map((row) => [row.term ?? '', row]));
    const part = fit.rows !== undefined &&
      fit.rows !== model.counts[0]?.count && { sample: `${model.sample} ${fit.rows}` };
    const counts = fit.rows === undefined ? model.counts : [{ label: 'Rows', count: fit.rows }];
    return {
      title: fit.label,
      model: { ...model, ...part, counts },
      fit,
      rows,
      ratios: Boolean(model.ratios),
    };
  });
}

export const SIGMA = '(sigma)';

/** The intercept and the scale of the errors are no effects. */
export const isAncillary = (term: string): boolean => term === SIGMA || term.endsWith('(Intercept)');

/** Of the hypothesis that the coefficient is zero, which a scale cannot be. */
export function pValueOf({ term, estimate, stdError }: EstimateRow, { df }: ModelFit): number | null {
  if (term === SIGMA || estimate === null || !stdError) return null;
  const square = (estimate / stdError) ** 2;
  return df === undefined ? chiSquareTail(square, 1) : fTail(square, 1, df);
}

/** Every term of any column, once. A factor's levels stand together, and the intercept and σ come last. */
export function termsOf(columns: readonly ModelColumn[]): ModelTerm[] {
  const groups = new Map<string, Map<string, ModelTerm>>();
  for (const { model, rows } of columns) {
    const described = new Map(model.terms.map((term) => [term.name, term]));
    for (const name of rows.keys()) {
      const term = described.get(name) ?? { name, source: name };
      const key = JSON.stringify([term.factor, term.factor ?? name]);
      const group = groups.get(key) ?? new Map<string, ModelTerm>();
      groups.set(key, group.set(name, group.get(name) ?? term));
    }
  }
  const rank = ({ name }: ModelTerm): number => ['(Intercept)', SIGMA].indexOf(name);
  return [...groups.values()].flatMap((group) => [...group.values()]).sort((a, b) => rank(a) - rank(b));
}

/** A row of a table of coefficients. A factor's heading has no term. */
export interface Line {
  label: string;
  style: RowStyle;
  term?: string;
  isBaseOf(column: ModelColumn): boolean;
}

const basesOf = ({ model }: ModelColumn, factor: string): string[] =>
  model.terms.flatMap((term) => (term.factor === factor ? (term.base ?? []) : []));

/** Each factor gets a heading, and a line for any base level that has no term. */
export function linesOf(terms: readonly ModelTerm[], columns: readonly ModelColumn[]): Line[] {
  const never = (): boolean => false;
  return terms.flatMap(({ name, factor, level }, k): Line[] => {
    if (factor === undefined || level === undefined)
      return [{ label: named(name), style: null, term: name, isBaseOf: never }];
    const lineOf = (own: string): Line => ({
      label: namedLevel(factor, own),
      style: 'level',
      term: `${factor}=${own}`,
      isBaseOf: (column) => basesOf(column, factor).includes(own),
    });
    if (terms[k - 1]?.factor === factor) return [lineOf(level)];
    const bases = [...new Set(columns.flatMap((column) => basesOf(column, factor)))].filter(
      (base) => !terms.some((term) => term.factor === factor && term.level === base),
    );
    return [{ label: named(factor), style: 'heading', isBaseOf: never }, ...[...bases, level].map(lineOf)];
  });
}

export const BASE = 'Reference';

/** What stands in the place of an estimate that there is not. */
export const absence = (row: EstimateRow): string => (row.infinite ? 'not finite' : 'no fit');

interface Shown {
  estimate: number;
  stdError: number | null;
  interval: [number | null, number | null];
}

/** On the scale of the column. A ratio's error is by the delta method. */
export function shownValues(
  { estimate, stdError = null, lower, upper }: EstimateRow,
  ratios: boolean,
): Shown {
  const scaled = (value: number | null = null): number | null => {
    const shown = value !== null && ratios ? Math.exp(value) : value;
    return Number.isFinite(shown) ? shown : null;
  };
  const value = ratios ? Math.exp(Number(estimate)) : Number(estimate);
  return {
    estimate: value,
    stdError: stdError !== null && ratios ? value * stdError : stdError,
    interval: [scaled(lower), scaled(upper)],
  };
}

/** Enough decimals for three digits of an error, or for a ratio, to tell the ends of its interval apart. */
export function decimalsFor(row: EstimateRow, ratios: boolean): number | undefined {
  const { stdError, interval } = shownValues(row, ratios);
  if (!stdError || !Number.isFinite(stdError)) return undefined;
  const placeOf = (value: number): number => -Math.floor(Math.log10(Number(value.toPrecision(3))));
  const decimals = ratios
    ? Math.max(3, placeOf(stdError), placeOf(interval[0] || 1) + 1)
    : Math.max(0, placeOf(stdError) + 2);
  return decimals > 8 ? undefined : decimals;
}

function errorsOf({ fit, model }: ModelColumn): string {
  const cluster = model.cluster && `clustered by ${named(model.cluster)}`;
  return [fit.errors, cluster].filter(Boolean).join(', ');
}

/** How each column's errors were found, and how its rows were weighted. */
export function describeErrors(columns: readonly ModelColumn[]): string {
  const byKind = (kindOf: (column: ModelColumn) => string): string => {
    const kinds = [...new Set(columns.map(kindOf))];
    const owners = (kind: string): string =>
      listed(
        columns.filter((column) => kindOf(column) === kind).map(({ title }) => title),
        Infinity,
      );
    return kinds.length === 1
      ? kinds[0]
      : kinds.flatMap((kind) => (kind ? `${kind} for ${owners(kind)}` : [])).join('; ');
  };
  const weights = byKind(({ model }) => (model.weight ? `by ${named(model.weight)}` : ''));
  return `Standard errors are ${byKind(errorsOf)}.${weights && ` Rows are weighted ${weights}.`}`;
}
