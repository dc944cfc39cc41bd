import { describe, expect, test } from 'vitest';
import { drawBetween } from '../../../core/estimators/limited/normal-interval';
import { limitSampler } from '../../../core/methods/tobit/bootstrap';
import { fromFunction, multiply, transpose } from '../../../core/numeric/matrix';
import { Random } from '../../../core/numeric/random';
import { cholesky, invert, quadraticForm } from '../../../core/numeric/solve';
import { mean, sum, tabulate } from '../../../core/numeric/vector';
import { column, expectClose, expectRate, notesOf, report, row, run, simulate } from '../../support';
import { hours, tobit } from '../hours';

const statistics = ({ tests }) => tests.slice(0, 2).map(({ statistic }) => statistic);

/** E[Z^k | from < Z < to] for k = 1 to 4, by Simpson's rule. */
function momentsBetween(from, to) {
  const [a, b] = [Math.max(from, Math.min(to, 0) - 9), Math.min(to, Math.max(from, 0) + 9)];
  const totals = [0, 0, 0, 0, 0];
  for (let step = 0; step <= 300; step++) {
    const z = a + ((b - a) * step) / 300;
    let mass = (step % 300 === 0 ? 1 : step % 2 ? 4 : 2) * Math.exp((-z * z) / 2);
    for (let k = 0; k <= 4; k++, mass *= z) totals[k] += mass;
  }
  return totals.slice(1).map((total) => total / totals[0]);
}

/** Both statistics from their definition, with numerical integrals and derivatives. */
function plainTests(data, theta, truncated, clustered) {
  const rowsAt = ([a, b, c, sigma]) =>
    data.y.map((y, i) => {
      const [e, from, to] = [y, data.low[i], data.high[i]].map(
        (value) => (value - a - b * data.x[i] - c * data.d[i]) / sigma,
      );
      const seen =
        truncated || (e > from && e < to)
          ? [e, e ** 2, e ** 3, e ** 4]
          : e <= from
            ? momentsBetween(-Infinity, e)
            : momentsBetween(e, Infinity);
      const expected = truncated ? momentsBetween(from, to) : [0, 1, 0, 3];
      const [r1, r2, r3, r4] = seen.map((value, k) => data.w[i] * (value - expected[k]));
      const scores = [r1, r1 * data.x[i], r1 * data.d[i], r2].map((value) => value / sigma);
      return [
        ...scores,
        sigma ** 3 * r3,
        sigma ** 4 * r4,
        sigma ** 2 * r2 * data.x[i],
        sigma ** 2 * r2 * data.d[i],
      ];
    });
  const totals = (rows) => rows[0].map((_, m) => sum(rows.map((cells) => cells[m])));
  const slopes = theta.map((_, j) => {
    const [up, down] = [1e-5, -1e-5].map((step) => totals(rowsAt(theta.with(j, theta[j] + step))));
    return up.map((value, m) => (value - down[m]) / 2e-5);
  });
  const rows = rowsAt(theta);
  const units = clustered
    ? [...new Set(data.g)].map((g) => totals(rows.filter((_, i) => data.g[i] === g)))
    : rows;
  const inverse = invert(cholesky(fromFunction(4, 4, (j, k) => -slopes[j][k])));
  return [4, 6].map((first) => {
    const passed = multiply(
      inverse,
      fromFunction(4, 2, (j, m) => -slopes[j][first + m]),
    );
    const left = fromFunction(
      units.length,
      2,
      (i, m) => units[i][first + m] - sum(theta.map((_, j) => units[i][j] * passed.values[2 * j + m])),
    );
    return quadraticForm(
      Float64Array.from(totals(rows).slice(first, first + 2)),
      multiply(transpose(left), left),
    ).statistic;
  });
}

const twoLimits = (truncated) => (random, k) => {
  for (;;) {
    const [x, d, low, high] = [random.normal(), random.below(2), -random.below(2), 2.5];
    const latent = 0.5 + x + 0.5 * d + random.normal();
    if (truncated && (latent <= low || latent >= high)) continue;
    return { y: Math.min(Math.max(latent, low), high), x, d, low, high, w: 1 + random.below(3), g: k % 40 };
  }
};
const bounded = { method: 'tobit', outcome: 'y', regressors: ['x', 'd'], lower: 'low', upper: 2.5 };

describe('normality and constant variance', () => {
  test('the statistics equal their formulas in plain R', async () => {
    expectClose(statistics(await run(hours, tobit)), [11.23514946, 90.22271838], 1e-6);
  });

  test.each([
    ['censored', false],
    ['censored', true],
    ['truncated', false],
    ['truncated', true],
  ])(
    'they equal their definition with two limits and weights (%s, clustered: %s)',
    async (scheme, clustered) => {
      const truncated = scheme === 'truncated';
      const data = simulate(200, twoLimits(truncated));
      const result = await report(data, {
        ...bounded,
        scheme,
        weight: 'w',
        cluster: clustered ? 'g' : undefined,
        replications: 0,
      });
      const theta = column(result, truncated ? 'truncated-normal' : 'tobit');
      expectClose(statistics(result), plainTests(data, theta, truncated, clustered), 1e-4);
    },
  );

  test.each([
    ['two limits', twoLimits(false), bounded],
    ['truncation', twoLimits(true), { ...bounded, scheme: 'truncated' }],
    ['detection limits', twoLimits(false), { ...bounded, lower: undefined, censoredBelow: 'y == low' }],
  ])('the bootstrap keeps their size with %s', async (_, draw, analysis) => {
    const rejected = [0, 0];
    for (let seed = 1; seed <= 200; seed++) {
      const { tests } = await report(
        simulate(100, draw, seed),
        { ...analysis, level: 0.8, replications: 9 },
        seed,
      );
      for (const k of [0, 1]) rejected[k] += Number(tests[k].pValue <= 0.2) / 200;
    }
    for (const rate of rejected) expectRate(rate, 0.2, 200);
  });

  test('the bootstrap serves up to 5,000 independent rows, and χ² the rest', async () => {
    const draws = async (size, more) =>
      (await report(simulate(size, twoLimits(false)), { ...bounded, replications: 2, ...more })).tests[0]
        .replications;
    expect([await draws(5000), await draws(5001), await draws(500, { cluster: 'g' })]).toEqual([
      2,
      undefined,
      undefined,
    ]);
  });

  test("a rejection is in the verdict, and leads to Powell's estimators with the user's options", async () => {
    const sampling = { weight: '1 + rownumber() % 2', cluster: 'rownumber() % 200' };
    const result = await run(hours, { ...tobit, outcome: 'spending', ...sampling });
    expect(result.conclusion).toBe('estimated');
    expect(result.verdict).toMatch(/rises with education.*But normality \(p.*rejected.*Powell's estimators/);
    expect(result.nextSteps.map(({ analysis }) => analysis)).toMatchObject(
      ['quantile-regression', 'symmetry'].map((method) => ({
        method,
        outcome: 'spending',
        lower: 0,
        regressors: tobit.regressors,
        ...sampling,
      })),
    );
  });

  test('a rejection of normality on few clusters comes with a warning', async () => {
    const result = await run(hours, { ...tobit, outcome: 'spending', cluster: 'rownumber() % 80' });
    expect(notesOf(result)).toMatch(/normality rejects too often with only 80 clusters/);
  });

  test('too few clusters leave a test out, and say so', async () => {
    const result = await run(hours, { ...tobit, cluster: 'rownumber() % 3' });
    expect(result.tests).toEqual([]);
    expect(result.verdict).toMatch(/could not be tested/);
    expect(notesOf(result)).toMatch(/normality is left out: 3 clusters/);
  });

  test.each([
    [-1, 2],
    [7, Infinity],
    [-9.2, -9],
  ])('draws between %d and %d have the right mean', (from, to) => {
    const random = new Random(1);
    const [first, second] = momentsBetween(from, to);
    expectClose(
      mean(tabulate(4000, () => drawBetween(random, from, to))),
      first,
      0,
      3 * Math.sqrt((second - first ** 2) / 4000),
    );
  });

  test("a measured row's detection limit is drawn from the Kaplan-Meier estimate below its value", () => {
    // Of the four rows at or below 2, one is censored there; of the two at or below 1, one is censored at 1.
    const y = Float64Array.of(3, 2, 1.5, 1, 0.5);
    const draw = limitSampler({ y, lower: Float64Array.of(-Infinity, 2, -Infinity, 1, -Infinity) }, 'lower');
    const random = new Random(1);
    const share = (at, limit) => mean(tabulate(4000, () => Number(draw(at, random) === limit)));
    expectRate(share(0, 2), 1 / 4, 4000);
    expectRate(share(0, 1), 3 / 8, 4000);
    expectRate(share(2, 1), 1 / 2, 4000);
    expect([share(1, 2), share(4, -Infinity)]).toEqual([1, 1]);
  });
});

describe('marginal effects', () => {
  const both = (result, field) =>
    ['effect-on-mean', 'effect-on-probability'].flatMap((name) => column(result, name, field));

  test('through a spline, interactions and a condition, they equal finite differences of the fit in R', async () => {
    const regressors = [
      'spline(education, 2)',
      'area',
      'kids',
      "if(area == 'town', log(education), 0)",
      'kids:education^2',
      'area:kids',
    ];
    const result = await run(
      hours,
      { ...tobit, outcome: 'min(hours, 1400)', upper: 1400, regressors },
      { derive: { kids: 'children > 0' } },
    );
    expect(column(result, 'effect-on-mean', 'term')).toEqual([
      'education',
      'area=rural',
      'area=town',
      'kids',
    ]);
    expectClose(
      both(result),
      [
        54.18256213, -129.4753456, 15.66183075, -331.6413218, 0.01610153114, -0.05659357776, -0.005986371416,
        -0.04766560813,
      ],
      1e-6,
    );
    expectClose(
      both(result, 'stdError'),
      [
        3.797737305, 31.38967782, 32.64479813, 28.04420237, 0.004246166388, 0.01961654339, 0.02084177671,
        0.01878356456,
      ],
      1e-5,
    );
  });

  test("under truncation they are on the sample's mean, and equal finite differences in R", async () => {
    const result = await run(hours, {
      ...tobit,
      scheme: 'truncated',
      upper: 1400,
      where: 'hours > 0 && hours < 1400',
    });
    expectClose(both(result), [54.11131389, -120.8528417], 1e-5);
    expectClose(both(result, 'stdError'), [3.547620312, 15.53259157], 1e-4);
  });

  test('a saturated model under a limit that never binds gives the difference of two means', async () => {
    const data = { y: [1, 2, 6, 4, 9, 11], d: [0, 0, 0, 1, 1, 1] };
    for (const scheme of ['censored', 'truncated']) {
      const result = await report(data, { ...tobit, outcome: 'y', regressors: ['d'], lower: -1000, scheme });
      const [effect, slope] = ['effect-on-mean', scheme === 'censored' ? 'tobit' : 'truncated-normal'].map(
        (estimator) => row(result.estimates, { estimator, term: 'd' }),
      );
      expectClose([effect.estimate, effect.stdError], [8 - 3, slope.stdError]);
    }
  });

  test('whole weights give the effects of repeated rows', async () => {
    const data = simulate(200, twoLimits(false));
    const repeated = Object.fromEntries(
      Object.entries(data).map(([name, values]) => [
        name,
        values.flatMap((value, i) => Array(data.w[i]).fill(value)),
      ]),
    );
    const analysis = { ...bounded, regressors: ['x', 'x^2', 'd'], replications: 0 };
    expectClose(
      both(await report(data, { ...analysis, weight: 'w' })),
      both(await report(repeated, analysis)),
    );
  });

  test('a step stands beside its variable, and a kink is part of it', async () => {
    const terms = async (...regressors) =>
      column(await run(hours, { ...tobit, regressors }), 'effect-on-mean', 'term');
    expect(await terms('education', 'education > 12')).toEqual(['education', 'education > 12']);
    const kinks = [
      '(education > 12) * (education - 12)',
      'max(education - 12.5, 0)',
      'if(education > 12, education - 12, 0)',
    ];
    for (const kink of kinks) expect(await terms('education', kink)).toEqual(['education']);
  });

  test('a square that is a column of its own gets a warning', async () => {
    const result = await run(
      hours,
      { ...tobit, regressors: ['education', 'square'] },
      { derive: { square: 'education^2' } },
    );
    expect(notesOf(result)).toMatch(/"square" is the square of "education".*write education\^2/);
  });
});
