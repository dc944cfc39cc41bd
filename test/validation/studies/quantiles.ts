import { copulaAt } from '../../../core/estimators/sensitivity/copulas';
import { normalCdf, normalQuantile } from '../../../core/numeric/distributions';
import { mean, standardDeviation } from '../../../core/numeric/vector';
import { publish } from '../page';
import { PAGE } from '../study';
import { coin, covers, find, reports, share, warned } from '../tally';

const EFFECT = 0.4;
const regressors = ['g', 'x1', 'x2'];

/** Two survival probabilities with this copula, by inverting the conditional cdf; or with a normal one. */
function pairs(family, tau) {
  if (family === 'normal') {
    const rho = Math.sin((Math.PI * tau) / 2);
    return (random) => {
      const z = random.normal();
      return [normalCdf(z), normalCdf(rho * z + Math.sqrt(1 - rho ** 2) * random.normal())];
    };
  }
  const { alpha } = copulaAt(family, tau);
  return (random) => {
    const [u, w] = [random.uniform(), random.uniform()];
    if (tau === 0) return [u, w];
    if (family === 'clayton')
      return [u, (u ** -alpha * (w ** (-alpha / (1 + alpha)) - 1) + 1) ** (-1 / alpha)];
    return [u, -Math.log1p((w * Math.expm1(-alpha)) / (w + (1 - w) * Math.exp(-alpha * u))) / alpha];
  };
}

const shared = (random, i, once, sites) => {
  const site = sites ? i % sites : i;
  const g = sites ? once(`arm ${site}`, () => coin(random)) : coin(random);
  return { site, g, x1: random.normal(), x2: random.normal(), w: Math.exp(0.5 * random.normal()) };
};

/** Log durations are linear with normal errors. So are the log times of dropout, for which Cox's model is then wrong. */
function durations({ family = 'clayton', tau = 0, stay = 0.8, end = Infinity, sites, unit }) {
  const draw = pairs(family, tau);
  return (random, i, once) => {
    const row = shared(random, i, once, sites);
    const [own, other] = draw(random).map((chance) => -normalQuantile(chance));
    const error = sites ? 0.45 * once(row.site, () => random.normal()) + Math.sqrt(1 - 0.45 ** 2) * own : own;
    const latent = EFFECT * row.g + 0.5 * row.x1 + 0.3 * row.x2 + error;
    const leaves = Math.min(stay - 0.5 * row.g + 0.4 * row.x1 + other, end);
    const time = 10 + Math.min(latent, leaves);
    return { ...row, time: unit ? unit * Math.ceil(time / unit) : time, event: Number(latent <= leaves) };
  };
}

function summarise(name, all, keys) {
  const fitted = all.filter(({ estimates }) => find(estimates, keys).estimate !== null);
  const estimates = fitted.map((report) => find(report.estimates, keys).estimate);
  const quiet = fitted.filter((report) => !warned(report));
  return [
    name,
    share(all, (report) => !fitted.includes(report)),
    (mean(estimates) - EFFECT).toFixed(3),
    standardDeviation(estimates).toFixed(3),
    share(fitted, covers(keys, EFFECT)),
    share(fitted, warned),
    quiet.length < 80 ? '' : share(quiet, covers(keys, EFFECT)),
  ];
}

const HEADER = ['Design', 'No fit', 'Bias', 'Spread', 'Coverage', 'Warned', 'Coverage if not'];

async function pengHuang() {
  const at = (tau, copula = 'clayton') => ({ tau: [[tau, tau]], copula });
  const designs = [
    ['independent censoring', 500, {}],
    ['100 rows', 100, {}],
    ['70% censored', 500, { stay: -0.3 }],
    ['follow-up ends near the median', 500, { end: 0.1 }],
    ['a dozen distinct times', 500, { unit: 0.5 }],
    ['weights', 500, {}, { weight: 'w' }],
    ['40 clusters', 480, { sites: 40 }, { cluster: 'site' }],
    ['12 clusters', 480, { sites: 12 }, { cluster: 'site' }],
    ['Clayton 0.5, taken as independent', 500, { tau: 0.5 }],
    ['Clayton 0.5', 500, { tau: 0.5 }, at(0.5)],
    ['Frank −0.3', 500, { family: 'frank', tau: -0.3 }, at(-0.3, 'frank')],
    ['normal copula 0.4, taken as Frank', 500, { family: 'normal', tau: 0.4 }, at(0.4, 'frank')],
    ['normal copula 0.4, taken as Clayton', 500, { family: 'normal', tau: 0.4 }, at(0.4)],
  ];
  const rows = [];
  for (const [name, size, design, options] of designs) {
    const analysis = {
      method: 'quantile-regression',
      time: 'time',
      event: 'event',
      regressors,
      replications: 49,
      ...options,
    };
    rows.push(
      summarise(name, await reports(name, { size, samples: 300, draw: durations(design), analysis }), {
        term: 'g',
      }),
    );
  }
  publish(PAGE, 'peng-huang', HEADER, rows);
}

/** The errors are skewed and their spread varies, but their median is zero. */
const floored =
  ({ intercept, sites }) =>
  (random, i, once) => {
    const row = shared(random, i, once, sites);
    const z = sites ? 0.45 * once(row.site, () => random.normal()) + 0.9 * random.normal() : random.normal();
    return {
      ...row,
      y: Math.max(
        0,
        intercept +
          EFFECT * row.g +
          0.8 * row.x1 +
          0.5 * row.x2 +
          Math.exp(0.2 * row.x1) * Math.expm1(0.7 * z),
      ),
    };
  };

async function powell() {
  const designs = [
    ['25% censored', 500, { intercept: 0.4 }],
    ['the same in 100 rows', 100, { intercept: 0.4 }],
    ['50% censored', 500, { intercept: -0.35 }],
    ['65% censored', 500, { intercept: -0.85 }],
    ['80% censored', 500, { intercept: -1.5 }],
    ['80% censored, 3,000 rows', 3000, { intercept: -1.5 }],
    ['weights', 500, { intercept: 0 }, { weight: 'w' }],
    ['40 clusters', 480, { intercept: 0, sites: 40 }, { cluster: 'site' }],
  ];
  const rows = [];
  for (const [name, size, design, options] of designs) {
    const analysis = {
      method: 'quantile-regression',
      outcome: 'y',
      lower: 0,
      regressors,
      replications: 49,
      ...options,
    };
    rows.push(
      summarise(name, await reports(name, { size, samples: 150, draw: floored(design), analysis }), {
        term: 'g',
      }),
    );
  }
  publish(PAGE, 'powell-quantile', HEADER, rows);
}

export const PARTS = { 'peng-huang': pengHuang, 'powell-quantile': powell };
