import { expect, test } from 'vitest';
import { DESIGNS } from '../../../core/model/simulation-designs';
import { drawSample, tune } from '../../../core/methods/simulation/draw';
import { Random } from '../../../core/numeric/random';
import { mean } from '../../../core/numeric/vector';
import { expectClose, expectRate, notesOf, refusal, row, run } from '../../support';

const study = (options) => run('', { method: 'simulation', ...options }, { data: undefined });
const share = (dataset, condition) => mean(dataset.variable(condition).column.values);

test('a written design gives the bias, error and coverage that theory gives for a mean', async () => {
  const { accuracy, rates } = await study({
    design: { columns: { y: 'normal(centre, 2)' } },
    parameters: { n: 400 },
    grid: { centre: [0, 0.2] },
    analysis: { method: 'refreshment', outcome: 'y', restrictions: ['`(Intercept)` = 0'] },
    truth: { '(Intercept)': 'centre' },
    samples: 600,
  });
  const gmm = row(accuracy, { estimator: 'gmm', truth: 0.2 });
  expectClose(gmm.bias, 0, 0, 3 * gmm.biasError);
  expectClose([gmm.rootMeanSquaredError, gmm.biasError], [0.1, 0.1 / Math.sqrt(600)], 0.09);
  expectRate(gmm.coverage, 0.95, 600);
  // At two standard errors from the null, power is Φ(2 − 1.96).
  rates
    .filter(({ test }) => test === 'wald')
    .forEach(({ rate }, k) => expectRate(rate, [0.05, 0.516][k], 600));
});

test('the warp-speed method agrees with full bootstraps', async () => {
  const options = {
    design: 'frandsen',
    parameters: { n: 200, rho: 0.25 },
    samples: 400,
    analysis: { replications: 199 },
  };
  const [full, warp] = [
    (await study(options)).rates[0],
    (await study({ ...options, bootstrap: 'warp-speed' })).rates[0],
  ];
  expectClose(warp.rate, full.rate, 0, 3 * Math.hypot(full.rateError, warp.rateError));
  expect(warp.rateError).toBeGreaterThan(full.rateError);
});

test("a cell's numbers do not depend on the rest of the grid", async () => {
  const options = { design: 'frandsen', parameters: { n: 60 }, samples: 50, bootstrap: 'warp-speed' };
  expect((await study({ ...options, grid: { rho: [0, 0.4] } })).rates.slice(3)).toEqual(
    (await study({ ...options, grid: { rho: [0.4] } })).rates,
  );
});

test.each([
  ['crommen', {}, '!d', 0.25],
  ['crommen', {}, 'x == 0 && w == 0 && z == 1', 0.019],
  ['chen-tripathi', {}, 'y == 0', 0.25],
  ['chen-tripathi', { lognormal: 1, theta0: 2, theta1: 4.5 }, 'y == 0', 0.27],
  ['frandsen', { mu: -1.5 }, 'y == t', 0.9],
  ['fan-liu', {}, 't <= x * log(2)', 0.5],
  ['fan-liu', {}, 'y > x', Math.exp(-Math.SQRT2)],
  ['frandsen', { censoring: 0.6 }, 'y == t', 0.6],
  ['crommen', { censoring: 0.6, unit: 30 }, '!d', 0.6],
])("%s with %j has the paper's share of %s", (name, changes, condition, expected) => {
  const design = DESIGNS[name];
  const dataset = drawSample(
    design,
    tune(design, { ...design.parameters, ...changes, n: 50_000 }),
    new Random(1),
  );
  expectClose(share(dataset, condition), expected, 0.06);
});

test('a truncated design draws until n rows pass', () => {
  const dataset = drawSample({ columns: { y: 'normal()' }, keep: 'y > 1.5' }, { n: 300 }, new Random(1));
  expect([dataset.table.rowCount, share(dataset, 'y > 1.5')]).toEqual([300, 1]);
});

test('samples in which the analysis is refused are counted and explained', async () => {
  const result = await study({
    design: 'frandsen',
    parameters: { n: 8, mu: 2 },
    samples: 60,
    analysis: { replications: 19 },
  });
  expect(result.rates[0].samples + result.rows.failedSamples).toBe(60);
  expect(notesOf(result)).toMatch(/refused in \d+ of 60 samples.*nothing to test/);
});

test.each([
  [{ design: 'frandsen', grid: { roh: [0] } }, /no parameter "roh".*"rho"/],
  [{ design: { columns: { y: 'normal()' } }, analysis: { method: 'describe' } }, /sample size n is missing/],
  [
    { design: { columns: { y: 'nromal()' } }, parameters: { n: 9 }, analysis: { method: 'describe' } },
    /Did you mean normal/,
  ],
  [{ design: 'frandsen', analysis: { time: 'why' } }, /no column "why"/],
  [
    { design: 'frandsen', analysis: { ties: 'first' }, samples: 5 },
    /failed in every sample.*"ties" cannot be/,
  ],
  [{ design: 'fan-liu', bootstrap: 'warp-speed', samples: 2 }, /"bootstrap": "full"/],
  [
    { design: 'frandsen', analysis: { method: 'simulation', design: 'frandsen' }, samples: 2 },
    /simulation of its own/,
  ],
  [{ design: 'frandsen', parameters: { censoring: 2 } }, /cannot be tuned/],
])('%j is refused', async (options, message) => {
  expect(await refusal('', { method: 'simulation', ...options })).toMatch(message);
});

test('a study of the exogeneity test leaves out the log-rank tests that accompany it', async () => {
  const { rates } = await study({
    design: 'crommen',
    parameters: { n: 300 },
    samples: 5,
    bootstrap: 'warp-speed',
  });
  expect(rates.map(({ test }) => test)).toEqual([
    'cramer-von-mises',
    'kolmogorov-smirnov',
    'adjusted-hazard',
  ]);
});

test('a rate or a coverage of 0% or 100% has an error, and tables name the estimators', async () => {
  const { accuracy, rates, tables } = await study({
    design: { columns: { y: 'normal(5, 1)' } },
    parameters: { n: 100 },
    analysis: { method: 'refreshment', outcome: 'y', restrictions: ['`(Intercept)` = 0'] },
    truth: { '(Intercept)': 0 },
    samples: 96,
  });
  // Two errors reach about as far as the exact one-sided 95% limit, 3/n.
  const error = Math.sqrt((0.02 * 0.98) / 100);
  expect(row(rates, { test: 'wald' })).toMatchObject({ rate: 1, rateError: expect.closeTo(error, 12) });
  expect(row(accuracy, { estimator: 'gmm' })).toMatchObject({
    coverage: 0,
    coverageError: expect.closeTo(error, 12),
  });
  expect(tables.at(-1).rows.map(([name]) => name)).toContain('GMM');
});

test("verdicts are counted apart where the paper's test does not give them", async () => {
  const options = {
    design: 'frandsen',
    parameters: { n: 150 },
    samples: 30,
    analysis: { replications: 19, strata: ['rownumber() % 6'] },
  };
  const { rates } = await study(options);
  expect(row(rates, { test: 'verdict' }).rate).toBe(row(rates, { test: 'adjusted-hazard' }).rate);
});

test('an unbounded interval covers, and estimates at several times are kept apart', async () => {
  const { accuracy } = await study({
    design: { columns: { w: 'bernoulli(0.5)', z: 'bernoulli(0.5)', t: 'exponential()' } },
    parameters: { n: 200 },
    analysis: {
      method: 'complier-effects',
      time: 't',
      event: '1',
      treatment: 'z',
      instrument: 'w',
      at: [0.5, 1],
      replications: 49,
    },
    truth: { survival: 0 },
    samples: 20,
  });
  for (const time of [0.5, 1]) {
    const found = row(accuracy, { estimator: `complier (time ${time})` });
    expect(found.samples).toBe(20);
    expect(found.coverage).toBeGreaterThan(0.85);
  }
});

test("a coefficient's truth is not held against a marginal effect", async () => {
  const { accuracy } = await study({
    design: { columns: { x: 'normal()', y: 'max(0, x + normal())' } },
    parameters: { n: 100 },
    analysis: { method: 'tobit', outcome: 'y', regressors: ['x'], lower: 0, replications: 0 },
    truth: { x: 1 },
    samples: 5,
  });
  expect(accuracy.map(({ estimator }) => estimator)).toEqual(['ols', 'tobit']);
});

test('a study with stated true values speaks of the estimates first, although the method has tests too', async () => {
  const { verdict, findings } = await run('', {
    method: 'simulation',
    design: { columns: { x: 'normal()', y: 'max(0, x + normal())' } },
    parameters: { n: 100 },
    analysis: { method: 'tobit', outcome: 'y', regressors: ['x'], lower: 0, replications: 0 },
    truth: { x: 1 },
    samples: 20,
  });
  expect([verdict, findings[0]]).toEqual([
    expect.stringMatching(/largest bias/),
    expect.stringMatching(/the test .* rejected/),
  ]);
});
