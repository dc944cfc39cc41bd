/** The one command for the three analyses of dependent censoring. Its first answers pick the method. */
import * as z from 'zod';
import { event, time } from './duration-options';
import type { Method } from './method';
import { regressors } from './options';
import { type Answers, askChoice, type Prompt, promptsOf } from './prompts';

export const sensitivityCommand = { id: 'quantileSensitivity', title: 'Sensitivity to Dependent Censoring' };

const [HAZARD, LINEAR, KERNEL] = ['hazard-sensitivity', 'quantile-regression', 'quantile-sensitivity'];

/** Beyond this the kernel method is slow, and its sets are too wide to say anything. */
const MOST_FOR_KERNEL = 2;

const askReport = askChoice('Do you report hazard ratios or quantiles?', [
  { label: 'Hazard ratios', description: 'as from a Cox model', value: HAZARD },
  { label: 'Quantiles', description: 'such as the median duration', value: LINEAR },
])('method');

const askEstimator: Prompt = (columns, answers) => {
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

export function sensitivityPrompts(methods: readonly Method[]): Prompt[] {
  const model = z.object({ time, event, regressors });
  const known: Answers = model.shape;
  const own = methods
    .filter(({ id }) => [HAZARD, LINEAR, KERNEL].includes(id))
    .flatMap(({ id, options }) =>
      promptsOf(options, known).map(
        (prompt): Prompt =>
          (columns, answers) =>
            answers.method === id ? prompt(columns, answers) : undefined,
      ),
    );
  return [askReport, ...promptsOf(model), askEstimator, ...own];
}
