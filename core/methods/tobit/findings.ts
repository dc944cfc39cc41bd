import { INTERCEPT } from '../../data/terms';
import { carried, oneLimit, quantileStep } from '../../model/limited/next-steps';
import type { Report } from '../../model/method';
import { formatInterval, formatNumber, formatSize, statedP } from '../../report/format';
import { named } from '../../report/names';
import type { EstimateRow, NextStep } from '../../report/result';
import { listed } from '../../words';
import type { Assumption } from './assumptions';
import { EFFECTS } from './effects';
import type { TobitFit } from './fit';
import { type Options, REPLICATIONS } from './options';

function movesOf(rows: EstimateRow[], level: number): string {
  const [raising, lowering] = [
    rows.filter((row) => Number(row.lower) > 0),
    rows.filter((row) => Number(row.upper) < 0),
  ].map((some) =>
    listed(
      some.map(({ term }) => named(term)),
      4,
    ),
  );
  const moves = [raising && `rises with ${raising}`, lowering && `falls with ${lowering}`].filter(Boolean);
  return `${moves.join(', and ') || 'shows no clear change with any regressor'} at the ${formatSize(level)} level`;
}

function describeFit(
  { regression, normal, coefficients, effects }: TobitFit,
  { outcome, level }: Options,
): string {
  const onMean = effects.filter(({ estimator }) => estimator === EFFECTS[0]);
  if (onMean.length > 0) return `On average, recorded ${named(outcome)} ${movesOf(onMean, level)}.`;
  const own = coefficients.filter(({ estimator }) => estimator !== 'ols').slice(0, -1);
  const slopes = own.filter(({ term }) => term !== INTERCEPT);
  const found =
    slopes.length === 0
      ? `has mean ${formatNumber(own[0].estimate)} and standard deviation ${formatNumber(normal.sigma)}`
      : movesOf(slopes, level);
  return `Before ${regression.sample.truncated ? 'truncation' : 'censoring'}, ${named(outcome)} ${found}.`;
}

function describeAssumptions(assumptions: Assumption[]): string {
  const group = (wanted: Assumption['conclusion'], said: string): string[] => {
    const names = assumptions
      .filter(({ conclusion }) => conclusion === wanted)
      .map(
        ({ test }) =>
          `${test.label.toLowerCase()}${wanted === 'inconclusive' ? '' : ` (${statedP(test.pValue)})`}`,
      );
    return names.length === 0 ? [] : [`${listed(names)} ${names.length > 1 ? 'are' : 'is'} ${said}`];
  };
  const rejected = group('rejected', 'rejected, so these estimates may be biased');
  const clauses = [
    ...rejected,
    ...group('not-rejected', 'not rejected'),
    ...group('inconclusive', 'undecided'),
  ].join('; ');
  if (rejected.length > 0) return `But ${clauses}.`;
  return `This assumes normal errors of constant variance${clauses ? `: ${clauses}` : ', which could not be tested'}.`;
}

/** The effect that is furthest from zero in standard errors, in words. */
function describeClearest({ effects }: TobitFit, { outcome }: Options): string[] {
  const strength = ({ estimate, stdError }: EstimateRow): number =>
    Math.abs(Number(estimate) / Number(stdError));
  const [lead] = effects
    .filter(({ estimator }) => estimator === EFFECTS[0])
    .sort((a, b) => strength(b) - strength(a));
  if (!lead) return [];
  const chance = effects.find(({ estimator, term }) => estimator === EFFECTS[1] && term === lead.term);
  const also = chance
    ? `, and the chance of being uncensored by ${formatNumber(100 * Number(chance.estimate), 3)} percentage points`
    : '';
  return [
    `The clearest marginal effect is that of ${named(lead.term)} (${String(lead.change)}): it changes the mean of recorded ${named(outcome)} by ${formatNumber(lead.estimate)} (${formatInterval(lead.lower, lead.upper)})${also}.`,
  ];
}

function nextSteps({ regression }: TobitFit, rejected: string[], options: Options): NextStep[] {
  const { scheme } = options;
  const replications = [0, REPLICATIONS].includes(options.replications) ? undefined : options.replications;
  const constant = oneLimit(regression, options);
  const symmetric = constant && {
    label: 'Assume only symmetric errors: Powell’s least squares',
    analysis: {
      method: 'symmetry',
      outcome: constant.outcome,
      scheme,
      [constant.side]: constant.limit,
      ...carried(options, { replications }),
    },
  };
  // With most rows censored, Powell's least squares often has no solution.
  const heavy = !constant || constant.censored > 0.5;
  const target =
    scheme === 'censored' && (rejected.length > 0 || heavy) ? oneLimit(regression, options, true) : undefined;
  const quantile = target && quantileStep(target, options, replications);
  return (heavy || rejected.includes('normality') ? [quantile, symmetric] : [symmetric, quantile]).filter(
    (step) => step !== undefined,
  );
}

export function findings(
  fit: TobitFit,
  options: Options,
): Pick<Report, 'conclusion' | 'verdict' | 'findings' | 'nextSteps'> {
  const { regression, normal, assumptions } = fit;
  const rejected = assumptions
    .filter(({ conclusion }) => conclusion === 'rejected')
    .map(({ test }) => test.name);
  const steps = nextSteps(fit, rejected, options);
  const remedy =
    steps.length > 0
      ? ` Powell's ${steps.length > 1 ? 'estimators need' : 'estimator needs'} neither assumption.`
      : '';
  return {
    conclusion: 'estimated',
    verdict: `${describeFit(fit, options)} ${describeAssumptions(assumptions)}${rejected.length > 0 ? remedy : ''}`,
    findings: [
      regression.finding,
      ...describeClearest(fit, options),
      ...(rejected.length > 0
        ? [
            `Robust errors do not mend a bias from a false assumption. Either test can also reject for the other's fault or for a wrong functional form, so further terms or a transformed outcome, with its limit on the same scale, may help.${steps.length > 0 ? '' : " Powell's estimators cannot take these limits."}`,
          ]
        : []),
      `The ${regression.weight ? 'weighted ' : ''}log-likelihood is ${normal.logLikelihood.toFixed(2)}.`,
    ],
    nextSteps: steps,
  };
}
