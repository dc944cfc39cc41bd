/** What a limited outcome's reader makes of awkward data, and where its remedies lead when they are followed. */
import { describe, expect, test } from 'vitest';
import { column, expectClose, notesOf, refusal, row, run, simulate } from '../../support';

const data = simulate(3000, (random) => {
  const [x, z] = [random.normal(), random.normal()];
  return {
    x,
    z,
    latent: 1 + x + 0.5 * z + random.normal(),
    limit: random.below(3) / 2,
    group: 'abc'[random.below(3)],
  };
});
const tobit = { method: 'tobit', outcome: 'y', regressors: ['x', 'z'], replications: 0 };
const symmetry = { ...tobit, method: 'symmetry', replications: 19, joint: false };
const withOutcome = (valueOf) => ({ ...data, y: data.latent.map(valueOf) });
const censored = withOutcome((value) => Math.max(value, 0));

/** The settings that a message spells out, such as "outcome": "min(y, 4)". */
const settingsIn = (message, ...keys) =>
  Object.fromEntries(
    keys.map((key) => [
      key,
      JSON.parse(new RegExp(`"${key}": ("(?:[^"\\\\]|\\\\.)*"|-?\\d+(?:\\.\\d+)?)`).exec(message)[1]),
    ]),
  );

function expectTrueSlope(result, estimator = 'tobit') {
  const { estimate, stdError } = row(result.estimates, { estimator, term: 'x' });
  expectClose(estimate, 1, 0, 3 * stdError);
  expect(stdError).toBeLessThan(0.1);
}

describe('a remedy, once followed, gives the true slope', () => {
  test.each([
    ['a value above the limit', censored, { lower: 0, upper: 2 }, ['outcome']],
    ['a value below a limit by row', censored, { lower: 'limit' }, ['outcome']],
    [
      'the logarithm of zero',
      withOutcome((value) => (value < 0 ? 0 : Math.exp(value))),
      { outcome: 'log(y)', lower: 0 },
      ['outcome'],
    ],
    [
      'a limit with too few digits',
      withOutcome((value) => Math.min(value, Math.log(7))),
      { upper: 1.946 },
      ['upper'],
    ],
    [
      'the same, on its other side',
      withOutcome((value) => Math.min(value, Math.log(7))),
      { upper: 1.9459 },
      ['upper'],
    ],
    ['a value beyond a truncation point', censored, { lower: 0.2, scheme: 'truncated' }, ['where']],
  ])('%s', async (_, file, options, keys) => {
    const mended = settingsIn(await refusal(file, { ...tobit, ...options }), ...keys);
    expectTrueSlope(
      await run(file, { ...tobit, ...options, ...mended }),
      options.scheme && 'truncated-normal',
    );
  });

  test.each([
    ['a limit that binds on no row', censored, { lower: -1 }, 'lower'],
    [
      'a pile-up with no limit',
      withOutcome((value) => Math.min(Math.max(value, 0), 2)),
      { lower: 0 },
      'upper',
    ],
    [
      'a flag that means "detected"',
      withOutcome((value, i) => Math.max(value, data.limit[i])),
      { censoredBelow: 'y > limit' },
      'censoredBelow',
    ],
  ])('%s', async (_, file, options, key) => {
    const mended = settingsIn(notesOf(await run(file, { ...tobit, ...options })), key);
    const result = await run(file, { ...tobit, ...options, ...mended });
    expectTrueSlope(result);
    expect(result.notes.filter(({ level }) => level === 'warning')).toEqual([]);
  });

  test.each([
    [tobit, 'a', 'tobit'],
    [tobit, 'c', 'tobit'],
    [symmetry, 'a', 'scls'],
  ])('a level that is always censored, be it the base or not (%#)', async (analysis, level, estimator) => {
    const file = withOutcome((value, i) => (data.group[i] === level ? 0 : Math.max(value, 0)));
    const model = { ...analysis, lower: 0, regressors: ['x', 'z', 'group'] };
    const mended = settingsIn(await refusal(file, model), 'where');
    expect(mended.where).toBe(`group != '${level}'`);
    expectTrueSlope(await run(file, { ...model, ...mended }), estimator);
  });

  test("a limit by row, for Powell's least squares", async () => {
    const file = { ...data, cap: data.x.map((x) => (x > 0 ? 1 : 0)) };
    file.y = data.latent.map((value, i) => Math.max(value, file.cap[i]));
    const message = await refusal(file, { ...symmetry, lower: 'cap' });
    expect(message).toMatch(/add cap to the regressors/);
    expectTrueSlope(
      await run(file, {
        ...symmetry,
        ...settingsIn(message, 'outcome', 'lower'),
        regressors: ['x', 'z', 'cap'],
      }),
      'scls',
    );
  });

  test('rounded values at a truncation point', async () => {
    const options = { ...tobit, lower: 1, scheme: 'truncated', where: 'y >= 1' };
    const file = withOutcome((value) => Math.round(4 * value) / 4);
    const [, half] = /half a step \((.*?)\)/.exec(notesOf(await run(file, options)));
    expect(half).toBe('0.125');
    expectTrueSlope(await run(file, { ...options, lower: 1 - half }), 'truncated-normal');
  });

  test.each([
    [{ refreshment: 'fresh' }, refusal],
    [{ refreshmentShare: 0.6 }, async (...given) => notesOf(await run(...given))],
  ])('a censored master sample that was called truncated, with %j', async (options, messageOf) => {
    const file = {
      ...withOutcome((value, i) => (i % 2 ? value : Math.min(value, 2))),
      fresh: data.x.map((_, i) => i % 2),
    };
    const model = {
      method: 'refreshment',
      outcome: 'y',
      regressors: ['x', 'z'],
      limits: { y: { upper: 2 } },
    };
    const mended = settingsIn(await messageOf(file, { ...model, ...options, scheme: 'truncated' }), 'scheme');
    expectTrueSlope(await run(file, { ...model, refreshment: options.refreshment, ...mended }), 'gmm');
  });
});

test.each([0, -2])(
  'a pile-up at the truncation point %d is left out, be it large or small',
  async (lower) => {
    const file = withOutcome((value) => Math.max(value, lower));
    const options = { ...tobit, lower, scheme: 'truncated' };
    const [result, without] = [
      await run(file, options),
      await run(file, { ...options, where: `y > ${lower}` }),
    ];
    expect([result.estimates, result.rows]).toEqual([without.estimates, without.rows]);
    expect(notesOf(result)).toMatch(/exactly at the lower limit.*left out/);
  },
);

describe('single precision', () => {
  const logged = (value) => Math.min(value + 5, Math.log(999));
  test.each([
    ['a column of floats', (value) => Math.fround(logged(value)), { upper: 'log(999)' }],
    ['floats printed with seven digits', (value) => logged(value).toPrecision(7), { upper: 'log(999)' }],
    ['a limit that is a float', logged, { upper: Math.fround(Math.log(999)) }],
    [
      'the logarithm of floats',
      (value) => Math.fround(Math.exp(logged(value)) / 100),
      { outcome: 'log(y)', upper: 'log(9.99)' },
    ],
  ])('%s meets its limit', async (_, valueOf, options) => {
    const [exact, result] = [
      await run(withOutcome(logged), { ...tobit, upper: 'log(999)' }),
      await run(withOutcome(valueOf), { ...tobit, ...options }),
    ];
    expect(result.rows).toEqual(exact.rows);
    expectClose(column(result, 'tobit').slice(1), column(exact, 'tobit').slice(1), 1e-5);
  });

  test('whole numbers next to a large limit stay apart from it', async () => {
    const file = withOutcome((value) => Math.min(9_999_990 + Math.round(3 * value), 9_999_999));
    expect((await run(file, { ...tobit, upper: 9_999_999 })).rows.atUpper).toBe(
      file.y.filter((y) => y === 9_999_999).length,
    );
  });
});

describe('detection limits', () => {
  const recorded = withOutcome((value, i) => Math.min(Math.max(value, data.limit[i]), 3));
  const text = withOutcome((value, i) =>
    value < data.limit[i] ? `<${Math.exp(data.limit[i])}` : value > 3 ? `>${Math.exp(3)}` : Math.exp(value),
  );

  test('flags, and "<" and ">" through log(), give the fit of limits by row', async () => {
    const stated = await run(recorded, { ...tobit, lower: 'limit', upper: 3 });
    const flagged = await run(recorded, { ...tobit, censoredBelow: 'y == limit', censoredAbove: 'y == 3' });
    const written = await run(text, { ...tobit, outcome: 'log(y)' });
    for (const result of [flagged, written]) {
      expectClose(column(result, 'tobit'), column(stated, 'tobit'));
      expectClose(
        result.tests.map(({ statistic }) => statistic),
        stated.tests.map(({ statistic }) => statistic),
        1e-7,
      );
      expect(result.rows).toEqual(stated.rows);
      expect(notesOf(result)).toMatch(/no marginal effects/);
    }
    expect(notesOf(written)).toMatch(/below a detection limit/);
  });

  test('one detection limit gives the effects of a fixed one, and a value measured at it is not censored', async () => {
    const below = withOutcome((value) => (value < 0 ? '<0' : value));
    const effects = (result) => column(result, 'effect-on-mean');
    expectClose(effects(await run(below, tobit)), effects(await run(censored, { ...tobit, lower: 0 })));
    const rows = async (y) =>
      (await run({ ...below, y: below.y.with(below.y.indexOf('<0'), y) }, tobit)).rows.atLower;
    expect(await rows(0)).toBe((await rows('<0')) - 1);
  });

  test("the next steps censor every row at the highest limit, and Powell's estimators then find the true slope", async () => {
    const file = withOutcome((value, i) => (value < data.limit[i] + 0.5 ? `<${data.limit[i] + 0.5}` : value));
    const { nextSteps } = await run(file, tobit);
    expect(nextSteps.map(({ analysis }) => [analysis.outcome, analysis.lower])).toEqual(
      Array(2).fill(['max(recorded(y), 1.5)', 1.5]),
    );
    for (const { analysis } of nextSteps)
      expectTrueSlope(
        await run(file, { ...analysis, replications: 39 }),
        analysis.method === 'symmetry' ? 'scls' : 'powell',
      );
  });

  test.each([
    [text, { ...symmetry, lower: 1 }, /detection limit/],
    [text, { ...tobit, scheme: 'truncated' }, /a truncated sample has none/],
    [
      recorded,
      { ...tobit, censoredBelow: 'y == limit', censoredAbove: 'y < 1' },
      /both below and above on lines/,
    ],
    [recorded, { ...tobit, upper: 3, censoredBelow: 'y == 3' }, /at the limit of the other/],
  ])('a use that makes no sense is refused (%#)', async (file, analysis, message) => {
    expect(await refusal(file, analysis)).toMatch(message);
  });
});
