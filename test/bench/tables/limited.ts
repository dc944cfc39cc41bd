import { dataFile } from '../data';

const regressors = ['x1', 'x2', 'x3', 'x4', 'x5'];
const model = { outcome: 'y', lower: 0, regressors };

const job = (name, rows, analysis, more = {}) => ({
  name,
  rows,
  part: 'fit',
  data: () => dataFile('hours', rows),
  analyses: [{ ...model, ...analysis }],
  ...more,
});

export const CASES = [
  ...[1e5, 1e6].map((rows) =>
    job(
      'tobit with its tests and effects',
      rows,
      { method: 'tobit' },
      {
        peer: 'AER::tobit, the fit alone',
        r: `suppressMessages(library(AER)); timed(tobit(y ~ ${regressors.join(' + ')}, data = d))`,
      },
    ),
  ),
  ...[500, 5000].map((rows) => job('tobit with 499 replications of its tests', rows, { method: 'tobit' })),
  ...[5000, 50_000, 500_000].map((rows) =>
    job('symmetry, "joint": false, 99 replications', rows, {
      method: 'symmetry',
      joint: false,
      replications: 99,
    }),
  ),
];
