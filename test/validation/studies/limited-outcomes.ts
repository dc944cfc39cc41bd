/** Limited outcomes beyond the papers' designs: many regressors, clusters, weights, heavy censoring, poor instruments. */
import { Dataset } from '../../../core/data/dataset';
import { FUNCTIONS } from '../../../core/data/expression/functions';
import { randomFunctions } from '../../../core/data/expression/random';
import { emptyTable } from '../../../core/data/table';
import { InputError } from '../../../core/errors';
import { drawSample } from '../../../core/methods/simulation/draw';
import { Notes } from '../../../core/notes';
import { normalCdf } from '../../../core/numeric/distributions';
import { Random } from '../../../core/numeric/random';
import { gather, tabulate } from '../../../core/numeric/vector';
import { analyse } from '../../../core/runtime/tasks';
import { publish } from '../page';
import { against, PAGE, percent, rateOf, study } from '../study';

const names = (count, stem = 'x') => Array.from({ length: count }, (_, k) => stem + (k + 1));
const normals = (columns) => Object.fromEntries(columns.map((name) => [name, 'normal()']));
const indexOf = (columns) => `(${columns.join(' + ')}) / sqrt(${columns.length})`;

const ERRORS = {
  normal: 'normal()',
  skewed: '(exp(normal()) - 1.6487) / 2.1612',
  spreading: 'exp(0.4 * x1) * normal()',
};

/** Standard normal regressors whose index has variance 1, and an outcome censored at zero. */
function censored(count, error, intercept = 1, more = {}) {
  const latent = `${intercept} + ${indexOf(names(count))} + ${ERRORS[error]}`;
  return {
    columns: { ...normals(names(count)), w: 'exp(0.5 * normal())', latent, y: 'max(latent, 0)', ...more },
  };
}
const model = (method, count, more) => ({
  method,
  outcome: 'y',
  lower: 0,
  regressors: names(count),
  ...more,
});

/** A sample whose rows come in `sites` clusters. Its columns can use two normal draws that a cluster shares, u and v. */
function drawClustered({ columns, sites }, n, random) {
  const site = tabulate(n, (row) => row % sites);
  const [u, v] = [0, 1].map(() =>
    gather(
      tabulate(sites, () => random.normal()),
      site,
    ),
  );
  const given = new Map(
    Object.entries({ site, u, v }).map(([name, values]) => [name, { type: 'number', values }]),
  );
  const table = { ...emptyTable(n), names: [...given.keys()], columns: given };
  const dataset = new Dataset(table, new Notes(), new Map([...FUNCTIONS, ...randomFunctions(random)]));
  for (const [name, source] of Object.entries(columns)) dataset.derive(name, source);
  return dataset;
}

/** The reports on seeded samples, less those that were refused. */
async function reports(design, n, samples, analysis) {
  const all = [];
  for (let sample = 0; sample < samples; sample++) {
    const random = new Random(n, sample);
    const drawn = design.sites ? drawClustered(design, n, random) : drawSample(design, { n }, random);
    try {
      const { tests, estimates, intervals, conclusion, verdict } = await analyse(
        analysis,
        drawn,
        random.bits(),
      );
      all.push({ tests, estimates, intervals, conclusion, verdict });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  if (all.length < samples) console.error(`${samples - all.length} of ${samples} samples were refused.`);
  return all;
}

const share = (all, outcome) => ({
  rate: all.filter(outcome).length / all.length,
  rateError: 0,
  samples: all.length,
});
const rejectsBy = (name) => (report) => report.tests.find((test) => test.name === name)?.pValue <= 0.05;
const holds = (row, truth) =>
  !row.empty && (row.lower ?? -Infinity) <= truth && truth <= (row.upper ?? Infinity);
const covers = (estimator, term, truth) => (report) =>
  holds(
    report.estimates.find((row) => row.estimator === estimator && row.term === term),
    truth,
  );

const sited = (sites) => ({
  sites,
  columns: { x1: 'normal()', x2: 'u > 0', y: 'max(1 + x1 + 0.5 * x2 + 0.4 * v + 0.9 * normal(), 0)' },
});

const WARP = { samples: 1000, bootstrap: 'warp-speed' };
const SYMMETRY_TESTS = ['chen-tripathi-marginal', 'chen-tripathi', 'newey'];

async function symmetry() {
  const rows = [];
  const truncated = (design) => ({ ...design, keep: 'latent > 0' });
  for (const [name, count, errors, options = {}, adapt = (design) => design] of [
    ['1 regressor', 1, 'normal'],
    ['6 regressors', 6, 'normal'],
    ['15 regressors', 15, 'normal'],
    ['3, changing spread', 3, 'spreading'],
    ['3, weights', 3, 'normal', { weight: 'w' }],
    ['3, truncated', 3, 'normal', { scheme: 'truncated' }, truncated],
  ]) {
    const common = { ...WARP, parameters: { n: 500 }, analysis: model('symmetry', count, options) };
    const size = await study({ ...common, design: adapt(censored(count, errors)) });
    const power = await study({ ...common, design: adapt(censored(count, 'skewed')), samples: 200 });
    const cell = (test) =>
      rateOf(size, test) ? `${against(rateOf(size, test), 0.05)} / ${percent(rateOf(power, test).rate)}` : '';
    rows.push([name, ...SYMMETRY_TESTS.map(cell)]);
  }
  publish(PAGE, 'symmetry-regressors', ['Design', 'Marginal', 'Joint', 'Newey'], rows);
}

async function powell() {
  const rows = [];
  const quick = { joint: false, replications: 79 };
  for (const [name, design, n, options, term, truth] of [
    ['50% censored', censored(3, 'normal', 0), 500, model('symmetry', 3), 'x1', 1 / Math.sqrt(3)],
    ['76% censored', censored(3, 'normal', -1), 500, model('symmetry', 3), 'x1', 1 / Math.sqrt(3)],
    ['50 clusters', sited(50), 1000, model('symmetry', 2, { cluster: 'site' }), 'x2', 0.5],
  ]) {
    // With one replication there is no bootstrap, so the errors are Powell's own; and the clusters are ignored.
    const formula = await reports(design, n, 300, {
      ...options,
      ...quick,
      replications: 1,
      cluster: undefined,
    });
    const all = await reports(design, n, 300, { ...options, ...quick });
    rows.push([
      name,
      n,
      ...[formula, all].map((some) => against(share(some, covers('scls', term, truth)), 0.95)),
      against(share(all, rejectsBy(SYMMETRY_TESTS[0])), 0.05),
    ]);
  }
  publish(
    PAGE,
    'powell-coverage',
    ['Design', 'n', "Powell's formula covers", 'Censtat covers', 'Marginal test rejects'],
    rows,
  );
}

const TOBIT_TESTS = ['normality', 'constant-variance'];

async function tobit() {
  const rows = [];
  const normal = censored(3, 'normal', 0.3);
  const detected = censored(3, 'normal', 0.3, { y: 'max(latent, bernoulli(0.5) - 0.5)' });
  for (const [name, design, n, options = {}, target = 0.05] of [
    ['censored', normal, 200],
    [
      'two limits, weights',
      censored(3, 'normal', 0.3, { y: 'min(max(latent, 0), 2)' }),
      200,
      { upper: 2, weight: 'w' },
    ],
    ['truncated', { ...censored(3, 'normal'), keep: 'latent > 0' }, 200, { scheme: 'truncated' }],
    ['two detection limits', detected, 200, { lower: undefined, censoredBelow: 'latent < y' }],
    ['skewed errors (power)', censored(3, 'skewed'), 500, {}, null],
    ['changing spread (power)', censored(3, 'spreading'), 500, {}, null],
  ]) {
    const result = await study({
      ...WARP,
      ...(!target && { samples: 300 }),
      design,
      parameters: { n },
      analysis: model('tobit', 3, options),
    });
    const cell = (test) =>
      target ? against(rateOf(result, test), target) : percent(rateOf(result, test).rate);
    rows.push([name, n, 'bootstrap', ...TOBIT_TESTS.map(cell), '']);
  }
  // The mean of Φ(0.3 + index) is Φ(0.3/√2).
  const effect = covers('effect-on-mean', 'x1', normalCdf(0.3 / Math.SQRT2) / Math.sqrt(3));
  const clustered = model('tobit', 2, { cluster: 'site' });
  for (const [name, design, n, analysis] of [
    ['censored', normal, 200, model('tobit', 3, { replications: 0 })],
    ['censored', normal, 5001, model('tobit', 3)],
    ['50 clusters', sited(50), 500, clustered],
    ['200 clusters', sited(200), 2000, clustered],
  ]) {
    const all = await reports(design, n, 600, analysis);
    const sizes = TOBIT_TESTS.map((test) => against(share(all, rejectsBy(test)), 0.05));
    rows.push([name, n, 'χ²', ...sizes, design.sites ? '' : against(share(all, effect), 0.95)]);
  }
  publish(
    PAGE,
    'tobit-tests',
    ['Design', 'n', 'Reference', 'Normality', 'Constant variance', 'Effect covers'],
    rows,
  );
}

/** One endogenous regressor with a slope of 1, and a fifth of the rows complete. */
const instrumented = (count, strength, limit, shock = 'normal()') => ({
  sites: 200,
  columns: {
    ...normals(names(count, 'z')),
    w: 'exp(0.5 * normal())',
    fresh: 'bernoulli(0.2)',
    shock,
    x: `${strength} * ${indexOf(names(count, 'z'))} + shock`,
    latent: 'x + 0.8 * shock + 0.6 * normal()',
    y: `if(fresh, latent, min(latent, ${limit}))`,
  },
});

async function instruments() {
  const rows = [];
  const shared = '0.6 * u + 0.8 * normal()';
  for (const [name, count, strength, limit, options = {}, shock] of [
    ['3 strong', 3, 1, 1.5],
    ['3 strong, weights and 200 clusters', 3, 1, 1, { weight: 'w', cluster: 'site' }, shared],
    ['3 weak', 3, 0.035, 2],
    ['10 strong, some 75 rows beyond', 10, 1, 1.9],
    ['40 strong, some 40 rows beyond', 40, 1, 2.7],
  ]) {
    const analysis = {
      method: 'refreshment',
      outcome: 'y',
      regressors: ['x'],
      instruments: names(count, 'z'),
      limits: { y: { upper: limit } },
      refreshment: 'fresh',
      cdfAt: [0],
      ...options,
    };
    const all = await reports(
      instrumented(count, strength, limit, shock),
      2000,
      count > 10 ? 100 : 400,
      analysis,
    );
    rows.push([
      name,
      against(share(all, covers('gmm', 'x', 1)), 0.95),
      against(
        share(all, ({ intervals }) => holds(intervals[0], 1)),
        0.95,
      ),
      percent(share(all, ({ verdict }) => /are weak|Too few/.test(verdict)).rate),
      percent(share(all, rejectsBy('hansen-j')).rate),
      percent(share(all, ({ conclusion }) => conclusion === 'rejected').rate),
    ]);
  }
  const header = [
    'Instruments',
    'GMM covers',
    'Anderson–Rubin covers',
    'Verdict warns',
    'J below 5%',
    'Verdict rejects',
  ];
  publish(PAGE, 'refreshment-instruments', header, rows);
}

export const PARTS = {
  'limited-symmetry': symmetry,
  'limited-powell': powell,
  'limited-tobit': tobit,
  'limited-instruments': instruments,
};
