import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cramersV, crossTable, kendallTauB } from '../../../core/estimators/association';
import { cellCdfs, DRAWS } from '../../../core/methods/exogeneity/bootstrap';
import { normalQuantile } from '../../../core/numeric/distributions';
import { Random } from '../../../core/numeric/random';
import {
  expectClose,
  expectRate,
  notesOf,
  refusal,
  rejectionRate,
  report,
  row,
  run,
  simulate,
} from '../../support';

const exogeneity = {
  method: 'exogeneity',
  time: 't',
  event: 'd',
  treatment: 'z',
  instrument: 'w',
  covariates: ['x'],
  replications: 99,
};

/** Section 4's design, with times rounded up to a multiple of `unit`. */
const design =
  (alpha, unit = 0) =>
  (random) => {
    const logistic = (index) => Number(random.uniform() < 1 / (1 + Math.exp(-index)));
    const [u, x] = [random.uniform(), Number(random.uniform() < 0.45)];
    const w = logistic(0.9 - 0.3 * x);
    const z = logistic(-2 + 0.2 * x + 2.4 * w + alpha * (u - 0.5));
    const [latent, limit] = [
      Math.exp(4 - 0.5 * x - z + normalQuantile(u)),
      -Math.log(random.uniform()) / Math.exp(-5.7 + 0.9 * x + 0.8 * z),
    ].map((time) => (unit ? Math.ceil(time / unit) : time));
    return { t: Math.min(latent, limit), d: Number(latent <= limit), x, w, z };
  };

/** The definitions, as plainly as they can be written. */
function plain(rows, { ranks, weights, trim }) {
  const eventValues = (some, key) =>
    [...new Set(some.filter(({ d }) => d).map((item) => item[key]))].sort((a, b) => a - b);
  const cdf = (some, key, at) =>
    1 -
    eventValues(some, key)
      .filter((value) => value <= at)
      .reduce(
        (left, value) =>
          left *
          (1 -
            some.filter((item) => item.d && item[key] === value).length /
              some.filter((item) => item[key] >= value).length),
        1,
      );
  const split = (some, keyOf) =>
    [...new Set(some.map(keyOf))].map((key) => some.filter((item) => keyOf(item) === key));
  const cellOf = ({ x, z }) => rows.filter((item) => item.x === x && item.z === z);
  for (const item of rows) item.v = Number(cdf(cellOf(item), 't', item.t).toFixed(12));
  const joined = (part, v) => {
    const cell = cellOf(part[0]);
    const points = [[0, 0], ...eventValues(cell, 't').map((t) => [cdf(cell, 't', t), cdf(part, 't', t)])];
    const k = points.findIndex(([rank]) => rank >= v);
    if (k < 0) return points.at(-1)[1] - points.at(-1)[0];
    return (
      points[k - 1][1] +
      ((v - points[k - 1][0]) / (points[k][0] - points[k - 1][0])) * (points[k][1] - points[k - 1][1]) -
      v
    );
  };
  const at = (
    ranks === 'step' ? eventValues(rows, 'v') : Array.from({ length: 200 }, (_, k) => (k + 0.5) / 200)
  ).filter((v) => v <= 1 - trim);
  let [squares, largest] = [0, 0];
  for (const group of split(rows, ({ x, w }) => `${x} ${w}`)) {
    const mixed = (valueOf) =>
      split(group, ({ z }) => z).reduce(
        (total, part) => total + (part.length / group.length) * valueOf(part),
        0,
      );
    const own = (v) => mixed((part) => cdf(part, 'v', v));
    at.forEach((v, k) => {
      const contrast = ranks === 'step' ? own(v) - cdf(rows, 'v', v) : mixed((part) => joined(part, v));
      const mass = ranks === 'step' ? own(v) - own(at[k - 1] ?? -1) : 1 / at.length;
      squares += (weights === 'share' ? group.length / rows.length : 1) * contrast ** 2 * mass;
      largest = Math.max(largest, Math.abs(contrast));
    });
  }
  return [rows.length * squares, Math.sqrt(rows.length) * largest];
}

test('both statistics equal their definitions, with ties, many levels, empty cells and cells without events', async () => {
  const unit = fc.record({ t: fc.nat(6), d: fc.nat(1), x: fc.nat(1), w: fc.nat(2), z: fc.nat(2) });
  const options = fc.record({
    ranks: fc.constantFrom('step', 'interpolated'),
    weights: fc.constantFrom('equal', 'share'),
    trim: fc.constantFrom(0, 0.31),
  });
  const testable = [
    { t: 1, d: 1, x: 0, w: 0, z: 0 },
    { t: 2, d: 1, x: 0, w: 1, z: 0 },
    { t: 2, d: 0, x: 0, w: 1, z: 1 },
  ];
  await fc.assert(
    fc.asyncProperty(fc.array(unit, { maxLength: 40, size: 'max' }), options, async (units, chosen) => {
      const rows = [...testable, ...units].map((item) => ({ ...item }));
      const { tests } = await report(
        simulate(rows.length, (_, k) => rows[k]),
        { ...exogeneity, ...chosen, replications: 1 },
      );
      expectClose([tests[0].statistic, tests[1].statistic], plain(rows, chosen), 1e-10, 1e-12);
    }),
    { numRuns: 120 },
  );
});

test("the duration and censoring curves multiply back to the cell's outcomes, which type A relies on", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(11), { minLength: 1, maxLength: 30 }), (slots) => {
      const { duration, censoring } = cellCdfs(Int32Array.from(slots), 6);
      const before = (cdf, k) => cdf[k - 1] ?? 0;
      const implied = [...duration.keys()].flatMap((k) => [
        (duration[k] - before(duration, k)) * (1 - before(censoring, k)),
        (censoring[k] - before(censoring, k)) * (1 - duration[k]),
      ]);
      expectClose(
        implied,
        implied.map((_, slot) => slots.filter((other) => other === slot).length / slots.length),
        0,
        1e-14,
      );
    }),
  );
});

test('type B draws with the probabilities worked by formula', () => {
  // An event and a censoring at the first time, an event at the second, censoring at the third. The duration is
  // the first with 1/4, the second with 3/8, and beyond with 3/8. Censoring is at the first with 1/3, else the third.
  const expected = [
    [1 / 4, 1 / 4, 1 / 4, 0, 0, 1 / 4],
    [1 / 4, 3 / 4, 0, 0, 0, 0],
    [1 / 4, 0, 3 / 8, 0, 0, 3 / 8],
    [1 / 4, 0, 3 / 8, 0, 0, 3 / 8],
  ];
  const [draw, random, into] = [DRAWS.B(Int32Array.of(0, 1, 2, 5), 3), new Random(1), new Int32Array(4)];
  const shares = new Float64Array(24);
  for (let k = 0; k < 100_000; k++) {
    draw(random, into);
    into.forEach((slot, i) => (shares[6 * i + slot] += 1e-5));
  }
  expectClose(shares, expected.flat(), 0, 0.005);
});

test("Kendall's τ-b equals a count over pairs, and for two levels Cramér's V", () => {
  const { a, b } = simulate(80, (random, k) => ({ a: k % 3, b: (k % 3) + random.below(2) }));
  const total = (term) =>
    a.reduce(
      (sum, _, i) =>
        sum + a.reduce((inner, __, j) => inner + term(Math.sign(a[i] - a[j]), Math.sign(b[i] - b[j])), 0),
      0,
    );
  expectClose(
    kendallTauB(crossTable(a, 3, b, 4)),
    total((p, q) => p * q) / Math.sqrt(total((p) => p * p) * total((_, q) => q * q)),
  );
  const counts = { rows: 2, columns: 2, values: Float64Array.of(10, 30, 25, 5) };
  expectClose(cramersV(counts), -kendallTauB(counts));
});

const data = simulate(600, design(0, 7));

test('text levels give what numbers do, and one-sided compliance shows as an empty cell', async () => {
  const oneSided = { ...data, z: data.z.map((z, k) => z * data.w[k]) };
  const result = await run({ ...oneSided, w: data.w.map((w) => ['control', 'offer'][w]) }, exogeneity);
  expect(result.tests).toEqual((await run(oneSided, exogeneity)).tests);
  expect(row(result.cells, { group: '0', instrument: 'control', treatment: '1' })).toMatchObject({
    rows: 0,
    censoringRate: null,
  });
  expect(result.cells.reduce((total, { rows }) => total + rows, 0)).toBe(600);
});

test('a weak instrument, too few of its levels and thin cells get warnings', async () => {
  const notes = notesOf(
    await run(data, { ...exogeneity, instrument: 'rownumber() % 2', treatment: 'z + (rownumber() < 9) * 2' }),
  );
  expect(notes).toMatch(/instrument is weak[^]*fewer levels[^]*thin/);
});

test.each([
  [{ instrument: 'sqrt(rownumber())' }, /looks continuous.*bin\(sqrt\(rownumber\(\)\), 3\)/],
  [{ instrument: 'z' }, /nothing to test/],
  [{ treatment: '1' }, /never varies/],
  [{ covariates: ['z'] }, /once the covariates are held fixed/],
  [{ event: '0' }, /No row has an event/],
])('%j is refused', async (options, message) => {
  expect(await refusal(data, { ...exogeneity, ...options })).toMatch(message);
});

test.each(['A', 'B'])(
  'on monthly times, bootstrap %s has size near 5% and keeps its power',
  async (bootstrap) => {
    expectRate(await rejectionRate(400, 500, design(0, 30), { ...exogeneity, bootstrap }), 0.05, 400);
    expect(await rejectionRate(100, 1000, design(2, 30), { ...exogeneity, bootstrap })).toBeGreaterThan(0.7);
  },
);
