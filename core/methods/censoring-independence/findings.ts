import { impliedEvent } from '../../model/durations';
import { tooFewReplications } from '../../model/inference';
import type { Context, Report } from '../../model/method';
import { sensitivityStep } from '../../model/next-steps';
import { powerStep } from '../../model/power';
import { formatSize, statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import { listed } from '../../words';
import type { Fit } from './fit';
import type { Options } from './options';

/** What section 3.5 of the paper concludes from each direction. */
const BIAS = {
  positive:
    'longer durations go with later censoring points (positive dependence), so upper quantiles tend to be overstated and regression coefficients biased away from zero',
  negative:
    'longer durations go with earlier censoring points (negative dependence), so upper quantiles tend to be understated and regression coefficients biased toward zero',
};

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  direction: keyof typeof BIAS,
  { level, strata }: Options,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const subject = `Independent censoring${strata.length > 0 ? ` given ${listed(strata)}` : ''}`;
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  return conclusion === 'rejected'
    ? `${subject} is rejected ${at}: ${BIAS[direction]}.`
    : `${subject} is not rejected ${at}: the data give no sign that Kaplan-Meier or censored regression is biased by it, though that is no proof.`;
}

export function findings(
  context: Context,
  { sample, judged, estimates, signedGap, direction }: Fit,
  options: Options,
): Omit<Report, 'display'> {
  const { tests, draws, conclusion } = judged;
  const { rows, finding } = sample;
  const findings = [finding, ...judged.dissent];
  if (conclusion === 'rejected') {
    findings.push(
      `Read estimated effects as ${direction === 'positive' ? 'upper' : 'lower'} bounds on their size. The table of quantiles shows how far the two estimators part in practice.`,
    );
  }
  return {
    conclusion,
    verdict: verdictOf(conclusion, tests[0], direction, options),
    findings,
    rows,
    tests,
    estimates,
    draws,
    extras: { direction: { signedGap, dependence: direction } },
    nextSteps: [
      ...(conclusion === 'rejected'
        ? sensitivityStep(
            {
              ...options,
              event: options.event ?? impliedEvent(context.dataset, options.time, options.censoringPoint),
            },
            direction,
          )
        : []),
      powerStep({
        design: 'frandsen',
        rows: sample.time.length,
        censoring: rows.censored / sample.time.length,
        departure: ['rho', [0, 0.05, 0.1, 0.15, 0.2, 0.3], 0.9],
        analysis: { upperQuantile: options.upperQuantile },
      }),
    ],
  };
}
