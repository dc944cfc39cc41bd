import fc from 'fast-check';
import { expect, test } from 'vitest';
import { kaplanMeier, survivalAt, survivalQuantile } from '../../../core/estimators/survival/kaplan-meier';
import { logRank } from '../../../core/estimators/survival/log-rank';
import { layRiskSets } from '../../../core/estimators/survival/risk-sets';
import { column, columnsOf, expectClose, notesOf, refusal, row, run, simulate } from '../../support';
import { cohort, splitAt } from '../cohort';

const curves = { method: 'kaplan-meier', time: 't', event: 'd' };

/** Miller's leukaemia trial, `aml` in R's survival package, which also gave the expected values. */
const aml = {
  t: [9, 13, 13, 18, 23, 28, 31, 34, 45, 48, 161, 5, 5, 8, 8, 12, 16, 23, 27, 30, 33, 43, 45],
  d: [1, 1, 0, 1, 1, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 1],
  arm: Array.from({ length: 23 }, (_, k) => (k < 11 ? 'maintained' : 'not')),
};

test('unsorted rows with a tie and a missing value give the fractions worked by formula', async () => {
  // At risk 6, 4, 2 at the event times 2, 5, 7, so survival is 5/6, 5/6 · 3/4 = 5/8, and 5/16.
  const data = { t: [7, 2, 5, 'NA', 5, 3, 9], d: [1, 1, 0, 1, 1, 0, 0] };
  const result = await run(data, { ...curves, at: [1, 2, 5, 8, 10] });
  const survival = result.estimates.filter(({ estimator }) => estimator === 'survival');
  expectClose(
    survival.slice(0, 4).map(({ estimate }) => estimate),
    [1, 5 / 6, 5 / 8, 5 / 16],
  );
  expectClose(survival[2].stdError, (5 / 8) * Math.sqrt(1 / 30 + 1 / 12));
  expect(survival.map(({ atRisk }) => atRisk)).toEqual([6, 6, 4, 1, 0]);
  expect(survival[4]).toMatchObject({ estimate: null, pastFollowUp: true });
  expect(row(result.estimates, { quantile: 0.75 })).toMatchObject({ estimate: null, notReached: true });
  expect(result.rows).toEqual({ read: 7, used: 6, events: 3, censored: 3 });
});

test('curves, limits, quantiles and the log-rank test equal survfit and survdiff', async () => {
  const { estimates, tests } = await run(aml, { ...curves, by: 'arm', at: [13, 30] });
  const at = (group, time) =>
    ['estimate', 'stdError', 'lower', 'upper', 'atRisk'].map((key) => row(estimates, { group, time })[key]);
  expectClose(at('maintained', 13), [0.818181818182, 0.11629129983, 0.619248987399, 1, 10]);
  expectClose(at('not', 30), [0.291666666667, 0.138715169135, 0.114831150152, 0.740822018516, 4]);
  const quantiles = estimates.filter(({ estimator }) => estimator === 'quantile');
  expect(quantiles.map(({ estimate }) => estimate)).toEqual([18, 31, 48, 8, 23, 33]);
  expect(quantiles.map(({ lower }) => lower)).toEqual([13, 18, 34, 5, 8, 27]);
  expect(quantiles.map(({ upper }) => upper)).toEqual([null, null, null, 30, null, null]);
  expectClose(tests[0].statistic, 3.39638869898);
  const three = await run(aml, { ...curves, by: 'rownumber() % 3' });
  expectClose([three.tests[0].statistic, three.tests[0].df], [0.856465545236, 2]);
});

test('a quantile on a flat is its middle', () => {
  const { times, survival } = kaplanMeier({
    time: Float64Array.of(1, 2, 4, 10),
    event: Uint8Array.of(1, 1, 1, 0),
  });
  expect([0.25, 0.5, 0.75].map((p) => survivalQuantile(times, survival, p))).toEqual([1.5, 3, 7]);
});

test('without censoring the curve is the share of later times', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { minLength: 1 }), fc.nat(10), (times, at) => {
      const curve = kaplanMeier({
        time: Float64Array.from(times),
        event: new Uint8Array(times.length).fill(1),
      });
      expectClose(survivalAt(curve, at), times.filter((time) => time > at).length / times.length, 0, 1e-14);
    }),
  );
});

test('the log-rank statistic of two groups equals the textbook sum', () => {
  fc.assert(
    fc.property(
      fc.array(fc.record({ t: fc.nat(5), d: fc.nat(1), g: fc.nat(1) }), { minLength: 2, maxLength: 30 }),
      (rows) => {
        let [excess, variance] = [0, 0];
        for (const time of new Set(rows.map(({ t }) => t))) {
          const risk = rows.filter(({ t }) => t >= time);
          const events = risk.filter(({ t, d }) => t === time && d);
          const [n, share] = [risk.length, risk.filter(({ g }) => g).length / risk.length];
          excess += events.filter(({ g }) => g).length - events.length * share;
          if (n > 1) variance += (events.length * share * (1 - share) * (n - events.length)) / (n - 1);
        }
        const { statistic, df } = logRank(
          layRiskSets({
            time: Float64Array.from(rows, ({ t }) => t),
            event: Uint8Array.from(rows, ({ d }) => d),
          }),
          Int32Array.from(rows, ({ g }) => g),
          2,
        );
        expectClose([statistic, df], variance > 0 ? [excess ** 2 / variance, 1] : [0, 0], 1e-10, 1e-12);
      },
    ),
    { numRuns: 500 },
  );
});

test('an event may be yes/no, and any other coding is refused with the remedy', async () => {
  expect((await run({ t: [1, 2, 3], d: ['Yes', 'NO', 'yes'] }, curves)).rows.events).toBe(2);
  expect(await refusal({ t: [1, 2], d: [1, 2] }, curves)).toContain('"event": "d == 2"');
  expect(await refusal({ t: [1, 2], d: ['dead', 'alive'] }, curves)).toContain(`"event": "d == 'dead'"`);
});

test('times that differ by rounding are tied, and a negative one gets a note', async () => {
  const { estimates } = await run({ t: [0.3, 0.1 + 0.2, 1, 2], d: [0, 1, 1, 0] }, { ...curves, at: [0.3] });
  expect(estimates[0].estimate).toBe(0.75);
  expect(notesOf(await run({ t: [1, -2], d: [1, 1] }, curves))).toMatch(/negative on line 3/);
});

test('late entry, weights, clusters and strata equal survfit, survdiff and the score tests of coxph', async () => {
  const late = { ...curves, entry: 'start' };
  const robust = { ...late, weight: 'w', cluster: 'id' };
  const both = (result, estimator) =>
    ['estimate', 'stdError'].flatMap((field) => column(result, estimator, field));
  expectClose(
    both(await run(cohort, { ...robust, at: [4, 8] }), 'survival'),
    [0.90864418137, 0.33466782171, 0.047024001917, 0.073932936753],
  );
  expectClose(
    both(await run(cohort, { ...late, by: 'g', horizon: 9 }), 'restricted-mean'),
    [6.501984127, 7.8533834586, 6.5401069519, 0.57715509241, 0.33964116812, 0.36160875178],
  );
  const later = await run(cohort, { ...late, from: 5, at: [8] });
  expectClose([...both(later, 'survival'), later.estimates[0].atRisk], [0.3407933323, 0.070145937958, 22]);
  const statistic = async (analysis) =>
    (await run(cohort, { ...analysis, by: 'g', strata: ['s'] })).tests[0].statistic;
  expectClose(
    [await statistic(curves), await statistic(late), await statistic(robust)],
    [6.4747380118, 6.5309416968, 5.0076418297],
  );
});

test("robust errors are the derivatives by each cluster's weight, also across groups that share clusters", async () => {
  const analysis = { ...curves, entry: 'start', by: 's', at: [7], horizon: 9, cluster: 'id' };
  const read = async (weight, field) => {
    const { estimates } = await run(cohort, { ...analysis, weight });
    return estimates.filter(({ estimator }) => estimator !== 'quantile').map((estimate) => estimate[field]);
  };
  const base = await read('w', 'estimate');
  const variances = base.map(() => 0);
  for (let id = 0; id < 17; id++)
    (await read(`w * (1 + 1e-7 * (id == ${id}))`, 'estimate')).forEach(
      (value, k) => (variances[k] += ((value - base[k]) / 1e-7) ** 2),
    );
  expectClose(await read('w', 'stdError'), variances.map(Math.sqrt), 1e-5);
});

test('whole weights equal repeated rows, and splitting a spell changes nothing', async () => {
  const spell = fc.record({
    start: fc.nat(2),
    length: fc.integer({ min: 1, max: 5 }),
    d: fc.nat(1),
    w: fc.integer({ min: 1, max: 3 }),
  });
  const numbers = async (rows) => {
    const { estimates, tests } = await run(columnsOf(rows), {
      ...curves,
      entry: 'start',
      weight: 'w',
      cluster: 'id',
      by: 'id % 2',
      at: [2, 4],
    });
    return [...estimates.flatMap(({ estimate, stdError }) => [estimate, stdError]), tests[0]?.statistic].map(
      (value) => value ?? -1,
    );
  };
  await fc.assert(
    fc.asyncProperty(fc.array(spell, { minLength: 6, maxLength: 20 }), async (given) => {
      const rows = given.map((r, id) => ({ ...r, id, t: r.start + r.length }));
      const expected = await numbers(rows);
      expectClose(await numbers(rows.flatMap((r) => Array(r.w).fill({ ...r, w: 1 }))), expected, 1e-7, 1e-7);
      const split = splitAt(rows, 2.5);
      expectClose(await numbers(split), expected, 1e-7, 1e-7);
    }),
    { numRuns: 40 },
  );
});

test('a restricted mean without censoring is the mean of the capped times, and a horizon past follow-up is refused', async () => {
  const result = await run({ t: [1, 2, 4, 9], d: [1, 1, 1, 1] }, { ...curves, horizon: 5 });
  // The capped times are 1, 2, 4 and 5, whose squared deviations sum to 10.
  expect(row(result.estimates, { estimator: 'restricted-mean' })).toMatchObject({
    estimate: 3,
    stdError: expect.closeTo(Math.sqrt(10) / 4, 12),
  });
  expect((await run(aml, { ...curves, by: 'arm' })).findings.join(' ')).toContain('horizon 45');
  expect(await refusal(aml, { ...curves, by: 'arm', horizon: 200 })).toMatch(
    /past the end of follow-up in the group "maintained".*at most 161/,
  );
});

test('an early event among few at risk gets a warning, and the offered start mends the curve', async () => {
  const rest = simulate(2000, (random) => {
    const start = 1 + random.uniform();
    return { start, t: start - Math.log(random.uniform()), d: 1 };
  });
  const data = { start: [0, ...rest.start], t: [0.5, ...rest.t], d: [1, ...rest.d] };
  const result = await run(data, { ...curves, entry: 'start' });
  expect([notesOf(result), result.verdict]).toEqual([
    expect.stringMatching(/Few rows are at risk.*"from"/),
    expect.stringMatching(/cannot be relied on/),
  ]);
  const mended = await run(data, { ...result.nextSteps[0].analysis, at: [2] });
  expect(notesOf(mended)).not.toMatch(/at risk/);
  expectClose(
    mended.estimates[0].estimate,
    Math.exp(mended.options.from - 2),
    0,
    3 * mended.estimates[0].stdError,
  );
});

test('a result says what it took as the event', async () => {
  const finding = async (data, event) => (await run(data, { ...curves, event })).findings[0];
  expect(await finding({ t: [1, 2], d: [1, 2] }, 'd == 2')).toContain('1 event (d == 2)');
  expect(await finding({ t: [1, 2], d: [1, 0] }, 'd')).toContain('1 event (d == 1)');
  expect(await finding({ t: [1, 2], d: ['Yes', 'No'] }, 'd')).toContain("(d == 'Yes')");
});
