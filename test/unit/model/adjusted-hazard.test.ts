import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import { coarseGrid } from '../../../core/estimators/survival/time-grid';
import { Random } from '../../../core/numeric/random';
import { expectClose, expectRate, notesOf, refusal, report, row, run } from '../../support';
import { followed, offered, rounded, ROUNDINGS, xs } from '../../validation/duration-designs';
import { drawColumns, trials } from '../../validation/trials';

const duration = { time: 'time', event: 'event', replications: 39 };
const independence = { method: 'censoring-independence', censoringPoint: 'point', ...duration };
const exogeneity = { method: 'exogeneity', treatment: 'took', instrument: 'offer', ...duration };

const draw = (size, design, seed = 1) => drawColumns(size, design, new Random(seed));
const adjusted = ({ tests }) => row(tests, { name: 'adjusted-hazard' });
const mapColumns = (data, change) =>
  Object.fromEntries(Object.entries(data).map(([name, values]) => [name, change(values, name)]));

describe("against R's survival package", () => {
  const data = draw(
    300,
    followed({ rho: 0.2, strata: 3, dropout: 0.1, late: true, spread: 0.5, clusters: 30 }),
  );
  const analysis = { ...independence, entry: 'entry', strata: ['stratum'] };
  const offers = draw(300, offered({ selection: 0.7, levels: 3, count: 1 }));

  test("independence is coxph's score test of the rank and its square, and the ratio is its fit's", async () => {
    const result = await report(data, analysis);
    expectClose(adjusted(result).statistic, 3.3593301186);
    const { estimate, lower, upper } = row(result.estimates, { estimator: 'hazard-ratio' });
    expectClose([estimate, lower, upper], [0.806404667569, 0.639891055392, 1.016248754218], 1e-6);
  });

  test('with weights and clusters it is the robust score test, as an F', async () => {
    const found = adjusted(await report(data, { ...analysis, weight: 'weight', cluster: 'site' }));
    const robust = 2.37620595483;
    expect(found).toMatchObject({ df: 2, dfResidual: 27 });
    expectClose(found.statistic, robust / 2 / ((30 - robust) / 27));
  });

  test("exogeneity is the score test of the instrument's dummies, by Efron's rule", async () => {
    expectClose(
      adjusted(await report(offers, { ...exogeneity, time: 'ceil(time / 5)' })).statistic,
      2.84727196021,
    );
  });

  test('the first-stage F is that of lm', async () => {
    const { extras } = await report(offers, { ...exogeneity, covariates: ['x1'] });
    expectClose(extras.instrumentStrength.firstStageF, 10.348099931);
  });

  test("with a covariate it is coxph's on splines within groups, less the share of events that the 4 terms use", async () => {
    const result = await report(offers, { ...exogeneity, instrument: 'offer > 0', covariates: ['x1'] });
    expectClose(adjusted(result).statistic, 3.81601424555 * (1 - 4 / 235), 1e-6);
  });
});

test('neither the order of the rows nor the units of time, covariates and weights matter', async () => {
  const units = fc.constantFrom(1e-9, 0.37, 1e7);
  await fc.assert(
    fc.asyncProperty(fc.nat(1000), units, units, async (seed, time, other) => {
      const data = draw(
        250,
        followed({ count: 2, dropout: 0.1, spread: 0.5, record: (z) => Math.exp(z) }),
        seed,
      );
      const analysis = { ...independence, covariates: xs(2), weight: 'weight' };
      const moved = mapColumns(data, (values, name) =>
        values
          .toReversed()
          .map((value) => value * ({ time, point: time, x1: -other, weight: other }[name] ?? 1)),
      );
      expectClose(
        adjusted(await report(moved, analysis)).statistic,
        adjusted(await report(data, analysis)).statistic,
        1e-5,
      );
    }),
    { numRuns: 12 },
  );
});

test('on many events, the hazard ratio from one Newton step is that of the full fit', async () => {
  const data = draw(30_000, offered({ selection: 0.03, followUp: 1000 }));
  // Late entry at zero changes no risk set, and spares the bootstrap.
  const { estimates } = await report(data, { ...exogeneity, entry: 'entry' });
  const full = await report(data, {
    method: 'cox',
    time: 'time',
    event: 'event',
    regressors: ['offer'],
    strata: ['took'],
  });
  const { estimate, stdError } = row(full.estimates, { estimator: 'cox' });
  expectClose(
    [Math.log(estimates[0].estimate), estimates[0].logError],
    [estimate, stdError],
    0,
    stdError / 50,
  );
});

test('copies of a row in one cluster add no evidence', async () => {
  const data = { ...draw(200, offered({ selection: 0.5 })), site: [...Array(200).keys()] };
  const copies = mapColumns(data, (values) => [...values, ...values, ...values]);
  const statistic = async (rows, cluster) =>
    adjusted(await report(rows, { ...exogeneity, cluster })).statistic;
  // Efron's rule spreads the copies' ties, so the factors are near 1 and 3, and not exact.
  expect(Math.round((await statistic(copies, 'site')) / (await statistic(data, 'site')))).toBe(1);
  expect(Math.round((await statistic(copies)) / (await statistic(data)))).toBe(3);
});

describe('the deciding test', () => {
  const spells = draw(900, followed({ count: 1, strata: 6, clusters: 45, spread: 0.3 }));
  const offers = draw(900, offered({ count: 1, cells: 6, spread: 0.3 }));

  test.each([
    [{}, undefined, true],
    [{ cluster: 'site' }, undefined, true],
    [{ covariates: ['stratum % 2'] }, undefined, true],
    [{ cluster: 'site % 9' }, 'so few clusters', true],
    [{ strata: ['stratum'] }, 'more than five strata', true],
    [{ strata: ['rownumber() < 180'] }, 'under 200 rows', true],
    [{ strata: ['bin(x1, 2)'] }, 'bins of "x1"', true],
    [{ strata: ['third'] }, 'bins of "x1"', true],
    [{ covariates: ['x1'] }, 'continuous covariates', false],
    [{ covariates: ['spline(x1, 3)', 'x1:factor(stratum)'] }, 'continuous covariates (x1)', false],
    [{ weight: 'weight' }, 'weights', false],
    [{ entry: 'time / 2' }, 'late entry', false],
    [{ event: 'event && rownumber() > 9' }, 'dropouts', false],
  ])('of independence with %j', async (options, reason, shown) => {
    const result = await run(spells, { ...independence, ...options }, { derive: { third: 'bin(x1, 3)' } });
    expect(result.decidedBy).toBe(reason ? 'adjusted-hazard' : 'cramer-von-mises');
    expect(notesOf(result).includes(reason ?? 'adjusted-hazard test decides')).toBe(Boolean(reason));
    expect(result.tests.length).toBe(shown ? 3 : 1);
  });

  test.each([
    [{}, undefined],
    [{ covariates: ['cell'] }, 'more than five cells'],
    [{ covariates: ['x1'] }, 'continuous covariates'],
    [{ treatment: 'bin(took + x1, 2)' }, 'bins of "took + x1"'],
    [{ event: 'event && rownumber() % 20 == 0' }, 'under 50 events'],
    [{ cluster: 'rownumber() % 100' }, 'clusters'],
    [{ weight: 'weight' }, 'weights'],
    [
      { time: 'min(time, 30 + 30 * offer)', event: 'event && time < 30 + 30 * offer' },
      'follow-up that differs',
    ],
  ])('of exogeneity with %j', async (options, reason) => {
    const result = await run(offers, { ...exogeneity, ...options });
    expect(result.decidedBy).toBe(reason ? 'adjusted-hazard' : 'cramer-von-mises');
    expect(notesOf(result).includes(reason ?? 'adjusted-hazard test decides')).toBe(Boolean(reason));
    expect(JSON.stringify(result)).not.toMatch(/(can|may) be read causally/);
  });

  test('a categorical covariate is a stratum, and a binned one brings its column in', async () => {
    const tests = async (options) => (await report(spells, { ...independence, ...options })).tests;
    expect(await tests({ covariates: ['stratum'] })).toEqual(await tests({ strata: ['stratum'] }));
    expect((await tests({ strata: ['bin(x1, 2)'] }))[2]).toEqual(
      (await tests({ strata: ['bin(x1, 2)'], covariates: ['x1'] }))[0],
    );
  });

  test('is not overruled by the other, which is reported', async () => {
    // The dependence lies wholly above the bound, where the paper's test does not look.
    const data = draw(1500, (random) => {
      const point = 2 + 2 * random.uniform();
      const plain = -3 * Math.log(random.uniform());
      const latent = plain < 2.3 ? plain : 2.3 + (plain - 2.3) * (point - 1.9) ** 3;
      return { point, time: Math.min(latent, point), event: Number(latent < point) };
    });
    const result = await run(data, { ...independence, upperQuantile: 0.1 });
    expect(result).toMatchObject({ decidedBy: 'cramer-von-mises', conclusion: 'not-rejected' });
    expect(result.verdict).toMatch(/although the adjusted-hazard test rejects/);
    expect(result.nextSteps[0].analysis.method).toBe('hazard-sensitivity');
  });
});

test.each([
  ['5 events', draw(150, followed({ mu: -2, dropout: 0.5 })), independence, /events to go on/],
  [
    '4 clusters',
    draw(300, followed({ clusters: 4 })),
    { ...independence, cluster: 'site' },
    /too few clusters/,
  ],
  [
    'too many terms',
    draw(30, followed({ count: 10 })),
    { ...independence, covariates: xs(10) },
    /fewer covariates/,
  ],
  [
    'a covariate that sets the point',
    draw(300, followed({ count: 1, noise: 0 })),
    { ...independence, covariates: ['x1'] },
    /all but determine/,
  ],
])('%s give no verdict', async (_, data, analysis, why) => {
  const { conclusion, verdict } = await run(data, analysis);
  expect(conclusion).toBe('inconclusive');
  expect(verdict).toMatch(why);
});

test.each([
  // Kish's formula makes weights of 1 and w, on nine rows and one, worth (9 + w)² / (10 · (9 + w²)) of the rows.
  ['worth 49% of the rows, with a covariate', 6.2, ['x1'], true],
  ['worth 54% of the rows', 5.5, ['x1'], false],
  ['worth 49%, with no covariate', 6.2, [], false],
])('the warning that the test can reject too often, for weights %s', async (_, heavy, covariates, warned) => {
  const weight = `if(rownumber() % 10 == 0, ${heavy}, 1)`;
  const { notes } = await run(draw(600, followed({ count: 1 })), { ...independence, covariates, weight });
  const found = notes.filter(({ message }) => message.includes('weights this unequal'));
  expect(found.map(({ level }) => level)).toEqual(warned ? ['warning'] : []);
});

test('a useless instrument reassures nobody', async () => {
  const all = await trials('useless', 20, 300, offered({ strength: 0, selection: 1 }), exogeneity);
  expect(all.filter(({ conclusion }) => conclusion === 'not-rejected')).toEqual([]);
  expect(all.filter(({ conclusion }) => conclusion === 'inconclusive').length).toBeGreaterThan(15);
});

test('dropouts are counted, are said to be untested, and lead to the sensitivity analysis', async () => {
  const data = draw(400, followed({ dropout: 0.03, spread: 0.2 }));
  const result = await run(data, { ...independence, weight: 'weight' });
  expect(result.rows.dropouts).toBe(
    data.time.filter((time, i) => !data.event[i] && time < data.point[i]).length,
  );
  expect(result.findings.join(' ')).toMatch(/assumed, and not tested/);
  expect(result.verdict).toMatch(/leave open a hazard ratio from [\d.]+ to [\d.]+ between/);
  expect(result.nextSteps[0].analysis).toMatchObject({
    method: 'hazard-sensitivity',
    censoringPoint: 'point',
    weight: 'weight',
  });
  expect(notesOf(result)).not.toMatch(/reversed/);
  expect(notesOf(await run(data, { ...independence, censoringPoint: '2 * point' }))).toMatch(
    /Most censored rows.*wrong column/,
  );
  expect(await refusal(draw(100, followed()), { ...independence, event: '!event' })).toMatch(
    /event is reversed/,
  );
});

describe('coarse event times', () => {
  test.each([
    ['down', 30],
    ['up', 30],
    ['nearest', 30],
    ['calendar', 31],
  ])('rounded by "%s" are found, and both tests end follow-up that much sooner', async (rounding, unit) => {
    const data = draw(400, rounded(ROUNDINGS[rounding]));
    const result = await report(data, independence);
    expect(result.resolved.timeUnit).toBe(unit);
    const cut = {
      time: `min(time, point - ${unit})`,
      censoringPoint: `point - ${unit}`,
      event: undefined,
      timeUnit: 0,
    };
    expect(result.tests).toEqual((await report(data, { ...independence, ...cut })).tests);
  });

  test('dated to mid-month end follow-up halfway between two such dates', async () => {
    // The study closes on 14 April. The last whole heap is on 15 February, and 1 March is 44 days before the close.
    expectClose(
      (await report(draw(600, rounded(ROUNDINGS.midMonth)), independence)).resolved.timeUnit,
      44,
      0,
      1.5,
    );
  });

  test('are found in any unit, and when only most of them are rounded', async () => {
    const data = draw(
      600,
      rounded((days) => (Math.floor(days) % 5 ? ROUNDINGS.down(days) : Math.floor(days))),
    );
    const inYears = { ...independence, time: 'time / 365.25', censoringPoint: 'point / 365.25' };
    expectClose((await report(data, inYears)).resolved.timeUnit, 30 / 365.25);
  });

  test('are not found where events and points share a step, however short or heaped the durations', () => {
    fc.assert(
      fc.property(
        fc.nat(),
        fc.constantFrom(8, 30, 300),
        fc.constantFrom(0.7, 3, 30, 400),
        fc.constantFrom(1, 7, 1 / 12),
        (seed, size, mean, step) => {
          const random = new Random(seed);
          const times = (scale) =>
            new Float64Array(size).map(() => step * Math.ceil(-scale * Math.log(random.uniform())));
          expect(coarseGrid(times(mean), times(3 * mean))).toBeUndefined();
        },
      ),
      { numRuns: 300 },
    );
  });

  test('leave no verdict on exogeneity where, with unequal follow-up, they could explain a rejection', async () => {
    const data = draw(6000, offered({ shorter: 0.25, unit: 20 }));
    expect((await report(data, { ...exogeneity, timeUnit: 0 })).conclusion).toBe('rejected');
    expect((await report(data, exogeneity)).conclusion).toBe('inconclusive');
  });

  test('a unit that leaves no event is refused', async () => {
    expect(await refusal(draw(50, followed()), { ...independence, timeUnit: 1000 })).toMatch(/"timeUnit"/);
  });
});

test.each([
  [
    { cluster: 'cell', weight: 'weight', covariates: ['x1'] },
    { method: 'complier-effects', cluster: 'cell', weight: 'weight', covariates: ['bin(x1, 3)'] },
  ],
  [{ instrument: 'offer + (cell < 9)', where: 'x1 < 2' }, { method: 'complier-effects' }],
  [
    { entry: 'entry', weight: 'weight' },
    { method: 'cox', entry: 'entry', weight: 'weight' },
  ],
])('the estimate that follows exogeneity with %j keeps the model, and runs', async (options, expected) => {
  const data = draw(900, offered({ count: 1, cells: 40, spread: 0.3, selection: 1 }));
  const [{ analysis }] = (await run(data, { ...exogeneity, ...options })).nextSteps;
  expect(analysis).toMatchObject(expected);
  expect((await run(data, analysis)).estimates.length).toBeGreaterThan(0);
});

test('the gap in a verdict on exogeneity is that of complier-effects', async () => {
  const data = draw(600, offered());
  const { verdict, estimates, nextSteps } = await run(data, { ...exogeneity, replications: 495 });
  const gap = row(estimates, { estimator: 'gap' });
  const full = await run(data, { ...nextSteps[0].analysis, replications: 99 });
  const { estimate, stdError, horizon } = gap;
  expect(row(full.estimates, { estimator: 'gap', term: 'restricted-mean' })).toMatchObject({
    estimate,
    stdError,
    horizon,
  });
  expect(verdict).toContain(`compliers by ${gap.lower.toPrecision(3)} to ${gap.upper.toPrecision(3)}`);
});

describe('the power button', () => {
  async function power(data, analysis) {
    const step = (await run(data, analysis)).nextSteps.at(-1).analysis;
    expect(step).toMatchObject(analysis);
    expect(validateAnalysis(step).faults).toBeUndefined();
    return run(data, { ...step, powerSamples: 150 });
  }

  test.each([
    [{}, 'cramer-von-mises'],
    [{ strata: ['stratum'] }, 'adjusted-hazard'],
  ])('with %j runs the deciding test, from its size up to near certainty', async (options, name) => {
    const { rates, verdict } = await power(draw(300, followed({ strata: 20 })), {
      ...independence,
      ...options,
    });
    expect(rates[0]).toMatchObject({ test: name, parameters: { hazardRatio: 1 } });
    expectRate(rates[0].rate, 0.05, 150);
    expect(rates.at(-1).rate).toBeGreaterThanOrEqual(0.95);
    expect(verdict).toMatch(/had 80% power against a hazard ratio of about 0\.\d+/);
    // Three standard errors from the null, χ² on 2 degrees of freedom has a power of 77%.
    if (name === 'adjusted-hazard') expectRate(rates[3].rate, 0.77, 150);
  });

  test("knows the user's instrument", async () => {
    const strong = await power(draw(400, offered()), { ...exogeneity, cluster: 'rownumber()' });
    const useless = await power(draw(400, offered({ strength: 0 })), {
      ...exogeneity,
      cluster: 'rownumber()',
    });
    expect(strong.verdict).toMatch(/had 80% power/);
    expect(useless.verdict).toMatch(/had only/);
    expect(useless.rates.at(-1).rate).toBeLessThan(0.4);
  });
});

test.each([
  [
    'skewed covariates and few events',
    followed({ count: 3, record: (z) => Math.exp(1.5 * z), mu: -1.5 }),
    independence,
  ],
  [
    'squares that the events cannot pay for',
    followed({ count: 3, index: ([a, b]) => (a * a + b * b - 2) / 2, mu: -1 }),
    independence,
  ],
])('with %s, size is near its level', async (name, design, analysis) => {
  const all = await trials(name, 150, 400, design, { ...analysis, covariates: xs(3) });
  expectRate(all.filter(({ conclusion }) => conclusion === 'rejected').length / 150, 0.05, 150);
});

test.each([
  ['exogeneity', (source) => ({ treatment: source })],
  ['complier-effects', (source) => ({ covariates: [source] })],
])('%s: the remedy for a continuous column works where its name has a space', async (method, use) => {
  const [data, settings] = [draw(900, offered({ count: 1 })), { derive: { 'a dose': 'x1' } }];
  const message = await refusal(data, { ...exogeneity, method, ...use('a dose') }, settings);
  const [binned] = /bin\(.*?\)/.exec(message);
  expect((await run(data, { ...exogeneity, method, ...use(binned) }, settings)).rows.used).toBe(900);
});
