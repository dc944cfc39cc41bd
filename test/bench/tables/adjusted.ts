import { dataFile, normals } from '../data';

const covariates = Array.from({ length: 10 }, (_, k) => `x${k + 1}`);

function trial(random) {
  const x = normals(random, covariates);
  const index = covariates.reduce((total, name) => total + x[name], 0) / Math.sqrt(covariates.length);
  const w = random.below(2);
  const z = Number(random.uniform() < 1 / (1 + Math.exp(2 - 2.4 * w - index)));
  const [duration, t] = [
    Math.exp(index - z + random.normal()),
    Math.exp(1 + 0.5 * index + 0.5 * random.normal()),
  ];
  return { y: Math.min(duration, t), d: Number(duration < t), t, w, z, site: random.below(500), ...x };
}

/** The same steps in R: splines, a regression on them and their products, groups of 40, and a score test at the null fit. */
const inR = (tested, strata) => `library(survival); library(splines); X <- as.matrix(d[paste0("x", 1:10)])
  timed({ V <- ${tested}; s <- ${strata}; B <- do.call(cbind, lapply(1:10, function(j) ns(X[, j], df = 4)))
    fitted <- lm.fit(cbind(1, s, B, combn(10, 2, function(j) X[, j[1]] * X[, j[2]])), V[, 1])$fitted.values
    g <- 1e6 * s + ave(fitted, s, FUN = function(f) rank(f) %/% 40); y <- Surv(d$y, d$d)
    start <- coef(coxph(y ~ B + strata(g), timefix = FALSE))
    coxph(y ~ B + V + strata(g), init = c(start, numeric(ncol(V))), timefix = FALSE)$score })`;

const independence = { method: 'censoring-independence', censoringPoint: 't' };
const exogeneity = { method: 'exogeneity', treatment: 'z', instrument: 'w' };

const job = (name, rows, options, r) => ({
  name,
  rows,
  part: 'fit',
  data: () => dataFile('adjusted', rows, trial),
  analyses: [{ time: 'y', event: 'd', ...options }],
  ...(r && { peer: 'coxph', r }),
});

const SIZES = [1e4, 1e5];

export const CASES = [
  ...SIZES.map((rows) =>
    job(
      'independence, 10 covariates',
      rows,
      { ...independence, covariates },
      inR('outer(rank(d$t) / nrow(d), 1:2, "^")', 'numeric(nrow(d))'),
    ),
  ),
  job('independence, 10 covariates, 500 clusters', 1e5, { ...independence, covariates, cluster: 'site' }),
  ...SIZES.map((rows) =>
    job('exogeneity, 10 covariates', rows, { ...exogeneity, covariates }, inR('cbind(d$w)', 'd$z')),
  ),
  job('power of independence', 1500, { ...independence, powerSamples: 400 }),
  job('power of exogeneity, 10 covariates', 1500, { ...exogeneity, covariates, powerSamples: 100 }),
  ...SIZES.map((rows) => job('complier-effects', rows, { ...exogeneity, method: 'complier-effects' })),
];
