import { dataFile, normals } from '../data';

const regressors = ['x1', 'x2', 'x3', 'x4', 'x5', 'x6', 'x7', 'x8'];

/** About half have the event, a third drop out, and the rest reach the end of the study. */
function trial(random) {
  const x = normals(random, regressors);
  const [duration, leaves] = [Math.exp(0.3 * x.x2 - 0.5 * x.x1), 1.6 * Math.exp(0.3 * x.x1)].map(
    (mean) => 1e-5 - mean * Math.log(random.uniform()),
  );
  const y = Math.min(duration, leaves, 0.5 + 1.5 * random.uniform());
  return { y, weeks: Math.ceil(26 * y), d: Number(y === duration), left: Number(y === leaves), ...x };
}

const job = (name, rows, time) => ({
  name,
  rows,
  part: 'fit',
  data: () => dataFile('dropouts', rows, trial),
  analyses: [{ method: 'hazard-sensitivity', time, event: 'd', dropout: 'left', regressors }],
  peer: 'one coxph',
  r: `library(survival); timed(coxph(Surv(${time}, d) ~ ${regressors.join(' + ')}, d))`,
});

export const CASES = [
  ...[1e4, 1e5, 1e6].map((rows) => job('hazard-sensitivity, 11 values of τ', rows, 'y')),
  job('hazard-sensitivity, in whole weeks', 1e5, 'weeks'),
];
