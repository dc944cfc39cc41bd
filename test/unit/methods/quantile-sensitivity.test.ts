import { describe, expect, test } from 'vitest';
import { pilotResponse } from '../../../core/estimators/sensitivity/trend';
import { buildWindows } from '../../../core/estimators/sensitivity/windows';
import { cellOf, fromFunction, multiply } from '../../../core/numeric/matrix';
import { Random } from '../../../core/numeric/random';
import { SetSearch } from '../../../core/numeric/set-search';
import { extent } from '../../../core/numeric/vector';
import { expectClose, notesOf, refusal, report, row, run, simulate } from '../../support';

const sensitivity = {
  method: 'quantile-sensitivity',
  time: 'y',
  event: 'd',
  regressors: ['x'],
  tau: [[0, 0.05]],
  replications: 199,
};
const endsOf = (result, name, term) =>
  ['lower', 'upper'].map((end) => row(result.intervals, { name, term })[end]);

const linear =
  (slope = 1) =>
  (random) => {
    const [x, b] = [random.uniform(), random.below(2)];
    const [t, c] = [2 + slope * x + 0.5 * random.normal(), 2.8 + 0.7 * random.normal()];
    return { y: Math.min(t, c), d: Number(t <= c), x, b };
  };
const data = simulate(400, linear());

test("Example 2.9's interval is recovered on a large sample", async () => {
  const gumbel = simulate(60_000, (random) => {
    const [x, common] = [1 + 2 * random.uniform(), 2 * random.normal() ** 2];
    const [t, c] = [0, 1].map(() => x * Math.sqrt(-common * Math.log(random.uniform())));
    return { y: Math.min(t, c), d: Number(t <= c), x };
  });
  const result = await report(gumbel, {
    ...sensitivity,
    intercept: false,
    copula: 'gumbel',
    tau: [[0, 0.8]],
    replications: 19,
  });
  // A median's standard error is about 0.005 here.
  expectClose(endsOf(result, 'identified-set', 'x'), [0.563, 0.98], 0, 0.015);
});

test('with no regressors the set at τ = 0 surrounds the Kaplan-Meier median, and is near its interval', async () => {
  const result = await run(data, { ...sensitivity, regressors: [], tau: [[0, 0]], replications: 1999 });
  const median = row((await run(data, { method: 'kaplan-meier', time: 'y', event: 'd' })).estimates, {
    quantile: 0.5,
  });
  expectClose(endsOf(result, 'identified-set', '(Intercept)'), [median.estimate, median.estimate], 0, 0.02);
  expectClose(endsOf(result, 'confidence-set', '(Intercept)'), [median.lower, median.upper], 0, 0.02);
});

describe('the search finds what a brute-force grid of point tests finds', () => {
  test.each([
    [['x'], {}, 100],
    [['x'], { rule: 'min-criterion' }, 100],
    [['x'], { rule: 'min-studentized', critical: 'normal', estimator: 'plug-in' }, 100],
    [['x', 'b'], {}, 36],
  ])('%j %j', async (regressors, options, count) => {
    const analysis = { ...sensitivity, regressors, ...options };
    const { intervals } = await report(data, analysis);
    const found = intervals.filter(({ name }) => name === 'confidence-set');
    const steps = found.map(({ lower, upper }) => (1.3 * (upper - lower)) / (count - 1));
    const points = Array.from({ length: count ** found.length }, (_, cell) =>
      found.map(
        ({ lower, upper }, k) =>
          lower - 0.15 * (upper - lower) + steps[k] * (Math.floor(cell / count ** k) % count),
      ),
    );
    const accepted = [];
    for (let from = 0; from < points.length; from += 10_000) {
      const { tests } = await report(data, {
        ...analysis,
        sets: false,
        points: points.slice(from, from + 10_000),
      });
      accepted.push(...tests.flatMap(({ pValue }, k) => (pValue > 0.05 ? [points[from + k]] : [])));
    }
    found.forEach(({ lower, upper }, k) => {
      const [least, greatest] = extent(accepted.map((point) => point[k]));
      // The grid may reach past the search by 1% of the width at most, and fall short of it by its own coarseness.
      for (const beyond of [lower - least, greatest - upper]) {
        expect(beyond).toBeLessThan(0.01 * (upper - lower));
        expect(beyond).toBeGreaterThan(-2.5 * steps[k]);
      }
    });
  });
});

describe('the search, on sets whose extent is known', () => {
  const search = (dimension, distance, useGrid) => {
    const unit = fromFunction(dimension, dimension, (i, j) => Number(i === j));
    const centre = new Float64Array(dimension);
    const geometry = { centre, axes: unit, toUnits: unit, far: centre.map(() => 1e4), escapes: [] };
    return new SetSearch(
      (point) => ({ inside: distance(point) <= 1, score: distance(point) }),
      geometry,
      1,
      new Random(1),
    ).explore(centre, useGrid);
  };

  test('reaches the ends of a tilted ellipsoid in six dimensions to 1%', () => {
    // The norm of the successive differences: coordinate k is a sum of k + 1 of them, so it reaches √(k + 1).
    const projections = search(
      6,
      (point) => Math.hypot(...point.map((value, k) => value - (point[k - 1] ?? 0))),
      false,
    );
    expectClose(
      projections.flat(2),
      projections.flatMap((_, k) => [-Math.sqrt(k + 1), Math.sqrt(k + 1)]),
      0.02,
    );
  });

  test('reports pieces, an unbounded side and an empty set', () => {
    expectClose(
      search(2, ([x, y]) => Math.min(Math.hypot(x, y), 2 * Math.hypot(x - 2.4, y)), true)[0].flat(),
      [-1, 1, 1.9, 2.9],
      0,
      0.1,
    );
    expect(search(2, ([x, y]) => Math.hypot(Math.min(x, 0), y), true)[0][0][1]).toBe(Infinity);
    expect(search(2, ([x, y]) => 2 + Math.hypot(x, y), true)).toEqual([[], []]);
  });
});

test('in the bootstrap, the pilot slopes follow a tilt of the data one for one, as they do in the estimate', () => {
  const { x, w, y } = simulate(2000, (random) => ({
    x: random.uniform(),
    w: random.uniform(),
    y: random.normal(),
  }));
  const sample = {
    time: Float64Array.from(y),
    event: new Uint8Array(2000).fill(1),
    x: fromFunction(2000, 3, (i, k) => [1, x[i], w[i]][k]),
    continuous: [x, w].map((values) => ({
      values: Float64Array.from(values),
      bandwidth: 0.5,
    })),
    categories: [],
  };
  const steps = [0.1, 0.3, 0.5, 0.7, 0.9];
  const nodes = steps.flatMap((a) =>
    steps.map((b) => ({ at: [a, b], x: Float64Array.of(1, a, b), levels: [], width: 1 })),
  );
  const windows = buildWindows(sample, nodes, new Float64Array(3));
  const { gains, levers } = pilotResponse(sample, windows, 0.5, true);
  // A unit slope in term k lowers a window's cdf by that term's mean there, times a density that cancels.
  const tilts = fromFunction(25, 3, (j, k) => -windows[j].node.x[k] - cellOf(levers, j, k));
  const slopes = multiply(gains, tilts);
  expectClose(
    [1, 2].flatMap((a) => [1, 2].map((b) => cellOf(slopes, a, b))),
    [1, 0, 0, 1],
    0,
    0.002,
  );
  // The windows do lean inward, so one round would have fallen well short.
  expect(cellOf(levers, 0, 1)).toBeGreaterThan(0.08);
});

test('six coefficients, continuous and categorical, are searched, and their intervals hold the truth', async () => {
  const wide = simulate(500, (random) => ({ ...linear()(random), w: random.uniform(), g: random.below(3) }));
  const result = await run(wide, { ...sensitivity, regressors: ['x', 'w', 'b', 'factor(g)'], tau: [[0, 0]] });
  const sets = result.intervals.filter(({ name }) => name === 'confidence-set');
  expect(
    sets.map(
      ({ lower, upper }, k) =>
        lower < [2, 1, 0, 0, 0, 0][k] && [2, 1, 0, 0, 0, 0][k] < upper && upper - lower < 2,
    ),
  ).toEqual(Array(6).fill(true));
  expect(notesOf(result)).toMatch(/more than two regressors[^]*can only err inward/);
  expect(result.verdict).toMatch(/of x is.* w.* b.* g=1.* g=2/);
  expect(result.nextSteps[0].analysis).toMatchObject({ method: 'quantile-regression', tau: [[0, 0]] });
});

test('sets are nested as the range grows, and the breakdown point is where the interval first takes in zero', async () => {
  const tau = Array.from({ length: 20 }, (_, k) => [0, k / 40]);
  const result = await run(
    simulate(600, (random) => {
      const x = random.uniform();
      const [t, c] = [2 + 0.55 * x + 0.5 * random.normal(), 3 - 1.2 * x + 0.5 * random.normal()];
      return { y: Math.min(t, c), d: Number(t <= c), x };
    }),
    { ...sensitivity, quantiles: [0.3], tau },
  );
  const sets = result.intervals.filter(({ name, term }) => name === 'confidence-set' && term === 'x');
  expect(
    sets.every(
      ({ lower, upper }, k) => k === 0 || (lower <= sets[k - 1].lower && upper >= sets[k - 1].upper),
    ),
  ).toBe(true);
  const breakdown = row(result.breakdown, { term: 'x' });
  expect(breakdown).toMatchObject({ sign: 'positive', tau: sets.find(({ lower }) => lower <= 0).tau });
  expect(result.verdict).toContain(`τ = ${breakdown.tau} is enough to overturn`);
  expect(result.slider.stops).toHaveLength(20);
  expect(result.outerBand.every(({ lower, upper }) => upper === null || lower <= upper)).toBe(true);
});

test('results follow the units of the regressor and of time', async () => {
  const [plain, scaled] = [
    await run(data, sensitivity),
    await run(data, { ...sensitivity, time: '1000 * y', regressors: ['2000 + x / 100'] }),
  ];
  expectClose(
    endsOf(scaled, 'confidence-set', '2000 + x / 100'),
    endsOf(plain, 'confidence-set', 'x').map((end) => 1e5 * end),
    0.01,
  );
});

describe('the edges are said in words', () => {
  test('a quantile that is never reached gives an unbounded set, not the edge of a box', async () => {
    const early = {
      ...data,
      y: data.y.map((y) => Math.min(y, 1.9)),
      d: data.d.map((d, i) => d * (data.y[i] < 1.9)),
    };
    const result = await run(early, { ...sensitivity, quantiles: [0.75] });
    for (const name of ['identified-set', 'confidence-set']) {
      expect(row(result.intervals, { name, term: 'x' })).toMatchObject({
        lower: null,
        upper: null,
        unboundedBelow: true,
        unboundedAbove: true,
      });
    }
    expect(notesOf(result)).toMatch(/not reached[^]*unbounded in/);
  });

  test('a level that never reaches it leaves only its own coefficient unbounded', async () => {
    const cut = (i) => data.b[i] === 1 && data.y[i] > 1.8;
    const short = {
      ...data,
      y: data.y.map((y, i) => (cut(i) ? 1.8 : y)),
      d: data.d.map((d, i) => (cut(i) ? 0 : d)),
    };
    const result = await run(short, { ...sensitivity, regressors: ['b'] });
    expect(row(result.intervals, { name: 'confidence-set', term: 'b' })).toMatchObject({
      unboundedBelow: false,
      unboundedAbove: true,
    });
    expect(row(result.intervals, { name: 'confidence-set', term: '(Intercept)' })).toMatchObject({
      unboundedBelow: false,
      unboundedAbove: false,
    });
    expect(notesOf(await run(short, { ...sensitivity, by: 'b' }))).toMatch(
      /b=1, the group's own rows do not reach/,
    );
  });

  test('a curve that no line fits gives an empty set', async () => {
    const result = await run(
      { ...data, y: data.x.map((x, i) => 20 * (x - 0.5) ** 2 + data.y[i] / 5) },
      sensitivity,
    );
    expect(row(result.intervals, { name: 'confidence-set', term: 'x' })).toMatchObject({
      empty: true,
      lower: null,
    });
    expect([result.conclusion, result.verdict]).toEqual([
      'rejected',
      expect.stringMatching(/no linear model fits/),
    ]);
  });

  test('nodes with no data nearby are counted', async () => {
    expect(
      notesOf(await run(data, { ...sensitivity, where: 'x < 0.3 || x > 0.7', bandwidth: [0.1] })),
    ).toMatch(/\d+ of 40 nodes have no data nearby/);
  });

  test.each([
    [{ tau: [[-0.2, 0]] }, /cannot reach τ = -0.2.*0 ≤ τ < 1.*frank/],
    [{ copula: 'nelsen-16', tau: [[0, 0.4]] }, /-1 < τ < 1\/3/],
    [{ copula: 'nelsen-12', tau: undefined }, /no default.*1\/3 ≤ τ < 1/],
    [{ tau: [[0.3, 0.1]] }, /backwards/],
    [{ bandwidth: [1, 2] }, /2 entries, but the model has 1 continuous/],
    [{ points: [[1]] }, /Point 1 has 1 coefficient/],
    [{ region: [[5, 6]] }, /No node has any data nearby/],
    [{ regressors: ['x', 'b'], by: 'b' }, /both "by" and a regressor/],
    [{ at: { z: 1 } }, /not a regressor/],
    [{ replications: 9 }, /cannot give a test/],
  ])('%j is refused', async (options, message) => {
    expect(await refusal(data, { ...sensitivity, ...options })).toMatch(message);
  });
});

describe('dropouts', () => {
  const mixed = {
    ...data,
    left: data.d.map((d, i) => Number(!d && i % 2 === 0)),
    y: data.y.map((y) => y.toFixed(2)),
  };
  const points = [
    [2, 1],
    [2.1, 0.9],
    [1.9, 1.05],
  ];
  const testsOf = async (options) =>
    (
      await run(mixed, { ...sensitivity, sets: false, points, critical: 'normal', ties: 'step', ...options })
    ).tests.flatMap(({ statistic, pValue }) => [statistic, pValue]);

  test('at τ = 0 it does not matter which censored rows they are, to the estimate or to its bootstrap', async () => {
    expectClose(await testsOf({ tau: [[0, 0]], dropout: 'left' }), await testsOf({ tau: [[0, 0]] }), 1e-4);
  });

  test('with none, τ does not matter', async () => {
    expectClose(
      await testsOf({ tau: [[0.5, 0.5]], dropout: 'x > 5' }),
      await testsOf({ tau: [[0, 0]] }),
      1e-4,
    );
    expect((await run(data, { ...sensitivity, dropout: 'x > 5' })).verdict).toMatch(
      /nothing to be sensitive to/,
    );
  });

  test('where none comes before the quantile that is said, and a later one is offered that they move', async () => {
    const late = {
      ...sensitivity,
      regressors: [],
      dropout: '!d && y > 2.4',
      quantiles: [0.25],
      tau: [[0, 0.2]],
    };
    const { verdict, nextSteps } = await run(data, late);
    expect(verdict).toMatch(/dependence cannot move its estimate/);
    const [lower, upper] = endsOf(await run(data, nextSteps[0].analysis), 'identified-set', '(Intercept)');
    expect(upper).toBeGreaterThan(lower);
  });
});

test("tied events are spread, so each group's median is that of its interpolated curve", async () => {
  // Of 200 rows in each group, 40 and 160 end in week 1, 120 and 20 in week 2, and the rest in week 3.
  const counts = [
    [40, 120, 40],
    [160, 20, 20],
  ];
  const rows = counts.flatMap((own, b) => own.flatMap((count, week) => Array(count).fill([week + 1, b])));
  const weeks = { y: rows.map(([y]) => y), b: rows.map(([, b]) => b), d: rows.map(() => 1) };
  const analysis = { ...sensitivity, regressors: ['b'], tau: [[0, 0]] };
  const result = await run(weeks, analysis);
  expectClose(endsOf(result, 'identified-set', '(Intercept)'), [1.5, 1.5], 0, 0.03);
  expectClose(endsOf(result, 'identified-set', 'b'), [0.625 - 1.5, 0.625 - 1.5], 0, 0.03);
  expect([result.options.ties, notesOf(result)]).toEqual(['spread', expect.stringMatching(/spread evenly/)]);
  expect(notesOf(await run(weeks, { ...analysis, ties: 'step' }))).toMatch(/far too narrow/);
});

describe('terms are evaluated at nodes that lie over the predictors', () => {
  const bent = (shape) => ({
    ...data,
    y: data.x.map((x, i) => shape(x, data.b[i]) + data.y[i] - x),
    d: data.d.map(() => 1),
  });
  const analysis = { ...sensitivity, tau: [[0, 0]] };

  test('a spline mends the fit of a curve, on one axis', async () => {
    const curved = bent((x) => 5 * (x - 0.5) ** 2);
    const [line, spline] = [
      await run(curved, analysis),
      await run(curved, { ...analysis, regressors: ['spline(x, 2)'] }),
    ];
    expect(row(line.tests, { name: 'linearity' }).pValue).toBeLessThan(0.25);
    expect(line.verdict).toMatch(/fits poorly|no linear model fits/);
    expect(row(spline.tests, { name: 'linearity' }).pValue).toBeGreaterThan(0.25);
    expect(spline.options.bandwidth).toEqual(line.options.bandwidth);
  });

  test("an interaction's true coefficients pass, and those without it do not", async () => {
    const crossed = simulate(1000, (random) => {
      const [x, b] = [random.uniform(), random.below(2)];
      return { x, b, d: 1, y: 3 + x + b - 2 * x * b + 0.3 * random.normal() };
    });
    const points = [
      [3, 1, 1, -2],
      [3.5, 0, 0, 0],
    ];
    const result = await run(crossed, { ...analysis, regressors: ['x', 'b', 'x:b'], sets: false, points });
    expect(result.tests.map(({ pValue }) => pValue > 0.05)).toEqual([true, false]);
    expect(result.options.bandwidth).toHaveLength(1);
  });
});

test('survival is not drawn at negative times, though levelling a window carries some there', async () => {
  const steep = simulate(300, (random) => {
    const x = random.uniform();
    return { x, d: 1, y: -(0.1 + 5 * x) * Math.log(random.uniform()) };
  });
  const { petersonBounds, outerBand } = await run(steep, { ...sensitivity, tau: [[0, 0]] });
  expect(petersonBounds[0].time).toBe(0);
  expect(outerBand.every(({ lower }) => lower >= 0)).toBe(true);
});
