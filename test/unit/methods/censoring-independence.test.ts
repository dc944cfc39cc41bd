import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { allocateCdfs, fillCdfs, layOut } from '../../../core/estimators/survival/censoring-gap';
import { bootstrapTest } from '../../../core/model/inference';
import { Notes } from '../../../core/notes';
import {
  expectClose,
  expectRate,
  notesOf,
  refusal,
  rejectionRate,
  report,
  run,
  simulate,
} from '../../support';

const analysis = { method: 'censoring-independence', time: 'y', censoringPoint: 't', replications: 199 };

/** The paper's design. */
const lognormal = (rho) => (random) => {
  const z = random.normal();
  const t = Math.exp(1 + 0.5 * (rho * z + Math.sqrt(1 - rho ** 2) * random.normal()));
  return { y: Math.min(Math.exp(z), t), t };
};

function monthly(random) {
  const [latent, t] = [Math.ceil(4 * Math.exp(random.normal())), 1 + random.below(24)];
  return { y: Math.min(latent, t), t, all: Number(latent <= t), interior: Number(latent < t) };
}

describe('the statistics', () => {
  // Events at 1, 3 and 4 with 6, 4 and 3 at risk: KM is 1/6, 3/8 and 7/12. RS is 1/6, then 1/4 and 2/4 among
  // the four rows with T > 2. The gaps are 0, 1/8 and 1/12, and KM jumps by 5/24 at each of the last two.
  const data = { y: [3, 1, 6, 2, 4, 8], t: [5, 2, 6, 2, 9, 8] };

  test('equal a case worked by formula', async () => {
    const { tests, direction } = await run(data, analysis);
    expectClose(
      tests.slice(0, 2).map(({ statistic }) => statistic),
      [(5 / 24) * (1 / 64 + 1 / 144), 1 / 8],
    );
    expectClose(direction.signedGap, (5 / 24) * (1 / 8 + 1 / 12));
  });

  test('weigh strata by their shares', async () => {
    const twice = { y: [...data.y, ...data.y], t: [...data.t, ...data.t] };
    const { tests } = await run(twice, { ...analysis, strata: ['rownumber() > 6'] });
    expectClose(
      tests.slice(0, 2).map(({ statistic }) => statistic),
      [(5 / 24) * (1 / 64 + 1 / 144), Math.SQRT1_2 / 8],
    );
  });

  test('use only times strictly below the bound', async () => {
    const { tests } = await run({ ...data, y: [3, 1, 6, 2, 5, 8] }, { ...analysis, upperQuantile: 0.4 });
    expectClose(tests[0].statistic, 5 / 24 / 64);
  });
});

test('the fast cdfs under weights equal plain ones on repeated rows, by both tie rules', () => {
  const unit = fc.record({ latent: fc.nat(6), t: fc.nat(6), weight: fc.nat(3) });
  fc.assert(
    fc.property(fc.array(unit, { minLength: 1, maxLength: 25 }), fc.boolean(), (units, censoringFirst) => {
      const rows = units.map(({ latent, t, weight }) => ({
        y: Math.min(latent, t),
        t,
        weight,
        d: Number(censoringFirst ? latent < t : latent <= t),
      }));
      const layout = layOut(
        Float64Array.from(rows, ({ y }) => y),
        Float64Array.from(rows, ({ t }) => t),
        Uint8Array.from(rows, ({ d }) => d),
        censoringFirst,
        1,
      );
      const cdfs = allocateCdfs(layout);
      fillCdfs(
        layout,
        layout.rows.map((row) => rows[row].weight),
        layout.times.length,
        cdfs,
      );
      const count = (keep) => rows.flatMap((row) => Array(row.weight).fill(row)).filter(keep).length;
      let survival = 1;
      layout.times.forEach((time, k) => {
        const atRisk = count(({ y, d }) => y > time || (y === time && (d || !censoringFirst)));
        if (atRisk > 0) survival *= 1 - count(({ y, d }) => y === time && d) / atRisk;
        expectClose(cdfs.kaplanMeier[k], 1 - survival, 0, 1e-14);
        expect(cdfs.reducedSample[k]).toBe(
          count(({ y, t }) => y <= time && t > time) / count(({ t }) => t > time),
        );
      });
    }),
    { numRuns: 300 },
  );
});

test('a bootstrap p-value counts ties, is never zero, and reports failed replicates', () => {
  const notes = new Notes();
  expect(bootstrapTest({}, 3, [1, 2, 3, 4, NaN], 0.6, notes)).toMatchObject({
    pValue: 3 / 5,
    replications: 4,
    failedReplications: 1,
    criticalValue: 3,
  });
  expect(notes.all[0].message).toMatch(/1 of 5 bootstrap replicates failed/);
  expect(bootstrapTest({}, 9, [1, 2, 3], 0.95, notes)).toMatchObject({ pValue: 1 / 4, criticalValue: null });
});

test('the order of the rows does not matter, and the seed does', async () => {
  const data = simulate(200, monthly);
  const reversed = { y: data.y.toReversed(), t: data.t.toReversed() };
  expect((await report(reversed, analysis)).draws).toEqual((await report(data, analysis)).draws);
  expect((await report(data, analysis, 2)).draws).not.toEqual((await report(data, analysis)).draws);
});

test('copies of a row in one cluster add no evidence', async () => {
  const data = simulate(300, (random, id) => ({ ...lognormal(0)(random), id }));
  const copies = Object.fromEntries(
    Object.entries(data).map(([name, values]) => [name, [...values, ...values, ...values]]),
  );
  const clustered = { ...analysis, cluster: 'id', upperQuantile: 1 };
  const [once, thrice] = [await report(data, clustered), await report(copies, clustered)];
  expectClose(thrice.draws['cramer-von-mises'], once.draws['cramer-von-mises']);
  expect(thrice.tests[0].pValue).toBe(once.tests[0].pValue);
});

test.each([
  [0.5, /positive dependence.*in either direction/],
  [-0.5, /negative dependence.*in either direction/],
])('the verdict names the direction at a correlation of %d', async (rho, verdict) => {
  expect((await run(simulate(500, lognormal(rho)), analysis)).verdict).toMatch(verdict);
});

test('too few replications give no verdict', async () => {
  expect((await run(simulate(500, lognormal(0.5)), { ...analysis, replications: 9 })).conclusion).toBe(
    'inconclusive',
  );
});

test('"event-first" warns only where the file hides events at the censoring point', async () => {
  const data = simulate(1000, monthly);
  expect(notesOf(await run(data, { ...analysis, ties: 'event-first', event: 'interior' }))).toMatch(
    /Only 0 events are recorded/,
  );
  expect(notesOf(await run(data, { ...analysis, ties: 'event-first', event: 'all' }))).not.toMatch(
    /recorded/,
  );
});

test.each([
  [{ y: [1, 5, 9], t: [4, 4, 8] }, {}, /exceeds the censoring point "t" on lines 3 and 4/],
  [{ y: [1, 2, 3], t: [4, 5, 3], d: [0, 0, 1] }, { event: 'd' }, /no event comes before.*reversed/],
  [{ y: [1, 2, 4], t: [4, 4, 4] }, {}, /never varies/],
  [{ y: [1, 2, 3], t: [7, 8, 9] }, {}, /nothing to test/],
  [{ y: [1, 2, 3], t: [2, 2, 9] }, { ties: 'event-first' }, /needs an "event" column/],
  [{ y: [1, 2, 3], t: [2, 2, 9] }, { cluster: '1' }, /one cluster/],
])('is refused: case %#', async (data, options, message) => {
  expect(await refusal(data, { ...analysis, ...options })).toMatch(message);
});

describe('by simulation', () => {
  test("size is near 5% in the paper's design", async () => {
    expectRate(await rejectionRate(600, 500, lognormal(0), analysis), 0.05, 600);
  });

  test('power is near 0.8 at a correlation of 0.2', async () => {
    expectRate(await rejectionRate(400, 500, lognormal(0.2), analysis), 0.8, 400);
  });

  test('size is near 5% on monthly data with no event column', async () => {
    expectRate(await rejectionRate(600, 1000, monthly, analysis), 0.05, 600);
  });
});
