/** The two tests on durations outside their papers' designs, their power on a user's rows, and effects on compliers. */
import { formatCount } from '../../../core/words';
import {
  COMPLIER_TRUTH,
  complying,
  followed,
  offered,
  oversampled,
  rounded,
  ROUNDINGS,
  xs,
} from '../duration-designs';
import { publish } from '../page';
import { against, PAGE, percent } from '../study';
import { trials } from '../trials';

const SAMPLES = { size: 400, power: 100 };
const duration = { time: 'time', event: 'event', replications: 99 };
const independence = { method: 'censoring-independence', censoringPoint: 'point', ...duration };
const exogeneity = { method: 'exogeneity', treatment: 'took', instrument: 'offer', ...duration };

const skewed = (z) => Math.exp(1.5 * z);
const squares = ([a, b]) => (a * a + b * b - 2) / 2;
const product = ([a, b]) => a * b;
const given = (count) => ({ covariates: xs(count) });
const [clustered, weighted, late] = [{ cluster: 'site' }, { weight: 'weight' }, { entry: 'entry' }];

/** Each has a name, its rows, its design, its options, and whether the null is false. */
const INDEPENDENCE = [
  ['5 strata', 600, followed({ strata: 5 }), { strata: ['stratum'] }],
  ['5 large strata', 2800, followed({ strata: 5 }), { strata: ['stratum'] }],
  ['2 strata', 460, followed({ strata: 2 }), { strata: ['stratum'] }],
  ['50 strata', 1000, followed({ strata: 50 }), { strata: ['stratum'] }],
  ['`bin(x, 3)`', 1500, followed({ count: 1 }), { strata: ['bin(x1, 3)'] }],
  ['6 covariates, dropouts', 800, followed({ count: 6, dropout: 0.15 }), given(6)],
  ['3 skewed covariates', 1000, followed({ count: 3, record: skewed }), given(3)],
  ['4 skewed covariates, 50 events', 1000, followed({ count: 4, record: skewed, mu: -2 }), given(4)],
  ['squares of covariates, 100 events', 1000, followed({ count: 4, index: squares, mu: -1.5 }), given(4)],
  ['a product of covariates', 1000, followed({ count: 3, index: product }), given(3)],
  ['covariates explain 96% of the point', 1000, followed({ count: 2, noise: 0.1 }), given(2)],
  ['a covariate determines the point', 500, followed({ count: 1, noise: 0 }), given(1)],
  ['15 events', 400, followed({ mu: -2 }), {}],
  ['10 covariates, 60 events', 120, followed({ count: 10, mu: 0 }), given(10)],
  ['3 covariates', 60, followed({ count: 3 }), given(3)],
  ['40 clusters', 800, followed({ clusters: 40 }), clustered],
  ['10 clusters', 600, followed({ clusters: 10 }), clustered],
  [
    '30 uneven clusters, 2 covariates',
    600,
    followed({ clusters: 30, uneven: true, count: 2 }),
    { ...clustered, ...given(2) },
  ],
  ['lognormal weights, 2 covariates', 600, followed({ count: 2, spread: 1 }), { ...weighted, ...given(2) }],
  ['weights that undo the sampling', 800, oversampled, weighted],
  ['late entry, 1 covariate', 600, followed({ late: true, count: 1 }), { ...late, ...given(1) }],
  ['events rounded down to 30 days', 2000, rounded(ROUNDINGS.down), {}],
  ['events rounded up to 30 days', 2000, rounded(ROUNDINGS.up), {}],
  ['whole calendar months', 2000, rounded(ROUNDINGS.calendar), {}],
  ['events dated to mid-month', 2000, rounded(ROUNDINGS.midMonth), {}],
  ['ρ = 0.2, 50 strata', 1000, followed({ strata: 50, rho: 0.2 }), { strata: ['stratum'] }, true],
  ['ρ = 0.2, 6 covariates, dropouts', 800, followed({ count: 6, dropout: 0.15, rho: 0.2 }), given(6), true],
  ['ρ = 0.4, 10 clusters', 600, followed({ clusters: 10, rho: 0.4 }), clustered, true],
];

const EXOGENEITY = [
  ['5 cells', 2000, offered({ cells: 5 }), { covariates: ['cell'] }],
  ['100 cells', 1000, offered({ cells: 100 }), { covariates: ['factor(cell)'] }],
  ['controls followed 25% less', 1000, offered({ shorter: 0.25 }), {}],
  ['controls followed 2% less', 1000, offered({ shorter: 0.02 }), {}],
  ['25% less, events rounded to 10 days', 1000, offered({ shorter: 0.25, unit: 10 }), {}],
  ['6 covariates', 800, offered({ count: 6 }), given(6)],
  ['offers follow 3 skewed covariates', 1000, offered({ count: 3, record: skewed, targeted: 1 }), given(3)],
  [
    '3 levels follow a product',
    1000,
    offered({ count: 3, index: product, targeted: 1, levels: 3 }),
    given(3),
  ],
  ['offers follow `bin(x, 3)`', 1000, offered({ count: 1, targeted: 1 }), { covariates: ['bin(x1, 3)'] }],
  ['a binned dose', 1000, offered({ dose: true }), { treatment: 'bin(took, 3)' }],
  ['an instrument of 10 levels', 600, offered({ levels: 10 }), {}],
  ['25 events', 400, offered({ followUp: 5 }), {}],
  ['50 clusters', 1000, offered({ clusters: 50 }), clustered],
  ['8 clusters', 600, offered({ clusters: 8 }), clustered],
  ['lognormal weights, 2 covariates', 600, offered({ count: 2, spread: 1 }), { ...weighted, ...given(2) }],
  ['later entry of the offered', 800, offered({ late: true }), late],
  [
    'selection, 100 cells',
    1000,
    offered({ cells: 100, selection: 0.7 }),
    { covariates: ['factor(cell)'] },
    true,
  ],
  ['selection, 6 covariates', 1000, offered({ count: 6, selection: 0.7 }), given(6), true],
  ['selection, a useless instrument', 1000, offered({ strength: 0, selection: 0.7 }), {}, true],
];

const shareOf = (all, outcome) => all.filter(outcome).length / all.length;
const starred = (all, outcome, target) =>
  against({ rate: shareOf(all, outcome), rateError: 0, samples: all.length }, target);
const rejected = ({ conclusion }) => conclusion === 'rejected';

async function verdicts(name, analysis, designs) {
  const rows = [];
  for (const [label, size, draw, options, untrue] of designs) {
    const count = untrue ? SAMPLES.power : SAMPLES.size;
    const all = await trials(`${name} ${label}`, count, size, draw, { ...analysis, ...options });
    const paper = all.flatMap(({ tests }) => tests.filter((test) => test.name === 'cramer-von-mises'));
    rows.push([
      label,
      formatCount(size),
      untrue ? 'false' : 'true',
      untrue ? percent(shareOf(all, rejected)) : starred(all, rejected, 0.05),
      paper.length > 0 ? percent(shareOf(paper, ({ pValue }) => pValue <= 0.05)) : '',
      percent(shareOf(all, ({ decidedBy }) => decidedBy === 'cramer-von-mises')),
      percent(1 - all.filter(({ conclusion }) => conclusion !== 'inconclusive').length / count),
      percent(shareOf(all, ({ warned }) => warned)),
    ]);
  }
  const header = [
    'Design',
    'Rows',
    'Null',
    'Rejected',
    "Paper's test",
    'Paper decides',
    'No verdict',
    'Warns',
  ];
  publish(PAGE, name, header, rows);
}

const COMPLIERS = [
  ['half comply', 1500, {}, {}],
  ['half comply, few rows', 200, {}, {}],
  ['5% comply', 1000, { share: 0.05 }, {}],
  ['controls cannot take it', 800, { always: 0 }, {}],
  ['lognormal weights', 800, { spread: 1 }, weighted],
  ['40 clusters', 1000, { clusters: 40 }, clustered],
  ['10 clusters', 1000, { clusters: 10 }, clustered],
  ['the offer acts directly', 3000, { share: 0.15, direct: 0.4 }, {}],
];

async function compliers() {
  const analysis = {
    ...exogeneity,
    method: 'complier-effects',
    covariates: ['region'],
    at: [40],
    horizon: 60,
    replications: 199,
  };
  const rows = [];
  for (const [label, size, design, options] of COMPLIERS) {
    const count = design.direct ? SAMPLES.power : SAMPLES.size;
    const all = await trials(`compliers ${label}`, count, size, complying(design), {
      ...analysis,
      ...options,
    });
    const rowOf = ({ estimates }, term) =>
      estimates.find((row) => row.estimator === 'complier' && row.term === term);
    const coverages = Object.entries(COMPLIER_TRUTH).map(([term, truth]) => {
      const covers = (report) => {
        const { lower, upper, excluded: [from, to] = [] } = rowOf(report, term);
        return (lower ?? -Infinity) <= truth && truth <= (upper ?? Infinity) && !(from < truth && truth < to);
      };
      return design.direct ? '' : starred(all, covers, 0.95);
    });
    rows.push([
      label,
      formatCount(size),
      ...coverages,
      percent(shareOf(all, (report) => rowOf(report, 'survival').lower === null)),
      percent(shareOf(all, ({ tests }) => tests[0].pValue <= 0.05)),
      percent(1 - all.length / count),
    ]);
  }
  publish(
    PAGE,
    'compliers',
    ['Design', 'Rows', 'Covers survival', 'Covers the mean', 'Unbounded', 'Finds a rise', 'Refused'],
    rows,
  );
}

/** The power that one sample's rows foretell at the true size of departure, against the power in fresh samples. */
async function ownPower() {
  const normalScore = (design) => (random, row, shared) => {
    // Selection as the power study draws it: a probit choice, whose error has a correlation with the duration's.
    const base = offered(design)(random, row, shared);
    const readiness = random.normal();
    const took = Number(-1.2 + design.shift * base.offer + readiness > 0);
    const [time, limit] = [
      Math.exp(4 - took + 0.35 * readiness + 0.9367 * random.normal()),
      -250 * Math.log(random.uniform()),
    ];
    return { ...base, took, time: Math.min(time, limit), event: Number(time < limit) };
  };
  const proportional = (design) => (random, row, shared) => {
    const rank = random.uniform();
    const [duration, point] = [-Math.log(random.uniform()) / 0.8 ** (2 * rank - 1), 0.3 + 3 * rank];
    return {
      ...followed(design)(random, row, shared),
      point,
      time: Math.min(duration, point),
      event: Number(duration < point),
    };
  };
  const designs = [
    ['independence', proportional({}), independence, 0.8],
    ['independence, 50 strata', proportional({ strata: 50 }), { ...independence, strata: ['stratum'] }, 0.8],
    ['exogeneity', normalScore({ shift: 1.5 }), exogeneity, 0.35],
    ['exogeneity, a weaker instrument', normalScore({ shift: 0.5 }), exogeneity, 0.35],
    [
      'exogeneity, 100 cells',
      normalScore({ shift: 1.5, cells: 100 }),
      { ...exogeneity, covariates: ['factor(cell)'] },
      0.35,
    ],
  ];
  const rows = [];
  for (const [label, draw, analysis, departure] of designs) {
    const foretold = (await trials(`power ${label}`, 3, 1000, draw, { ...analysis, powerSamples: 200 })).map(
      ({ extras }) => {
        const points = extras.rates.map(({ parameters, rate }) => [Object.values(parameters)[0], rate]);
        const k = points.findIndex(([size]) => (size - departure) * (points[0][0] - departure) <= 0);
        if (k < 0) return `over ${percent(points.at(-1)[1])}`;
        const [[a, low], [b, high]] = points.slice(k - 1);
        return percent(low + ((high - low) * (departure - a)) / (b - a));
      },
    );
    const fresh = await trials(`fresh ${label}`, 200, 1000, draw, analysis);
    rows.push([label, departure, foretold.join(', '), percent(shareOf(fresh, rejected))]);
  }
  publish(PAGE, 'own-power', ['Design', 'Departure', 'Foretold by three samples', 'In fresh samples'], rows);
}

export const PARTS = {
  'adjusted-independence': () => verdicts('adjusted-independence', independence, INDEPENDENCE),
  'adjusted-exogeneity': () => verdicts('adjusted-exogeneity', exogeneity, EXOGENEITY),
  compliers,
  'own-power': ownPower,
};
