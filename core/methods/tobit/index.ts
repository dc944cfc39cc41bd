import * as z from 'zod';
import { InputError } from '../../errors';
import { ordinaryLeastSquares } from '../../estimators/least-squares';
import { fitLimitedNormal } from '../../estimators/limited/limited-normal';
import { fitRows } from '../../model/coefficients';
import { readRegression } from '../../model/limited-outcome';
import { type Context, defineMethod, type OptionsOf, type Report } from '../../model/method';
import { ESTIMATOR_LABELS, normalFailure, normalRows } from '../../model/normal-fit';
import { intercept, outcome, regressors } from '../../model/options';
import { limit, limitChoices, limitColumnChoices, scheme, type Side } from '../../model/outcome-limits';
import { type Answers, asked, type PromptFor } from '../../model/prompts';
import { clusterOption, readClusters } from '../../model/sampling';
import { coefficientsChart } from '../../report/charts';
import { formatNumber, formatSize } from '../../report/format';
import { coefficientsTable } from '../../report/tables';
import { listed } from '../../words';

const askLimit: PromptFor = (key) => (columns, answers) => {
  const side = key as Side;
  const column = columns.find(({ name }) => name === answers.outcome);
  const answer = (_: Side, value: unknown): Answers => ({ [side]: value });
  const choices = [
    ...limitChoices(column, [side], answer),
    ...limitColumnChoices(columns, answers.outcome, side, answer),
  ];
  const piled = column?.numbers?.pileUps.some((pile) => pile.side === side);
  if (side === 'lower' || answers.lower !== undefined)
    choices.splice(piled ? 1 : 0, 0, { label: `No ${side} limit`, answer: {} });
  return { title: `Does the outcome have ${side === 'lower' ? 'a lower' : 'an upper'} limit?`, choices };
};

const options = {
  outcome,
  scheme,
  lower: asked(limit.optional().describe('The lower limit. One or both limits must be given.'), askLimit),
  upper: asked(limit.optional().describe('The upper limit.'), askLimit),
  regressors,
  intercept,
  vcov: z
    .enum(['observed', 'robust'])
    .default('observed')
    .describe('Standard errors from the observed information, or from the sandwich formula.'),
  cluster: clusterOption('Standard errors allow for any dependence among rows with the same value.'),
};

function run(context: Context, given: OptionsOf<typeof options>): Report {
  const { level, lower, upper } = given;
  if (lower === undefined && upper === undefined) {
    throw new InputError('The outcome has no limit.', 'Give "lower", "upper" or both, as in "lower": 0.');
  }
  const regression = readRegression(context, given, given.cluster);
  const { frame, design, sample, rows, finding } = regression;
  const clusters = readClusters(frame, given.cluster);
  const errors = clusters ?? (given.vcov === 'robust' ? 'robust' : 'classical');
  const fit = fitLimitedNormal(design.x, sample, errors);
  if (!fit) throw normalFailure(regression);

  const normal = normalRows(sample.truncated, design, fit, level);
  const estimates = [
    ...fitRows('ols', design, ordinaryLeastSquares(design.x, sample.y, errors), level),
    ...normal,
  ];
  const slopes = normal.filter((_, k) => k < design.terms.length && design.terms[k].kind !== 'intercept');
  const raising = slopes.filter((row) => (row.lower as number) > 0).map(({ term }) => term as string);
  const lowering = slopes.filter((row) => (row.upper as number) < 0).map(({ term }) => term as string);
  const moves = [
    raising.length > 0 && `rises with ${listed(raising, 4)}`,
    lowering.length > 0 && `falls with ${listed(lowering, 4)}`,
  ].filter(Boolean);
  const found =
    slopes.length === 0
      ? `has mean ${formatNumber(normal[0].estimate)} and standard deviation ${formatNumber(fit.sigma)}`
      : `${moves.join(', and ') || 'varies with no regressor'} at the ${formatSize(level)} level`;
  const oneConstantLimit =
    (lower === undefined) !== (upper === undefined) && typeof (lower ?? upper) === 'number';
  const { outcome, regressors, intercept, scheme } = given;
  const kind = clusters
    ? `clustered by ${given.cluster}`
    : given.vcov === 'robust'
      ? 'robust'
      : 'from the observed information';
  return {
    conclusion: 'estimated',
    verdict: `Before ${sample.truncated ? 'truncation' : 'censoring'}, ${outcome} ${found}, provided that the errors are normal with a constant variance.`,
    findings: [finding, `The log-likelihood is ${fit.logLikelihood.toFixed(2)}.`],
    rows: { ...rows, ...(clusters && { clusters: clusters.count }) },
    estimates,
    extras: { logLikelihood: fit.logLikelihood },
    nextSteps: oneConstantLimit
      ? [
          {
            label: 'Drop normality: Powell’s estimator',
            analysis: { method: 'symmetry', outcome, scheme, lower, upper, regressors, intercept },
          },
        ]
      : [],
    display: () => ({
      tables: [
        coefficientsTable(
          estimates,
          ESTIMATOR_LABELS,
          `They are ${kind}. Least squares ignores the limit, and is there for comparison.`,
        ),
      ],
      charts: [coefficientsChart(estimates, ESTIMATOR_LABELS)],
    }),
  };
}

export const tobit = defineMethod({
  id: 'tobit',
  title: 'Tobit and truncated regression',
  command: { id: 'tobit', title: 'Tobit Regression' },
  summary: 'Normal maximum likelihood for a censored or truncated outcome, beside least squares.',
  citation:
    'Tobin, J. (1958). Estimation of relationships for limited dependent variables. Econometrica 26, 24–36.',
  options,
  run,
});
