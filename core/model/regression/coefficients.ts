/** A regression's coefficients as results hold them. */
import { type Design, inUserUnits } from '../../data/design';
import type { Term } from '../../data/terms';
import type { Fit } from '../../estimators/least-squares';
import { sandwich, subMatrix } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { quadraticForm } from '../../numeric/solve';
import { gather } from '../../numeric/vector';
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
  const [estimates, covariance] = [apply(toUser, fit.coefficients), sandwich(toUser, fit.covariance)];
  return [...termsBySource(terms)].flatMap(([term, own]) => {
    if (!isExpanded(terms[own[0]]) || own.some((k) => except.includes(k))) return [];
    const { statistic, df } = quadraticForm(gather(estimates, own), subMatrix(covariance, own));
    if (df < own.length) return [];
    const test = chiSquareTest({ name: 'wald-term', label: `Joint Wald: ${term}` }, statistic, df);
    return [{ ...test, estimator, term, descriptive: true }];
  });
}
