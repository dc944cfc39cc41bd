/** Do some columns predict the hazard, once others are held fixed? The score test, and their coefficients. */
import { chiSquareTail, fTail } from '../../numeric/distributions';
import {
  fromFunction,
  type Matrix,
  multiply,
  rowOf,
  sandwich,
  scaled,
  subMatrix,
  transpose,
} from '../../numeric/matrix';
import { apply, gram } from '../../numeric/products';
import { cholesky, invert, quadraticForm, solve } from '../../numeric/solve';
import { fromColumns, type TallColumn } from '../../numeric/tall';
import { gather, largest, plus, sum, which } from '../../numeric/vector';
import type { Fit } from '../least-squares';
import type { Clusters, Groups } from '../sampling';
import type { Adjustment } from './adjustment';
import { coxModel, fitCox, idleColumns, newtonStep } from './cox';
import { PartialLikelihood } from './partial-likelihood';
import { layRiskSets, type Spells } from './risk-sets';

/** Everything but the outcomes. */
export interface HazardDesign {
  held: Matrix;
  /** The held columns, and then the tested. */
  all: Matrix;
  strata: Groups;
  entry?: Float64Array;
  weight?: Float64Array;
  clusters?: Clusters;
}

export type Outcomes = Pick<Spells, 'time' | 'event'>;

export interface ScoreTest {
  statistic: number;
  df: number;
  pValue: number;
  /** With the sandwich variance the statistic is an F, and this its lower degrees of freedom. */
  spare?: number;
  /** The held terms that were fitted, and the share of the events that they leave. */
  terms: number;
  shrink: number;
  /** The held columns' coefficients, unless some ran off. A like sample's fit can start there. */
  start?: Float64Array;
  /** Under the null. */
  likelihood: PartialLikelihood;
  residuals?: Matrix;
}

export function hazardDesign(
  { columns, strata }: Adjustment,
  tested: TallColumn[],
  { entry, weight, clusters }: Pick<HazardDesign, 'entry' | 'weight' | 'clusters'>,
): HazardDesign {
  const size = strata.codes.length;
  const [held, all] = [fromColumns(size, columns), fromColumns(size, [...columns, ...tested])];
  return { held, all, strata, entry, weight, clusters };
}

/** A row for each tested column that varies: the combination of all the columns that the held ones do not explain. */
function efficientContrasts(
  likelihood: PartialLikelihood,
  heldCount: number,
): { contrasts: Matrix; terms: number } {
  const { information } = likelihood;
  const idle = idleColumns(likelihood);
  const active = [...Array(information.rows).keys()].filter((j) => !idle.includes(j));
  const [held, tested] = [active.filter((j) => j < heldCount), active.filter((j) => j >= heldCount)];
  const factor = cholesky(subMatrix(information, held), 1e-15);
  const contrasts = fromFunction(tested.length, information.rows, (k, j) => Number(j === tested[k]));
  tested.forEach((column, k) => {
    const slopes = solve(factor, gather(rowOf(information, column), held));
    held.forEach((j, at) => (rowOf(contrasts, k)[j] = -slopes[at]));
  });
  return { contrasts, terms: held.length };
}

type Judged = Pick<ScoreTest, 'statistic' | 'df' | 'pValue' | 'spare'>;

function classicalTest(score: Float64Array, variance: Matrix): Judged {
  const { statistic, df } = quadraticForm(score, variance);
  return { statistic, df, pValue: df > 0 ? chiSquareTail(statistic, df) : NaN };
}

/**
 * Hotelling's test that the units' scores have a mean of zero, with one more degree of freedom given up for the
 * baseline hazard. Units that meet no event have no score, and are not counted.
 */
function sandwichTest(score: Float64Array, scores: Matrix, shrink: number): Judged {
  const { statistic: explained, df } = quadraticForm(score, gram(scores));
  const floor = 1e-9 * largest(scores.values);
  const count = which(scores.rows, (g) => largest(rowOf(scores, g)) > floor).length;
  const spare = count - df - 1;
  if (df < scores.columns || spare < 1) return { statistic: NaN, df: scores.columns, pValue: NaN, spare: 0 };
  const statistic = (shrink * explained * spare) / (df * Math.max(count - explained, 1e-12));
  return { statistic, df, pValue: fTail(statistic, df, spare), spare };
}

/** Undefined where Cox's model of the held columns does not converge. With no degrees of freedom nothing can be compared. */
export function scoreTest(
  design: HazardDesign,
  { time, event }: Outcomes,
  start?: Float64Array,
): ScoreTest | undefined {
  const { held, all, strata, entry, weight, clusters } = design;
  const sets = layRiskSets({ time, event, entry, weight, strata });
  const coefficients = new Float64Array(all.columns);
  const fit = held.columns > 0 ? fitCox(coxModel(held, sets), start) : undefined;
  if (fit) coefficients.set(fit.coefficients);
  else if (held.columns > 0) return undefined;
  const likelihood = new PartialLikelihood(coxModel(all, sets), coefficients);
  const { contrasts, terms } = efficientContrasts(likelihood, held.columns);
  const score = apply(contrasts, likelihood.score);
  // Fitting the held terms uses up events, as regressors use up rows. Without this, few events reject too often.
  const shrink = Math.max(1 - terms / sum(sets.event), 1e-6);
  const residuals =
    contrasts.rows > 0 && (weight || clusters) ? likelihood.scoreResiduals(clusters) : undefined;
  const judged = residuals
    ? sandwichTest(score, multiply(residuals, transpose(contrasts)), shrink)
    : classicalTest(score, scaled(sandwich(contrasts, likelihood.information), 1 / shrink));
  return {
    ...judged,
    terms,
    shrink,
    start: fit?.runaway ? undefined : fit?.coefficients,
    likelihood,
    residuals,
  };
}

/** With this many events, a Newton step that gains under this much for each lands within a small part of an error. */
const [MANY_EVENTS, SLIGHT_GAIN] = [20_000, 2e-4];

function fitFrom(likelihood: PartialLikelihood): Fit | undefined {
  const { model, coefficients } = likelihood;
  const events = sum(model.sets.event);
  if (events < MANY_EVENTS) return fitCox(model, coefficients);
  const { factor, step, gain } = newtonStep(likelihood, idleColumns(likelihood));
  // A rare column can gain little and still have far to go.
  const slight = gain < SLIGHT_GAIN * events && largest(apply(model.x, step)) < 0.2;
  return slight
    ? { coefficients: plus(coefficients, step), covariance: invert(factor) }
    : fitCox(model, coefficients);
}

/**
 * The tested columns' log hazard ratios. One that does not vary is zero, with no variance. The sandwich is of the
 * residuals under the null: the fit's own are far too small where a few units dominate.
 */
export function testedFit(
  { held, all }: HazardDesign,
  { likelihood, residuals, shrink }: ScoreTest,
): Fit | undefined {
  const fit = fitFrom(likelihood);
  if (!fit) return undefined;
  const tested = [...Array(all.columns).keys()].slice(held.columns);
  const covariance = residuals ? sandwich(fit.covariance, gram(residuals)) : fit.covariance;
  return {
    coefficients: gather(fit.coefficients, tested),
    covariance: scaled(subMatrix(covariance, tested), 1 / shrink),
  };
}
