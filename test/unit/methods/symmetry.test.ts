import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arrange, shareDominatingNone, symmetryStatistics } from '../../../core/estimators/limited/dominance';
import { Random } from '../../../core/numeric/random';
import { mean, standardDeviation } from '../../../core/numeric/vector';
import { column, expectClose, expectRate, notesOf, refusal, report, run, simulate } from '../../support';
import { hours, symmetry } from '../hours';

test('the fast statistic equals its definition, with ties, discrete regressors, weights and blocks', () => {
  const shape = {
    size: fc.integer({ min: 1, max: 300 }),
    width: fc.nat(4),
    levels: fc.constantFrom(2, 5, 1000),
    spread: fc.constantFrom(2, 1000),
    weighted: fc.boolean(),
  };
  fc.assert(
    fc.property(
      fc.nat(),
      fc.record(shape),
      fc.constantFrom(16, 400, undefined),
      (seed, { size, width, levels, spread, weighted }, blockBytes) => {
        const random = new Random(seed);
        const x = Array.from({ length: width }, () =>
          Float64Array.from({ length: size }, () => random.below(levels)),
        );
        const draw = () =>
          Float64Array.from({ length: size }, (_, i) =>
            i > 0 && random.below(5) === 0 ? NaN : random.below(2 * spread + 1) - spread,
          );
        const w = Float64Array.from({ length: size }, () => (weighted ? 1 + random.below(4) : 1));
        const dominates = (k, j) => x.every((values) => values[j] <= values[k]);
        const plain = (v) => {
          const rows = [...v.keys()].filter((i) => !Number.isNaN(v[i]));
          const sums = rows.map((k) =>
            rows.reduce((total, j) => total + w[j] * dominates(k, j) * ((v[j] <= v[k]) - (-v[j] <= v[k])), 0),
          );
          return Math.max(...sums.map(Math.abs)) / Math.sqrt(rows.reduce((total, j) => total + w[j] ** 2, 0));
        };
        const residuals = [draw(), draw()];
        const dominance = arrange(size, x, weighted ? w : undefined);
        const arranged = residuals.map((v) => Float64Array.from(dominance.rows, (row) => v[row]));
        expect(symmetryStatistics(dominance, arranged, blockBytes)).toEqual(residuals.map(plain));
        const all = [...dominance.rows];
        if (width > 1)
          expect(shareDominatingNone(dominance)).toBe(
            all.filter((k) => all.every((j) => j === k || !dominates(k, j))).length / size,
          );
      },
    ),
    { numRuns: 150 },
  );
});

test("SCLS, its errors and the three statistics equal the papers' formulas in plain R", async () => {
  const result = await run(hours, symmetry);
  expectClose(column(result, 'scls'), [-370.3247263, 90.77688103, -346.2801303]);
  expectClose(column(result, 'scls', 'stdError'), [58.47204182, 4.506713418, 25.32306129]);
  expectClose(
    result.tests.map(({ statistic }) => statistic),
    [0.8291561976, 0.7160894434, 1.502433718],
  );
  const truncated = await run(hours, { ...symmetry, scheme: 'truncated', where: 'hours > 0' });
  expectClose(column(truncated, 'stls'), [-368.0284849, 90.29048962, -277.844262]);
});

test('with no regressors SCLS is the mean that is winsorised at twice itself', async () => {
  // With m between 4 and 10, m = (0 + 0 + 2 + 5 + 7 + 8 + 2m) / 7, so m = 22/5.
  const result = await run({ hours: [0, 7, 2, 30, 0, 8, 5] }, { ...symmetry, regressors: [] });
  expectClose(column(result, 'scls'), [22 / 5]);
});

test.each(['censored', 'truncated'])(
  'an upper limit mirrors a lower one, wherever it lies (%s)',
  async (scheme) => {
    const options = { ...symmetry, scheme, where: scheme === 'truncated' ? 'hours > 0' : undefined };
    const lower = await run(hours, options);
    const upper = await run(hours, { ...options, outcome: '5000 - hours', lower: undefined, upper: 5000 });
    const estimator = scheme === 'truncated' ? 'stls' : 'scls';
    expectClose(
      column(upper, estimator),
      column(lower, estimator).map((value, k) => (k === 0 ? 5000 : 0) - value),
    );
    expectClose(column(upper, estimator, 'stdError'), column(lower, estimator, 'stdError'), 1e-7);
    const outcomes = ({ tests }) => tests.slice(0, 2).map(({ statistic, pValue }) => [statistic, pValue]);
    expect(outcomes(upper)).toEqual(outcomes(lower));
  },
);

test.each([
  [{ upper: 9000 }, /exactly one limit/],
  [{ lower: '-children' }, /one number for all rows/],
  [
    { regressors: ['education', 'hours == 0 && children == 2'] },
    /"hours == 0 && children == 2": it has no informative rows/,
  ],
  [{ outcome: 'max(hours - 1000, 0)', regressors: [] }, /did not converge.*% of rows are censored/],
  [{ outcome: 'education' }, /fit the outcome exactly/],
])('%j is refused with its cause', async (options, message) => {
  expect(await refusal(hours, { ...symmetry, ...options })).toMatch(message);
});

test('many regressors on few rows get a note on the joint test', async () => {
  const data = simulate(120, (random) =>
    Object.fromEntries([...'yabcdefghij'].map((name) => [name, 5 + random.normal()])),
  );
  expect(notesOf(await run(data, { ...symmetry, outcome: 'y', regressors: [...'abcdefghij'] }))).toMatch(
    /dominate no other/,
  );
});

const design = (error, truncated) => (random) => {
  for (;;) {
    const x = 3.4 * random.uniform() - 1.7;
    const y = 1 + x + error(random.normal());
    if (y > 0 || !truncated) return { x, y: Math.max(y, 0) };
  }
};
const simulated = { ...symmetry, outcome: 'y', regressors: ['x'] };

test("size is near 5%, and power is that of plain R, in the paper's designs 2(a) and 3(1)", async () => {
  const rates = async (samples, size, error) => {
    const rejected = [0, 0];
    for (let seed = 1; seed <= samples; seed++) {
      const { tests } = await report(simulate(size, design(error), seed), simulated, seed);
      for (const k of [0, 1]) rejected[k] += Number(tests[k].pValue <= 0.05) / samples;
    }
    return rejected;
  };
  for (const rate of await rates(400, 100, (z) => z)) expectRate(rate, 0.05, 400);
  // R's joint test with the same 99 replications rejected in 260 of 400 samples. The paper used 1,000 replications.
  expectRate((await rates(200, 50, Math.exp))[1], 0.65, 200);
});

test("STLS's bootstrap errors match the spread of its estimates", async () => {
  const slopes = [];
  for (let seed = 1; seed <= 100; seed++) {
    const { estimates } = await report(
      simulate(
        600,
        design((z) => z / 2, true),
        seed,
      ),
      { ...simulated, scheme: 'truncated', replications: 30, joint: false },
      seed,
    );
    slopes.push(estimates.at(-1));
  }
  // The spread of 100 estimates is itself known to within 7%.
  expectClose(
    mean(slopes.map(({ stdError }) => stdError)),
    standardDeviation(slopes.map(({ estimate }) => estimate)),
    0.21,
  );
});
