import { rejects, tooFewReplications } from '../../model/inference';
import type { Report } from '../../model/method';
import { powerStep } from '../../model/power';
import { formatNumber, formatSize, statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import { listed } from '../../words';
import type { Fit } from './fit';
import type { Options } from './options';

function verdictOf(
  conclusion: Report['conclusion'],
  test: TestRow,
  { level, treatment, covariates }: Options,
): string {
  if (conclusion === 'inconclusive') return tooFewReplications(test, level);
  const at = `at the ${formatSize(level)} level (${statedP(test.pValue)})`;
  const comparison = `the comparison of survival curves${covariates.length > 0 ? ` within ${listed(covariates)}` : ''}`;
  return conclusion === 'rejected'
    ? `Exogeneity of ${treatment} is rejected ${at}: ${comparison} cannot be read causally, and an instrumental-variable method is needed.`
    : `Exogeneity of ${treatment} is not rejected ${at}: as far as this test can tell, ${comparison} can be read causally.`;
}

export function findings(
  { sample, strength, judged, logRanks, cells }: Fit,
  options: Options,
): Omit<Report, 'display'> {
  const { level } = options;
  const { slots } = sample;
  const { tests, draws, conclusion, dissent } = judged;
  const { rows, finding } = sample;
  const findings = [
    finding,
    `Kendall's τ-b between instrument and treatment is ${formatNumber(strength.kendallTau, 3)}.`,
    ...dissent,
  ];
  if (logRanks[0]?.name === 'log-rank') {
    findings.push(
      `Over all rows, survival ${rejects(logRanks[0], level) ? 'differs' : 'does not differ clearly'} by treatment (log-rank ${statedP(logRanks[0].pValue)}).`,
    );
  }
  return {
    conclusion,
    verdict: verdictOf(conclusion, tests[0], options),
    findings,
    rows,
    tests: [...tests, ...logRanks],
    draws,
    extras: { cells, instrumentStrength: strength },
    nextSteps: [
      ...(conclusion === 'rejected'
        ? [
            {
              label: 'Compare by instrument instead',
              analysis: {
                method: 'kaplan-meier',
                time: options.time,
                event: options.event,
                by: options.instrument,
              },
            },
          ]
        : []),
      powerStep({
        design: 'crommen',
        rows: slots.length,
        censoring: rows.censored / slots.length,
        departure: ['alpha', [0, 0.5, 1, 1.5, 2, 3], 10],
        analysis: {
          bootstrap: options.bootstrap,
          ranks: options.ranks,
          weights: options.weights,
          trim: options.trim,
        },
      }),
    ],
  };
}
