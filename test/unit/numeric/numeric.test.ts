import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { chiSquareTail, normalCdf, normalQuantile } from '../../../core/numeric/distributions';
import { multiply, transpose } from '../../../core/numeric/matrix';
import { apply, gram } from '../../../core/numeric/products';
import { cholesky, invert, solve } from '../../../core/numeric/solve';
import { Random } from '../../../core/numeric/random';
import { CountTable, denseRanks, quantile } from '../../../core/numeric/sorted';
import { order, sort } from '../../../core/numeric/radix';
import { mergeNearTies } from '../../../core/numeric/ties';
import { mean, standardDeviation } from '../../../core/numeric/vector';
import { expectClose } from '../../support';

describe('random streams', () => {
  test('the first draws of neighbouring seeds and replicates are uniform', () => {
    const counts = new Array(20).fill(0);
    for (let seed = 0; seed < 100; seed++)
      for (let task = 0; task < 200; task++) counts[new Random(seed, task).below(20)]++;
    const statistic = counts.reduce((total, count) => total + (count - 1000) ** 2 / 1000, 0);
    expect(chiSquareTail(statistic, 19)).toBeGreaterThan(0.001);
  });

  test('keys in another order, or beyond 32 bits, give other streams', () => {
    const firsts = [
      [1, 2],
      [2, 1],
      [1 + 2 ** 32, 2],
      [-1, 2],
    ].map((keys) => new Random(...keys).bits());
    expect(new Set(firsts).size).toBe(4);
  });

  test('normal draws have the right mean, spread and tail', () => {
    const random = new Random(1);
    const draws = Array.from({ length: 200_000 }, () => random.normal());
    expectClose([mean(draws), standardDeviation(draws)], [0, 1], 0, 0.007);
    expectClose(draws.filter((draw) => draw > 1.96).length / draws.length, 0.025, 0, 0.001);
  });

  test('a resample has as many draws as units, and leaves out 1/e of them', () => {
    const counts = new Int32Array(100_000);
    new Random(1).resample(counts);
    expect(mean(counts)).toBe(1);
    expectClose(counts.filter((count) => count === 0).length / counts.length, Math.exp(-1), 0, 0.004);
  });
});

test("distributions equal R's pnorm, qnorm and pchisq", () => {
  expectClose(
    [normalCdf(-10), normalCdf(1), normalQuantile(0.975)],
    [7.619853024160527e-24, 0.8413447460685429, 1.959963984540054],
  );
  expectClose([chiSquareTail(3.841458820694124, 1), chiSquareTail(100, 2)], [0.05, Math.exp(-50)]);
  expectClose([chiSquareTail(1100, 999), chiSquareTail(2100, 2000)], [0.01381846753, 0.05867111138], 1e-4);
});

test("quantiles are R's type 7", () => {
  expect([0, 0.25, 0.5, 0.75, 1].map((p) => quantile([1, 2, 4, 8], p))).toEqual([1, 1.75, 3, 5, 8]);
});

test('a sort is untouched by those before and after it, short or too long for the kept space', () => {
  const random = new Random(1);
  const samples = [900, 40, 140_000, 5000, 0, 700].map((length) =>
    Float64Array.from({ length }, () => random.below(1000) + random.below(3) * 1e-9),
  );
  const orders = samples.map((values) => order(values));
  samples.forEach((values, k) =>
    expect(orders[k].join()).toBe([...values.keys()].sort((a, b) => values[a] - values[b]).join()),
  );
});

test('order is a stable sort, and dense ranks lead back to the values', () => {
  const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ noNaN: true }));
  fc.assert(
    fc.property(fc.array(number, { maxLength: 3000, size: 'max' }), (list) => {
      const values = Float64Array.from(list);
      const expected = list
        .map((_, k) => k)
        .sort((a, b) => (list[a] < list[b] ? -1 : Number(list[a] > list[b])));
      expect([...order(values)]).toEqual(expected);
      const { levels, ranks } = denseRanks(values);
      expect(list.every((value, k) => levels[ranks[k]] === value)).toBe(true);
      expect(levels.every((value, k) => k === 0 || levels[k - 1] < value)).toBe(true);
    }),
  );
});

test('times that differ by rounding are merged across arrays, and a chain of them does not drift', () => {
  const [a, b] = mergeNearTies(Float64Array.of(0.1 + 0.2, 1e-9), Float64Array.of(0.3, 2e-9));
  expect([...a, ...b]).toEqual([0.3, 1e-9, 0.3, 2e-9]);
  const [chain] = mergeNearTies(Float64Array.from({ length: 100 }, (_, k) => 1 + k * 1e-8));
  expect(new Set(chain).size).toBe(50);
});

describe('linear algebra', () => {
  const randomMatrix = (seed, rows, columns) => {
    const random = new Random(seed);
    return {
      rows,
      columns,
      values: Float64Array.from({ length: rows * columns }, () => (random.below(4) ? random.normal() : 0)),
    };
  };

  test('the Gram matrix is X′X, and Cholesky solves and inverts it', () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 20 }), (seed, size) => {
        const x = randomMatrix(seed, 61, size);
        const a = gram(x);
        expectClose(a.values, multiply(transpose(x), x).values, 1e-12, 1e-12);
        const b = x.values.slice(0, size);
        expectClose(apply(a, solve(cholesky(a), b)), b, 0, 1e-10);
        expectClose(apply(a, apply(invert(cholesky(a)), b)), b, 0, 1e-10);
      }),
      { numRuns: 30 },
    );
  });

  test('a dependent column is found whatever the units', () => {
    const x = randomMatrix(1, 30, 4);
    for (let i = 0; i < 30; i++)
      x.values.set(
        [1e9 * x.values[4 * i], 1e-9 * (x.values[4 * i] - x.values[4 * i + 1])].reverse(),
        4 * i + 2,
      );
    expect(cholesky(gram(x)).dependent).toEqual([2, 3]);
  });
});

test('a table of counts equals a plain count, at, between and beyond its values', () => {
  const value = fc.oneof(fc.nat(9), fc.double({ noNaN: true, noDefaultInfinity: true }));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 30 }), fc.array(fc.double()), (values, others) => {
      const table = new CountTable(Float64Array.from(values).sort());
      for (const x of [...values, ...others])
        expect(table.atMost(x)).toBe(values.filter((v) => v <= x).length);
    }),
  );
});

test('small codes, which are ranked without a sort, get the ranks of any other numbers', () => {
  fc.assert(
    fc.property(fc.array(fc.oneof(fc.nat(4), fc.integer({ min: 253, max: 256 }))), (codes) => {
      const { levels, ranks } = denseRanks(Float64Array.from(codes));
      expect([...levels]).toEqual([...new Set(codes)].sort((a, b) => a - b));
      expect(Array.from(ranks, (rank) => levels[rank])).toEqual(codes);
    }),
  );
});

test('draws in bulk are those of the stream one by one, and leave it in the same state', () => {
  for (const size of [1, 2, 3, 4096, 4097, 100_003]) {
    const [bulk, single] = [new Random(size), new Random(size)];
    const [counts, expected, picked] = [0, 1, 2].map(() => new Int32Array(size));
    bulk.resample(counts);
    for (let i = 0; i < size; i++) expected[single.below(size)]++;
    const values = Int32Array.of(7, 8, 9);
    bulk.sample(values, picked);
    expect([counts, picked, bulk.bits()]).toEqual([
      expected,
      picked.map(() => values[single.below(3)]),
      single.bits(),
    ]);
  }
});

test('a long array, which is sorted in ranges, comes out as a stable comparison sort leaves it', () => {
  const random = new Random(4);
  const draws = [
    () => random.normal(),
    () => random.below(3) - 1,
    () => 1e9 + random.below(1e6) / 1e3,
    () => [-Infinity, Infinity, 1e300, 0][random.below(40)] ?? 10 ** (20 * random.uniform() - 10),
  ];
  for (const draw of draws) {
    const values = Float64Array.from({ length: 140_000 }, draw);
    const expected = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b] || a - b);
    const { positions, ascending } = sort(values);
    expect(
      positions.findIndex((position, k) => position !== expected[k] || ascending[k] !== values[position]),
    ).toBe(-1);
  }
});
