/** Tests of the two things that the normal likelihood assumes. */
import { type NormalFit, standardise } from '../../estimators/limited/limited-normal';
import { normalTests, varyingColumns } from '../../estimators/limited/normal-tests';
import { bootstrapTest, chiSquareTest, conclude, rejects, type TestConclusion } from '../../model/inference';
import type { Regression } from '../../model/limited/sample';
import type { Context } from '../../model/method';
import { apply } from '../../numeric/products';
import type { TestRow } from '../../report/result';
import { counted } from '../../words';
import { parametricBootstrap } from './bootstrap';
import type { Options } from './options';

const TESTS = [
  { name: 'normality', label: 'Normality' },
  { name: 'constant-variance', label: 'Constant variance' },
];

/** Above this the χ² reference serves. */
const MOST_BOOTSTRAPPED = 5000;

/** The χ² reference needs about this many independent units for each moment. */
const UNITS_PER_MOMENT = 5;

/** With fewer, the test of normality is oversized. */
const FEW_CLUSTERS = 100;

export interface Assumption {
  test: TestRow;
  conclusion: TestConclusion;
  draws?: number[];
}

export async function testAssumptions(
  context: Context,
  regression: Regression,
  fit: NormalFit,
  { replications, level }: Options,
): Promise<Assumption[]> {
  const { notes } = context;
  const { design, sample, limits, weight, clusters } = regression;
  const { x } = design;
  const varying = varyingColumns(x);
  const found = normalTests(x, standardise(x, sample, fit), varying, regression);
  const resampled = replications > 0 && !clusters && x.rows <= MOST_BOOTSTRAPPED;
  const input = resampled && {
    x,
    sample,
    limits,
    index: apply(x, fit.coefficients),
    sigma: fit.sigma,
    varying,
    weight,
  };
  const all = input
    ? await context.tasks(parametricBootstrap, input, replications, 'Bootstrap of the tests')
    : [];

  return found.flatMap(({ statistic, df }, k): Assumption[] => {
    const named = TESTS[k];
    const subject = `The test of ${named.label.toLowerCase()}`;
    if (df === 0) return [];
    const units = counted(clusters?.count ?? x.rows, clusters ? 'cluster' : 'row');
    if (Number.isNaN(statistic) || (clusters && clusters.count <= df + 1)) {
      notes.warn(`${subject} is left out: ${units} cannot tell its ${counted(df, 'moment')} apart.`);
      return [];
    }
    const draws = all.map((draw) => draw[k]);
    if (resampled && draws.filter(Number.isNaN).length <= replications / 2) {
      const test = { ...bootstrapTest(named, statistic, draws, level, notes), df };
      const conclusion = conclude(test, level, notes);
      return [
        { test: conclusion === 'inconclusive' ? { ...test, inconclusive: true } : test, conclusion, draws },
      ];
    }
    const test = chiSquareTest(named, statistic, df);
    const conclusion = rejects(test, level) ? 'rejected' : 'not-rejected';
    if (resampled) {
      notes.warn(
        `${subject} has no verdict: most of its bootstrap samples had no fit, and its χ² p-value is unreliable with so few uncensored rows.`,
      );
      return [{ test: { ...test, inconclusive: true }, conclusion: 'inconclusive' }];
    }
    if (clusters && clusters.count < FEW_CLUSTERS && k === 0 && conclusion === 'rejected')
      notes.warn(
        `${subject} rejects too often with only ${units}, so a p-value near the level is weak evidence.`,
      );
    if (clusters && clusters.count < UNITS_PER_MOMENT * df)
      notes.warn(`${subject} has ${counted(df, 'moment')} for ${units}, and so has little power.`);
    return [{ test, conclusion }];
  });
}
