/** Which regressors predict dropout, and the yardsticks that this gives for τ. */
import type { Design } from '../../data/design';
import { type Copula, generatorOf } from '../../estimators/sensitivity/copulas';
import { omittedDependence } from '../../estimators/sensitivity/omitted';
import {
  type CoxFit,
  coxModel,
  fitCox,
  likelihoodRatio,
  robustCovariance,
} from '../../estimators/survival/cox';
import { layRiskSets } from '../../estimators/survival/risk-sets';
import { gram } from '../../numeric/products';
import { quadraticForm } from '../../numeric/solve';
import { nonZero } from '../../numeric/vector';
import { PartialLikelihood } from '../../estimators/survival/partial-likelihood';
import type { EstimateRow, TestRow } from '../../report/result';
import { counted } from '../../words';
import { fitRows, termsBySource } from '../regression/coefficients';
import { runawayTerms } from '../durations/cox-regression';
import type { Durations } from '../durations/sample';
import { chiSquareTest, NO_ESTIMATE } from '../inference';
import type { Dropouts } from './dropouts';

interface Yardstick {
  /** The regressor that is left out, as it was typed. Without one, all are. */
  omitted?: string;
  tau: number;
}

export interface DropoutModel {
  /** Those of Cox's model of dropout under independence, on the design's columns. */
  coefficients: Float64Array;
  test: TestRow;
  estimates: EstimateRow[];
  /** Each regressor's, then that of all if there are several. Those with an infinite coefficient are left out. */
  yardsticks: Yardstick[];
  /** How many times likelier a dropout was to have the event than a like row that stayed. */
  crossRatio(copula: Copula): number;
}

/** Cox's fit for the rows that `flags` marks, with Efron's rule for ties. */
function fitCause(durations: Durations, flags: Uint8Array, { x }: Design): CoxFit | undefined {
  return fitCox(coxModel(x, layRiskSets({ ...durations, event: flags })));
}

/** The terms whose coefficients a fit does not determine: they are idle, or the likelihood rises for ever along them. */
function undeterminedTerms(design: Design, { runaway, idle }: CoxFit): number[] {
  return [...idle, ...(runaway ? runawayTerms(design, runaway).keys() : [])];
}

/** A likelihood ratio does not hold with weights or clusters, where the robust score test stands in. */
function dropoutTest(fit: CoxFit, { weight, clusters }: Durations): TestRow {
  const name = 'dropout-model';
  const { likelihood, idle, coefficients } = fit;
  if (!weight && !clusters) {
    const label = 'Likelihood-ratio test of the dropout model';
    return {
      ...chiSquareTest({ name, label }, likelihoodRatio(fit), coefficients.length - idle.length),
      descriptive: true,
    };
  }
  const atZero = new PartialLikelihood(likelihood.model, new Float64Array(coefficients.length));
  const { statistic, df } = quadraticForm(atZero.score, gram(atZero.scoreResiduals(clusters)));
  const label = 'Robust score test of the dropout model';
  return { ...chiSquareTest({ name, label }, statistic, df), descriptive: true };
}

/** Each dropout's chance of lasting to its time with neither an event nor a dropout, which is the same at every τ. */
function lastingChances(fits: CoxFit[], size: number, rows: Int32Array): Float64Array {
  const hazard = new Float64Array(size);
  for (const { likelihood } of fits) {
    const { sets } = likelihood.model;
    likelihood.expected().forEach((expected, i) => (hazard[sets.rows[i]] += expected / sets.weight[i]));
  }
  return Float64Array.from(rows, (row) => Math.exp(-hazard[row]));
}

/** Coefficients of dropout are noisy with fewer dropouts than this for each term. */
const FEW_PER_TERM = 5;

/**
 * `design` has an absorbed intercept. `event` is Cox's fit of the duration on it, if that is at hand.
 * Undefined with no dropouts, or if either Cox model fails, which a warning then says.
 */
export function modelDropout(
  durations: Durations,
  { flags, count }: Dropouts,
  design: Design,
  level: number,
  event?: CoxFit,
): DropoutModel | undefined {
  if (count === 0) return undefined;
  const { frame, weight, clusters } = durations;
  const { notes } = frame.dataset;
  event ??= fitCause(durations, durations.event, design);
  const dropout = fitCause(durations, flags, design);
  if (!event || !dropout) {
    notes.warn(
      `Cox's model for ${event ? 'dropout' : 'the duration'} did not converge, so there are no yardsticks for τ.`,
    );
    return undefined;
  }
  if (count < FEW_PER_TERM * design.terms.length)
    notes.info(
      `With ${counted(count, 'dropout')} for ${counted(design.terms.length, 'term')}, the model of dropout and the yardsticks are rough.`,
    );
  const open = undeterminedTerms(design, dropout);
  const covariance = weight || clusters ? robustCovariance(dropout, clusters) : dropout.covariance;
  const estimates = fitRows('dropout', design, { ...dropout, covariance }, level).map((row, k) =>
    open.includes(k) ? { ...row, ...NO_ESTIMATE } : row,
  );
  const sources = [...termsBySource(design.terms)];
  const omissions: [string | undefined, number[]][] =
    sources.length > 1 ? [...sources, [undefined, [...design.terms.keys()]]] : sources;
  // An infinite coefficient would make any yardstick that it enters a matter of where the fit stopped.
  const infinite = [event, dropout].flatMap((fit) => (fit.runaway ? undeterminedTerms(design, fit) : []));
  const usable = omissions.filter(([, own]) => !own.some((k) => infinite.includes(k)));
  if (usable.length < omissions.length)
    notes.info('A regressor that has a level with no events or no dropouts gives no yardstick for τ.');
  const taus = omittedDependence(
    design,
    [event.coefficients, dropout.coefficients],
    usable.map(([, own]) => own),
    weight,
  );
  const rows = nonZero(flags);
  const chances = lastingChances([event, dropout], frame.size, rows);
  return {
    coefficients: dropout.coefficients,
    test: dropoutTest(dropout, durations),
    estimates,
    yardsticks: usable.map(([omitted], k) => ({ omitted, tau: taus[k] })),
    crossRatio(copula) {
      const { bend } = generatorOf(copula);
      let [total, mass] = [0, 0];
      chances.forEach((chance, k) => {
        const share = weight ? weight[rows[k]] : 1;
        total += share * chance * bend(chance);
        mass += share;
      });
      return total / mass;
    },
  };
}
