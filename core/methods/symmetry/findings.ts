import { conclude, rejects, tooFewReplications } from '../../model/inference';
import type { Regression } from '../../model/limited-outcome';
import type { Report } from '../../model/method';
import { powerStep } from '../../model/power';
import type { Notes } from '../../notes';
import { formatPercent, formatSize, statedP } from '../../report/format';
import type { NextStep, TestRow } from '../../report/result';
import { counted } from '../../words';
import type { SymmetryFit } from './fit';
import type { Options } from './options';

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  level: number,
  truncated: boolean,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  return conclusion === 'rejected'
    ? `Symmetric errors are rejected ${at}: neither Powell's estimates nor those of ${truncated ? 'truncated-normal regression' : 'tobit'} can be relied on for this model.`
    : `Symmetric errors are not rejected ${at}: the data give no reason to doubt Powell's estimates, which need neither normality nor a constant variance.`;
}

function nextSteps(
  conclusion: Report['conclusion'],
  { sample, rows }: Regression,
  { outcome, regressors, intercept, scheme, lower, upper }: Options,
): NextStep[] {
  const refreshment = {
    method: 'refreshment',
    outcome,
    regressors,
    intercept,
    scheme,
    limits: { [outcome]: { lower, upper } },
  };
  return [
    ...(conclusion === 'rejected'
      ? [{ label: 'Use a complete sample, if you have one', analysis: refreshment }]
      : []),
    powerStep({
      design: sample.truncated ? 'chen-tripathi-truncated' : 'chen-tripathi',
      rows: sample.y.length,
      // A truncated file cannot show how much is gone, so the paper's share stands in.
      censoring: sample.truncated ? 0.25 : 1 - rows.inside / sample.y.length,
      parameters: { lognormal: 1 },
      departure: ['sigma', [0.05, 0.15, 0.3, 0.5, 0.75, 1], 2],
      analysis: {},
    }),
  ];
}

export function findings(
  { regression, test, newey, residuals }: SymmetryFit,
  options: Options,
  notes: Notes,
): Pick<Report, 'conclusion' | 'verdict' | 'decidedBy' | 'findings' | 'nextSteps'> {
  const { level } = options;
  const { sample } = regression;
  const conclusion = conclude(test, level, notes);
  const findings = [
    regression.finding,
    `Powell's estimator and the test rest on ${counted(residuals.length, 'informative row')} (${formatPercent(residuals.length / sample.y.length)}).`,
  ];
  if (newey && rejects(newey, level) !== rejects(test, level))
    findings.push(
      `Newey's test, which looks only at third moments, points the other way (${statedP(newey.pValue)}); the verdict follows Chen and Tripathi's.`,
    );
  if (conclusion === 'rejected')
    findings.push(
      'A wrong functional form also shows as asymmetry: a transformed outcome or further terms may mend it.',
    );

  return {
    conclusion,
    verdict: verdictOf(conclusion, test, level, sample.truncated),
    decidedBy: test.name,
    findings,
    nextSteps: nextSteps(conclusion, regression, options),
  };
}
