import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectClose, report, row, simulate } from '../../support';

const draw = (random) => {
  const [a, b, c, z, shock] = Array.from({ length: 5 }, () => random.normal());
  const [group, fresh] = [random.below(3), Number(random.uniform() < 0.4)];
  const x = 0.4 * z + 0.2 * a + shock;
  const latent = 1.5 + a - 0.5 * b + 0.3 * group + 0.3 * x + (Math.exp(0.3 * random.normal()) - 1) / 0.3;
  return {
    y: Math.max(latent, 0),
    partly: fresh ? latent : Math.min(latent, 2),
    a,
    b,
    c,
    x,
    z,
    z2: z * z,
    group,
    fresh,
    w: 1 + random.uniform(),
  };
};

/** One model, written with any signs, units, base level and order. */
const spellings = fc.record({
  seed: fc.nat(),
  units: fc.array(fc.constantFrom(1, -1, 1e-6, -12, 1e7), { minLength: 4, maxLength: 4 }),
  base: fc.nat(2),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4], { minLength: 5 }),
  weight: fc.constantFrom(undefined, 'w'),
});
const PLAIN = { units: [1, 1, 1, 1], base: 0, order: [0, 1, 2, 3, 4] };

function regressorsOf({ units, base, order }) {
  const [a, b, c] = [...'abc'].map((name, j) => `(${units[j]} * ${name})`);
  const group = `factor(group, '${base}')`;
  return order.map((j) => [a, b, `spline(${c}, 2)`, group, `${group}:${a}`][j]);
}

function holds(analysisOf, numbersOf) {
  return fc.assert(
    fc.asyncProperty(spellings, async (spelling) => {
      const data = simulate(400, draw, spelling.seed);
      const [plain, other] = await Promise.all(
        [PLAIN, spelling].map((written) => report(data, { ...analysisOf(written), weight: spelling.weight })),
      );
      expect(other.conclusion).toBe(plain.conclusion);
      expectClose(numbersOf(other, spelling), numbersOf(plain, PLAIN), 1e-6);
    }),
    { numRuns: 15 },
  );
}

const outcomesOf = (tests, ...names) =>
  names.map((name) => row(tests, { name })).flatMap(({ statistic, pValue }) => [statistic, pValue]);
const limited = (method, more) => (written) => ({
  method,
  outcome: 'y',
  lower: 0,
  regressors: regressorsOf(written),
  replications: 39,
  ...more,
});

test("the marginal test's statistic and p-value do not depend on how the model is written", () =>
  holds(limited('symmetry', { joint: false }), ({ tests }) =>
    outcomesOf(tests, 'chen-tripathi-marginal', 'newey'),
  ));

test("nor do tobit's two tests, or its effects", () =>
  holds(limited('tobit'), ({ tests, estimates }) => [
    ...outcomesOf(tests, 'normality', 'constant-variance'),
    ...[...'abc']
      .map((term) => row(estimates, { estimator: 'effect-on-mean', term }))
      .flatMap(({ estimate, stdError }) => [estimate, stdError]),
  ]));

test("nor do Hansen's J, the first stage, or the Anderson-Rubin interval", () =>
  holds(
    (written) => ({
      method: 'refreshment',
      outcome: 'partly',
      regressors: regressorsOf(written).toSpliced(written.order[0], 0, `${written.units[3]} * x`),
      instruments: ['z', ...regressorsOf({ ...written, base: 0 }), `${written.units[0]} * z2`],
      limits: { partly: { upper: 2 } },
      refreshment: 'fresh',
    }),
    ({ tests, intervals: [{ lower, upper }] }, { units }) => [
      ...outcomesOf(tests, 'hansen-j', 'first-stage'),
      ...[lower, upper].map((end) => end * units[3]).sort((a, b) => a - b),
    ],
  ));
