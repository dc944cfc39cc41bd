import { DESIGNS } from '../../../core/model/simulation-designs';
import { publish } from '../page';
import { against, PAGE, rateOf, study } from '../study';

const { columns, parameters, analysis, truth } = DESIGNS['devereux-tripathi'];

/** Master rows beyond the limit are absent, and each row is a refreshment row by chance. */
const truncated = {
  columns: { ...columns, fresh: 'bernoulli(0.15)', y: 'latent' },
  keep: 'fresh || y < limit',
};
/** 15% of rows are drawn as refreshment rows, and P(latent < 2) = Φ(1/√3.99) = 0.69168 of the others survive. */
const SHARE = 0.15 / (0.15 + 0.85 * 0.69168);

const SCHEMES = {
  censored: [{ columns }, {}],
  'truncated, labelled': [truncated, { scheme: 'truncated' }],
  'truncated, share given': [
    truncated,
    { scheme: 'truncated', refreshment: undefined, refreshmentShare: SHARE },
  ],
};
const TESTS = { J: 'hansen-j', ELR: 'el-ratio', Wald: 'wald', DM: 'distance-metric', LR: 'likelihood-ratio' };

async function devereuxTripathi() {
  const rows = [];
  for (const [scheme, [design, options]] of Object.entries(SCHEMES)) {
    const result = await study({
      design,
      parameters,
      truth,
      samples: 2000,
      analysis: { ...analysis, ...options, cdfAt: [0] },
    });
    const coverage = (estimator) =>
      result.accuracy
        .filter((row) => row.estimator === estimator)
        .map((row) =>
          against({ rate: row.coverage, rateError: row.coverageError, samples: row.samples }, 0.95),
        )
        .join(' / ');
    rows.push([
      scheme,
      coverage('gmm'),
      coverage('el'),
      ...Object.values(TESTS).map((test) => against(rateOf(result, test), 0.05)),
    ]);
  }
  publish(PAGE, 'refreshment', ['Scheme', 'GMM covers', 'EL covers', ...Object.keys(TESTS)], rows);
}

export const PARTS = { refreshment: devereuxTripathi };
