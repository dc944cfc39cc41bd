/** The adjusted-hazard test as results hold it, and the choice between it and a paper's test. */
import type { Fit } from '../../estimators/least-squares';
import type { Clusters } from '../../estimators/sampling';
import {
  type HazardDesign,
  hazardDesign,
  type ScoreTest,
  scoreTest,
  testedFit,
} from '../../estimators/survival/adjusted-hazard';
import { adjust, type Adjustment } from '../../estimators/survival/adjustment';
import type { Spells } from '../../estimators/survival/risk-sets';
import type { Notes } from '../../notes';
import { apply } from '../../numeric/products';
import type { TallColumn } from '../../numeric/tall';
import { dot, sum } from '../../numeric/vector';
import { atLevel, formatInterval, statedP } from '../../report/format';
import type { DisplayTable, EstimateRow, TestRow } from '../../report/result';
import { testsTable } from '../../report/tables';
import { counted, listed, quoted } from '../../words';
import type { HeldFixed } from './covariates';
import { conclude, criticalMultiple, rejects, type TestConclusion, tooFewReplications } from '../inference';
import type { JudgedPair } from './paired-tests';
import { effectiveCount } from '../sampling';

const ADJUSTED = { name: 'adjusted-hazard', label: 'Adjusted hazard' };

export interface Adjusted {
  design: HazardDesign;
  /** Cox's model of the covariates alone, from which durations can be drawn under the null. */
  plain: Adjustment;
  test: TestRow;
  /** Each tested column's score: above zero where it goes with a higher hazard. */
  scores: Float64Array;
  /** The held columns' coefficients under the null, where they are finite. */
  start?: Float64Array;
  /** False where the tested columns vary in no risk set. */
  comparable: boolean;
  /** The events that it rests on, and the terms that it fitted to them. */
  events: number;
  terms: number;
  /** Why its p-value can carry no verdict. */
  obstacle?: string;
  fit?: Fit;
}

/** Below these the test's size, or all of its power, is lost. */
const LEAST = { events: 10, eventsPerTerm: 3, spareClusters: 4 };

/** Past this, what is left of the tested column may be only the misfit of its regression on the covariates. */
const MOST_EXPLAINED = 0.98;

function obstacleTo(
  score: ScoreTest | undefined,
  events: number,
  explained: number,
  clusters?: Clusters,
): string | undefined {
  if (!score)
    return `Cox's model of the covariates does not converge on ${counted(events, 'event')}. Use fewer covariates.`;
  if (score.df === 0) return 'The adjusted-hazard test has no rows to compare.';
  if (explained > MOST_EXPLAINED)
    return 'The covariates all but determine what is tested, so its effect cannot be told from theirs. Take out the one that determines it.';
  if (events < LEAST.events) return `With ${counted(events, 'event')} to go on, no p-value can be trusted.`;
  if (events < LEAST.eventsPerTerm * (score.terms + score.df))
    return `${counted(events, 'event')} are too few for ${counted(score.terms + score.df, 'term')}. Use fewer covariates or levels.`;
  if (score.spare !== undefined && score.spare < LEAST.spareClusters)
    return `There are too few ${clusters ? 'clusters' : 'rows'} to measure chance by.`;
  return undefined;
}

export function adjustedTest(
  sample: Spells & { clusters?: Clusters },
  held: HeldFixed,
  tested: TallColumn[],
): Adjusted {
  const { guarded, plain, explained } = adjust(held, tested, sum(sample.event), sample.weight);
  const design = hazardDesign(guarded, tested, sample);
  const score = scoreTest(design, sample);
  const events = sum(score?.likelihood.model.sets.event ?? sample.event);
  const usable = score && !Number.isNaN(score.pValue) ? score : undefined;
  return {
    design,
    plain,
    test: {
      ...ADJUSTED,
      statistic: usable?.statistic ?? null,
      df: usable?.df,
      dfResidual: usable?.spare,
      pValue: usable?.pValue ?? null,
    },
    scores: score?.likelihood.score.slice(design.held.columns) ?? new Float64Array(tested.length),
    start: score?.start,
    comparable: score?.df !== 0,
    events,
    terms: score?.terms ?? 0,
    obstacle: obstacleTo(score, events, explained, sample.clusters),
    fit: usable && testedFit(design, usable),
  };
}

/** A log hazard ratio with an error above this has run off to infinity. */
const ENDLESS = 20;

/** The hazard ratio between rows whose tested columns differ by `contrast`. */
export function hazardRatio({ fit, test }: Adjusted, contrast: Float64Array, level: number): EstimateRow {
  const log = fit ? dot(contrast, fit.coefficients) : NaN;
  const logError = fit ? Math.sqrt(dot(contrast, apply(fit.covariance, contrast))) : NaN;
  const row = { estimator: 'hazard-ratio', estimate: null, lower: null, upper: null };
  if (!(logError > 0 && logError < ENDLESS && Math.abs(log) < ENDLESS / 2)) return row;
  const reach = logError * criticalMultiple(level, test.dfResidual as number | undefined);
  return {
    ...row,
    estimate: Math.exp(log),
    logError,
    lower: Math.exp(log - reach),
    upper: Math.exp(log + reach),
  };
}

export const ratioRange = ({ lower, upper }: Pick<EstimateRow, 'lower' | 'upper'>): string =>
  formatInterval(lower, upper, 3);

/** What neither paper's test can take at all. Each phrase follows "not known to hold with". */
export function beyondThePapers({ entry, weight }: Spells, { measures }: HeldFixed): string[] {
  return [
    measures.length > 0 && `continuous covariates (${listed(measures, 4)})`,
    entry && 'late entry',
    weight && 'weights',
  ].filter((reason) => typeof reason === 'string');
}

/** Where they can be computed, but are not known to hold. There are `count` cells, and each should have `least` rows. */
export function outsideThePapers(
  { binned }: HeldFixed,
  { count, smallest, least }: { count: number; smallest: number; least: number },
  [one, several]: [string, string],
): string[] {
  return [
    binned.length > 0 && `bins of ${listed(binned.map(quoted), 4)}`,
    count > 5 ? `more than five ${several}` : smallest < least && `under ${least} rows in ${one}`,
  ].filter((reason) => typeof reason === 'string');
}

export interface Decision {
  conclusion: TestConclusion;
  /** The deciding test, and all of them. */
  test: TestRow;
  tests: TestRow[];
  byPaper: boolean;
  /** Why there is no verdict. */
  obstacle?: string;
  /** The paper's test decided and did not reject, and the adjusted test does. */
  contested: boolean;
  findings: string[];
}

/** The paper's test decides unless there are `reasons` against it. They come from the design, never from a p-value. */
export function decide(
  paper: JudgedPair | undefined,
  reasons: string[],
  adjusted: Adjusted,
  level: number,
  notes: Notes,
): Decision {
  const tests = [...(paper?.tests ?? []), adjusted.test];
  const adjustedRejects = !adjusted.obstacle && rejects(adjusted.test, level);
  if (paper && reasons.length === 0) {
    const [test] = paper.tests;
    const conclusion = conclude(test, level, notes);
    const contested = conclusion === 'not-rejected' && adjustedRejects;
    if (contested) {
      notes.warn(
        `The adjusted-hazard test rejects (${statedP(adjusted.test.pValue)}) where the paper's test does not. The two see different departures, so treat the assumption as in doubt.`,
      );
    }
    const obstacle = conclusion === 'inconclusive' ? tooFewReplications(test, level) : undefined;
    return { conclusion, test, tests, byPaper: true, obstacle, contested, findings: paper.dissent };
  }
  const { test, obstacle, events, terms, design } = adjusted;
  notes.info(
    `The adjusted-hazard test decides, because the paper's test is not known to hold with ${reasons.join(', or with ')}.${paper ? ' Its p-values are shown, but should not be relied on.' : ''}`,
  );
  if (!obstacle && (events < Math.max(30, 10 * terms) || design.all.rows < 100)) {
    notes.warn(
      `With ${counted(events, 'event')} in ${counted(design.all.rows, 'row')}${terms > 0 ? `, and ${counted(terms, 'term')} for the covariates,` : ''} the p-value is a rough guide, and the test has little power.`,
    );
  }
  if (!obstacle && terms > 0 && design.weight && effectiveCount(design.weight) < design.all.rows / 2) {
    notes.warn(
      'With covariates and weights this unequal, the test can reject a true null up to twice as often as it should. Distrust a p-value near the level.',
    );
  }
  const conclusion = obstacle ? 'inconclusive' : adjustedRejects ? 'rejected' : 'not-rejected';
  return { conclusion, test, tests, byPaper: false, obstacle, contested: false, findings: [] };
}

/** "rejected at the 5% level (p = 0.01)", for a decision that has a verdict. */
export function statedDecision({ conclusion, test, contested, tests }: Decision, level: number): string {
  const dissent = contested
    ? `, although the adjusted-hazard test rejects it (${statedP(tests[tests.length - 1].pValue)})`
    : '';
  return `${conclusion === 'rejected' ? '' : 'not '}rejected ${atLevel(level, test.pValue)}${dissent}`;
}

export function decisionTable({ test, tests }: Decision): DisplayTable {
  const shown = testsTable(
    tests.map((row) => (row === test ? { ...row, label: `${row.label} (decides)` } : row)),
  );
  const { df, dfResidual } = tests[tests.length - 1];
  const reference = dfResidual
    ? `The adjusted statistic is an F with ${df} and ${dfResidual as number} degrees of freedom.`
    : undefined;
  return { ...shown, caption: [shown.caption, reference].filter(Boolean).join(' ') || undefined };
}
