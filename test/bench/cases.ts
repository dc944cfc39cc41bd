/**
 * What is timed. `r` is run with the data in `d`. Where `part` is "fit", only what it wraps in timed() counts; where it
 * is "all", that and the reading count, against Censtat's whole process. With `draws`, R runs that many replications as
 * B, and the bootstrap's time is scaled up to 999.
 */
import { INFARCTION_TABLE, publicData } from '../validation/sources';
import { dataFile } from './data';

const at = (sizes, describe) => sizes.map((rows) => ({ rows, ...describe(rows) }));
const simulated = (kind, rows) => () => dataFile(kind, rows);
const x5 = ['x1', 'x2', 'x3', 'x4', 'x5'];
const lee = 'income age education child5 child13 child17 nonwhite owned mortgage occupation unemp'.split(' ');

const independence = { method: 'censoring-independence', time: 'y', censoringPoint: 't' };
const exogeneity = {
  method: 'exogeneity',
  time: 'y',
  event: 'd',
  treatment: 'z',
  instrument: 'w',
  covariates: ['x'],
};
const topCoded = (upper) => ({
  method: 'refreshment',
  outcome: 'y',
  limits: { y: { upper } },
  refreshment: 'fresh',
});
const instrumented = { ...topCoded(2), regressors: ['x', 'e'], instruments: ['w1', 'w2', 'w3', 'e'] };
const moments = `suppressMessages(library(gmm)); X <- cbind(1, d$x, d$e); W <- cbind(1, d$w1, d$w2, d$w3, d$e)
  inside <- d$y < 2; seen <- inside | d$fresh == 1; start <- c(1, 1, 0.5, 0.2)
  g <- function(p, x) { w <- seen / ifelse(inside, 1, p[4]); cbind(W * drop(d$y - X %*% p[1:3]) * w, w - 1) }`;

export const CASES = [
  ...at([1e5, 1e6], (rows) => ({
    name: 'kaplan-meier',
    data: simulated('spells', rows),
    analyses: [{ method: 'kaplan-meier', time: 'y', event: 'd', by: 'g' }],
    peer: 'survival',
    r: 'library(survival); fit <- survfit(Surv(y, d) ~ g, d); test <- survdiff(Surv(y, d) ~ g, d)',
  })),
  ...at([1e5, 1e6], (rows) => ({
    name: 'censoring-independence',
    data: simulated('spells', rows),
    analyses: [independence],
    peer: 'plain R',
    draws: rows > 1e5 ? 49 : 999,
    r: 'plain("independence"); bootstrap(function(B) independence_test(d$y, d$t, B = B))',
  })),
  ...at([1e5, 1e6], (rows) => ({
    name: 'exogeneity',
    data: simulated('training', rows),
    analyses: [exogeneity],
    peer: 'plain R',
    draws: rows > 1e5 ? 29 : 999,
    r: 'plain("exogeneity"); bootstrap(function(B) exogeneity_test(d$y, d$d, d$x, d$w, d$z, B = B))',
  })),
  {
    name: "symmetry, Lee's data",
    rows: 3382,
    data: () => publicData('lee1995_workinghours.csv'),
    analyses: [{ method: 'symmetry', outcome: 'hours', lower: 0, regressors: lee }],
    peer: 'plain R',
    draws: 11,
    r: 'plain("symmetry"); X <- model.matrix(hours ~ ., d); bootstrap(function(B) symmetry_test(d$hours, X, B = B))',
  },
  ...at([5000, 50_000], (rows) => ({
    name: 'symmetry, five regressors',
    data: simulated('hours', rows),
    analyses: [{ method: 'symmetry', outcome: 'y', lower: 0, regressors: x5 }],
    // At 50,000 rows its matrices would take over 60 GB.
    ...(rows === 5000 && {
      peer: 'plain R',
      draws: 11,
      r: 'plain("symmetry"); X <- model.matrix(y ~ ., d); bootstrap(function(B) symmetry_test(d$y, X, B = B))',
    }),
  })),
  ...at([1e5, 1e6], (rows) => ({
    name: 'refreshment',
    part: 'fit',
    data: simulated('earnings', rows),
    analyses: [instrumented],
    peer: 'gmm::gmm',
    r: `${moments}; timed(gmm(g, X, t0 = start, vcov = "iid", centeredVcov = FALSE))`,
  })),
  {
    name: 'refreshment',
    rows: 1e5,
    part: 'fit',
    data: simulated('earnings', 1e5),
    analyses: [instrumented],
    peer: 'gmm::gel',
    r: `${moments}; timed(gel(g, X, tet0 = start))`,
  },
  {
    name: 'refreshment, 75 dummies',
    rows: 5e5,
    part: 'fit',
    data: simulated('census', 5e5),
    analyses: [{ ...topCoded(2.5), regressors: ['x', 'factor(state)', 'factor(cohort)'] }],
    peer: 'lm',
    r: 'timed(lm(y ~ x + factor(state) + factor(cohort), d))',
  },
  ...at([1000, 10_000], (rows) => ({
    name: 'quantile-sensitivity, τ = 0',
    data: simulated('patients', rows),
    analyses: [{ method: 'quantile-sensitivity', time: 'y', event: 'd', regressors: ['x'], tau: [[0, 0]] }],
    peer: 'quantreg::crq',
    draws: rows > 1000 ? 21 : 199,
    r: `suppressMessages({ library(quantreg); library(survival) }); fit <- crq(Surv(y, d) ~ x, data = d, method = "Portnoy")
      bootstrap(function(B) summary(fit, taus = c(0.25, 0.5), R = B), fewest = 5)`,
  })),
  {
    name: "quantile-sensitivity, Fan and Liu's Table 2",
    rows: 1040,
    data: () => publicData('rdata_ami.csv'),
    analyses: INFARCTION_TABLE,
  },
];

/** Timed on one worker and on two. Symmetry is timed at two lengths, to show what start-up costs. */
export const SCALING = [
  {
    name: 'censoring-independence',
    rows: 1e5,
    data: simulated('spells', 1e5),
    analyses: [{ ...independence, replications: 9999 }],
  },
  {
    name: 'exogeneity',
    rows: 1e5,
    data: simulated('training', 1e5),
    analyses: [{ ...exogeneity, replications: 4999 }],
  },
  ...[4999, 9999].map((replications) => ({
    name: 'symmetry',
    rows: 5000,
    data: simulated('hours', 5000),
    analyses: [{ method: 'symmetry', outcome: 'y', lower: 0, regressors: x5, replications }],
  })),
];
