/** The one command for the three analyses of dependent censoring. Its first answers pick the method. */
import { askChoice, type Prompt } from './prompts';

export const sensitivityCommand = { id: 'quantileSensitivity', title: 'Sensitivity to Dependent Censoring' };

const [HAZARD, LINEAR, KERNEL] = ['hazard-sensitivity', 'quantile-regression', 'quantile-sensitivity'];

/** Beyond this the kernel method is slow, and its sets are too wide to say anything. */
const MOST_FOR_KERNEL = 2;

export const askReport = askChoice('Do you report hazard ratios or quantiles?', [
  { label: 'Hazard ratios', description: 'as from a Cox model', value: HAZARD },
  { label: 'Quantiles', description: 'such as the median duration', value: LINEAR },
])('method');

export const askEstimator: Prompt = (columns, answers) => {
  const choices = [
    {
      label: 'Kernel bounds',
      description: 'Fan and Liu: assumes the least, for one or two regressors',
      value: KERNEL,
    },
    {
      label: 'Quantile regression',
      description: 'Peng and Huang: for any number of regressors',
      value: LINEAR,
    },
  ];
  if (((answers.regressors ?? []) as string[]).length > MOST_FOR_KERNEL) choices.reverse();
  return askChoice('Which method for quantiles?', choices, ({ method }) => method !== HAZARD)('method')(
    columns,
    answers,
  );
};
