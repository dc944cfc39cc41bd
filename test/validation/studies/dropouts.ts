import { normalCdf, normalQuantile } from '../../../core/numeric/distributions';
import { mean } from '../../../core/numeric/vector';
import { publish } from '../page';
import { PAGE } from '../study';
import { coin, covers, exponential, find, reports, share } from '../tally';

const EFFECT = -0.4;

/** The second survival probability, from the first and an independent uniform. */
const clayton = (tau) => (u, w) => {
  const k = (2 * tau) / (1 - tau);
  return tau === 0 ? w : ((w ** (-k / (1 + k)) - 1) * u ** -k + 1) ** (-1 / k);
};
const frank = (k) => (u, w) => -Math.log1p((w * Math.expm1(-k)) / (w + (1 - w) * Math.exp(-k * u))) / k;
const gaussian = (tau) => (u, w) => {
  const rho = Math.sin((Math.PI * tau) / 2);
  return normalCdf(rho * normalQuantile(u) + Math.sqrt(1 - rho ** 2) * normalQuantile(w));
};
/** Frank's parameter at τ = 0.4. */
const FRANK = 4.161;

/** The treated drop out more. Rows of a site share their arm and part of both errors. */
function trial({ join = clayton(0.4), joinTreated = join, sites, unit, sampled, strata, curved }) {
  return (random, i, once) => {
    const site = sites ? i % sites : i;
    const g = sites ? once(`arm ${site}`, () => coin(random)) : coin(random);
    const [x1, x2, stratum] = [random.normal(), random.normal(), strata ? random.below(strata) : 0];
    const [u, w] = ['event', 'dropout'].map((cause) =>
      sites
        ? normalCdf(
            0.45 * once(cause + site, () => random.normal()) + Math.sqrt(1 - 0.45 ** 2) * random.normal(),
          )
        : random.uniform(),
    );
    const v = (g ? joinTreated : join)(u, w);
    const risk = Math.exp(EFFECT * g + 0.4 * x1 + 0.3 * x2 + 0.2 * (stratum % 5));
    const duration = 20 * (-Math.log(u) / risk) ** (1 / 1.3);
    const leaves = 45 * (-Math.log(v) / Math.exp(0.9 * g + 0.3 * x1)) ** (curved && g ? 2 : 1);
    const time = Math.min(duration, leaves, 18 + 18 * random.uniform());
    // Who is sampled depends on the outcome, so the weights matter.
    const weight = sampled && time !== duration && g ? 3 : 1;
    if (random.uniform() > 1 / weight) return undefined;
    const [event, left] = [Number(time === duration), Number(time === leaves)];
    return { time: unit ? Math.ceil(time / unit) : time, event, left, g, x1, x2, site, stratum, weight };
  };
}

const FRANK_FIT = { copula: 'frank' };
/** Rows, the design, the options that differ, and the true τ. */
const TRIALS = {
  Clayton: [500, {}],
  'Clayton, 100 rows': [100, {}],
  'Frank, τ = −0.4': [500, { join: frank(-FRANK) }, { ...FRANK_FIT, tau: [[-0.5, 0]] }, -0.4],
  'about 30 distinct times': [1000, { unit: 1 }],
  'about 12 distinct times': [1000, { unit: 3 }],
  'the same with `"ties": "breslow"`': [1000, { unit: 3 }, { ties: 'breslow' }],
  '50 clusters': [1000, { sites: 50 }, { cluster: 'site' }],
  'weights that depend on the outcome': [500, { sampled: true }, { weight: 'weight' }],
  '20 strata': [500, { strata: 20 }, { strata: ['stratum'] }],
  'wrong copula: Clayton fitted as Frank': [500, {}, FRANK_FIT],
  'wrong copula: Frank fitted as Gumbel': [500, { join: frank(FRANK) }, { copula: 'gumbel' }],
  'wrong copula: normal fitted as Frank': [500, { join: gaussian(0.4) }, FRANK_FIT],
  'wrong copula: Clayton fitted as Frank, 5,000 rows': [5000, {}, FRANK_FIT],
  "dropout's hazards not proportional": [500, { curved: true }],
  'τ = 0.4 in the treated alone, with `by`': [
    500,
    { join: clayton(0), joinTreated: clayton(0.4) },
    { by: 'g' },
  ],
};

const holds = ({ lower, upper } = {}, truth) => (lower ?? NaN) <= truth && truth <= (upper ?? NaN);

async function hazardCoverage() {
  const rows = [];
  for (const [name, [size, design, options = {}, tau = 0.4]] of Object.entries(TRIALS)) {
    const analysis = {
      method: 'hazard-sensitivity',
      time: 'time',
      event: 'event',
      dropout: 'left',
      regressors: ['g', 'x1', 'x2'],
      copula: 'clayton',
      tau: [[0, 0.5]],
      ...options,
    };
    const samples = size > 1000 ? 200 : options.by ? 500 : 1000;
    const all = await reports(name, { size, samples, draw: trial(design), analysis });
    const atTruth = ({ estimates, extras: { map } }) =>
      map
        ? map.cells.find(({ taus }) => taus[0] === 0 && taus[1] === tau)
        : find(estimates, { term: 'g', tau });
    const set = { name: options.by ? 'confidence-set-by-arm' : 'confidence-set', term: 'g' };
    const errors = all.map((report) => (atTruth(report).estimate ?? NaN) - EFFECT).filter(Number.isFinite);
    rows.push([
      name,
      size,
      share(all, covers({ term: 'g', tau: 0 }, EFFECT)),
      mean(errors).toFixed(3).replace('-', '−'),
      share(all, (report) => holds(atTruth(report), EFFECT)),
      share(all, ({ intervals }) => holds(find(intervals, set), EFFECT)),
      share(all, ({ estimates }) => estimates.some(({ failure }) => failure)),
    ]);
  }
  publish(
    PAGE,
    'hazard-coverage',
    ['Design', 'Rows', "Cox's covers", 'Bias at the true τ', 'Covers there', 'The range covers', 'Has a gap'],
    rows,
  );
}

function weekly(random) {
  const [duration, censoring] = [1 / 5, 1 / 40].map((rate) => Math.ceil(exponential(random, rate)));
  return { b: coin(random), time: Math.min(duration, censoring), event: Number(duration <= censoring) };
}

/** Where the line through the cdf at weeks 3 and 4 reaches a half. */
const WEEKLY_MEDIAN = 3 + (Math.exp(-0.6) - 0.5) / (Math.exp(-0.6) - Math.exp(-0.8));

/** Dropout is joined to the duration by Clayton's copula. With `ends`, a fifth are also censored independently. */
const located = (median, ends) => (random) => {
  const [x, b, u] = [random.uniform(), coin(random), random.uniform()];
  const duration = median(x, b) - 0.5 * normalQuantile(u);
  const leaves = median(x, b) + 0.3 - 0.5 * normalQuantile(clayton(0.3)(u, random.uniform()));
  const time = Math.min(duration, leaves, ends ? median(x, b) + 0.4 + random.normal() : Infinity);
  return { x, b, time, event: Number(time === duration), left: Number(time === leaves) };
};

const INDEPENDENT = { regressors: ['b'], tau: [[0, 0]] };
/** The design, its options and the true coefficients. */
const KERNELS = {
  'whole weeks, spread': [weekly, INDEPENDENT, [WEEKLY_MEDIAN, 0]],
  'whole weeks, `"ties": "step"`': [weekly, { ...INDEPENDENT, ties: 'step' }, [4, 0]],
  'independent censoring too, with `dropout`': [located((x) => 5 + x, true), { dropout: 'left' }, [5, 1]],
  'the same without `dropout`': [located((x) => 5 + x, true), {}, [5, 1]],
  'an interaction': [
    located((x, b) => 5 + x + b - 2 * x * b),
    { regressors: ['x', 'b', 'x:b'] },
    [5, 1, 1, -2],
  ],
};

async function kernelCoverage() {
  const rows = [];
  for (const [name, [draw, options, point]] of Object.entries(KERNELS)) {
    const analysis = {
      method: 'quantile-sensitivity',
      time: 'time',
      event: 'event',
      regressors: ['x'],
      tau: [[0.3, 0.3]],
      sets: false,
      points: [point],
      replications: 199,
      ...options,
    };
    const all = await reports(name, { size: 1000, samples: 500, draw, analysis });
    rows.push([name, share(all, ({ tests }) => tests[0].pValue > 0.05)]);
  }
  publish(PAGE, 'kernel-coverage', ['Design', 'Coverage'], rows);
}

export const PARTS = { 'hazard-coverage': hazardCoverage, 'kernel-coverage': kernelCoverage };
