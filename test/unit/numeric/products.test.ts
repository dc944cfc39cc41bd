import fc from 'fast-check';
import { expect, test } from 'vitest';
import { asColumn, cellOf, fromFunction, multiply, rowOf, transpose } from '../../../core/numeric/matrix';
import { apply, applyTransposed, crossProduct, gram } from '../../../core/numeric/products';
import { Random } from '../../../core/numeric/random';
import { fromColumns } from '../../../core/numeric/tall';
import { gather, nonZero, tabulate } from '../../../core/numeric/vector';

/** Small whole numbers, so that every sum is exact in whatever order it is taken. */
function draw(random, rows, columns, oneIn = 1) {
  const plain = fromFunction(rows, columns, () => (random.below(oneIn) ? 0 : random.below(19) - 9));
  const tall = fromColumns(
    rows,
    Array.from({ length: columns }, (_, j) => {
      const values = tabulate(rows, (i) => cellOf(plain, i, j));
      const present = nonZero(values);
      return { rows: present, values: gather(values, present) };
    }),
  );
  return { plain, tall };
}

function expectPlainProducts(random, rows, [height, width], [leftOneIn, rightOneIn] = [1, 1]) {
  const [a, b] = [draw(random, rows, height, leftOneIn), draw(random, rows, width, rightOneIn)];
  const [weights, v] = [rows, height].map((size) => draw(random, size, 1).plain.values);
  const turned = transpose(a.plain);
  const weighted = fromFunction(height, rows, (j, i) => cellOf(turned, j, i) * weights[i]);
  const expectSame = (actual, { values }) => expect([...actual]).toEqual([...values]);
  expectSame(apply(a.tall, v), multiply(a.plain, asColumn(v)));
  expectSame(applyTransposed(a.tall, weights), multiply(turned, asColumn(weights)));
  expectSame(crossProduct(a.tall, b.tall, weights).values, multiply(weighted, b.plain));
  expectSame(gram(a.tall, weights).values, multiply(weighted, a.plain));
}

test('products equal plain multiplication, for dense and sparse matrices of any shape', () => {
  // Around the switch to SIMD, and the ends of its runs of rows.
  const rows = fc
    .constantFrom(3, 100, 512, 1024)
    .chain((size) => fc.integer({ min: size - 2, max: size + 4 }));
  const columns = fc.integer({ min: 1, max: 19 });
  const oneIn = fc.constantFrom(1, 1, 5);
  fc.assert(
    fc.property(fc.nat(), rows, fc.tuple(columns, columns), fc.tuple(oneIn, oneIn), (seed, ...shape) =>
      expectPlainProducts(new Random(seed), ...shape),
    ),
    { numRuns: 150 },
  );
});

test('a product is untouched by the NaN that an earlier one left in memory, and by memory that grows', () => {
  const random = new Random(1);
  for (const columns of [3, 9, 130, 5]) {
    const spoilt = fromFunction(600, columns + 4, () => NaN);
    expect(gram(spoilt).values.every(Number.isNaN)).toBe(true);
    expectPlainProducts(random, 101, [columns, 3]);
  }
});

test('an infinite cell spoils only the sums that it belongs to', () => {
  const x = fromFunction(101, 9, (i, j) => (i === 50 && j === 0 ? Infinity : 1));
  const ones = new Float64Array(101).fill(1);
  expect([...apply(x, ones)]).toEqual([...ones].map((_, i) => (i === 50 ? Infinity : 9)));
  expect([...applyTransposed(x, ones)]).toEqual([Infinity, ...new Array(8).fill(101)]);
  expect([...rowOf(gram(x), 8)]).toEqual([Infinity, ...new Array(8).fill(101)]);
});
