import { normalCdf } from '../../../core/numeric/distributions';
import { publish } from '../page';
import { PAGE } from '../study';
import { coin, covers, exponential, find, reports, share, warned } from '../tally';

const SAMPLES = 2000;
const EFFECT = -0.4;
const normal = (random) => random.normal();

/** Proportional hazards, also over the clusters: those share an error through a normal copula. */
function cohort({
  treated = 0.5,
  covariate = normal,
  followUp = 2,
  sites,
  unequal,
  spread,
  late,
  unit,
  fades,
  effect = EFFECT,
}) {
  return (random, i, once) => {
    const site = !sites ? i : unequal ? Math.floor(sites * random.uniform() ** 3) : i % sites;
    const g = sites ? once(`arm ${site}`, () => coin(random, treated)) : coin(random, treated);
    const [x1, x2, x3] = [0, 1, 2].map(() => covariate(random));
    const error = sites
      ? 0.45 * once(site, () => random.normal()) + Math.sqrt(1 - 0.45 ** 2) * random.normal()
      : random.normal();
    const base = -Math.log(normalCdf(error)) / Math.exp(0.2 * x1);
    const ratio = Math.exp(effect * g * (fades ? 2 : 1));
    const latent = fades && base > 0.4 * ratio ? 0.4 + base - 0.4 * ratio : base / ratio;
    const entry = late ? exponential(random, 2) - 0.1 : 0;
    if (latent <= entry) return undefined;
    const time = Math.min(latent, Math.max(entry, 0) + followUp * exponential(random));
    const w = spread ? Math.exp(spread * random.normal()) : 1;
    return {
      g,
      x1,
      x2,
      x3,
      site,
      w,
      entry: Math.max(entry, 0),
      time: unit ? Math.ceil(time / unit) : time,
      event: Number(time === latent),
    };
  };
}

const lognormal = (random) => Math.exp(random.normal()) - 1.65;
const [WEIGHT, CLUSTER] = [{ weight: 'w' }, { cluster: 'site' }];

const DESIGNS = [
  ['500 rows', 500, {}],
  ['50 rows', 50, {}],
  ['15 events in 300 rows', 300, { followUp: 0.065 }],
  ['lognormal regressors', 300, { covariate: lognormal }],
  ['3% treated', 300, { treated: 0.03 }],
  ['about ten distinct times', 500, { unit: 0.3 }],
  ['late entry', 500, { late: true }, { entry: 'entry' }],
  ['100 strata of 5', 500, {}, { strata: ['site % 100'] }],
  ['weights', 500, { spread: 0.5 }, WEIGHT],
  ['weights, 100 rows', 100, { spread: 0.5 }, WEIGHT],
  ['weights, 50 rows', 50, { spread: 0.5 }, WEIGHT],
  ['very unequal weights', 500, { spread: 1.2 }, WEIGHT],
  ['weights, lognormal regressors', 300, { spread: 0.5, covariate: lognormal }, WEIGHT],
  ['weights, 3% treated', 300, { spread: 0.5, treated: 0.03 }, WEIGHT],
  ['weights, 10% treated', 300, { spread: 0.5, treated: 0.1 }, WEIGHT],
  ['weights, 15 events in 300 rows', 300, { spread: 0.5, followUp: 0.065 }, WEIGHT],
  ['60 clusters', 600, { sites: 60 }, CLUSTER],
  ['30 clusters', 600, { sites: 30 }, CLUSTER],
  ['12 clusters', 600, { sites: 12 }, CLUSTER],
  ['60 unequal clusters', 600, { sites: 60, unequal: true }, CLUSTER],
  ['60 clusters, 8% treated', 600, { sites: 60, treated: 0.08 }, CLUSTER],
  ['an effect that ends (power)', 500, { fades: true }],
  ['the same with weights', 500, { fades: true, spread: 0.5 }, WEIGHT],
];

async function cox() {
  const rows = [];
  for (const [name, size, design, options] of DESIGNS) {
    const analysis = {
      method: 'cox',
      time: 'time',
      event: 'event',
      regressors: ['g', 'x1', 'x2', 'x3'],
      ...options,
    };
    const all = await reports(name, { size, samples: SAMPLES, draw: cohort(design), analysis });
    const covered = covers({ term: 'g' }, EFFECT);
    const coverage = (some) =>
      design.fades
        ? ''
        : share(
            some.filter(({ estimates }) => estimates[0].estimate !== null),
            covered,
          );
    const quiet = all.filter((report) => !warned(report));
    rows.push([
      name,
      share(all, ({ conclusion }) => conclusion === 'rejected'),
      share(all, ({ conclusion }) => conclusion === 'inconclusive'),
      share(
        all,
        ({ tests }) => find(tests, { name: 'proportional-hazards-term', term: 'g' })?.pValue <= 0.05,
      ),
      coverage(all),
      share(all, warned),
      quiet.length < 200 ? '' : coverage(quiet),
    ]);
  }
  publish(
    PAGE,
    'cox',
    [
      'Design',
      'Rejected',
      'Inconclusive',
      "The treatment's own test",
      'Coverage',
      'Warned',
      'Coverage if not',
    ],
    rows,
  );
}

async function curves() {
  const rows = [];
  for (const [name, size, design, options] of DESIGNS.filter(
    ([, , { fades, unit, covariate }]) => !fades && !unit && !covariate,
  )) {
    // With no effect and no regressor, survival is exp(-t) in both arms.
    const draw = cohort({ ...design, covariate: () => 0, effect: 0 });
    const horizon = Math.min(0.5, design.followUp ?? 1);
    const analysis = {
      method: 'kaplan-meier',
      time: 'time',
      event: 'event',
      by: 'g',
      at: [horizon],
      horizon,
      ...options,
    };
    const all = await reports(name, { size, samples: SAMPLES, draw, analysis });
    const rejected = ({ tests }) => tests?.[0].pValue <= 0.05;
    const quiet = all.filter((report) => !warned(report));
    rows.push([
      name,
      share(all, rejected),
      share(all, covers({ estimator: 'survival', group: '0' }, Math.exp(-horizon))),
      share(all, covers({ estimator: 'restricted-mean-difference' }, 0)),
      share(all, warned),
      quiet.length < 200 ? '' : share(quiet, rejected),
    ]);
  }
  publish(
    PAGE,
    'kaplan-meier',
    [
      'Design',
      'Log-rank rejects',
      'Survival covered',
      'Difference in means covered',
      'Warned',
      'Rejects if not',
    ],
    rows,
  );
}

export const PARTS = { cox, 'kaplan-meier': curves };
