import type { Term } from '../../data/terms';
import { criticalMultiple, NO_ESTIMATE, waldInterval } from '../../model/inference';
import type { Report } from '../../model/method';
import { laterQuantileStep } from '../../model/sensitivity/dropouts';
import { DIRECTIONS } from '../../model/sensitivity/options';
import { type PathFit, reportPath } from '../../model/sensitivity/path';
import { quantileLabel } from '../../model/sensitivity/sets';
import { isDependent } from '../../model/sensitivity/taus';
import type { Notes } from '../../notes';
import { formatInterval, formatNumber, formatPercent } from '../../report/format';
import { named } from '../../report/names';
import type { EstimateRow, NextStep } from '../../report/result';
import { counted, listed } from '../../words';
import { clusterDf, FEW_FAILED } from './bootstrap';
import { durationDisplay, limitedDisplay } from './display';
import type { DurationFit } from './fit-duration';
import { isFragile, type LimitedFit } from './fit-limited';
import type { Options } from './options';

function rowsOf(
  estimator: string,
  terms: Term[],
  { quantile, estimates, stdErrors, failure }: PathFit & { quantile: number },
  critical: number,
): EstimateRow[] {
  return terms.map(({ name: term }, k) =>
    estimates && stdErrors
      ? { estimator, term, quantile, ...waldInterval(estimates[k], stdErrors[k], critical) }
      : { estimator, term, quantile, ...NO_ESTIMATE, failure },
  );
}

function warnOfFailedRefits(models: { quantile: number; failed: number }[], notes: Notes): void {
  for (const { quantile, failed } of models.filter(({ failed }) => failed > 0)) {
    notes.add({
      level: failed > FEW_FAILED ? 'warning' : 'info',
      message: `For ${quantileLabel(quantile)}, ${formatPercent(failed)} of the resamples had no solution, and the errors rest on the others.${failed > FEW_FAILED ? ' The quantile is at the edge of what these data can give, and its intervals may be too narrow.' : ''}`,
    });
  }
}

const again = (options: Options, quantile: number, label: string): NextStep => ({
  label,
  analysis: { method: 'quantile-regression', ...options, name: undefined, quantiles: [quantile] },
});

export function durationReport(fitted: DurationFit, options: Options, notes: Notes): Report {
  const { sample, design, plan, dropouts, dropoutModel, models, process, ties, joint } = fitted;
  const { terms } = design;
  const critical = criticalMultiple(options.level, clusterDf(sample.clusters));
  const path = reportPath(
    { estimator: 'peng-huang', terms, plan, level: options.level, dropouts, dropoutModel, critical, models },
    notes,
  );
  warnOfFailedRefits(models, notes);
  const dependent = isDependent(plan);
  const lowest = Math.min(...options.quantiles);
  if (lowest * sample.frame.size < 3 * terms.length + 5)
    notes.warn(
      `Only about ${counted(lowest * sample.frame.size, 'event comes', 'events come')} before ${quantileLabel(lowest)}, which is few for ${counted(terms.length, 'term')}. Its intervals are rough.`,
    );

  const anchor = plan.taus.indexOf(plan.anchor);
  const short = models
    .filter(({ fits, failed }) => fits[anchor].failure || failed > FEW_FAILED)
    .map(({ quantile }) => quantile);
  const lower = process.findLast(
    ({ quantile, failure, failed = 0 }) => quantile < Math.min(...short) && !failure && failed <= FEW_FAILED,
  );
  const tau = DIRECTIONS.positive.value;
  const nextSteps = [
    ...(short.length > 0 && lower
      ? [again(options, lower.quantile, `Try quantile ${lower.quantile}, which is well within reach`)]
      : []),
    ...(dependent && models.every(({ unmoved }) => unmoved)
      ? laterQuantileStep(sample, dropouts, { method: 'quantile-regression', ...options })
      : []),
    ...(!dependent && sample.rows.censored > 0 && path.conclusion === 'estimated'
      ? [
          {
            label: 'See what survives dependent censoring',
            analysis: { method: 'quantile-regression', ...options, name: undefined, tau },
          },
        ]
      : []),
  ];
  const across = process.flatMap((fit) => rowsOf('peng-huang', terms, fit, critical));
  return {
    conclusion: path.conclusion,
    verdict: path.verdict,
    findings: [
      sample.finding,
      ...path.findings,
      `Every quantile of ${named(options.time)} up to the one shown is taken to be linear in the regressors.${dependent && dropouts.count > 0 ? ' Away from τ = 0 the fit also rests on a Cox model of dropout.' : ''}`,
    ],
    rows: { ...sample.rows, ...(dependent && path.rows) },
    tests: [...path.tests, ...joint],
    estimates: path.estimates,
    intervals: path.intervals,
    extras: path.extras,
    resolved: { ...path.resolved, ties },
    nextSteps,
    display: () => durationDisplay(path, across, fitted, options),
  };
}

function describeLimited(rows: EstimateRow[], { outcome, level }: Options): string {
  const [{ quantile = 0.5, failure }] = rows;
  const subject = `${quantileLabel(quantile)} of ${named(outcome)} before censoring`;
  if (failure) return `For ${quantileLabel(quantile)} there is no estimate: ${failure as string}.`;
  const [lead, ...others] = rows.length > 1 ? rows.slice(1) : rows;
  const stated = `${formatNumber(lead.estimate)} (${formatPercent(level)} interval: ${formatInterval(lead.lower, lead.upper)})`;
  if (rows.length === 1) return `For ${subject}, the estimate is ${stated}.`;
  const namesOf = (test: (row: EstimateRow) => boolean): string =>
    listed(
      others.filter(test).map(({ term }) => named(term)),
      5,
    );
  const signs = Object.entries({
    'clearly positive': namesOf(({ lower }) => Number(lower) > 0),
    'clearly negative': namesOf(({ upper }) => Number(upper) < 0),
  });
  const rest = signs.flatMap(([sign, names]) => (names ? [`${sign} for ${names}`] : [])).join(', and ');
  return `For ${subject}, the coefficient of ${named(lead.term)} is ${stated}.${rest && ` Among the others it is ${rest}.`}`;
}

export function limitedReport(fitted: LimitedFit, options: Options, notes: Notes): Report {
  const { regression, side, models, estimable } = fitted;
  const {
    design: { terms },
    frame,
    clusters,
  } = regression;
  const byModel = models.map((model) =>
    rowsOf('powell', terms, model, criticalMultiple(options.level, clusterDf(clusters))),
  );
  const sound = models.filter(({ failure }) => !failure);
  const away = side === 'lower' ? 'up' : 'down';
  const advice =
    estimable === undefined
      ? 'No quantile further from the limit has much more behind it: use fewer terms or more rows.'
      : `Quantiles from about ${estimable} ${away} can be estimated.`;
  for (const { quantile, failure, inside } of models) {
    if (failure) notes.warn(`There is no fit for ${quantileLabel(quantile)}: ${failure}. ${advice}`);
    else if (isFragile(inside, terms.length, frame.size))
      notes.warn(
        `For ${quantileLabel(quantile)}, only ${counted(inside, 'row is', 'rows are')} fitted inside the limit, so the estimates are fragile and the intervals rough. ${advice}`,
      );
  }
  warnOfFailedRefits(sound, notes);
  const [verdict, ...further] = byModel.map((rows) => describeLimited(rows, options));
  const [estimates, tests] = [byModel.flat(), models.flatMap(({ joint }) => joint)];
  return {
    conclusion: sound.length > 0 ? 'estimated' : 'inconclusive',
    verdict: models[0].failure ? `${verdict} ${advice}` : verdict,
    findings: [
      regression.finding,
      ...further,
      'The quantile is taken to be linear in the regressors. The errors need be neither normal, symmetric nor of constant variance.',
    ],
    rows: regression.rows,
    tests,
    estimates,
    extras: {
      objectives: sound.map(({ quantile, objective: value, inside }) => ({ quantile, value, inside })),
    },
    nextSteps:
      estimable === undefined
        ? []
        : [again(options, estimable, `Try quantile ${estimable}, further from the limit`)],
    display: () => limitedDisplay(estimates, tests, fitted, options),
  };
}
