import { dataFile, normals } from '../data';

export const regressors = ['x1', 'x2', 'x3', 'x4', 'x5', 'x6', 'x7', 'x8'];

export function cohort(random) {
  const x = normals(random, regressors);
  const [duration, censoring] = [Math.exp(0.3 * x.x2 - 0.5 * x.x1), 2].map(
    (mean) => 1e-5 - mean * Math.log(random.uniform()),
  );
  const y = Math.min(duration, censoring);
  return {
    y,
    d: Number(duration <= censoring),
    start: 0.9 * y * random.uniform(),
    site: random.below(10_000),
    ...x,
  };
}

const job = (name, options, outcome, terms, peerUpTo) =>
  [1e5, 1e6].map((rows) => ({
    name,
    rows,
    part: 'fit',
    data: () => dataFile('cohort', rows, cohort),
    analyses: [{ method: 'cox', time: 'y', event: 'd', regressors, ...options }],
    ...(rows <= peerUpTo && {
      peer: 'coxph, cox.zph',
      r: `library(survival); timed(cox.zph(coxph(Surv(${outcome}) ~ ${[...regressors, ...terms].join(' + ')}, d, control = coxph.control(timefix = FALSE))))`,
    }),
  }));

export const CASES = [
  ...job('cox', {}, 'y, d', [], 1e6),
  ...job('cox, late entry', { entry: 'start' }, 'start, y, d', [], 1e5),
  ...job('cox, 10,000 strata', { strata: ['site'] }, 'y, d', ['strata(site)'], 1e5),
];
