import fc from 'fast-check';
import { expect, test } from 'vitest';
import { marginalSymmetry } from '../../../core/estimators/limited/marginal';
import { Random } from '../../../core/numeric/random';
import {
  column,
  expectClose,
  notesOf,
  refusal,
  rejectionRate,
  report,
  row,
  run,
  simulate,
} from '../../support';
import { hours, symmetry } from '../hours';

test('the marginal statistic equals its definition, with ties, factors and weights', () => {
  const shape = {
    size: fc.integer({ min: 1, max: 80 }),
    levels: fc.constantFrom(2, 5, 200, 5000),
    spread: fc.constantFrom(2, 1000),
    weighted: fc.boolean(),
  };
  fc.assert(
    fc.property(fc.nat(), fc.record(shape), (seed, { size, levels, spread, weighted }) => {
      const random = new Random(seed);
      const draw = (count) => Array.from({ length: size }, () => random.below(count));
      const [index, number, factor] = [draw(levels), draw(levels), draw(4)];
      const w = draw(weighted ? 4 : 1).map((value) => value + 1);
      const v = draw(2 * spread + 1).map((value, i) =>
        i > 0 && random.below(5) === 0 ? NaN : value - spread,
      );
      const rows = [...v.keys()].filter((i) => !Number.isNaN(v[i]));
      const dummies = [0, 1, 2, 3].map((level) => factor.map((code) => Number(code === level)));
      const sums = [index, number, ...dummies].flatMap((z) =>
        [1, -1].flatMap((sign) =>
          rows.map((k) =>
            rows.reduce(
              (total, j) =>
                total +
                w[j] * (sign * z[j] <= sign * z[k]) * (Math.abs(v[j]) >= Math.abs(v[k])) * Math.sign(v[j]),
              0,
            ),
          ),
        ),
      );
      const { statistic } = marginalSymmetry(
        Float64Array.from(v),
        Float64Array.from(index),
        [
          { codes: Int32Array.from(number), count: levels, ordered: true },
          { codes: Int32Array.from(factor), count: 4, ordered: false },
        ],
        weighted ? Float64Array.from(w) : undefined,
      );
      expect(statistic).toBe(
        Math.max(...sums.map(Math.abs)) / Math.sqrt(rows.reduce((total, j) => total + w[j] ** 2, 0)),
      );
    }),
    { numRuns: 300 },
  );
});

test('"joint": false leaves out that test alone', async () => {
  const [whole, short] = [await run(hours, symmetry), await run(hours, { ...symmetry, joint: false })];
  expect(whole.decidedBy).toBe('chen-tripathi-marginal');
  expect(short.tests).toEqual(whole.tests.filter(({ name }) => name !== 'chen-tripathi'));
});

const skewed = (random) => (Math.exp(random.normal()) - 1.65) / 2.16;

test('it keeps its power with ten regressors', async () => {
  const names = [...'abcdefghij'];
  const draw = (random) => {
    const x = names.map(() => random.normal());
    const y = 1 + x.reduce((a, b) => a + b) / Math.sqrt(10) + skewed(random);
    return { y: Math.max(y, 0), ...Object.fromEntries(names.map((name, j) => [name, x[j]])) };
  };
  expect(
    await rejectionRate(10, 500, draw, {
      ...symmetry,
      outcome: 'y',
      regressors: names,
      joint: false,
      replications: 39,
    }),
  ).toBeGreaterThanOrEqual(0.9);
});

test('the verdict names where the asymmetry lies, and leads to quantile regression', async () => {
  const data = simulate(1500, (random) => {
    const [x, group] = [random.normal(), 'abc'[random.below(3)]];
    return {
      y: Math.max(
        3 + x + (group === 'a' ? 2 * skewed(random) : group === 'b' ? -skewed(random) : random.normal()),
        0,
      ),
      x,
      group,
    };
  });
  const result = await run(data, { ...symmetry, outcome: 'y', regressors: ['x', 'group'], joint: false });
  expect(result.verdict).toMatch(/are rejected.*among rows with group [=≠] [abc]/);
  expect(result.nextSteps[0].analysis).toEqual({
    method: 'quantile-regression',
    outcome: 'y',
    lower: 0,
    regressors: ['x', 'group'],
    quantiles: [0.5],
    replications: 99,
  });
});

test('where only the joint test sees an asymmetry, the verdict says so', async () => {
  // The skew changes sign with the parity of two dummies, and so cancels along each.
  const data = simulate(1600, (random, k) => {
    const [a, b, x] = [k % 2, (k >> 1) % 2, random.normal()];
    return { y: Math.max(12 + 2 * x + (a === b ? 1 : -1) * skewed(random), 0), a, b, x };
  });
  const result = await run(data, { ...symmetry, outcome: 'y', regressors: [...'abx'] });
  expect(result.conclusion).toBe('not-rejected');
  expect(result.verdict).toMatch(/But they are rejected by.*the joint test.*cancels.*caution/);
  expect(result.nextSteps[0].analysis.method).toBe('quantile-regression');
});

test.each(['censored', 'truncated'])(
  'copies of a row count as its weight, and as one cluster they add nothing (%s)',
  async (scheme) => {
    const data = simulate(400, (random, id) => {
      const [x, z] = [random.normal(), random.normal()];
      return { y: Math.max(1.5 + x + random.normal(), 0), x, z, id, w: 1 + random.below(3) };
    });
    const copies = Object.fromEntries(
      Object.entries(data).map(([name, values]) => [
        name,
        values.flatMap((value, i) => Array(data.w[i]).fill(value)),
      ]),
    );
    const analysis = {
      ...symmetry,
      outcome: 'y',
      regressors: ['x', 'z'],
      scheme,
      cluster: 'id',
      where: scheme === 'truncated' ? 'y > 0' : undefined,
    };
    const [weighted, copied] = [
      await report(data, { ...analysis, weight: 'w' }),
      await report(copies, analysis),
    ];
    const estimator = scheme === 'truncated' ? 'stls' : 'scls';
    for (const field of ['estimate', 'stdError'])
      expectClose(column(weighted, estimator, field), column(copied, estimator, field), 1e-7);
    // The two statistics differ by their divisors alone: √Σw² against √Σw.
    const ratios = [0, 1].map((k) => copied.tests[k].statistic / weighted.tests[k].statistic);
    expectClose(ratios[0], ratios[1]);
    expectClose(weighted.tests[0].pValue, copied.tests[0].pValue, 0, 0.03);
    if (scheme === 'censored') expectClose(weighted.tests[2].statistic, copied.tests[2].statistic, 1e-7);
  },
);

test("clusters of one row give Powell's sandwich times G/(G − 1)", async () => {
  const [plain, clustered] = [
    await run(hours, symmetry),
    await run(hours, { ...symmetry, cluster: 'rownumber()' }),
  ];
  expectClose(
    column(clustered, 'scls', 'stdError'),
    column(plain, 'scls', 'stdError').map((error) => error * Math.sqrt(800 / 799)),
  );
  expect(clustered.tests[0]).toEqual(plain.tests[0]);
});

test('four clusters give no verdict', async () => {
  const result = await run(hours, { ...symmetry, outcome: 'spending', cluster: 'rownumber() % 4' });
  expect([result.conclusion, result.verdict]).toEqual([
    'inconclusive',
    expect.stringMatching(/4 informative clusters/),
  ]);
});

test('a handful of informative rows gives no verdict', async () => {
  const data = simulate(600, (random, k) => {
    const x = k < 24 ? (k >> 1) % 2 : -5 - random.uniform();
    return { y: Math.max(5 + 2 * x + ((k % 2 ? 1 : -1) * (1 + (Math.min(k, 24) >> 1))) / 10, 0), x };
  });
  const result = await run(data, { ...symmetry, outcome: 'y', regressors: ['x'], replications: 19 });
  expect([result.conclusion, result.verdict]).toEqual([
    'inconclusive',
    expect.stringMatching(/Only 24 rows/),
  ]);
});

const mostlyZero = (slope) =>
  simulate(800, (random) => {
    const x = random.normal();
    return { y: Math.max(-1 + slope * x + random.normal(), 0), x };
  });

test('heavy censoring gets bootstrap intervals, and points to an upper quantile', async () => {
  const result = await run(mostlyZero(1), { ...symmetry, outcome: 'y', regressors: ['x'] });
  expect(notesOf(result)).toMatch(/percentile intervals are from a pairs bootstrap.*"quantiles": \[0.9\]/);
  const { estimate, lower, upper } = row(result.estimates, { estimator: 'scls', term: 'x' });
  expect([lower < estimate, estimate < upper]).toEqual([true, true]);
  const mirrored = await run(mostlyZero(1), {
    ...symmetry,
    outcome: '-y',
    regressors: ['x'],
    lower: undefined,
    upper: 0,
  });
  const mirror = row(mirrored.estimates, { estimator: 'scls', term: 'x' });
  expectClose([mirror.lower, mirror.upper], [-upper, -lower], 1e-7);
  expect(mirrored.nextSteps[0].analysis.quantiles).toEqual([0.1]);
});

test("where Powell's least squares has no solution, the quantile that it names has one", async () => {
  const data = mostlyZero(0.1);
  const model = { outcome: 'y', lower: 0, regressors: ['x'] };
  const [, quantile] = /"quantiles": \[(.*)\]/.exec(await refusal(data, { ...symmetry, ...model }));
  const result = await run(data, {
    method: 'quantile-regression',
    ...model,
    quantiles: [Number(quantile)],
    replications: 49,
  });
  const { estimate, stdError } = row(result.estimates, { estimator: 'powell', term: 'x' });
  expectClose(estimate, 0.1, 0, 3 * stdError);
});
