import { expect, test } from 'vitest';
import { survey } from '../../../core/data/summary';
import { Random } from '../../../core/numeric/random';
import { Counter } from '../../../core/numeric/tally';
import { expectClose } from '../../support';

/** The plain twin: everything is read off the sorted values. */
function bySorting(values) {
  const present = values
    .filter((value) => !Number.isNaN(value))
    .map((value) => value + 0)
    .sort();
  const counts = new Map();
  for (const value of present) counts.set(value, (counts.get(value) ?? 0) + 1);
  const levels = [...counts];
  const count = (k) => levels[k]?.[1] ?? 0;
  const pile = (k, ratio) =>
    levels.length >= 6 &&
    Number.isFinite(levels[k][0]) &&
    count(k) >= Math.max(5, present.length / 100, ratio * count(k - 1), ratio * count(k + 1))
      ? {
          side: 2 * k < levels.length - 1 ? 'lower' : 'upper',
          value: levels[k][0],
          share: count(k) / present.length,
        }
      : undefined;
  const mode = [...levels.keys()].slice(1, -1).reduce((best, k) => (count(k) > count(best) ? k : best), 1);
  const finite = present.filter(Number.isFinite);
  const mean = finite.reduce((total, value) => total + value, 0) / finite.length;
  return {
    missing: values.length - present.length,
    distinct: levels.length,
    min: finite[0],
    max: finite.at(-1),
    median: (finite[(finite.length - 1) >> 1] + finite[finite.length >> 1]) / 2,
    pileUps: [pile(0, 2.5), pile(levels.length - 1, 2.5)].filter(Boolean),
    spike: pile(mode, 10),
    mean,
    sd: Math.sqrt(finite.reduce((total, value) => total + (value - mean) ** 2, 0) / (finite.length - 1 || 1)),
  };
}

const DRAWS = {
  continuous: (random) => random.normal(),
  'censored at both ends': (random) => Math.min(Math.max(random.normal(), -0), 1.5),
  'with a spike': (random) => (random.below(5) === 0 ? 2 : Math.exp(random.normal())),
  counts: (random) => Math.floor(-4 * Math.log(random.uniform())),
  'with gaps and infinities': (random) =>
    [NaN, Infinity, -Infinity, 0, -0][random.below(12)] ?? random.normal(),
  'of very different sizes': (random) => 10 ** (200 * random.uniform() - 100),
  'next to each other': (random) => 1 + random.below(9) * Number.EPSILON,
  'too small to halve': (random) => random.below(4) * Number.MIN_VALUE * 2,
  rising: (_, k) => k,
  constant: () => 0.1,
};

test.each(Object.entries(DRAWS))('the summary of values %s equals that from sorting', (_, draw) => {
  const [random, counter] = [new Random(1), new Counter()];
  for (const size of [40_000, 1, 2, 3, 10, 11, 200, 201, 9000]) {
    const values = Float64Array.from({ length: size }, (_, k) => (k === 0 ? 0.1 : draw(random, k)));
    const { missing, distinct, numbers } = survey(
      'x',
      { type: 'number', values },
      undefined,
      counter,
    ).summary;
    const { mean, sd, ...exact } = bySorting(values);
    expect({ missing, distinct, ...numbers, mean: undefined, sd: undefined }).toEqual(exact);
    expectClose([numbers.mean, numbers.sd], [mean, sd], 1e-10, 1e-12);
  }
});

test('a column without a finite value has no numbers', () => {
  const { summary } = survey('x', { type: 'number', values: Float64Array.of(NaN, Infinity) });
  expect(summary).toMatchObject({ missing: 1, distinct: 1, numbers: undefined });
});
