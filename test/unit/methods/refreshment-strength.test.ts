import { describe, expect, test } from 'vitest';
import { acceptedSet } from '../../../core/estimators/moments/instruments';
import {
  column,
  example,
  expectClose,
  expectRate,
  notesOf,
  refusal,
  report,
  row,
  run,
  simulate,
} from '../../support';

const earnings = example('earnings.csv');
const plain = {
  method: 'refreshment',
  outcome: 'log(earnings)',
  regressors: ['schooling'],
  instruments: ['distance', 'siblings'],
};
const topCoded = { ...plain, limits: { earnings: { upper: 50 } }, refreshment: 'complete' };
const [weight, cluster] = ['1 + rownumber() % 3', 'rownumber() % 100'];

describe('against R', () => {
  test('with weights and clusters, the estimates and the first stage equal ivreg, lm and vcovCL', async () => {
    const exact = await run(earnings, { ...plain, instruments: ['distance'], weight, cluster });
    expectClose(column(exact, 'gmm'), [2.647100104, 0.07462115595], 1e-8);
    expectClose(column(exact, 'gmm', 'stdError'), [0.06026157545, 0.004829806194], 1e-8);
    expect(column(exact, 'el')).toEqual([]);
    expect(notesOf(exact)).toMatch(/Empirical likelihood.*left out/);
    expectClose(
      row((await run(earnings, { ...plain, weight, cluster })).tests, { name: 'first-stage' }).statistic,
      548.4396132,
    );
  });

  test('the first stage and the Anderson-Rubin interval equal the stacked moments with K, written out', async () => {
    const { tests, intervals } = await run(earnings, { ...topCoded, weight });
    expect(row(tests, { name: 'first-stage' })).toMatchObject({ term: 'schooling', df: 2 });
    expectClose(row(tests, { name: 'first-stage' }).statistic, 232.190957, 1e-7);
    expectClose([intervals[0].lower, intervals[0].upper], [0.08843879906, 0.1251999355], 1e-7);
  });
});

const instrumented =
  (count, strength, limit, scheme = 'censored') =>
  (random, id) => {
    for (;;) {
      const z = Array.from({ length: count }, () => random.normal());
      const [shock, fresh] = [random.normal(), Number(random.uniform() < 0.3)];
      const x = (strength * z.reduce((a, b) => a + b)) / Math.sqrt(count) + shock;
      const y = x + 0.8 * shock + 0.6 * random.normal();
      if (scheme === 'truncated' && !fresh && y >= limit) continue;
      const instruments = Object.fromEntries(z.map((value, j) => [`z${j}`, value]));
      return { y: fresh ? y : Math.min(y, limit), x, fresh, id, w: 1 + random.below(3), ...instruments };
    }
  };
const model = (count, limit) => ({
  method: 'refreshment',
  outcome: 'y',
  regressors: ['x'],
  instruments: Array.from({ length: count }, (_, j) => `z${j}`),
  limits: { y: { upper: limit } },
  refreshment: 'fresh',
});

test.each(['censored', 'truncated'])(
  'copies of a row, as one cluster, count as its weight (%s)',
  async (scheme) => {
    const data = simulate(800, instrumented(3, 1, 1, scheme));
    const copies = Object.fromEntries(
      Object.entries(data).map(([name, values]) => [
        name,
        values.flatMap((value, i) => Array(data.w[i]).fill(value)),
      ]),
    );
    const analysis = { ...model(3, 1), scheme, cluster: 'id', restrictions: ['x = 1'] };
    const numbers = ({ estimates, tests, intervals }) => [
      ...['gmm', 'naive', 'refreshment-only'].flatMap((name) =>
        ['estimate', 'stdError'].flatMap((field) => column({ estimates }, name, field)),
      ),
      ...tests.filter(({ name }) => name !== 'same-population').map(({ statistic }) => statistic),
      intervals[0].lower,
    ];
    expectClose(
      numbers(await report(data, { ...analysis, weight: 'w' })),
      numbers(await report(copies, analysis)),
      1e-6,
    );
  },
);

test.each(['censored', 'truncated'])(
  'with irrelevant instruments the Anderson-Rubin interval still covers (%s)',
  async (scheme) => {
    let covered = 0;
    for (let seed = 1; seed <= 200; seed++) {
      const { intervals, verdict } = await report(simulate(600, instrumented(2, 0, 1, scheme), seed), {
        ...model(2, 1),
        scheme,
        weight: 'w',
        level: 0.8,
      });
      const [{ lower, upper, empty, pieces = [[lower, upper]] }] = intervals;
      covered +=
        Number(!empty && pieces.some(([from, to]) => (from ?? -Infinity) <= 1 && 1 <= (to ?? Infinity))) /
        200;
      expect(verdict).toMatch(/instruments for x are weak|contradict each other/);
    }
    expectRate(covered, 0.8, 200);
  },
);

test('an accepted set may be an interval, two rays, everything or nothing', () => {
  const setOf = (passes) => acceptedSet((rise, run) => passes(rise / run), 0.3, 2);
  expectClose(setOf((value) => value > -1 && value < 5).flat(), [-1, 5]);
  expect(setOf((value) => Math.abs(value) > 4)).toEqual([
    [-Infinity, expect.closeTo(-4, 9)],
    [expect.closeTo(4, 9), Infinity],
  ]);
  expect([setOf(() => true), setOf(() => false)]).toEqual([[[-Infinity, Infinity]], []]);
});

test('an exogenous regressor has no first stage, however it is spelt among the instruments', async () => {
  const result = await run(earnings, {
    ...topCoded,
    regressors: ['schooling', '2000 + siblings'],
    instruments: ['distance', '-siblings'],
  });
  expect(result.tests.filter(({ name }) => name === 'first-stage')).toMatchObject([
    { term: 'schooling', df: 1 },
  ]);
});

test('two regressors that the instruments move together are weak, though each has a large F', async () => {
  const data = simulate(1000, (random) => {
    const [a, b] = [random.normal(), random.normal()];
    return { y: random.normal(), a, b, first: a + b + random.normal(), second: a + b + random.normal() };
  });
  const result = await run(data, {
    method: 'refreshment',
    outcome: 'y',
    regressors: ['first', 'second'],
    instruments: ['a', 'b'],
  });
  expect(row(result.tests, { name: 'first-stage' }).statistic).toBeGreaterThan(100);
  expect(notesOf(result)).toMatch(/"first" are weak.*given the other endogenous/);
  expect(result.intervals).toEqual([]);
});

test('the warning of few rows grows with the moments, and leaves the overidentification tests inconclusive', async () => {
  const data = simulate(2000, instrumented(30, 1, 3));
  const [few, many] = [await run(data, model(3, 3)), await run(data, model(30, 3))];
  expect(notesOf(few)).not.toMatch(/Few refreshment rows/);
  expect(notesOf(many)).toMatch(/Few refreshment rows.*for 32 moments/);
  expect(many.conclusion).toBe('inconclusive');
  expect(row(many.tests, { name: 'hansen-j' }).inconclusive).toBe(true);
});

test('too few clusters for the moments are warned of, and then refused', async () => {
  expect(notesOf(await run(earnings, { ...plain, cluster: 'rownumber() % 12' }))).toMatch(
    /12 clusters for 3 moments/,
  );
  expect(await refusal(earnings, { ...topCoded, cluster: 'rownumber() % 2' })).toMatch(
    /more of them than moments/,
  );
});

test('samples that differ only by their weights are taken for one population', async () => {
  // The refreshment sample has three rows with a positive z for each with a negative one.
  const data = simulate(6000, (random) => {
    const fresh = Number(random.uniform() < 0.3);
    const z = Math.abs(random.normal()) * (random.uniform() < (fresh ? 0.75 : 0.5) ? 1 : -1);
    const y = z + 0.5 * random.normal();
    return { y: fresh ? y : Math.min(y, 1), fresh, w: fresh ? (z > 0 ? 2 / 3 : 2) : 1 };
  });
  const analysis = { method: 'refreshment', outcome: 'y', limits: { y: { upper: 1 } }, refreshment: 'fresh' };
  expect(notesOf(await run(data, { ...analysis, cluster: 'rownumber()' }))).toMatch(
    /distributed differently/,
  );
  const weighted = await run(data, { ...analysis, weight: 'w' });
  expect(notesOf(weighted)).not.toMatch(/distributed differently/);
  expectClose(column(weighted, 'gmm')[0], 0, 0, 3 * column(weighted, 'gmm', 'stdError')[0]);
});
