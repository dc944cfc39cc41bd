import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import { sensitivityStep } from '../../../core/model/durations/next-steps';
import { reportPath } from '../../../core/model/sensitivity/path';
import { planTaus } from '../../../core/model/sensitivity/taus';
import { Notes } from '../../../core/notes';
import { withNames } from '../../../core/report/names';
import { expectClose, notesOf, refusal, row, run, simulate } from '../../support';

describe('the report of a path', () => {
  const plan = planTaus({ copula: 'frank' }, [[-0.5, 0.5]]);
  /** The lower end of the interval is 0.25 − slope · τ. */
  const reportOf = (slope, fails = () => false, dropoutModel = undefined) => {
    const notes = new Notes();
    const fits = plan.taus.map((tau) =>
      fails(tau) ? { failure: 'it broke' } : { estimates: [1.25 - slope * tau], stdErrors: [0.5] },
    );
    const terms = [{ name: 'x', source: 'x', kind: 'number' }];
    const dropouts = { count: 5, finding: '' };
    const path = {
      estimator: 'e',
      terms,
      plan,
      level: 0.95,
      critical: 2,
      dropouts,
      dropoutModel,
      models: [{ fits }],
    };
    return { ...reportPath(path, notes), notes: notes.all };
  };

  test.each([1, -1])('finds the tipping point on side %i', (side) => {
    const [{ tau, tippingPoint }] = reportOf(side).extras.breakdown;
    expectClose([tau, tippingPoint], [0.3 * side, 0.25 * side]);
  });

  test('a gap has its cause, and is neither interpolated over nor claimed', () => {
    const result = reportOf(1, (tau) => tau === 0.2);
    expect(result.extras.breakdown[0]).toMatchObject({ tau: 0.3, tippingPoint: undefined, gaps: [0.2] });
    expect(row(result.estimates, { tau: 0.2 })).toMatchObject({ estimate: null, failure: 'it broke' });
    expect(row(result.intervals, { name: 'confidence-set' })).toMatchObject({
      lower: null,
      gaps: [0.2],
      partial: [-0.25, 2.75],
    });
    expect(notesOf(result)).toMatch(/no fit at τ = 0.2: it broke/);
    expect(reportOf(0, (tau) => tau > 0.3).verdict).toMatch(
      /wherever there is a fit \(τ = -0.5 to 0.3\).*no fit at τ = 0.4 to 0.5/,
    );
    expect(reportOf(0, () => true).conclusion).toBe('inconclusive');
  });

  test.each([
    [0.1, /is more dependence than leaving out z/],
    [-0.3, /no more dependence than leaving out z.*cannot be dismissed/],
  ])('a yardstick of %f is compared by its size', (tau, sentence) => {
    const dropoutModel = { yardsticks: [{ omitted: 'z', tau }], crossRatio: () => 2 };
    expect(withNames(reportOf(1, undefined, dropoutModel).verdict)).toMatch(sentence);
  });
});

describe('dropouts', () => {
  const data = simulate(200, (random) => {
    const [t, c, end] = [10 * random.uniform(), 20 * random.uniform(), Math.min(6 + 4 * random.uniform(), 8)];
    const y = Math.min(t, c, end);
    return { y, d: Number(y === t), left: Number(y === c), end, x: random.normal() };
  });
  const analysis = {
    method: 'hazard-sensitivity',
    time: 'y',
    event: 'd',
    regressors: ['x'],
    tau: [[0.3, 0.3]],
  };
  const count = (test) => data.y.filter((_, i) => test(i)).length;

  test('by default leave out those at a common end, and those at their censoring point', async () => {
    const plain = await run(data, analysis);
    expect(plain.rows.dropouts).toBe(count((i) => !data.d[i] && data.y[i] < 8));
    expect(notesOf(plain)).toMatch(/common end of follow-up, 8/);
    const [planned, stated] = [
      await run(data, { ...analysis, censoringPoint: 'end' }),
      await run(data, { ...analysis, dropout: 'left' }),
    ];
    expect([planned.rows.dropouts, planned.estimates]).toEqual([
      count((i) => data.left[i]),
      stated.estimates,
    ]);
  });

  test('a dropout with an event is refused, and the remedy works', async () => {
    const message = await refusal(data, { ...analysis, dropout: 'y < end' });
    const [, dropout] = /"dropout": "(.*)"/.exec(message);
    expect((await run(data, { ...analysis, dropout })).rows.dropouts).toBe(count((i) => data.left[i]));
  });

  test('a flag that is blank where the event was seen loses no rows', async () => {
    const blank = { ...data, left: data.left.map((flag, i) => (data.d[i] ? '' : flag)) };
    const [one, other] = [
      await run(blank, { ...analysis, dropout: 'left' }),
      await run(data, { ...analysis, dropout: 'left' }),
    ];
    expect([one.rows, one.estimates]).toEqual([other.rows, other.estimates]);
    const onlyOnes = { ...data, left: data.left.map((flag) => flag || '') };
    const [, remedy] = /"dropout": "(.*)"/.exec(await refusal(onlyOnes, { ...analysis, dropout: 'left' }));
    const mended = await run(onlyOnes, { ...analysis, dropout: remedy.replace(', 1,', ', 0,') });
    expect(mended.estimates).toEqual(other.estimates);
  });
});

test("the next step carries the user's options, and there is none that would drop an entry", () => {
  const model = {
    time: 't',
    event: 'd',
    covariates: ['x'],
    strata: ['s'],
    censoringPoint: 'c',
    weight: 'w',
    cluster: 'id',
  };
  const [{ analysis }] = sensitivityStep(model);
  const { covariates, ...same } = model;
  expect(analysis).toEqual({ method: 'hazard-sensitivity', regressors: covariates, ...same });
  expect(validateAnalysis(analysis).faults).toBeUndefined();
  // The censoring points are what was rejected, so they must not declare their rows independent.
  const [rejected] = sensitivityStep(model, 'negative');
  expect([rejected.analysis.censoringPoint, rejected.analysis.tau.at(-1)]).toEqual([undefined, [-0.5, 0]]);
  expect(sensitivityStep({ ...model, entry: 'start' })).toEqual([]);
});
