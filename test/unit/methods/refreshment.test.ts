import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { differentiable } from '../../../core/data/expression/differentiate';
import { parseExpression } from '../../../core/data/expression/parse';
import { normalCdf } from '../../../core/numeric/distributions';
import { mean } from '../../../core/numeric/vector';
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
const topCoded = { method: 'refreshment', limits: { earnings: { upper: 50 } }, refreshment: 'complete' };
const iv = {
  ...topCoded,
  outcome: 'log(earnings)',
  regressors: ['schooling'],
  instruments: ['distance', 'siblings'],
};
const statistic = (result, name) => row(result.tests, { name }).statistic;

describe("the paper's closed forms", () => {
  test('Example 4.1: the mean mixes the means below and above the limit, by the shares below and not below', async () => {
    const z = [1, 5, 2, 5, 9, 3, 5, 7];
    const result = await run(
      { z },
      { method: 'refreshment', outcome: 'z', limits: { z: { upper: 5 } }, cdfAt: [2, 7] },
    );
    expectClose(
      [...column(result, 'gmm'), ...column(result, 'el'), result.nuisance[0].estimate],
      [(3 / 8) * 2 + (5 / 8) * 8, 46 / 8, 2 / 5],
    );
    // Its influence function: z − θ below the limit, 8 − θ when censored, and 8 − θ + (z − 8)/K beyond.
    const influence = z.map(
      (value) => (value < 5 ? value : value === 5 ? 8 : 8 + (value - 8) / 0.4) - 46 / 8,
    );
    expectClose(column(result, 'gmm', 'stdError'), [Math.hypot(...influence) / 8]);
    expectClose(
      result.cdfs.map(({ estimate }) => estimate),
      [2 / 8, 3 / 8 + 5 / 16, 2 / 8, 7 / 8],
    );
    expectClose(result.cdfs[2].stdError, Math.sqrt((0.25 * 0.75) / 8));
  });

  test('Example 5.1: the same mixture, with the share b that K₀ implies', async () => {
    const options = { method: 'refreshment', outcome: 'z', scheme: 'truncated', limits: { z: { upper: 5 } } };
    const data = { z: [1, 2, 3, 2, 4, 0, 7, 9], fresh: [0, 0, 0, 1, 1, 1, 1, 1] };
    const result = await run(data, { ...options, refreshmentShare: 5 / 8 });
    const b = (6 / 8 - 3 / 8) / (5 / 8);
    expectClose(
      [...column(result, 'gmm'), result.nuisance[0].estimate, result.nuisance[0].stdError],
      [b * 2 + (1 - b) * 8, b, Math.sqrt((0.75 * 0.25) / 8) / (5 / 8)],
    );
    expectClose(column(await run(data, { ...options, refreshment: 'fresh' }), 'gmm'), column(result, 'gmm'));
  });
});

describe('against R', () => {
  test("a nonlinear model equals the gmm package's gmm and gel", async () => {
    const residual = '(earnings * exp(-a - b * schooling) - 1)';
    const result = await run(earnings, {
      ...topCoded,
      moments: [residual, `distance * ${residual}`, `siblings * ${residual}`],
      parameters: { a: 2, b: 0.1 },
    });
    expectClose(
      [...column(result, 'gmm'), statistic(result, 'hansen-j')],
      [2.37757219, 0.107021126, 0.913574831],
      1e-6,
    );
    expectClose(
      [...column(result, 'el'), statistic(result, 'el-ratio')],
      [2.3782722, 0.106998488, 0.875303048],
      1e-5,
    );
    // R's errors are those of iterated GMM, whose estimate differs in the fourth digit.
    expectClose(column(result, 'gmm', 'stdError'), [0.102331697, 0.00817689529], 1e-3);
    const { statistic: distance, pValue } = row(result.tests, { name: 'same-population' });
    expectClose([distance, pValue], [0.0286758076, 0.967617718], 1e-6);
  });

  test("the likelihood-ratio interval of a mean equals Owen's, solved by uniroot", async () => {
    const { intervals } = await run(earnings, {
      method: 'refreshment',
      outcome: 'schooling',
      where: 'rownumber() <= 40',
      intervals: 'likelihood-ratio',
    });
    expectClose([intervals[0].lower, intervals[0].upper], [11.9775811, 13.4267742], 1e-7);
  });
});

describe('identities', () => {
  test('written moments give what the equation gives, from a poor start', async () => {
    const residual = '(log(earnings) - a - b * schooling)';
    const written = await run(earnings, {
      ...topCoded,
      moments: [residual, `distance * ${residual}`, `siblings * ${residual}`],
      parameters: { a: -500, b: 80 },
    });
    expectClose(column(written, 'el'), column(await run(earnings, iv), 'el'), 1e-7);
  });

  test('a just-identified system equals its equations one by one', async () => {
    const equations = [
      { outcome: 'log(earnings)', regressors: ['schooling'], instruments: ['distance'] },
      { name: 'first', outcome: 'schooling', regressors: ['siblings'] },
    ];
    const joint = await run(earnings, {
      ...topCoded,
      equations,
      restrictions: ['`log(earnings): schooling` = -`first: siblings` / 4'],
    });
    const apart = await Promise.all(
      equations.map((equation) => run(earnings, { ...topCoded, ...equation, name: undefined })),
    );
    for (const field of ['estimate', 'stdError'])
      expectClose(
        column(joint, 'gmm', field),
        apart.flatMap((result) => column(result, 'gmm', field)),
      );
    expect(row(joint.tests, { name: 'wald' }).df).toBe(1);
  });

  test('a known mean, stacked on an equation, acts as a control variate', async () => {
    const { y, x } = simulate(200, (random) => {
      const shock = random.normal();
      return { x: shock, y: 3 + shock + random.normal() };
    });
    const slope = mean(y.map((value, i) => (value - mean(y)) * x[i])) / mean(x.map((value) => value * value));
    expectClose(column(await run({ y, x }, { method: 'refreshment', outcome: 'y', moments: ['x'] }), 'gmm'), [
      mean(y) - slope * mean(x),
    ]);
  });

  test('units and a year with its square change nothing', async () => {
    const options = (name) => ({
      ...iv,
      regressors: ['schooling', name, `${name}^2`],
      instruments: ['distance * 1e8', 'siblings^2', 'siblings', `${name}^3`, name, `${name}^2`],
    });
    const derive = { t: 'rownumber() % 41', year: '1980 + t' };
    const [a, b] = await Promise.all(['t', 'year'].map((name) => run(earnings, options(name), { derive })));
    expectClose(
      [column(b, 'el')[1], column(b, 'gmm')[3], statistic(b, 'hansen-j')],
      [column(a, 'el')[1], column(a, 'gmm')[3], statistic(a, 'hansen-j')],
      1e-5,
    );
  });

  test('many dummies, which are held sparse, give least squares when nothing is limited', async () => {
    const regressors = ['distance', 'factor(rownumber() % 30)'];
    const plain = await run(earnings, { method: 'refreshment', outcome: 'earnings', regressors });
    const dense = await run(earnings, {
      method: 'tobit',
      outcome: 'earnings',
      lower: -1,
      vcov: 'robust',
      regressors: ['distance', ...Array.from({ length: 29 }, (_, k) => `(rownumber() % 30 == ${k + 1}) + 1`)],
    });
    expectClose(column(plain, 'gmm').slice(1), column(dense, 'ols').slice(1), 1e-8);
    expectClose(
      column(plain, 'gmm', 'stdError').slice(1),
      column(dense, 'tobit', 'stdError').slice(1, -1),
      1e-7,
    );
  });

  test('the two criterion tests do not depend on how a restriction is written, and their intervals invert them', async () => {
    const [linear, curved] = await Promise.all(
      ['schooling = 0.09', 'log(schooling) = log(0.09)'].map((text) =>
        run(earnings, { ...iv, restrictions: [text] }),
      ),
    );
    for (const name of ['distance-metric', 'likelihood-ratio']) {
      expectClose(statistic(curved, name), statistic(linear, name), 1e-7);
      const [{ upper }] = (await run(earnings, { ...iv, intervals: name, intervalTerms: ['schooling'] }))
        .intervals;
      expectClose(
        row((await run(earnings, { ...iv, restrictions: [`schooling = ${upper}`] })).tests, { name }).pValue,
        0.05,
        1e-5,
      );
    }
    const slope = row(linear.estimates, { estimator: 'gmm', term: 'schooling' });
    expectClose(statistic(linear, 'wald'), ((slope.estimate - 0.09) / slope.stdError) ** 2);
  });

  test('a second file is matched by column name and by level, whatever their order', async () => {
    const data = simulate(400, (random, k) => ({
      y: Math.min(random.normal(), k < 300 ? 0.5 : 9),
      area: ['b', 'c', 'a'][(k * k + random.below(3)) % 3],
      fresh: Number(k >= 300),
    }));
    const options = {
      method: 'refreshment',
      outcome: 'y',
      regressors: ['area'],
      limits: { y: { upper: 0.5 } },
    };
    const [master, second] = [
      { y: data.y.slice(0, 300), area: data.area.slice(0, 300) },
      { Area: data.area.slice(300).reverse(), y: data.y.slice(300).reverse() },
    ];
    const twoFiles = { ...options, refreshment: { data: 'second.csv' } };
    const apart = await run(master, twoFiles, {}, { 'second.csv': second });
    expectClose(
      apart.estimates.map(({ estimate }) => estimate),
      (await run(data, { ...options, refreshment: 'fresh' })).estimates.map(({ estimate }) => estimate),
      1e-8,
    );
    expect(apart.provenance.otherFiles[0].file).toBe('second.csv');
    expect(await refusal(master, twoFiles, {}, { 'second.csv': { y: second.y } })).toMatch(
      /second.csv: The second file has no column "area"/,
    );
    expect(
      await refusal(master, twoFiles, {}, { 'second.csv': { ...second, y: second.y.with(3, 'ten') } }),
    ).toMatch(/second.csv, line 5: .*"ten"/);
  });

  test('exact derivatives equal finite differences', () => {
    const source =
      'if(x > 1, a^2 * exp(-b * x), sqrt(a) / b) + x^a - log(a + b) * max(a, x, 0.1) + abs(b - x) * -a';
    const fixed = (part) =>
      part.kind === 'number'
        ? Float64Array.of(part.value)
        : part.kind === 'name'
          ? Float64Array.of(0.3, 2.9)
          : Float64Array.of(0, 1);
    const evaluate = differentiable(parseExpression(source), source, ['a', 'b'], 2, fixed);
    const parameter = fc.integer({ min: 40, max: 280 }).map((value) => value / 100);
    fc.assert(
      fc.property(parameter, parameter, fc.nat(1), (a, b, k) => {
        const at = (step) => evaluate(Float64Array.of(a + (1 - k) * step, b + k * step));
        expectClose(
          at(0).derivatives().get(k),
          at(1e-6).value.map((value, i) => (value - at(-1e-6).value[i]) / 2e-6),
          1e-6,
          1e-7,
        );
      }),
    );
  });
});

describe('causes are named', () => {
  test.each([
    [
      { regressors: ['schooling', 'siblings'], instruments: ['distance'] },
      /Too few moments.*3 coefficients but only 2/,
    ],
    [{ moments: ['distance - a - b'], parameters: { a: 0, b: 0 } }, /Too few moments: 1 moment/],
    [
      { moments: ['distance - a', '2 * distance - 2 * a'], parameters: { a: 0 } },
      /weight matrix is singular.*"2 \* distance - 2 \* a"/,
    ],
    [
      { moments: ['distance - a - b', 'siblings * (distance - a - b)'], parameters: { a: 0, b: 0 } },
      /do not identify "b"/,
    ],
    [
      { moments: ['distance + exp(a)'], parameters: { a: 0 } },
      /optimiser did not converge|do not identify "a"/,
    ],
    [
      { moments: ['distance - log(a)'], parameters: { a: 0 } },
      /undefined in some rows at the starting values/,
    ],
    [{ moments: ['(distance < a) - 0.5'], parameters: { a: 9 } }, /cannot be differentiated/],
    [{ moments: ['siblings'], parameters: { siblings: 1 } }, /both a parameter and a column/],
    [{ restrictions: ['schoolng = 0'] }, /Did you mean schooling/],
    [{ restrictions: ['schooling = 0', '2 * schooling = 0'] }, /repeats or contradicts/],
    [{ limits: { earnings: { upper: 40 } } }, /A master row has "earnings" beyond its upper limit on lines/],
    [{ where: 'earnings <= 50' }, /No refreshment row lies beyond/],
    [{ scheme: 'truncated', refreshment: undefined }, /cannot be told from the others/],
    [
      { scheme: 'truncated', where: 'earnings != 50', refreshment: undefined, refreshmentShare: 0.01 },
      /share of 0.01 is too small/,
    ],
  ])('%j', async (options, message) => {
    expect(await refusal(earnings, { ...iv, ...options })).toMatch(message);
  });

  test('zero outside the convex hull leaves GMM standing, and says so', async () => {
    const result = await run(earnings, { ...iv, moments: ['siblings + 1'] });
    expect(notesOf(result)).toMatch(/outside the convex hull/);
    expect([column(result, 'gmm').length, column(result, 'el').length, result.conclusion]).toEqual([
      2,
      0,
      'rejected',
    ]);
  });

  test('samples that differ, in their values or in their limits, get warnings', async () => {
    const derive = {
      y: 'if(complete, earnings * 0.7, earnings)',
      cap: 'if(complete && siblings > 1, 70, 50)',
    };
    const notes = notesOf(
      await run(earnings, { ...iv, outcome: 'y', limits: { y: { upper: 'cap' } } }, { derive }),
    );
    expect(notes).toMatch(
      /The limit "cap" is distributed differently[^]*Inside the limits, "y" is distributed differently/,
    );
  });
});

test.each(['censored', 'truncated'])(
  'intervals and bands cover, and all five tests keep their size, with two %s variables and limits by row',
  async (scheme) => {
    const draw = (random) => {
      for (;;) {
        const [fresh, w1, w2, shock, cap] = [
          Number(random.uniform() < 0.3),
          random.normal(),
          random.normal(),
          random.normal(),
          2 + random.below(2),
        ];
        const x = 0.8 * w1 + 0.6 * w2 + shock;
        const y = 1 + 0.5 * x + 0.5 * shock + random.normal();
        if (fresh || (y < cap && x > -2)) return { y, x, w1, w2, fresh, cap };
        if (scheme === 'censored') return { y: Math.min(y, cap), x: Math.max(x, -2), w1, w2, fresh, cap };
      }
    };
    const limits = { y: { upper: 'cap' }, x: { lower: -2 } };
    const analysis = {
      method: 'refreshment',
      scheme,
      limits,
      refreshment: 'fresh',
      outcome: 'y',
      regressors: ['x'],
      instruments: ['w1', 'w2'],
      restrictions: ['x = 0.5'],
      cdfAt: [0, 2.5],
    };
    const samples = 400;
    const misses = [];
    for (let seed = 1; seed <= samples; seed++) {
      const { estimates, tests, extras } = await report(simulate(1500, draw, seed), analysis);
      const missed = ({ lower, upper }, truth) => Number(truth < lower || truth > upper);
      misses.push([
        ...estimates.slice(0, 4).map((estimate, k) => missed(estimate, [1, 0.5][k % 2])),
        // y is normal with mean 1 and variance 0.25 + 1 + 1.
        ...extras.cdfs.slice(0, 2).map((point) => missed(point, normalCdf((point.value - 1) / 1.5))),
        ...['hansen-j', 'el-ratio', 'wald', 'distance-metric', 'likelihood-ratio'].map((name) =>
          Number(row(tests, { name }).pValue <= 0.05),
        ),
      ]);
    }
    for (const k of misses[0].keys()) expectRate(mean(misses.map((miss) => miss[k])), 0.05, samples);
  },
);
