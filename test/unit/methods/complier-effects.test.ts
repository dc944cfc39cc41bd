import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fiellerSet } from '../../../core/estimators/fieller';
import { Random } from '../../../core/numeric/random';
import { column, expectClose, expectRate, notesOf, refusal, report, row, run } from '../../support';
import { complying } from '../../validation/duration-designs';
import { drawColumns, trials } from '../../validation/trials';

const analysis = {
  method: 'complier-effects',
  time: 'time',
  event: 'event',
  treatment: 'took',
  instrument: 'offer',
  replications: 99,
};
const draw = (size, design, seed = 1) => drawColumns(size, complying(design), new Random(seed));
const data = draw(400);

test('a case worked by formula', async () => {
  // At 3 the parts' curves are: controls 1/2 untreated (2 rows) and 0 treated (1 row); offered 1 untreated (1 row) and,
  // with an event among 3 and one among 1 after a censored row, 2/3 treated (3 rows). Their areas to 4 are 3, 1, 4, 3.
  const small = {
    time: [5, 2, 1, 6, 4, 1, 2],
    event: [1, 1, 1, 1, 1, 1, 0],
    offer: [0, 0, 0, 1, 1, 1, 1],
    took: [0, 0, 1, 0, 1, 1, 1],
  };
  const result = await run(small, { ...analysis, at: [3], horizon: 4 });
  const [offer, share, plain] = [
    [3 / 4 - 1 / 3, 13 / 4 - 7 / 3],
    3 / 4 - 1 / 3,
    [1 / 2 - 2 / 3, 10 / 4 - 10 / 3],
  ];
  expectClose(column(result, 'by-instrument'), offer);
  expectClose(
    column(result, 'complier'),
    offer.map((value) => value / share),
  );
  expectClose(column(result, 'by-treatment'), plain);
  expectClose(
    column(result, 'gap'),
    plain.map((value, k) => value - offer[k] / share),
  );
});

test("the estimates equal mixtures of R's survfit curves", async () => {
  const result = await report(data, { ...analysis, covariates: ['region'], at: [40, 20], horizon: 50 });
  expectClose(column(result, 'first-stage'), [0.508448471441]);
  expectClose(column(result, 'complier'), [-0.122204394357, -0.177932857855, -6.104626528348]);
  expectClose(column(result, 'by-treatment'), [-0.135443425121, -0.192337767054, -7.171351402879]);
});

test('weights equal repeated rows, and reversing the instrument changes only the sign of its own effect', async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(1000), async (seed) => {
      const drawn = draw(300, {}, seed);
      const rows = {
        ...drawn,
        time: drawn.time.map((time) => Math.ceil(time / 5)),
        weight: drawn.time.map((_, i) => 1 + (i % 3)),
      };
      const repeated = Object.fromEntries(
        Object.entries(rows).map(([name, values]) => [
          name,
          values.flatMap((value, i) => Array(rows.weight[i]).fill(value)),
        ]),
      );
      const options = { ...analysis, covariates: ['region'], at: [2], horizon: 3, replications: 19 };
      const weighted = await report(rows, { ...options, weight: 'weight' });
      const reversed = await report(repeated, { ...options, instrument: '1 - offer' });
      for (const estimator of ['complier', 'by-treatment', 'gap', 'by-instrument']) {
        const sign = estimator === 'by-instrument' ? -1 : 1;
        expectClose(
          column(reversed, estimator).map((value) => sign * value),
          column(weighted, estimator),
          1e-9,
          1e-12,
        );
      }
    }),
    { numRuns: 10 },
  );
});

test("under full compliance all three comparisons are one, with Greenwood's error", async () => {
  const result = await run(data, { ...analysis, treatment: 'offer', at: [30], replications: 2000 });
  const curves = await run(data, {
    method: 'kaplan-meier',
    time: 'time',
    event: 'event',
    by: 'offer',
    at: [30],
  });
  const [control, offered] = ['0', '1'].map((group) =>
    row(curves.estimates, { estimator: 'survival', group }),
  );
  for (const estimator of ['by-instrument', 'complier', 'by-treatment']) {
    const found = row(result.estimates, { estimator, term: 'survival' });
    expectClose(found.estimate, offered.estimate - control.estimate);
    expectClose(found.stdError, Math.hypot(offered.stdError, control.stdError), 0.06);
  }
});

test('copies of a row in one cluster add no evidence', async () => {
  const single = { ...data, site: [...data.time.keys()] };
  const copies = Object.fromEntries(
    Object.entries(single).map(([name, values]) => [name, [...values, ...values]]),
  );
  const options = { ...analysis, cluster: 'site', at: [30], horizon: 40 };
  expectClose(
    column(await report(copies, options), 'complier', 'lower'),
    column(await report(single, options), 'complier', 'lower'),
  );
});

test("Fieller's set holds just the ratios that its test keeps", () => {
  const number = fc.integer({ min: -300, max: 300 }).map((value) => value / 97);
  fc.assert(
    fc.property(number, number, number, number, (top, bottom, lean, ratio) => {
      const covariance = lean / 4;
      const {
        lower,
        upper,
        excluded: [from, to] = [],
      } = fiellerSet({ top, bottom, topVariance: 1, bottomVariance: 1, covariance }, 1.96);
      const kept = (top - ratio * bottom) ** 2 <= 1.96 ** 2 * (1 - 2 * ratio * covariance + ratio ** 2);
      expect(lower <= ratio && ratio <= upper && !(from < ratio && ratio < to)).toBe(kept);
    }),
    { numRuns: 1000 },
  );
});

test('a useless instrument leaves the effect unbounded, and no estimate in the verdict', async () => {
  const result = await run(data, { ...analysis, instrument: 'rownumber() % 2' });
  expect(row(result.estimates, { estimator: 'complier' })).toMatchObject({
    lower: null,
    unboundedBelow: true,
    unboundedAbove: true,
  });
  expect(result).toMatchObject({ conclusion: 'inconclusive', verdict: expect.stringMatching(/no bound/) });
  expect(notesOf(result)).toMatch(/weak/);
});

test('a curve that clearly rises speaks against the instrument', async () => {
  const result = await run(draw(4000, { share: 0.15, direct: 0.25 }), analysis);
  expect(notesOf(result)).toMatch(/without the treatment clearly rises/);
  expect(result.conclusion).toBe('inconclusive');
  expect((await run(data, analysis)).conclusion).toBe('estimated');
});

test('a cell without treated rows is named, and leaves only the comparisons by instrument', async () => {
  const result = await run(data, { ...analysis, treatment: 'took * region', covariates: ['region'] });
  expect(notesOf(result)).toMatch(/only one value in 1 cell \(region=0\)/);
  expect(new Set(result.estimates.map(({ estimator }) => estimator))).toEqual(
    new Set(['by-instrument', 'complier', 'first-stage']),
  );
});

test("a time beyond one group's follow-up is refused, and the time that is offered instead runs", async () => {
  const short = {
    ...analysis,
    time: 'if(took && !offer, min(time, 10), time)',
    event: 'event && (time < 10 || offer || !took)',
  };
  const message = await refusal(data, { ...short, at: [40] });
  expect(message).toMatch(/beyond the follow-up of the rows with offer=0, took=1.*at most 10\./s);
  expect((await run(data, { ...short, at: [10] })).options.horizon).toBe(10);
});

test.each([
  [{ horizon: 1e6 }, /"horizon" asks for 1000000, which is beyond/],
  [{ treatment: 'took + offer' }, /must have two values, and has 3/],
  [{ instrument: '1' }, /must have two values, and has 1/],
  [{ covariates: ['time'] }, /looks continuous/],
  [{ covariates: ['offer * region'] }, /only one value in 1 cell \(offer \* region=1\)/],
  [{ event: '0' }, /No row has an event/],
  [{ entry: 'time / 2' }, /cannot honour "entry"/],
])('%j is refused', async (options, message) => {
  expect(
    await refusal(
      { ...data, event: data.event.map((event, i) => event * Number(data.time[i] < 200)) },
      { ...analysis, ...options },
    ),
  ).toMatch(message);
});

test.each([0.5, 0.05])('intervals cover when a share of %d comply', async (share) => {
  const all = await trials('cover', 120, 400, complying({ share }), {
    ...analysis,
    covariates: ['region'],
    at: [20],
    horizon: 20,
    replications: 49,
  });
  const truth = Math.exp(-20 / 60) - Math.exp(-20 / 100);
  const covering = all
    .map(({ estimates }) => row(estimates, { estimator: 'complier', term: 'survival' }))
    .filter(
      ({ lower, upper, excluded: [from, to] = [] }) =>
        (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity) && !(from < truth && truth < to),
    );
  expectRate(covering.length / 120, 0.95, 120);
});
