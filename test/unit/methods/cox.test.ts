import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import { coxModel } from '../../../core/estimators/survival/cox';
import { logRank } from '../../../core/estimators/survival/log-rank';
import { PartialLikelihood } from '../../../core/estimators/survival/partial-likelihood';
import { layRiskSets } from '../../../core/estimators/survival/risk-sets';
import { METHODS } from '../../../core/methods/registry';
import { fromFunction } from '../../../core/numeric/matrix';
import {
  column,
  columnsOf,
  expectClose,
  expectRate,
  notesOf,
  refusal,
  report,
  row,
  run,
  simulate,
} from '../../support';
import { cohort, splitAt } from '../cohort';

const cox = { method: 'cox', time: 't', event: 'd', regressors: ['x', 'g'] };
const statistics = ({ tests }, name) =>
  tests.filter((test) => test.name.startsWith(name)).map(({ statistic }) => statistic);

test('three rows give the estimate worked by formula', async () => {
  // The likelihood is r/(2r + 1) · 1/(r + 1), which is greatest at r = 1/√2.
  const result = await run(
    { t: [3, 1, 'NA', 2], d: [0, 1, 1, 1], x: [1, 1, 0, 0] },
    { ...cox, regressors: ['x'] },
  );
  const r = Math.SQRT1_2;
  expectClose(result.estimates[0].estimate, Math.log(r), 1e-7);
  expectClose(result.estimates[0].stdError, ((2 * r) / (2 * r + 1) ** 2 + r / (r + 1) ** 2) ** -0.5, 1e-7);
  expect(result.conclusion).toBe('inconclusive');
});

describe("against R's survival package", () => {
  const spells = { ...cox, entry: 'start', strata: ['s'] };

  test('late entry, strata and ties, with cox.zph', async () => {
    const result = await run(cohort, spells);
    expectClose(column(result, 'cox'), [-0.18202081018, -0.7732236009, 0.01861723575], 1e-6);
    expectClose(column(result, 'cox', 'stdError'), [0.096978321443, 0.37871056087, 0.3670347364], 1e-6);
    expectClose(statistics(result, 'proportional'), [1.2946442223, 0.18596847394, 1.0492957918], 1e-6);
    expectClose(statistics(result, 'likelihood-ratio'), [2 * (111.71705744 - 107.13143911)], 1e-6);
    expectClose(statistics(result, 'wald-term'), [5.6385451805], 1e-6);
  });

  test.each([
    [
      'efron',
      [-0.20832882062, -0.70797127469, -0.043850422135],
      [0.086331751169, 0.30937853727, 0.41426648574],
      19.669091787,
    ],
    [
      'breslow',
      [-0.17294390004, -0.58646335815, 0.05046240359],
      [0.075443647125, 0.28573229289, 0.36802594374],
      23.207417426,
    ],
  ])('weights and clusters, by the rule of %s', async (ties, estimates, errors, wald) => {
    const result = await run(cohort, { ...spells, weight: 'w', cluster: 'id', ties });
    expectClose(column(result, 'cox'), estimates, 1e-6);
    expectClose(column(result, 'cox', 'stdError'), errors, 1e-6);
    expectClose(row(result.tests, { name: 'wald' }).statistic, wald, 1e-6);
  });

  test('a spline spans what ns() does', async () => {
    const result = await run(cohort, { ...cox, regressors: ['spline(x, 3)', 'g'] });
    expectClose(
      [...column(result, 'cox').slice(3), result.logLikelihood],
      [-0.91897671424, 0.12177516448, -137.89090433],
      1e-6,
    );
    expectClose(statistics(result, 'proportional'), [1.266892415, 0.37561949975, 0.27399499929], 1e-5);
  });

  test.each([
    [
      ['g', 'g:x'],
      {
        'g=b': -0.0448224728,
        'g=c': 0.6497873126,
        'g=a:x': -0.0280579603,
        'g=b:x': -0.3320995343,
        'g=c:x': -0.2487265097,
      },
    ],
    [
      ['g', 'factor(s)', 'g:factor(s)'],
      {
        'g=b': -1.252717161,
        'g=c': 0.1100861094,
        's=1': -0.543738332,
        'g=b:s=1': 0.8534474303,
        'g=c:s=1': -0.0992435503,
      },
    ],
  ])('the interaction in %j', async (regressors, expected) => {
    const result = await run(cohort, { ...cox, regressors });
    expect(column(result, 'cox', 'term')).toEqual(Object.keys(expected));
    expectClose(column(result, 'cox'), Object.values(expected), 1e-5);
  });

  test('standardised curves are the means of survfit over the rows', async () => {
    const { charts } = await run(cohort, { ...cox, regressors: ['g', 'x'] });
    const { values } = row(charts, { id: 'survival' }).spec.data;
    const at = (series) => [6, 9].map((x) => row(values, { series, x }).y);
    expectClose(
      [...at('a'), ...at('c')],
      [0.5719543772, 0.046962923715, 0.55062934427, 0.038847110334],
      1e-6,
    );
  });

  test('a level with no events is named and has no estimate, and the other terms keep theirs', async () => {
    const result = await run(cohort, { ...cox, event: "d && g != 'c'", regressors: ['g', 'x'] });
    expect(row(result.estimates, { term: 'g=c' })).toMatchObject({
      estimate: null,
      upper: null,
      infinite: 'negative',
    });
    expect(notesOf(result)).toMatch(/"g=c" runs off to infinity, because "g=c" has no events.*"strata"/);
    const finite = result.estimates.filter(({ estimate }) => estimate !== null);
    expectClose(
      finite.flatMap(({ estimate, stdError }) => [estimate, stdError]),
      [-0.80951698926, 0.37906662887, -0.14455000546, 0.10982202082],
      1e-5,
    );
  });
});

describe('identities', () => {
  const spell = fc.record({
    start: fc.nat(3),
    length: fc.integer({ min: 1, max: 6 }),
    d: fc.nat(1),
    a: fc.integer({ min: -3, max: 3 }),
    b: fc.nat(1),
    s: fc.nat(1),
    w: fc.integer({ min: 1, max: 3 }),
  });
  const samples = fc
    .array(spell, { minLength: 1, maxLength: 25 })
    .map((rows) => rows.map((r, id) => ({ ...r, id, t: r.start + r.length })));
  const rules = fc.constantFrom('efron', 'breslow');
  const beta = Float64Array.of(0.3, -0.7);

  function likelihood(rows, ties, coefficients = beta) {
    const { t, d, start, w, s } = columnsOf(rows);
    const sets = layRiskSets({
      time: Float64Array.from(t),
      event: Uint8Array.from(d),
      entry: Float64Array.from(start),
      weight: Float64Array.from(w),
      strata: { codes: Int32Array.from(s) },
    });
    const x = fromFunction(rows.length, coefficients.length, (i, j) => rows[i][j === 0 ? 'a' : 'b']);
    return new PartialLikelihood(coxModel(x, sets, ties), coefficients);
  }

  function summary(rows, ties, clusterCount) {
    const own = likelihood(rows, ties);
    const residuals = own.scoreResiduals({
      codes: Int32Array.from(rows, ({ id }) => id),
      count: clusterCount,
    });
    return [own.value, ...own.score, ...own.information.values, ...residuals.values];
  }

  test('the likelihood is the textbook sum, and its score and information are its derivatives', () => {
    fc.assert(
      fc.property(samples, rules, (rows, ties) => {
        const index = (r) => beta[0] * r.a + beta[1] * r.b;
        const total = (some) => some.reduce((sum, r) => sum + r.w * Math.exp(index(r)), 0);
        let value = 0;
        for (const r of rows.filter(({ d }) => d)) {
          const risk = rows.filter(({ s, start, t }) => s === r.s && start < r.t && r.t <= t);
          const tied = risk.filter(({ t, d }) => d && t === r.t);
          const gone = ties === 'efron' ? tied.indexOf(r) / tied.length : 0;
          const share = tied.reduce((sum, { w }) => sum + w, 0) / tied.length;
          value += r.w * index(r) - share * Math.log(total(risk) - gone * total(tied));
        }
        const here = likelihood(rows, ties);
        expectClose(here.value, value, 1e-12, 1e-12);
        const [up, down] = [1e-5, -1e-5].map((step) =>
          likelihood(rows, ties, Float64Array.of(beta[0] + step, beta[1])),
        );
        const slopes = [up.value - down.value, down.score[0] - up.score[0], down.score[1] - up.score[1]];
        expectClose(
          [here.score[0], ...here.information.values.slice(0, 2)],
          slopes.map((change) => change / 2e-5),
          1e-6,
          1e-6,
        );
      }),
    );
  });

  test("whole weights equal repeated rows, under Breslow's rule", () => {
    fc.assert(
      fc.property(samples, (rows) => {
        const repeated = rows.flatMap((r) => Array(r.w).fill({ ...r, w: 1 }));
        expectClose(
          summary(repeated, 'breslow', rows.length),
          summary(rows, 'breslow', rows.length),
          1e-10,
          1e-10,
        );
      }),
    );
  });

  test('splitting a spell changes nothing', () => {
    fc.assert(
      fc.property(samples, rules, fc.nat(16), (rows, ties, half) => {
        const cut = half / 2;
        const split = splitAt(rows, cut);
        expectClose(summary(split, ties, rows.length), summary(rows, ties, rows.length), 1e-10, 1e-10);
      }),
    );
  });

  test('the score test equals the log-rank test without ties', () => {
    fc.assert(
      fc.property(samples, (given) => {
        const rows = given.map((r) => ({ ...r, a: r.b, w: 1, t: r.t + r.id / 100 }));
        const { score, information, model } = likelihood(rows, 'efron', Float64Array.of(0));
        const { statistic } = logRank(
          model.sets,
          Int32Array.from(rows, ({ b }) => b),
          2,
        );
        expectClose(
          statistic,
          information.values[0] > 1e-9 ? score[0] ** 2 / information.values[0] : 0,
          1e-9,
          1e-10,
        );
      }),
    );
  });

  test('a late entrant of enormous risk costs the earlier risk sets no digits', () => {
    const early = [1, 2, 3].map((t) => ({ start: 0, t, d: 1, a: t % 2, b: 0, s: 0, w: 1 }));
    const bridge = { start: 0, t: 9, d: 0, a: 0, b: 0, s: 0, w: 1 };
    const late = { start: 4, t: 5, d: 1, a: 200, b: 0, s: 0, w: 1 };
    expectClose(
      likelihood([...early, bridge, late], 'efron').value,
      likelihood([...early, bridge], 'efron').value,
      1e-12,
    );
  });

  test('the whole result is the same for split spells, other units and another scale of the weights', async () => {
    const model = { ...cox, entry: 'start', weight: 'w', cluster: 'id' };
    const rows = cohort.t.map((_, i) =>
      Object.fromEntries(Object.entries(cohort).map(([key, values]) => [key, values[i]])),
    );
    const split = splitAt(rows, 5);
    const whole = await run(cohort, model);
    const other = await run(columnsOf(split), {
      ...model,
      weight: '1000 * w',
      regressors: ['1e6 + x / 1000', 'g'],
    });
    expectClose(statistics(other, ''), statistics(whole, ''), 1e-5);
    expectClose(column(other, 'cox', 'stdError').slice(1), column(whole, 'cox', 'stdError').slice(1), 1e-5);
  });
});

test('with clusters, the test of proportional hazards holds its size where the plain one does not', async () => {
  // Each subject stands three times, as the clearest case of dependence.
  const rates = [0, 0];
  for (let seed = 1; seed <= 150; seed++) {
    const { x, t } = simulate(
      150,
      (random) => ({ x: random.normal(), t: -Math.log(random.uniform()) }),
      seed,
    );
    const columns = Object.fromEntries(
      Object.entries({ x, t, id: [...x.keys()] }).map(([key, values]) => [
        key,
        [...values, ...values, ...values],
      ]),
    );
    for (const [k, cluster] of ['id', undefined].entries())
      rates[k] +=
        Number(
          (await report(columns, { ...cox, event: 't < 2', regressors: ['x'], cluster })).conclusion ===
            'rejected',
        ) / 150;
  }
  expectRate(rates[0], 0.05, 150);
  expect(rates[1]).toBeGreaterThan(0.15);
});

test('a rejection names the terms that drift, and each step that it offers runs', async () => {
  const data = simulate(1500, (random) => {
    const [treated, site, age] = [random.below(2), ['n', 's'][random.below(2)], random.normal()];
    const t = (-Math.log(random.uniform())) ** (1 / (1 + 0.6 * treated + 0.6 * (site === 's')));
    return { t, d: 1, treated, site, age };
  });
  const result = await run(data, { ...cox, regressors: ['treated', 'site', 'age'] });
  expect(result.verdict).toMatch(/only an average over time.*rejected.*effects of treated and site change/);
  expect(
    result.nextSteps
      .map(({ label }) => label)
      .slice(0, 2)
      .sort(),
  ).toEqual(['Compare treated by restricted means, unadjusted', 'Stratify by site']);
  const [means, stratified] = await Promise.all(
    ['kaplan-meier', 'cox'].map((method) =>
      run(data, result.nextSteps.find(({ analysis }) => analysis.method === method).analysis),
    ),
  );
  expect(row(means.estimates, { estimator: 'restricted-mean-difference' }).stdError).toBeGreaterThan(0);
  expect(column(stratified, 'cox', 'term')).toEqual(['treated', 'age']);
  const curve = row(result.charts, { id: 'drift' }).spec.data.values.filter(
    ({ panel, dot }) => panel === 'treated' && !dot,
  );
  expect(curve.at(-5).lower).toBeGreaterThan(curve[5].upper);
});

describe('bad input', () => {
  test.each([
    [
      { entry: 'if(rownumber() == 4, t + 1, start)' },
      /line 5: The entry .* is after the exit "t" on line 5\. .*swapped/,
    ],
    [{ entry: 'if(rownumber() == 4, t, start)' }, /is at the exit "t" on line 5.*"where"/],
    [{ weight: 'w - 1' }, /line 5: The weight "w - 1" is zero or less.*"where": "\(w - 1\) > 0"/],
    [{ weight: 'w - 2' }, /zero or less.*Correct those rows/],
    [{ cluster: '1' }, /one cluster/],
    [{ event: '0' }, /No row has an event/],
    [{ regressors: ['s'], strata: ['s'] }, /"s" is constant within strata.*out of "strata"/],
    [{ regressors: ['s'], event: 'd && s' }, /"s" runs off to infinity, because "s=0" has no events/],
    [{ regressors: ['t'], ties: 'breslow' }, /computed from the time or the event/],
    [{ regressors: ['spline(x, 0)'] }, /whole number from 1 to 20/],
    [{ regressors: ['x + s:g'] }, /a sum stands beside a colon/],
    [{ regressors: ['log(spline(x, 2))'] }, /cannot be part of a larger expression/],
    [{ strata: ['s:g'] }, /is an interaction, and can stand only among regressors/],
    [{ time: 'spline(t, 2)' }, /is a spline/],
  ])('%j is refused', async (options, message) => {
    expect(await refusal(cohort, { ...cox, ...options })).toMatch(message);
  });

  test('a regressor that the strata absorb is dropped by name, and the others are as without it', async () => {
    const result = await run(cohort, { ...cox, regressors: ['x', 'x + 2 * s', 'id'], strata: ['s'] });
    expect(notesOf(result)).toMatch(/"x \+ 2 \* s" is constant within strata, or collinear there/);
    expectClose(
      column(result, 'cox'),
      column(await run(cohort, { ...cox, regressors: ['x', 'id'], strata: ['s'] }), 'cox'),
    );
  });

  test('a base level with no events leaves none of its contrasts standing', async () => {
    const result = await run(cohort, { ...cox, event: "d && g != 'a'" });
    expect(column(result, 'cox').slice(1)).toEqual([null, null]);
    expectClose(
      column(result, 'cox')[0],
      column(await run(cohort, { ...cox, where: "g != 'a'" }), 'cox')[0],
      1e-5,
    );
  });

  test('the remedies for an entry at the exit can be followed', async () => {
    const data = { ...cohort, start: cohort.start.with(3, cohort.t[3]) };
    const message = await refusal(data, { ...cox, entry: 'start' });
    const [time, where] = ['time', 'where'].map((key) => new RegExp(`"${key}": "(.*?)"`).exec(message)[1]);
    expect((await run(data, { ...cox, entry: 'start', time })).rows).toMatchObject({ used: 60, events: 48 });
    expect((await run(data, { ...cox, entry: 'start', where })).rows).toMatchObject({ used: 59, events: 47 });
  });

  test('a product without its factors gets a warning', async () => {
    expect(notesOf(await run(cohort, { ...cox, regressors: ['x', 'x*s'] }))).toMatch(
      /does not bring "s" into the model/,
    );
    expect(notesOf(await run(cohort, { ...cox, regressors: ['x', 's', 'x * s', 'x:g'] }))).not.toMatch(
      /product/,
    );
  });
});

test('every method for durations takes each of the shared options, or refuses it by name', () => {
  for (const { id, options, refuses = {} } of METHODS.filter(({ options }) => 'time' in options.shape)) {
    for (const key of ['entry', 'weight', 'cluster', 'strata']) {
      expect(key in options.shape, `${id} ${key}`).toBe(!(key in refuses));
      if (key in refuses)
        expect(validateAnalysis({ method: id, [key]: 'x' }).faults[0].cause).toContain(
          `cannot honour "${key}"`,
        );
    }
  }
});

test('terms are judged on the rows used, and a base level by its own spelling', async () => {
  const words = { ...cohort, x: cohort.x.map((value, i) => (i < 35 ? `none${i % 2}` : value)) };
  const later = await run(words, { ...cox, regressors: ['x'], where: 'rownumber() > 35' });
  expect(column(later, 'cox', 'term')).toEqual(['x']);
  const sites = { ...cohort, site: cohort.s.map((s) => (s ? '1.10' : '1.1')) };
  expect(column(await run(sites, { ...cox, regressors: ["factor(site, '1.10')"] }), 'cox', 'term')).toEqual([
    'site=1.1',
  ]);
});
