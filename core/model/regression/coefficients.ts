/** A regression's coefficients as results hold them. */
import { type Design, inUserUnits } from '../../data/design';
import type { Predictor, Term } from '../../data/terms';
import { type Fit, transformFit } from '../../estimators/least-squares';
import { partialForm } from '../../numeric/solve';
import type { EstimateRow, TestRow } from '../../report/result';
import { chiSquareTest, estimateRows } from '../inference';

export function fitRows(
  estimator: string,
  design: Pick<Design, 'terms' | 'toUser'>,
  { coefficients, covariance }: Fit,
  level: number,
): EstimateRow[] {
  return estimateRows(
    estimator,
    design.terms.map(({ name }) => name),
    ...inUserUnits(design, coefficients, covariance),
    level,
  );
}

/** Each regressor as it was typed, with the positions of its terms. */
export function termsBySource(terms: readonly Pick<Term, 'source' | 'kind'>[]): Map<string, number[]> {
  const sources = new Map<string, number[]>();
  terms.forEach(({ source, kind }, k) => {
    if (kind !== 'intercept') sources.set(source, [...(sources.get(source) ?? []), k]);
  });
  return sources;
}

/** What the terms are functions of, each once. */
export function predictorsIn(terms: readonly Term[]): Predictor[] {
  return [...new Set(terms.flatMap(({ parts }) => parts.map(({ predictor }) => predictor)))];
}

/** A coefficient and its error already test a regressor that is one plain number. */
const isExpanded = ({ source, name, parts }: Term): boolean => name !== source || parts.length > 1;

/**
 * One Wald test for each factor, interaction and spline, that all its coefficients are zero. There is none for a
 * regressor with a term in `except`, or whose covariance is singular, as with fewer clusters than terms.
 */
export function jointTests(
  estimator: string,
  { terms, toUser }: Pick<Design, 'terms' | 'toUser'>,
  fit: Fit,
  except: readonly number[] = [],
): TestRow[] {
  const { coefficients, covariance } = transformFit(toUser, fit);
  return [...termsBySource(terms)].flatMap(([term, own]) => {
    if (!isExpanded(terms[own[0]]) || own.some((k) => except.includes(k))) return [];
    const { statistic, df } = partialForm(coefficients, covariance, own);
    if (df < own.length) return [];
    const test = chiSquareTest({ name: 'wald-term', label: `Joint Wald: ${term}` }, statistic, df);
    return [{ ...test, estimator, term, descriptive: true }];
  });
}
