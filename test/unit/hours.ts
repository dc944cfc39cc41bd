/** The example of a censored outcome, and the model that the values from R are for. */
import { example } from '../support';

export const hours = example('hours.csv');

const model = { outcome: 'hours', lower: 0, regressors: ['education', 'children'] };
export const tobit = { method: 'tobit', ...model, replications: 0 };
export const symmetry = { method: 'symmetry', ...model, replications: 99 };
