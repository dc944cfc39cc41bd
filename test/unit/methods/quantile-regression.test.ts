import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { L1Solver } from '../../../core/numeric/l1';
import { fromFunction } from '../../../core/numeric/matrix';
import { applyTransposed } from '../../../core/numeric/products';
import { column, columnsOf, expectClose, notesOf, refusal, row, run, simulate } from '../../support';

const check = (residual, q) => residual * (q - (residual < 0));

/** The least of an objective over the lines through two points, among which an L1 optimum always is. */
function bestLine(points, objective) {
  let least = Infinity;
  for (const [x1, y1] of points)
    for (const [x2, y2] of points) {
      const slope = (y2 - y1) / (x2 - x1);
      if (x1 < x2) least = Math.min(least, objective([y1 - slope * x1, slope]));
    }
  return least;
}

describe('the L1 solver', () => {
  const point = fc.record({ x: fc.nat(4), y: fc.nat(4), w: fc.integer({ min: 1, max: 3 }) });

  test('reaches the best vertex for one target after another, however many rows are tied', () => {
    fc.assert(
      fc.property(
        fc.array(point, { minLength: 2, maxLength: 30 }),
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
        (rows, tenths) => {
          const x = fromFunction(rows.length, 2, (i, j) => (j ? rows[i].x : 1));
          const weight = Float64Array.from(rows, ({ w }) => w);
          const solver = new L1Solver(
            x,
            Float64Array.from(rows, ({ y }) => y),
          );
          solver.reset(weight, new Float64Array(2));
          for (const q of tenths.map((tenth) => tenth / 10)) {
            const loss = ([a, b]) => rows.reduce((sum, r) => sum + r.w * check(r.y - a - b * r.x, q), 0);
            const solution = solver.solve(applyTransposed(x, weight).map((sum) => q * sum));
            const least = bestLine(
              rows.map((r) => [r.x, r.y]),
              loss,
            );
            if (least === Infinity) return solution === undefined;
            expectClose(loss(solution), least, 1e-9, 1e-9);
          }
        },
      ),
      { numRuns: 300 },
    );
  });

  test('finds no solution for a target that the rows cannot make up', () => {
    const solver = new L1Solver(
      fromFunction(3, 1, () => 1),
      Float64Array.of(5, 1, 3),
    );
    solver.reset(Float64Array.of(1, 1, 1), Float64Array.of(0));
    expect([0.5, 1.5, 2.9, 3.1].map((target) => solver.solve(Float64Array.of(target))?.[0])).toEqual([
      1,
      3,
      5,
      undefined,
    ]);
  });
});

/** By formula, so that R can be given the very same rows. */
const spells = columnsOf(
  Array.from({ length: 120 }, (_, k) => {
    const [x, a, b, c] = [2, 3, 5, 7].map((prime) => ((k + 1) * Math.sqrt(prime)) % 1);
    const g = (k + 1) % 2;
    const [latent, leaves] = [0.5 * g + x + 2 * a, 0.4 + 3 * b + 0.5 * x];
    return { g, x, latent, t: Math.min(latent, leaves), d: Number(latent <= leaves), w: 1 + c };
  }),
);

describe('for a duration', () => {
  const model = {
    method: 'quantile-regression',
    time: 't',
    event: 'd',
    regressors: ['g', 'x'],
    replications: 39,
  };

  test("at τ = 0 it equals quantreg's crq", async () => {
    expectClose(
      column(await run(spells, model), 'peng-huang'),
      [0.91758098838, 1.01556514541, 1.01282218021],
      1e-8,
    );
  });

  test.each([
    [{ tau: [[0.5, 0.5]], weight: 'w' }, [0.97130498116, 0.47682047405, 0.7108147028]],
    [
      { tau: [[-0.3, -0.3]], copula: 'frank', quantiles: [0.4] },
      [0.92229461065, 1.16666666667, 0.81953492998],
    ],
  ])('with %j it equals the recursion in plain R', async (options, expected) => {
    expectClose(column(await run(spells, { ...model, ...options }), 'peng-huang'), expected, 1e-8);
  });

  test("the error of an exponential's median is near its formula, and clusters of copies do not shrink it", async () => {
    const { t } = simulate(1500, (random) => ({ t: -Math.log(random.uniform()) }));
    const plain = { ...model, event: '1', regressors: [], replications: 199 };
    const copies = { t: [...t, ...t, ...t], id: [...t.keys(), ...t.keys(), ...t.keys()] };
    // One over twice the density at the median, over √n. A bootstrap's error of a quantile is itself good to about 15%.
    for (const result of [await run({ t }, plain), await run(copies, { ...plain, cluster: 'id' })])
      expectClose(result.estimates[0].stdError, 1 / Math.sqrt(1500), 0.35);
  });

  test('a quantile beyond follow-up is a gap that names the highest within it, and the step offered has a fit', async () => {
    const data = { t: Array.from({ length: 200 }, (_, k) => Math.min(k + 1, 81.5)) };
    const result = await run(data, { ...model, event: 't < 81.5', regressors: [] });
    expect([result.conclusion, result.estimates[0].estimate]).toEqual(['inconclusive', null]);
    expect(result.verdict).toMatch(/not reached.*highest that is reached is 0\.40?5?\b/);
    expect((await run(data, result.nextSteps[0].analysis)).conclusion).toBe('estimated');
  });

  test('with no dropouts, or none before the quantile, τ changes nothing', async () => {
    const range = { ...model, regressors: [], tau: [[0, 0.5]] };
    const none = await run(spells, { ...range, dropout: '0' });
    const late = await run(spells, { ...range, dropout: '!d && t > 2', quantiles: [0.25] });
    expect([none.verdict, late.verdict]).toEqual([
      expect.stringMatching(/nothing to be sensitive to/),
      expect.stringMatching(/cannot move it/),
    ]);
    for (const result of [none, late]) expect(new Set(column(result, 'peng-huang')).size).toBe(1);
  });

  test('a spline gets a joint test, and every τ a row', async () => {
    const result = await run(spells, {
      ...model,
      regressors: ['g', 'spline(x, 2)'],
      tau: [[0, 0.25]],
      quantiles: [0.3],
    });
    expect(row(result.tests, { name: 'wald-term' })).toMatchObject({ term: 'spline(x, 2)', df: 2 });
    expect(result.estimates.filter(({ term }) => term === 'g').map(({ tau }) => tau)).toEqual([
      0, 0.1, 0.2, 0.25,
    ]);
  });

  test.each([
    [{ outcome: 't' }, /just one of "time" and "outcome"/],
    [{ lower: 0 }, /"lower" goes with "outcome"/],
    [{ event: undefined }, /"event" is missing/],
    [{ event: 'd && g' }, /"g" is not identified.*no events/],
    [{ entry: 'x' }, /cannot honour "entry".*"cox"/],
  ])('%j is refused', async (options, message) => {
    expect(await refusal(spells, { ...model, ...options })).toMatch(message);
  });
});

describe('for an outcome with a limit', () => {
  const model = {
    method: 'quantile-regression',
    outcome: 'y',
    lower: 0,
    regressors: ['x'],
    replications: 39,
  };
  const draw = (intercept) => (random) => {
    const x = random.normal();
    return { x, z: random.below(2), y: Math.max(0, intercept + x + random.normal()) };
  };

  test("where the limit never binds it equals quantreg's rq", async () => {
    const result = await run(spells, {
      ...model,
      outcome: 'latent',
      regressors: ['g', 'x'],
      quantiles: [0.3],
      weight: 'w',
    });
    expectClose(column(result, 'powell'), [0.72088124055, 0.47560344175, 0.7813920827], 1e-8);
  });

  test('it finds the least objective of all, as a search through every line does', async () => {
    for (let seed = 1; seed <= 20; seed++) {
      const data = simulate(70, draw(0.3), seed);
      const loss = ([a, b]) =>
        data.x.reduce((sum, x, i) => sum + check(data.y[i] - Math.max(0, a + b * x), 0.5), 0);
      const result = await run(data, model);
      const least = bestLine(
        data.x.map((x, i) => [x, data.y[i]]),
        loss,
      );
      expectClose([result.objectives[0].value, loss(column(result, 'powell'))], [least, least], 1e-9);
    }
  });

  test("an upper limit mirrors a lower one, and no regressor's sign, units, base or place matters", async () => {
    const data = simulate(300, draw(0.3));
    const plain = await run(data, { ...model, regressors: ['x', 'z'], quantiles: [0.6] });
    const turned = await run(data, {
      ...model,
      outcome: '5 - y',
      lower: undefined,
      upper: 5,
      regressors: ["factor(z, '1')", '-100 * x'],
      quantiles: [0.4],
    });
    const [[, x, z], [, otherZ, otherX]] = [plain, turned].map((result) => column(result, 'powell'));
    expectClose([100 * otherX, otherZ, turned.objectives[0].value], [x, z, plain.objectives[0].value], 1e-8);
  });

  test('where too few rows are inside the limit it names a quantile that can be estimated, and that one is right', async () => {
    const data = simulate(1500, draw(-1.8));
    const result = await run(data, { ...model, quantiles: [0.05] });
    expect(notesOf(result)).toMatch(
      /fitted inside the limit.*Quantiles from about 0\.\d+ up can be estimated/,
    );
    const next = await run(data, result.nextSteps[0].analysis);
    expect(notesOf(next)).not.toMatch(/inside the limit/);
    expectClose(next.estimates[1].estimate, 1, 0, 3 * next.estimates[1].stdError);
  });
});
