import { defineMethod } from '../../model/method';

export const quantileRegression = defineMethod({
  id: 'quantile-regression',
  title: 'Censored quantile regression',
  command: { id: 'quantileRegression', title: 'Censored Quantile Regression' },
  summary: 'Quantile regression for a censored duration or for an outcome with a limit.',
  citation: '',
  options: {},
  run() {
    throw new Error('This method is not built yet.');
  },
});
