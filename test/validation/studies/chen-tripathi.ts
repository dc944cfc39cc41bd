import { DESIGNS } from '../../../core/model/simulation-designs';
import { drawSample } from '../../../core/methods/simulation/draw';
import { InputError } from '../../../core/errors';
import { Random } from '../../../core/numeric/random';
import { analyse } from '../../../core/runtime/tasks';
import { publish } from '../page';
import { against, PAGE, percent, rateOf, study } from '../study';

const SIZES = [0.01, 0.05, 0.1];
const PUBLISHED_SAMPLES = 500;

const skewed = (theta0, theta1, mu) => ({ lognormal: 1, theta0, theta1, mu });

/** Table, parameters, and for each sample size the published rates at the three nominal sizes. */
const TABLES = [
  [
    '2(a)',
    { theta0: 1 },
    { 50: [0.012, 0.054, 0.114], 100: [0.012, 0.052, 0.104], 200: [0.018, 0.064, 0.104] },
  ],
  ['2(b)', { theta0: 0 }, { 50: [0.02, 0.08, 0.136], 100: [0.006, 0.06, 0.108], 200: [0.018, 0.06, 0.116] }],
  [
    '2(c)',
    { theta0: 1, hetero: 0.24255 },
    {
      50: [0.02, 0.064, 0.108],
      100: [0.014, 0.052, 0.114],
      200: [0.016, 0.072, 0.118],
      400: [0.014, 0.054, 0.094],
      600: [0.01, 0.058, 0.116],
    },
  ],
  [
    '2(d)',
    { theta0: 0, hetero: 0.24255 },
    {
      50: [0.018, 0.086, 0.144],
      100: [0.014, 0.07, 0.126],
      200: [0.03, 0.076, 0.124],
      400: [0.022, 0.062, 0.116],
      600: [0.004, 0.04, 0.084],
      800: [0.006, 0.062, 0.106],
    },
  ],
  ['3(1)', skewed(1, 1, 0), { 50: [0.534, 0.766, 0.848], 100: [0.942, 0.988, 0.996], 200: [1, 1, 1] }],
  ['3(2)', skewed(2, 4.5, 0), { 50: [0.524, 0.738, 0.842], 100: [0.924, 0.974, 0.996], 200: [1, 1, 1] }],
  [
    '3(3)',
    skewed(-0.5, 1.25, -1),
    { 50: [0.17, 0.404, 0.55], 100: [0.578, 0.772, 0.862], 200: [0.938, 0.988, 0.994] },
  ],
  ['3(4)', skewed(-0.5, 3, -1), { 50: [0.314, 0.578, 0.698], 100: [0.762, 0.92, 0.954], 200: [0.996, 1, 1] }],
  ['3(5)', skewed(0, 1, -5), { 50: [0.436, 0.662, 0.794], 100: [0.878, 0.964, 0.976], 200: [1, 1, 1] }],
  [
    '5',
    { theta0: 1 },
    {
      50: [0.012, 0.054, 0.102],
      100: [0.01, 0.04, 0.084],
      200: [0.006, 0.032, 0.068],
      300: [0.008, 0.052, 0.096],
    },
  ],
  ['6', skewed(2, 4.5, 0), { 50: [0.53, 0.772, 0.83], 100: [0.942, 0.986, 0.998], 200: [1, 1, 1] }],
];

function compared(rateAt, published) {
  return SIZES.map((size, k) => against(rateAt(size), published[k], PUBLISHED_SAMPLES)).join(' / ');
}

const listed = (published) => published.map(percent).join(' / ');

/** Rates by the p-value of the paper's step (vi), which leaves out the draws that tie with the statistic. */
async function withoutTies(design, parameters, replications) {
  const pValues = [];
  for (let sample = 0; sample < PUBLISHED_SAMPLES; sample++) {
    const random = new Random(1, sample);
    const data = drawSample(design, { ...design.parameters, ...parameters }, random);
    try {
      const { tests, draws } = await analyse({ ...design.analysis, replications }, data, random.bits());
      const { statistic } = tests.find(({ name }) => name === 'chen-tripathi');
      const all = Array.from(draws['chen-tripathi']).filter((draw) => !Number.isNaN(draw));
      pValues.push(all.filter((draw) => draw > statistic * (1 + 1e-10)).length / all.length);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  const samples = pValues.length;
  return (size) => ({ rate: pValues.filter((p) => p < size).length / samples, rateError: 0, samples });
}

async function chenTripathi() {
  const rows = [];
  for (const [table, fixed, bySize] of TABLES) {
    for (const [n, published] of Object.entries(bySize)) {
      const design = table === '5' || table === '6' ? 'chen-tripathi-truncated' : 'chen-tripathi';
      const replications = n <= 100 ? 499 : 199;
      const parameters = { ...fixed, n: Number(n) };
      const result = await study({
        design,
        parameters,
        samples: 500,
        sizes: SIZES,
        analysis: { replications },
      });
      const own = compared((size) => rateOf(result, 'chen-tripathi', {}, size), published);
      const theirWay = own.includes('*')
        ? compared(await withoutTies(DESIGNS[design], parameters, replications), published)
        : '';
      rows.push([table, n, listed(published), own, theirWay]);
    }
  }
  publish(PAGE, 'chen-tripathi', ['Table', 'n', 'Published', 'Censtat', "With the paper's p-value"], rows);
}

const TABLE_4 = {
  50: [
    [0.23, 0.308, 0.348],
    [0.3, 0.474, 0.54],
  ],
  100: [
    [0.16, 0.208, 0.236],
    [0.316, 0.496, 0.592],
  ],
  200: [
    [0.06, 0.106, 0.146],
    [0.328, 0.502, 0.606],
  ],
  500: [
    [0.016, 0.052, 0.096],
    [0.386, 0.57, 0.682],
  ],
  1000: [
    [0.016, 0.058, 0.106],
    [0.446, 0.666, 0.774],
  ],
};

/** The paper's footnote 14. Its probabilities for W are not given; these solve E W = E W³ = 0 with P(W = −½) = 0.1. */
const FIFTH_MOMENT = {
  x: 'uniform(-0.5, 0.5)',
  m: '1.35 + x',
  v: 'min(max(0.05 + x + exp(normal()), 0) - m, m)',
  u: 'uniform()',
  w: 'if(u < 0.1, -1/2, if(u < 0.443636, -1/3, if(u < 0.822424, 1/5, 1/2)))',
  y: 'max(m + v * (bernoulli(0.5) - 0.5 + w), 0)',
};

async function newey() {
  const rows = [];
  for (const [n, [published, publishedMax]] of Object.entries(TABLE_4)) {
    const analysis = { method: 'symmetry', outcome: 'y', regressors: ['x'], lower: 0, replications: 199 };
    const result = await study({
      design: { columns: FIFTH_MOMENT },
      parameters: { n: Number(n) },
      samples: 500,
      sizes: SIZES,
      analysis,
    });
    const cells = (test, rates) => [listed(rates), compared((size) => rateOf(result, test, {}, size), rates)];
    rows.push([n, ...cells('newey', published), ...cells('chen-tripathi', publishedMax)]);
  }
  publish(PAGE, 'newey', ['n', 'Newey, published', 'Censtat', 'Chen–Tripathi, published', 'Censtat'], rows);
}

export const PARTS = { 'chen-tripathi': chenTripathi, newey };
