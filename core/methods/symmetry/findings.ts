import { conclude, rejects, tooFewReplications } from '../../model/inference';
import { carried, type OneLimit, oneLimit, quantileStep } from '../../model/limited/next-steps';
import type { Report } from '../../model/method';
import { replications } from '../../model/options';
import { powerStep } from './power';
import type { Notes } from '../../notes';
import { atLevel, formatPercent, formatSize, statedP } from '../../report/format';
import type { NextStep } from '../../report/result';
import { counted, listed } from '../../words';
import type { SymmetryFit } from './fit';
import type { Options } from './options';

/** The other tests that point the other way, in words. */
function dissenters({ marginal, joint, newey }: SymmetryFit, level: number): string[] {
  return [
    { test: newey, name: "Newey's test" },
    { test: joint?.test, name: 'the joint test' },
  ].flatMap(({ test, name }) =>
    test && rejects(test, level) !== rejects(marginal.test, level)
      ? [`${name} (${statedP(test.pValue)})`]
      : [],
  );
}

function decide(fit: SymmetryFit, level: number, notes: Notes): Pick<Report, 'conclusion' | 'verdict'> {
  const { test, place } = fit.marginal;
  const conclusion = conclude(test, level, notes);
  if (conclusion === 'inconclusive') return { conclusion, verdict: tooFewReplications(test, level) };
  // Turning every sign at once leaves the statistic much as it is.
  if (2 ** (1 - fit.units) > 1 - level) {
    const units = counted(fit.units, `informative ${fit.regression.clusters ? 'cluster' : 'row'}`);
    return {
      conclusion: 'inconclusive',
      verdict: `With ${units}, random signs cannot show asymmetry at the ${formatSize(level)} level, so there is no verdict.`,
    };
  }
  const at = atLevel(level, test.pValue);
  const others = dissenters(fit, level);
  if (conclusion === 'rejected') {
    const normal = fit.regression.sample.truncated ? 'truncated-normal regression' : 'tobit';
    const dissent = others.length > 0 ? `, and is missed by ${listed(others)}` : '';
    return {
      conclusion,
      verdict: `Symmetric errors are rejected ${at}: neither Powell's least squares nor ${normal} can be relied on for this model. The asymmetry is largest among ${place.among}${dissent}.`,
    };
  }
  const { design, sample } = fit.regression;
  const informative = fit.residuals.length;
  if (informative < 5 * design.terms.length || informative < Math.min(sample.y.length / 20, 200)) {
    return {
      conclusion: 'inconclusive',
      verdict: `Only ${counted(informative, 'row is', 'rows are')} informative, too few to show asymmetry (${statedP(test.pValue)}) or to carry Powell's estimates.`,
    };
  }
  const looked = `Symmetric errors are not rejected ${at} along the fitted index or any one regressor; the gap is widest along ${place.along}.`;
  return {
    conclusion,
    verdict:
      others.length > 0
        ? `${looked} But they are rejected by ${listed(others)}. The deciding test cannot see an asymmetry that cancels along each of those directions, so treat Powell's estimates with caution.`
        : `${looked} Powell's estimates need that symmetry, but neither normality nor a constant variance.`,
  };
}

function nextSteps(fit: SymmetryFit, conclusion: Report['conclusion'], options: Options): NextStep[] {
  const { regression, powell } = fit;
  const { sample } = regression;
  const { outcome, scheme, lower, upper, level } = options;
  const doubted = conclusion !== 'not-rejected' || powell.heavy || dissenters(fit, level).length > 0;
  const chosen = options.replications === replications.parse(undefined) ? undefined : options.replications;
  const refreshment = {
    label: 'Use a complete sample, if you have one',
    analysis: {
      method: 'refreshment',
      outcome,
      ...carried(options),
      scheme,
      limits: { [outcome]: { lower, upper } },
    },
  };
  return [
    ...(doubted && !sample.truncated
      ? [quantileStep(oneLimit(regression, options) as OneLimit, options, chosen, powell.heavy)]
      : []),
    ...(conclusion === 'rejected' ? [refreshment] : []),
    powerStep(regression),
  ];
}

export function findings(
  fit: SymmetryFit,
  options: Options,
  notes: Notes,
): Pick<Report, 'conclusion' | 'verdict' | 'decidedBy' | 'findings' | 'nextSteps'> {
  const { regression, residuals, marginal } = fit;
  const { conclusion, verdict } = decide(fit, options.level, notes);
  return {
    conclusion,
    verdict,
    decidedBy: marginal.test.name,
    findings: [
      regression.finding,
      `Powell's estimator and the test rest on ${counted(residuals.length, 'informative row')} (${formatPercent(residuals.length / regression.sample.y.length)}).`,
      ...(conclusion === 'rejected'
        ? [
            'A wrong functional form also shows as asymmetry: further terms, or a transformed outcome with its limit on the same scale, may mend it.',
          ]
        : []),
    ],
    nextSteps: nextSteps(fit, conclusion, options),
  };
}
