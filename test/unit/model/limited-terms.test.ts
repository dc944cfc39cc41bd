import { expect, test } from 'vitest';
import { column, example, expectClose, row, run } from '../../support';

const hours = example('hours.csv');
const earnings = example('earnings.csv');

test.each([
  ['tobit', 'tobit'],
  ['symmetry', 'scls'],
])('%s takes interactions and splines, and tests each jointly', async (method, estimator) => {
  const fit = (regressors) =>
    run(hours, {
      method,
      outcome: 'hours',
      lower: 0,
      regressors,
      replications: method === 'symmetry' ? 19 : undefined,
    });
  const result = await fit(['spline(education, 1)', 'children', 'area', 'area:children']);
  const slopes = ['rural', 'town'].map((area) => `(area == '${area}') * children`);
  const written = await fit(['education', 'children', 'area', ...slopes]);
  expectClose(column(result, estimator).slice(2), column(written, estimator).slice(2), 1e-7);
  // A spline of one term is a straight line, so its test is the square of that line's z.
  const { estimate, stdError } = row(written.estimates, { estimator, term: 'education' });
  expectClose(
    row(result.tests, { term: 'spline(education, 1)' }).statistic,
    (estimate / stdError) ** 2,
    1e-7,
  );
  expect(row(result.tests, { term: 'area:children' })).toMatchObject({ name: 'wald-term', estimator, df: 2 });
});

test("refreshment's joint test is the Wald test of those restrictions, with a spline among the instruments", async () => {
  const result = await run(earnings, {
    method: 'refreshment',
    outcome: 'log(earnings)',
    regressors: ['spline(schooling, 2)'],
    instruments: ['spline(distance, 3)', 'siblings', 'distance:siblings'],
    limits: { earnings: { upper: 50 } },
    refreshment: 'complete',
    restrictions: [1, 2].map((k) => `\`spline(schooling, 2)[${k}]\` = 0`),
  });
  expect(row(result.tests, { name: 'hansen-j' }).df).toBe(3);
  expectClose(
    row(result.tests, { name: 'wald-term' }).statistic,
    row(result.tests, { name: 'wald' }).statistic,
  );
});
