/** The verdict, notes and next steps. */
import type { Durations } from '../../model/durations/sample';
import { argument } from '../../model/expressions';
import type { Report } from '../../model/method';
import { warnOfCoarseTimes } from '../../model/sensitivity/dropouts';
import { reportPath } from '../../model/sensitivity/path';
import { varies } from '../../model/sensitivity/sets';
import { askedRanges, type TauPlan } from '../../model/sensitivity/taus';
import { warnOfThinData } from '../../model/durations/thin-data';
import type { Notes } from '../../notes';
import { distinct } from '../../numeric/sorted';
import type { NextStep } from '../../report/result';
import { display, modelOf } from './display';
import type { Fitted } from './fit';
import { armIntervals, describeMap, mapArms } from './map';
import type { Options } from './options';

/** With no regressors the question is one about the duration itself. */
export function withoutRegressors(
  { frame, rows, finding }: Durations,
  plan: TauPlan,
  options: Options,
): Report {
  const { time, event, dropout, censoringPoint, copula, weight, cluster, strata } = options;
  const analysis = {
    method: 'quantile-regression',
    time,
    event,
    regressors: strata.map((source) => `factor(${argument(frame, source)})`),
    dropout,
    censoringPoint,
    copula,
    tau: askedRanges(plan),
    weight,
    cluster,
  };
  return {
    conclusion: 'inconclusive',
    verdict:
      'With no regressors there is no hazard ratio to put to the test. List some under "regressors", or follow the median duration along τ with "quantile-regression".',
    findings: [finding],
    rows,
    nextSteps: [{ label: 'See how far the median moves', analysis }],
    display: () => ({ tables: [], charts: [] }),
  };
}

/** A common τ can hide fragility, so a first regressor with two values is offered a τ for each. */
function nextSteps({ path, arms, terms }: Fitted, options: Options): NextStep[] {
  const { time, event, regressors, strata, weight, cluster, ties } = options;
  const [{ predictor }, ...otherParts] = terms[0].parts;
  const twoArms = otherParts.length === 0 && distinct(predictor.values()).length === 2;
  const byArm = {
    label: `Give each value of ${predictor.name} its own τ`,
    analysis: {
      ...options,
      method: 'hazard-sensitivity',
      name: undefined,
      tau: askedRanges(path.plan),
      by: predictor.name,
    },
  };
  return [
    ...(twoArms && !arms && varies(path) ? [byArm] : []),
    {
      label: 'Check proportional hazards',
      analysis: { method: 'cox', time, event, regressors, strata, weight, cluster, ties },
    },
  ];
}

export function findings(fitted: Fitted, options: Options, notes: Notes): Report {
  const { durations, path, joint, arms } = fitted;
  warnOfCoarseTimes(durations, path.dropouts.flags, 'dropout');
  warnOfThinData(durations, fitted.terms, notes);
  if (['nelsen-19', 'nelsen-20'].includes(options.copula))
    notes.warn(
      'This copula is almost rigid among long durations, so the likelihood can have several peaks and the path may jump between them. Compare it with "clayton".',
    );
  if (arms && !fitted.map && path.dropouts.count > 0)
    notes.info('With one value of τ the arms cannot differ, so there is no map. Give "tau" a range.');
  const map = arms && fitted.map && mapArms(path, arms, fitted.map);
  const { found, ...shared } = reportPath(
    path,
    notes,
    map ? { term: arms.term, more: describeMap(map, path) } : { term: arms?.term },
  );
  return {
    ...shared,
    findings: [
      durations.finding,
      ...shared.findings,
      ...(path.dropouts.count > 0
        ? ['The duration and the time of dropout are each taken to have proportional hazards.']
        : []),
    ],
    rows: { ...durations.rows, ...shared.rows },
    tests: [...shared.tests, ...joint],
    intervals: [...shared.intervals, ...(map ? armIntervals(map, path) : [])],
    extras: {
      ...shared.extras,
      map: map && { term: map.term, arms: map.labels, nearest: map.nearest ?? null, cells: map.cells.flat() },
    },
    nextSteps: nextSteps(fitted, options),
    display: () => ({ ...display(shared.display(), found, joint, map), model: modelOf(fitted, options) }),
  };
}
