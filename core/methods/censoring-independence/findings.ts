import { ratioRange, statedDecision } from '../../model/duration-tests/adjusted-test';
import { impliedEvent } from '../../model/durations/sample';
import type { Context, Report } from '../../model/method';
import { sensitivityStep } from '../../model/durations/next-steps';
import { ownPowerStep } from '../../model/duration-tests/own-power';
import { formatNumber, formatPercent } from '../../report/format';
import { named } from '../../report/names';
import { counted, listed } from '../../words';
import type { Fit } from './fit';
import type { Options } from './options';

const DEPENDENCE = {
  positive: 'longer durations go with later censoring points (positive dependence)',
  negative: 'longer durations go with earlier censoring points (negative dependence)',
};

function comparisonOf({ between: { points, quartiles } }: Fit): string {
  const [early, late] = points.map((point) => formatNumber(point));
  return `between censoring points of ${late} and ${early} (${quartiles ? 'the upper and lower quartiles' : 'the latest and the earliest'})`;
}

function verdictOf(fit: Fit, { level, strata, covariates }: Options): string {
  const { decision, ratio, direction, sample } = fit;
  const given = [...new Set([...strata, ...covariates])];
  const subject = `Independent censoring${given.length > 0 ? ` given ${listed(given.map(named))}` : ''}`;
  if (decision.obstacle)
    return decision.byPaper ? decision.obstacle : `${subject} cannot be judged. ${decision.obstacle}`;
  const stated = `${subject} is ${statedDecision(decision, level)}`;
  if (decision.conclusion === 'rejected') {
    const trend = decision.byPaper || !((ratio.lower ?? NaN) <= 1 && 1 <= (ratio.upper ?? NaN));
    const found = trend
      ? DEPENDENCE[direction]
      : 'the hazard varies with the censoring point, though with no clear trend';
    return `${stated}: ${found}. Survival curves and regression coefficients may be biased, in either direction.`;
  }
  const open =
    ratio.estimate === null
      ? 'the data set no bound on the dependence'
      : `the data leave open a hazard ratio from ${ratioRange(ratio)} ${comparisonOf(fit)}`;
  return `${stated}. That is no proof: ${open}.${sample.dropouts > 0 ? ' The dropouts are not tested.' : ''}`;
}

export function findings({ dataset }: Context, fit: Fit, options: Options): Omit<Report, 'display'> {
  const { sample, paper, adjusted, decision, ratio, direction } = fit;
  const { conclusion } = decision;
  const { rows, dropouts, held } = sample;
  const doubted = conclusion === 'rejected' || decision.contested;
  const model = {
    ...options,
    event: options.event ?? impliedEvent(dataset, options.time, options.censoringPoint),
  };
  const sensitivity =
    doubted || dropouts > 0 || conclusion === 'inconclusive'
      ? sensitivityStep(model, doubted ? direction : undefined)
      : undefined;
  return {
    conclusion,
    verdict: verdictOf(fit, options),
    decidedBy: decision.test.name,
    findings: [
      sample.finding,
      dropouts > 0 &&
        `${counted(dropouts, 'row')} dropped out before the censoring point, and left the risk set then. That dropping out is independent of the duration is assumed, and not tested.`,
      ...decision.findings,
      ratio.estimate !== null &&
        !adjusted.obstacle &&
        `The hazard ratio ${comparisonOf(fit)} is ${formatNumber(ratio.estimate, 3)} (${formatPercent(options.level)} interval ${ratioRange(ratio)}). Under independence it is 1.`,
      doubted &&
        decision.byPaper &&
        'The table of quantiles shows how far the two estimators part in practice.',
      doubted &&
        'Anything that sets both the follow-up and the duration, such as a trend over the dates of entry, can cause this. Holding it fixed may remove the dependence.',
      sensitivity?.length === 0 &&
        'No sensitivity analysis takes late entry. One can be run on the rows that were followed from the start.',
    ].filter((sentence) => typeof sentence === 'string'),
    rows: { ...rows, ...(dropouts > 0 && { dropouts }) },
    tests: decision.tests,
    estimates: [...(paper?.estimates ?? []), ratio],
    draws: paper?.judged.draws,
    extras: { direction: { signedGap: paper?.signedGap ?? null, dependence: direction } },
    resolved: {
      timeUnit: sample.timeUnit,
      ...(decision.byPaper && { strata: sample.within, covariates: held.measures }),
    },
    nextSteps: [
      ...(sensitivity ?? []),
      ...ownPowerStep('censoring-independence', options, decision, adjusted.design),
    ],
  };
}
