import { describe, expect, test } from 'vitest';
import { logNormalBetween, logNormalCdf } from '../../../core/numeric/distributions';
import { column, expectClose, notesOf, refusal, run, simulate } from '../../support';
import { hours, tobit } from '../hours';

describe('against R', () => {
  test('estimates, errors and the likelihood equal AER::tobit and lm', async () => {
    const result = await run(hours, tobit);
    expectClose(column(result, 'tobit'), [-183.7076938, 74.30546672, -270.532056, 490.0111312]);
    expectClose(
      column(result, 'tobit', 'stdError'),
      [77.45791863, 5.705937197, 22.33974246, 14.52975278],
      1e-8,
    );
    expectClose(result.logLikelihood, -4906.980271);
    expectClose(column(result, 'ols'), [-33.40926962, 62.43843068, -197.950543]);
    expectClose(column(result, 'ols', 'stdError'), [61.72933614, 4.531732321, 17.67632774]);
    expect(result.rows).toMatchObject({ atLower: 176, atUpper: 0, inside: 624 });
  });

  test.each([
    [{ vcov: 'robust' }, [74.22328196, 5.791360408, 21.49981009], [59.83264083, 4.703619815, 16.95041299]],
    [
      { cluster: 'rownumber() % 40' },
      [62.70868189, 5.138265792, 17.01252846],
      [51.76239394, 4.319224951, 13.23449562],
    ],
  ])("errors with %j equal the sandwich package's", async (options, normal, ols) => {
    const result = await run(hours, { ...tobit, ...options });
    expectClose(column(result, 'tobit', 'stdError').slice(0, 3), normal, 1e-8);
    expectClose(column(result, 'ols', 'stdError'), ols);
  });

  test('weights, on any scale, give the estimates of AER::tobit and lm with sandwich errors', async () => {
    const result = await run(hours, { ...tobit, weight: '1000 * (1 + rownumber() % 3)' });
    expectClose(column(result, 'tobit'), [-196.9713585, 75.31790049, -287.3775191, 487.852041]);
    expectClose(
      column(result, 'tobit', 'stdError'),
      [80.80885563, 6.355844254, 22.79931887, 0.04148345315 * 487.852041],
      1e-7,
    );
    expectClose(column(result, 'ols'), [-36.29649641, 62.52566645, -208.1178743]);
    expectClose(column(result, 'ols', 'stdError'), [64.63078671, 5.094000869, 17.50240384]);
  });

  test('two limits, one of them by row, equal survreg', async () => {
    const result = await run(
      hours,
      { ...tobit, outcome: 'min(hours, cap)', upper: 'cap' },
      { derive: { cap: '800 + 100 * children' } },
    );
    expectClose(column(result, 'tobit'), [-271.3185367, 91.2998822, -365.7612197, 529.3619988]);
    expectClose(
      column(result, 'tobit', 'stdError').slice(0, 3),
      [89.04883425, 7.197000676, 28.07102071],
      1e-8,
    );
  });

  test('truncation on both sides equals optim on the written likelihood', async () => {
    const result = await run(hours, {
      ...tobit,
      scheme: 'truncated',
      upper: 1400,
      where: 'hours > 0 && hours < 1400',
    });
    expectClose(
      column(result, 'truncated-normal'),
      [-387.3123196, 92.9996026, -207.7064008, 404.5727115],
      1e-6,
    );
    expectClose(
      column(result, 'truncated-normal', 'stdError'),
      [127.1323405, 10.20122261, 32.31550974, 24.75874478],
      1e-5,
    );
    expectClose(result.logLikelihood, -4158.768976);
  });

  test('normal tails keep their digits', () => {
    expectClose(
      [logNormalCdf(-40), logNormalBetween(40, Infinity), logNormalBetween(-1, 1)],
      [-804.608442013754, -804.608442013754, Math.log(0.682689492137086)],
      1e-13,
    );
  });
});

describe('the design', () => {
  test('text and factor() expand to named dummies, from the base that is asked for', async () => {
    const result = await run(hours, {
      ...tobit,
      regressors: ['area', "factor(children, '2')", 'education^2'],
    });
    expect(column(result, 'ols', 'term')).toEqual([
      '(Intercept)',
      'area=rural',
      'area=town',
      'children=0',
      'children=1',
      'education^2',
    ]);
    const written = await run(hours, {
      ...tobit,
      regressors: ["area == 'rural'", "area == 'town'", 'children == 0', 'children == 1', 'education^2'],
    });
    expectClose(column(result, 'tobit'), column(written, 'tobit'));
  });

  test('the later of collinear terms, and a constant one, are dropped with a note', async () => {
    const result = await run(hours, {
      ...tobit,
      regressors: ['education', 'children', '0.1 * education - children', '0.1'],
    });
    expectClose(column(result, 'tobit'), column(await run(hours, tobit), 'tobit'));
    expect(notesOf(result)).toMatch(
      /"0.1 \* education - children" was dropped.*collinear.*\n"0.1" was dropped.*constant/,
    );
  });

  test('without an intercept a constant regressor takes its place', async () => {
    const result = await run(hours, {
      ...tobit,
      intercept: false,
      regressors: ['1', 'education', 'children'],
    });
    expectClose(column(result, 'tobit'), column(await run(hours, tobit), 'tobit'));
  });

  test.each([
    ['tobit', 'tobit'],
    ['symmetry', 'scls'],
  ])('%s does not depend on units, nor on a year and its square', async (method, estimator) => {
    const options = { ...tobit, method, ...(method === 'symmetry' && { replications: 49 }) };
    const plain = await run(hours, { ...options, regressors: ['children', 'education', 'education^2'] });
    const awkward = await run(
      hours,
      { ...options, regressors: ['children * 1e9', 'year', 'year^2'] },
      { derive: { year: '2000 + education' } },
    );
    for (const field of ['estimate', 'stdError']) {
      const [a, b] = [plain, awkward].map((result) => column(result, estimator, field));
      expectClose([b[1] * 1e9, b[3]], [a[1], a[3]], 1e-7);
    }
    expectClose(
      awkward.tests.flatMap(({ statistic, pValue }) => [statistic, pValue]),
      plain.tests.flatMap(({ statistic, pValue }) => [statistic, pValue]),
      1e-7,
    );
  });

  test('a number column with a stray word is refused, not turned into dummies', async () => {
    expect(await refusal(hours.replace(/(\n\d+,\d+,)\d+/, '$1ten'), tobit)).toMatch(
      /"education" holds "ten" on line 2/,
    );
  });
});

test.each([
  [{ lower: 5 }, /"hours" is below the lower limit 5 on lines/],
  [{ lower: undefined }, /no limit/],
  [{ upper: -1 }, /not below its upper limit/],
  [{ where: 'hours == 0' }, /100% censored/],
  [{ outcome: 'hours + log(25)', lower: 3.2188 }, /176 rows are at 3.21887582/],
  [{ regressors: ["factor(area, 'twon')"] }, /Did you mean "town"/],
  [
    { regressors: ['education', 'hours == 0 && children == 2'] },
    /coefficient of "hours == 0 && children == 2" is not identified.*22% of rows are censored/,
  ],
  [{ outcome: 'max(education - 10, 0)' }, /did not converge.*exactly/],
])('%j is refused with its cause', async (options, message) => {
  expect(await refusal(hours, { ...tobit, ...options })).toMatch(message);
});

test('a truncated likelihood without a maximum is not shown as a fit', async () => {
  const heavyTailed = simulate(500, (random) => ({ y: Math.exp(1.5 * random.normal()) }));
  expect(
    await refusal(heavyTailed, { method: 'tobit', outcome: 'y', lower: 0, scheme: 'truncated' }),
  ).toMatch(/no maximum/);
});
