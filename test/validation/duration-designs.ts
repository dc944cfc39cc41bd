/**
 * Durations as users have them. A design draws one row from a random stream, the row's number, and `shared(key)`,
 * a standard normal value that the rows of one sample have in common.
 */
const exponential = (random, mean) => -mean * Math.log(random.uniform());
const coin = (random, chance) => Number(random.uniform() < chance);
const logistic = (index) => 1 / (1 + Math.exp(-index));
const observe = (duration, limit) => ({ time: Math.min(duration, limit), event: Number(duration < limit) });

export const xs = (count) => Array.from({ length: count }, (_, k) => `x${k + 1}`);

/** Normal covariates, recorded through `record`, and an index of them with a variance of about 1. */
function covariates(random, { count = 0, record = (z) => z, index }) {
  const z = xs(count).map(() => random.normal());
  return [
    Object.fromEntries(z.map((value, k) => [`x${k + 1}`, record(value)])),
    index ? index(z) : z.reduce((total, value) => total + value, 0) / Math.sqrt(count || 1),
  ];
}

/** With `uneven`, a third of the rows fall in one of 30 clusters. */
const clusterOf = (random, row, { clusters = 1, uneven }) =>
  uneven ? Math.floor(clusters * random.uniform() ** 3) : row % clusters;

/** A lognormal duration and censoring point, with correlation `rho` given the covariates. */
export const followed =
  (design = {}) =>
  (random, row, shared) => {
    const { rho = 0, mu = 1, noise = 0.5, strata = 1, dropout, clusters, spread = 0, late } = design;
    const [x, index] = covariates(random, design);
    const site = clusterOf(random, row, design);
    for (;;) {
      const error = clusters ? 0.45 * shared(`error ${site}`) + 0.89 * random.normal() : random.normal();
      const own = clusters ? 0.8 * shared(`point ${site}`) + 0.6 * random.normal() : random.normal();
      const entry = late ? random.uniform() : 0;
      const point =
        entry + Math.exp(mu + 0.5 * index + noise * (rho * error + Math.sqrt(1 - rho * rho) * own));
      const leaves = dropout ? entry + exponential(random, Math.exp(-0.5 * index) / dropout) : Infinity;
      const duration = Math.exp(index + error);
      if (duration <= entry) continue;
      const weight = Math.exp(spread * random.normal());
      return {
        ...x,
        site,
        stratum: random.below(strata),
        entry,
        weight,
        point,
        ...observe(duration, Math.min(point, leaves)),
      };
    }
  };

/** Dependent in the sample and independent in the population, to which the weights lead back. */
export const oversampled = (random) => {
  for (;;) {
    const row = followed()(random);
    const chance = row.event && row.point > 3 ? 0.3 : 1;
    if (coin(random, chance)) return { ...row, weight: 1 / chance };
  }
};

const DAY = 864e5;

/** Ways to record an event that came `days` after the day `start`. */
export const ROUNDINGS = {
  down: (days) => 30 * Math.floor(days / 30),
  up: (days) => 30 * Math.ceil(days / 30),
  nearest: (days) => 30 * Math.round(days / 30),
  calendar(days, start) {
    const from = new Date(start * DAY);
    const after = (months) =>
      Date.UTC(from.getUTCFullYear(), from.getUTCMonth() + months, from.getUTCDate()) / DAY - start;
    let months = 0;
    while (after(months + 1) <= days) months++;
    return after(months);
  },
  midMonth(days, start) {
    const date = new Date((start + days) * DAY);
    return Math.max(Date.UTC(date.getUTCFullYear(), date.getUTCMonth(), 15) / DAY - start, 0);
  },
};

/** Follow-up in days to a common closing date, and events recorded more coarsely. */
export const rounded = (record) => (random) => {
  const [duration, point] = [exponential(random, 300), 30 + random.below(700)];
  const event = Number(duration < point);
  return { point, event, time: event ? Math.min(record(duration, 18_000 - point), point) : point };
};

/** An offer that shifts a treatment, which is endogenous if `selection` is not zero. */
export const offered =
  (design = {}) =>
  (random, row, shared) => {
    const { selection = 0, strength = 2.4, cells = 1, levels = 2, followUp = 250, shorter } = design;
    const { clusters, targeted = 0, spread = 0, late, unit, dose } = design;
    const [x, index] = covariates(random, design);
    const site = clusterOf(random, row, design);
    for (;;) {
      const error = clusters ? 0.35 * shared(`error ${site}`) + 0.94 * random.normal() : random.normal();
      const offer = clusters
        ? site % 2
        : Math.floor(levels * logistic(targeted * index + 1.7 * random.normal()));
      const readiness = -2 + (strength * offer) / (levels - 1) + selection * error + index;
      const took = dose ? readiness + random.normal() : coin(random, logistic(readiness));
      const duration = Math.exp(4 - took + index + error);
      const entry = late ? 30 * random.uniform() * (1 + offer) : 0;
      if (duration <= entry) continue;
      const limit =
        shorter === undefined
          ? exponential(random, followUp)
          : (offer ? 1 : 1 - shorter) * (40 + 20 * random.uniform());
      const seen = observe(duration, entry + limit);
      if (unit && seen.event) seen.time = unit * Math.floor(duration / unit);
      return {
        ...x,
        site,
        cell: random.below(cells),
        entry,
        weight: Math.exp(spread * random.normal()),
        offer,
        took,
        ...seen,
      };
    }
  };

/** Compliers' durations are exponential, with a mean of 100 untreated and 60 treated. */
export const COMPLIER_TRUTH = {
  survival: Math.exp(-40 / 60) - Math.exp(-40 / 100),
  'restricted-mean': 60 * (1 - Math.exp(-1)) - 100 * (1 - Math.exp(-0.6)),
};

/** Offers are likelier in one region, and the treated are censored sooner. `direct` lets the offer act on those who never take it up. */
export const complying =
  (design = {}) =>
  (random, row, shared) => {
    const { share = 0.5, always = 0.15, clusters, spread = 0, direct = 1 } = design;
    const [site, region, kind] = [clusterOf(random, row, design), coin(random, 0.5), random.uniform()];
    const offer = clusters ? site % 2 : coin(random, 0.4 + 0.3 * region);
    const took = kind < share ? offer : Number(kind > 1 - always);
    const other = (took ? 50 : 140 * (offer ? direct : 1)) * (region ? 0.6 : 1);
    const mean = kind < share ? (took ? 60 : 100) : other * (clusters ? Math.exp(0.6 * shared(site)) : 1);
    const seen = observe(exponential(random, mean), exponential(random, took ? 90 : 300));
    return { site, region, offer, took, weight: Math.exp(spread * random.normal()), ...seen };
  };
