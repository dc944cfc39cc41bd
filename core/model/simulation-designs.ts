/** The designs that can be asked for by name. They are written in the same language as a user's own. */

export interface Design {
  /** Each column's expression, in order. */
  columns: Record<string, string>;
  parameters: Record<string, number>;
  /** Rows are drawn until n pass this. */
  keep?: string;
}

export interface NamedDesign extends Design {
  /** As a verdict names it. */
  description: string;
  analysis: Record<string, unknown>;
  truth?: Record<string, string>;
  /** The parameter that is solved for when the share "censoring" is given, and what counts as censored. */
  tuning?: { parameter: string; between: [number, number]; censored: string };
  /** A grid that shows the design's point. */
  grid: Record<string, number[]>;
}

const independence = { method: 'censoring-independence', time: 'y', censoringPoint: 't' };

const linear = {
  x: 'uniform(-1.7, 1.7)',
  latent: 'theta0 + theta1 * x + if(lognormal, exp(mu + sigma * normal()), sqrt(1 + hetero * x) * normal())',
  y: 'max(latent, 0)',
};

const chenTripathi: NamedDesign = {
  description: "Chen and Tripathi's design (one uniform regressor, and normal or lognormal errors)",
  parameters: { n: 200, theta0: 1, theta1: 1, lognormal: 0, mu: 0, sigma: 1, hetero: 0 },
  columns: linear,
  analysis: { method: 'symmetry', outcome: 'y', regressors: ['x'], lower: 0 },
  truth: { x: 'theta1' },
  tuning: { parameter: 'theta0', between: [-30, 30], censored: 'latent <= 0' },
  grid: { lognormal: [0, 1] },
};

export const DESIGNS = {
  frandsen: {
    description: "Frandsen's design (a lognormal duration and censoring point, with correlation rho)",
    parameters: { n: 500, rho: 0, mu: 1, sigma: 0.5 },
    columns: {
      shock: 'normal()',
      t: 'exp(mu + sigma * (rho * shock + sqrt(1 - rho^2) * normal()))',
      y: 'min(exp(shock), t)',
    },
    analysis: independence,
    tuning: { parameter: 'mu', between: [-10, 10], censored: 'y == t' },
    grid: { rho: [0, 0.1, 0.2, 0.3] },
  },
  'frandsen-uniform': {
    description: "Frandsen's design with a uniform censoring point",
    parameters: { n: 500, upper: 5 },
    columns: { t: 'uniform(0, upper)', y: 'min(exp(normal()), t)' },
    analysis: independence,
    tuning: { parameter: 'upper', between: [0.01, 1000], censored: 'y == t' },
    grid: { upper: [1, 5, 20] },
  },
  'chen-tripathi': chenTripathi,
  'chen-tripathi-truncated': {
    ...chenTripathi,
    description:
      "Chen and Tripathi's truncated design (one uniform regressor, and normal or lognormal errors)",
    keep: 'latent > 0',
    analysis: { ...chenTripathi.analysis, scheme: 'truncated' },
  },
  crommen: {
    description:
      'the design of Crommen et al. (a binary treatment, instrument and covariate, with endogeneity alpha)',
    parameters: { n: 1000, alpha: 0, eta: 2.4, lambda: -5.7, unit: 0 },
    columns: {
      u: 'uniform()',
      x: 'bernoulli(0.45)',
      w: 'bernoulli(logistic(0.9 - 0.3 * x))',
      z: 'bernoulli(logistic(-2 + 0.2 * x + eta * w + alpha * (u - 0.5)))',
      exact: 'exp(4 - 0.5 * x - z + qnorm(u))',
      dropout: 'exponential(exp(lambda + 0.9 * x + 0.8 * z))',
      // Only the record is rounded, so that the unit does not change who is censored.
      y: 'if(unit > 0, unit * ceil(min(exact, dropout) / unit), min(exact, dropout))',
      d: 'exact <= dropout',
    },
    analysis: {
      method: 'exogeneity',
      time: 'y',
      event: 'd',
      treatment: 'z',
      instrument: 'w',
      covariates: ['x'],
    },
    tuning: { parameter: 'lambda', between: [-20, 5], censored: '!d' },
    grid: { alpha: [0, 1, 2, 3] },
  },
  'devereux-tripathi': {
    // The paper has no simulation. This is its Example 4.3, with numbers of Censtat's choosing.
    description: 'a top-coded instrumental-variables model with a refreshment sample',
    parameters: { n: 2000, share: 0.2, limit: 2 },
    columns: {
      fresh: 'rownumber() <= share * n',
      w1: 'normal()',
      w2: 'normal()',
      shock: 'normal()',
      x: '0.7 * w1 + 0.5 * w2 + shock',
      latent: '1 + x + 0.5 * shock + normal()',
      y: 'if(fresh, latent, min(latent, limit))',
    },
    analysis: {
      method: 'refreshment',
      outcome: 'y',
      regressors: ['x'],
      instruments: ['w1', 'w2'],
      limits: { y: { upper: 'limit' } },
      refreshment: 'fresh',
      restrictions: ['x = 1'],
    },
    truth: { '(Intercept)': '1', x: '1' },
    tuning: { parameter: 'limit', between: [-20, 20], censored: 'latent >= limit' },
    grid: { share: [0.1, 0.2, 0.4] },
  },
  'fan-liu': {
    description:
      "Fan and Liu's Example 2.9 (exponential duration and censoring with mean x, under a Gumbel copula with τ = 0.5)",
    parameters: { n: 500 },
    // Marshall and Olkin's construction: 1/(2Z²) is the positive stable variable of index ½.
    columns: {
      x: 'uniform(1, 3)',
      common: '2 * normal()^2',
      t: 'x * sqrt(common * exponential())',
      c: 'x * sqrt(common * exponential())',
      y: 'min(t, c)',
      d: 't <= c',
    },
    analysis: {
      method: 'quantile-sensitivity',
      time: 'y',
      event: 'd',
      regressors: ['x'],
      copula: 'gumbel',
      tau: [
        [0, 0],
        [0.5, 0.5],
      ],
      replications: 199,
    },
    truth: { '(Intercept)': '0', x: 'log(2)' },
    grid: {},
  },
} satisfies Record<string, NamedDesign>;

export type DesignName = keyof typeof DESIGNS;
