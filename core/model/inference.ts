/** Tests and intervals in the form that results hold them. */
import { InputError } from '../errors';
import type { Notes } from '../notes';
import { chiSquareTail, normalCritical, tCritical } from '../numeric/distributions';
import { countBelow } from '../numeric/sorted';
import { formatSize } from '../report/format';
import type { EstimateRow, TestRow } from '../report/result';
import { counted, formatCount } from '../words';

type Named = Pick<TestRow, 'name' | 'label'>;

export type TestConclusion = 'rejected' | 'not-rejected' | 'inconclusive';

/** An instrument with a first-stage F below this is weak, by Staiger and Stock's (1997) rule of thumb. */
export const WEAK_F = 10;

/** 0.05 for a confidence level of 0.95, without the rounding of the difference. */
export const nominalSize = (level: number): number => Number((1 - level).toPrecision(12));

export function rejects({ pValue }: Pick<TestRow, 'pValue'>, level: number): boolean {
  return pValue !== null && pValue <= 1 - level + 1e-12;
}

/** The draw that a statistic must exceed to be rejected; null if there are too few draws for any to be. */
function criticalValue(ascending: ArrayLike<number>, level: number): number | null {
  const allowed = Math.floor((1 - level) * (ascending.length + 1) + 1e-9);
  return allowed < 1 ? null : ascending[ascending.length - allowed];
}

export function simulationError(pValue: number, draws: number): number {
  return Math.sqrt((pValue * (1 - pValue)) / draws);
}

/**
 * The Monte Carlo error of a simulated rate. The binomial formula gives none at 0% or 100%, so it is kept from falling
 * below what it is there with Agresti and Coull's two further successes and failures.
 */
export function rateError(rate: number, samples: number): number {
  return Math.max(simulationError(rate, samples), simulationError(2 / (samples + 4), samples + 4));
}

/** A draw that equals the statistic but for rounding counts as equal. */
export function bootstrapP(statistic: number, ascending: ArrayLike<number>): number {
  return (1 + ascending.length - countBelow(ascending, statistic * (1 - 1e-10))) / (1 + ascending.length);
}

/** Failed replicates come as NaN. They are counted and reported, and the p-value is over the others. */
export function bootstrapTest(
  named: Named,
  statistic: number,
  draws: ArrayLike<number>,
  level: number,
  notes: Notes,
): TestRow {
  const ascending = Float64Array.from(draws)
    .filter((draw) => !Number.isNaN(draw))
    .sort();
  const replications = ascending.length;
  const failed = draws.length - replications;
  if (failed > draws.length / 2) {
    throw new InputError(
      `${formatCount(failed)} of ${counted(draws.length, 'bootstrap replicate')} failed, which is too many for a p-value.`,
      'The model is barely identified in these data: use fewer regressors or more rows.',
    );
  }
  if (failed > 0) {
    notes.warn(
      `${formatCount(failed)} of ${counted(draws.length, 'bootstrap replicate')} failed. The p-value rests on the other ${formatCount(replications)}.`,
    );
  }
  const pValue = bootstrapP(statistic, ascending);
  return {
    ...named,
    statistic,
    pValue,
    replications,
    failedReplications: failed,
    simulationError: simulationError(pValue, replications),
    criticalValue: criticalValue(ascending, level),
  };
}

/** What a bootstrap test that leads a verdict allows one to conclude. Warns where chance could turn it. */
export function conclude(test: TestRow, level: number, notes: Notes): TestConclusion {
  if (test.criticalValue === null) return 'inconclusive';
  if (Math.abs((test.pValue ?? 1) - (1 - level)) < 2 * (test.simulationError ?? 0)) {
    notes.warn(
      `The p-value is within two simulation errors of ${formatSize(level)}, so another seed could turn the verdict. Raise "replications".`,
    );
  }
  return rejects(test, level) ? 'rejected' : 'not-rejected';
}

export function tooFewReplications(test: TestRow, level: number): string {
  return `With ${counted(test.replications ?? 0, 'replication')} no p-value can be as low as ${formatSize(level)}, so there is no verdict: raise "replications".`;
}

export function chiSquareTest(named: Named, statistic: number, df: number): TestRow {
  return { ...named, statistic, df, pValue: chiSquareTail(statistic, df) };
}

/** The multiple of a standard error that gives an interval: Student's where there are degrees of freedom. */
export function criticalMultiple(level: number, df?: number): number {
  return df ? tCritical(level, df) : normalCritical(level);
}

export function waldInterval(
  estimate: number,
  stdError: number,
  critical: number,
): Record<'estimate' | 'stdError' | 'lower' | 'upper', number> {
  return { estimate, stdError, lower: estimate - critical * stdError, upper: estimate + critical * stdError };
}

export const NO_ESTIMATE = { estimate: null, stdError: null, lower: null, upper: null };

/** One row for each term, with normal intervals. A standard error that is NaN leaves them null. */
export function estimateRows(
  estimator: string,
  terms: readonly string[],
  estimates: ArrayLike<number>,
  stdErrors: ArrayLike<number>,
  level: number,
): EstimateRow[] {
  const critical = normalCritical(level);
  return terms.map((term, k) =>
    Number.isNaN(stdErrors[k])
      ? { estimator, term, ...NO_ESTIMATE, estimate: estimates[k] }
      : { estimator, term, ...waldInterval(estimates[k], stdErrors[k], critical) },
  );
}
