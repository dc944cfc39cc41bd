import { publish } from '../page';
import { INFARCTION_TABLE, publicData } from '../sources';
import { against, PAGE, rateOf, results, study } from '../study';

/** Survival probabilities u and v from a Clayton copula with τ = 0.3, which is α = 6/7. */
const CLAYTON = { u: 'uniform()', v: '(u^(-6/7) * (uniform()^(-6/13) - 1) + 1)^(-7/6)' };

const x = 'uniform()';
/** Regressors, the median, the errors' standard deviation, and the true coefficients. */
const DESIGNS = {
  flat: [{ x }, '5', '0.5', [5, 0]],
  steep: [{ x }, '5 + 3 * x', '0.5', [5, 3]],
  heteroscedastic: [{ x }, '5 + x', '(0.2 + 0.6 * x)', [5, 1]],
  'binary alone': [{ b: 'bernoulli(0.3)' }, '5 + b', '0.5', [5, 1]],
  'binary and continuous': [{ x, b: 'bernoulli(0.5)' }, '5 + x + b', '0.5', [5, 1, 1]],
  'two continuous': [{ x, w: x }, '5 + x - 2 * w', '0.5', [5, 1, -2]],
};

async function sensitivityCoverage() {
  const rows = [];
  for (const [name, [regressors, median, sd, point]] of Object.entries(DESIGNS)) {
    const columns = {
      ...regressors,
      ...CLAYTON,
      t: `${median} - ${sd} * qnorm(u)`,
      c: `${median} + 0.3 - 0.5 * qnorm(v)`,
      y: 'min(t, c)',
      d: 't <= c',
    };
    const covered = async (samples, options) => {
      const analysis = {
        method: 'quantile-sensitivity',
        time: 'y',
        event: 'd',
        regressors: Object.keys(regressors),
        tau: [[0.3, 0.3]],
        sets: false,
        points: [point],
        replications: 199,
        ...options,
      };
      const row = rateOf(
        await study({ design: { columns }, parameters: { n: 1000 }, samples, analysis }),
        'point',
      );
      return against({ ...row, rate: 1 - row.rate }, 0.95);
    };
    rows.push([name, await covered(1000), await covered(200, { detrend: false })]);
  }
  publish(PAGE, 'sensitivity-coverage', ['Design', 'Coverage', 'Without detrending'], rows);
}

/** By copula and the upper end of τ: men then women, at the three quartiles. */
const PUBLISHED = {
  'clayton 0.2': [
    [-0.7, -0.44],
    [-1.83, -0.51],
    [-2.33, -1.31],
    [-0.76, -0.4],
    [-2.14, -1.05],
    [-2.52, -1.29],
  ],
  'gumbel 0.2': [
    [-0.71, -0.41],
    [-1.85, -0.59],
    [-2.3, -1.28],
    [-0.73, -0.38],
    [-2.18, -1.07],
    [-2.5, -1.24],
  ],
  'clayton 0.5': [
    [-0.8, -0.23],
    [-1.94, -0.24],
    [-2.47, -0.82],
    [-0.84, -0.21],
    [-2.21, -0.87],
    [-2.73, -0.75],
  ],
  'gumbel 0.5': [
    [-0.78, -0.27],
    [-1.98, -0.25],
    [-2.44, -0.86],
    [-0.84, -0.15],
    [-2.2, -0.84],
    [-2.76, -0.71],
  ],
};

/** The paper's row for Peng and Huang's estimator, at τ = 0, in the same order. */
const PENG_HUANG = [
  [-0.75, -0.47],
  [-2.18, -0.46],
  [-2.38, -1.3],
  [-0.76, -0.19],
  [-2.12, -0.93],
  [-4.39, -0.84],
];

async function infarction() {
  const data = publicData('rdata_ami.csv');
  if (!data)
    return console.log("\nSkipped Fan and Liu's Table 2: set CENSTAT_DATA to a folder with rdata_ami.csv.");
  const asPublished = { detrend: false, estimator: 'plug-in', rule: 'min-criterion' };
  const runs = [
    await results(INFARCTION_TABLE, data),
    await results(
      INFARCTION_TABLE.map((analysis) => ({ ...analysis, ...asPublished })),
      data,
    ),
  ];
  const [{ time, event, regressors, quantiles }] = INFARCTION_TABLE;
  const linear = await results(
    [1, 2].map((sex) => ({
      method: 'quantile-regression',
      name: `sex ${sex}`,
      where: `sex == ${sex}`,
      time,
      event,
      regressors,
      quantiles,
      replications: 499,
    })),
    data,
  );
  const ends = ([lower, upper]) =>
    `${lower?.toFixed(2) ?? '−∞'}, ${upper?.toFixed(2) ?? '∞'}`.replaceAll('-', '−');
  const rows = ['men', 'women'].flatMap((sex, s) =>
    [0.25, 0.5, 0.75].flatMap((quantile, q) =>
      Object.entries(PUBLISHED).map(([key, published], line) => {
        const [copula, tau] = key.split(' ');
        const own = runs.map((run) => {
          const { intervals } = run.find(({ name }) => name === copula);
          const row = intervals.find(
            (item) =>
              item.name === 'confidence-set' &&
              item.term === 'ecdf(age)' &&
              item.group === String(s + 1) &&
              item.quantile === quantile &&
              item.tau === Number(tau),
          );
          return row.empty ? 'empty' : ends([row.lower, row.upper]);
        });
        const { lower, upper } = linear[s].estimates.find(
          (item) => item.term === 'ecdf(age)' && item.quantile === quantile,
        );
        const independent = [
          ends(PENG_HUANG[3 * s + q]),
          lower === null ? 'not reached' : ends([lower, upper]),
        ];
        return [
          sex,
          quantile,
          copula,
          `0 to ${tau}`,
          ends(published[3 * s + q]),
          ...own,
          ...(line === 0 ? independent : ['', '']),
        ];
      }),
    ),
  );
  publish(
    PAGE,
    'infarction',
    [
      'Group',
      'Quantile',
      'Copula',
      'τ',
      'Published',
      'Defaults',
      "The paper's choices",
      'Peng–Huang, published',
      'Peng–Huang',
    ],
    rows,
  );
}

export const PARTS = { 'sensitivity-coverage': sensitivityCoverage, infarction };
