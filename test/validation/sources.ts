/** Material that is not part of this repository. Whatever needs it is skipped where it is absent. */
import fs from 'node:fs';
import path from 'node:path';

const existing = (file) => (fs.existsSync(file) ? path.resolve(file) : undefined);

export const publicData = (name) => existing(path.join(process.env.CENSTAT_DATA ?? '../shared/data', name));
export const PLAIN_R = existing(process.env.CENSTAT_PLAIN_R ?? '../shared/reference');

/** Fan and Liu's Table 2. */
export const INFARCTION_TABLE = ['clayton', 'gumbel'].map((copula) => ({
  name: copula,
  method: 'quantile-sensitivity',
  time: 'ecdf(time)',
  event: 'cens',
  regressors: ['ecdf(age)'],
  by: 'sex',
  quantiles: [0.25, 0.5, 0.75],
  copula,
  tau: [
    [0, 0.2],
    [0, 0.5],
  ],
  region: [[0.1, 0.9]],
  replications: 499,
}));
