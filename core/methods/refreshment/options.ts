import * as z from 'zod';
import type { OptionsOf } from '../../model/method';
import {
  askOutcome,
  askRegressors,
  dataSource,
  expression,
  intercept,
  regressorList,
} from '../../model/options';
import {
  limit,
  limitChoices,
  limitColumnChoices,
  scheme,
  type Side,
  SIDES,
} from '../../model/outcome-limits';
import {
  type Answers,
  askCoding,
  askColumn,
  askColumns,
  asked,
  type Choice,
  type PromptFor,
  typedNumber,
} from '../../model/prompts';
import { ROLES } from '../../model/roles';
import { weight } from '../../model/sampling';

type Limits = Record<string, Partial<Record<Side, unknown>>>;

/** Asked several times over, so that several variables or both sides can be limited. */
const askLimit =
  (round: number): PromptFor =>
  () =>
  (columns, answers) => {
    const limits = (answers.limits ?? {}) as Limits;
    if (Object.values(limits).flatMap(Object.keys).length < round) return undefined;
    const variables = [
      ...new Set([answers.outcome, answers.regressors ?? [], answers.instruments ?? []].flat() as string[]),
    ];
    const choicesFor = (name: string, perRow: boolean): Choice[] => {
      const sides = SIDES.filter((side) => limits[name]?.[side] === undefined);
      const answer = (side: Side, value: unknown): Answers => ({
        limits: { ...limits, [name]: { ...limits[name], [side]: value } },
      });
      const column = columns.find((candidate) => candidate.name === name);
      const choices = perRow
        ? sides.flatMap((side) => limitColumnChoices(columns, name, side, answer))
        : limitChoices(column, sides, answer, true);
      return column?.type === 'text'
        ? []
        : choices.map((choice) => ({ ...choice, label: `${name}: ${choice.label}` }));
    };
    const choices = [
      ...variables.flatMap((name) => choicesFor(name, false)),
      ...choicesFor(variables[0], true),
    ];
    return round === 0
      ? {
          title: 'Where is the master sample cut off?',
          choices: [...choices, { label: 'No limit: plain GMM', answer: {} }],
        }
      : { title: 'Is there another limit?', choices: [{ label: 'No other limit', answer: {} }, ...choices] };
  };

const askRefreshment: PromptFor = (key) => (columns, answers) => {
  const title = 'Which rows are the complete refreshment sample?';
  const question = askColumn({
    title,
    role: ROLES.sampleFlag,
    example: 'year == 1960',
    when: () => answers.limits !== undefined,
  })(key)(columns, answers);
  if (!question || !('choices' in question)) return undefined;
  const unlabelled: Choice =
    answers.scheme === 'truncated'
      ? typedNumber(
          'Not labelled: type their share…',
          'The share of all rows that are refreshment rows',
          (share) => (share > 0 && share < 1 ? { refreshmentShare: share } : 'Give a share between 0 and 1.'),
        )
      : { label: 'Not labelled', description: 'a row exactly at a limit is censored', answer: {} };
  const [likeliest, ...others] = question.choices;
  return {
    title,
    choices: [
      likeliest,
      { label: 'They are in a second file…', file: (data) => ({ [key]: { data } }) },
      unlabelled,
      ...others,
    ],
  };
};

const instruments = regressorList
  .optional()
  .describe('The whole list, exogenous regressors included. By default the regressors.');

const equation = z.strictObject({
  name: z.string().min(1).optional().describe('Goes in front of its terms. By default the outcome.'),
  outcome: expression.describe('The outcome.'),
  regressors: regressorList.default([]),
  instruments,
  intercept,
});

export const options = {
  outcome: asked(
    expression
      .optional()
      .describe('The outcome of a linear model. With no regressors, its mean is estimated.'),
    askOutcome,
  ),
  regressors: asked(regressorList.default([]), askRegressors),
  instruments: asked(
    instruments,
    askColumns({
      title: 'Instruments? Tick none, or the whole list with the exogenous regressors.',
      role: ROLES.regressor,
      when: (answers) => answers.regressors !== undefined,
    }),
  ),
  intercept,
  equations: z.array(equation).max(50).default([]).describe('Several linear equations, estimated jointly.'),
  moments: z
    .array(expression)
    .max(500)
    .default([])
    .describe(
      'Expressions in columns and parameters whose mean is zero. Beside an equation they are stacked on it.',
    ),
  parameters: z
    .record(z.string(), z.number())
    .default({})
    .describe('The parameters of "moments", with their starting values.'),
  scheme,
  limits: asked(
    z
      .record(
        expression,
        z.strictObject({
          lower: limit.optional().describe('The lower limit.'),
          upper: limit.optional().describe('The upper limit.'),
        }),
      )
      .default({})
      .describe(
        "The master sample's limits, by column. With none, this is ordinary GMM and empirical likelihood.",
      ),
    ...[0, 1, 2, 3].map(askLimit),
  ),
  refreshment: asked(
    z
      .union([expression, z.strictObject({ data: dataSource.describe('A file with the same columns.') })])
      .optional()
      .describe('True on the refreshment rows, or a second file that holds them.'),
    askRefreshment,
    askCoding('a refreshment row'),
  ),
  refreshmentShare: z
    .number()
    .gt(0)
    .lt(1)
    .optional()
    .describe('For truncated data whose rows are not labelled: the share that are refreshment rows.'),
  cluster: expression
    .optional()
    .describe("GMM's weight matrix and errors allow for any dependence among rows with the same value."),
  weight,
  restrictions: z
    .array(z.string().min(1))
    .max(500)
    .default([])
    .describe('Equations in the parameters, tested jointly, such as "educ = 2 * exper".'),
  intervals: z
    .enum(['wald', 'likelihood-ratio', 'distance-metric'])
    .default('wald')
    .describe('Besides the Wald intervals, those from inverting this test.'),
  intervalTerms: z
    .array(z.string())
    .optional()
    .describe('The terms that get those intervals. By default all.'),
  cdf: expression
    .optional()
    .describe(
      'The variable whose target and realised cdfs are estimated. By default the first with a limit.',
    ),
  cdfAt: z
    .array(z.number())
    .min(1)
    .max(1000)
    .optional()
    .describe('Where to evaluate them. By default at some sixty quantiles.'),
};

export type Options = OptionsOf<typeof options>;
export type Equation = z.output<typeof equation>;
