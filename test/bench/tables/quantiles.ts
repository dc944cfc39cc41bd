import { publicData } from '../../validation/sources';
import { dataFile } from '../data';
import { cohort, regressors } from './cox';

const eight = ['hormon', 'nodes', 'pgr', 'age', 'size', 'meno', 'grade', 'er'];
const gbsg = {
  method: 'quantile-regression',
  time: 'log(rfstime)',
  event: 'status',
  regressors: eight,
  quantiles: [0.25],
};
const load = 'suppressMessages({ library(quantreg); library(survival) })';
const wages = ['education', 'experience', 'experience^2'];

export const CASES = [
  {
    name: 'Peng and Huang, gbsg',
    rows: 686,
    part: 'fit',
    data: () => publicData('gbsg.csv'),
    analyses: [gbsg],
    peer: 'crq and its summary',
    r: `${load}; timed(summary(crq(Surv(log(rfstime), status) ~ ${eight.join(' + ')}, data = d, method = "PengHuang"), taus = c(0.1, 0.25), R = 199))`,
  },
  {
    name: 'the same, τ from 0 to 0.5',
    rows: 686,
    data: () => publicData('gbsg.csv'),
    analyses: [{ ...gbsg, tau: [[0, 0.5]] }],
  },
  ...[1000, 10_000].map((rows) => ({
    name: 'Peng and Huang, simulated',
    rows,
    part: 'fit',
    data: () => dataFile('cohort', rows, cohort),
    analyses: [{ ...gbsg, time: 'log(y)', event: 'd', regressors }],
    peer: 'crq, one fit',
    r: `${load}; timed(crq(Surv(log(y), d) ~ ${regressors.join(' + ')}, data = d, method = "PengHuang"))`,
  })),
  ...[1000, 10_000].map((rows) => ({
    name: "Powell's median, CPS wages",
    rows,
    part: 'fit',
    data: () => publicData('cps1988.csv'),
    analyses: [
      {
        method: 'quantile-regression',
        where: `rownumber() <= ${rows}`,
        outcome: 'log(min(wage, 1000))',
        upper: 'log(1000)',
        regressors: wages,
      },
    ],
    peer: 'crq, one fit',
    r: `${load}; d <- d[1:${rows}, ]; d$top <- log(1000); d$y <- pmin(log(d$wage), d$top)
      timed(crq(Curv(y, top, ctype = "right") ~ education + experience + I(experience^2), tau = 0.5, data = d, method = "Powell"))`,
  })),
];
