/** Cox's model of a sample of durations, with the terms that cannot be estimated found and named. */
import { buildDesign, type Design, designOf } from '../../data/design';
import type { Term } from '../../data/terms';
import { InputError } from '../../errors';
import type { Fit } from '../../estimators/least-squares';
import { type CoxFit, coxModel, fitCox, robustCovariance } from '../../estimators/survival/cox';
import type { Ties } from '../../estimators/survival/partial-likelihood';
import { layRiskSets } from '../../estimators/survival/risk-sets';
import { apply } from '../../numeric/products';
import { extent, largest } from '../../numeric/vector';
import { counted, listed, quoted } from '../../words';
import { predictorsIn } from '../regression/coefficients';
import { type Durations, requireEvents } from './sample';

export interface CoxRegression {
  design: Pick<Design, 'terms' | 'toUser'>;
  fit: CoxFit;
  /** With the sandwich where there are weights or clusters. */
  reported: Fit;
  robust: boolean;
  /** The terms whose coefficients run off, each with the sign of its infinity. */
  infinite: Map<number, number>;
}

const names = (terms: readonly Term[]): string =>
  listed(
    terms.map(({ name }) => quoted(name)),
    6,
  );

function describeIdle(idle: Term[], { strata }: Durations): [cause: string, remedy: string] {
  const subject = `${names(idle)} ${idle.length > 1 ? 'are' : 'is'} constant`;
  return strata.labels.length > 1
    ? [
        `${subject} within strata, or collinear there with earlier terms, so the baselines absorb the effect.`,
        'To estimate it, take what determines it out of "strata".',
      ]
    : [
        `${subject} among the rows at risk at each event, or collinear there with earlier terms, as a function of time alone is.`,
        'The baseline hazard absorbs it: take it out of "regressors".',
      ];
}

/** The terms that move along a direction in which the likelihood rises for ever, each with its sign. */
export function runawayTerms({ terms, toUser }: Design, direction: Float64Array): Map<number, number> {
  const reaches = apply(toUser, direction).map((step, k) => {
    const [least, greatest] = extent(terms[k].values());
    return step * (greatest - least);
  });
  const most = largest(reaches);
  return new Map(
    [...reaches.entries()].flatMap(([k, reach]) =>
      Math.abs(reach) > most / 100 ? [[k, Math.sign(reach)]] : [],
    ),
  );
}

function describeRunaway(terms: Term[], { event }: Durations): [cause: string, remedy: string] {
  const eventless = predictorsIn(terms).flatMap(({ name, grouping, values }) => {
    const all = values();
    const [least, greatest] = extent(all);
    if (!grouping && all.some((value) => value !== least && value !== greatest)) return [];
    const seen = new Set(all.filter((_, i) => event[i]));
    const levels = grouping ? [...grouping.labels.keys()] : [least, greatest];
    return levels
      .filter((level) => !seen.has(level))
      .map((level) => quoted(`${name}=${grouping?.labels[level] ?? level}`));
  });
  const reason =
    eventless.length > 0
      ? `${listed(eventless, 6)} ${eventless.length > 1 ? 'have' : 'has'} no events`
      : 'each event falls on a row with the most extreme value among those at risk';
  return [
    `The ${terms.length > 1 ? 'coefficients' : 'coefficient'} of ${names(terms)} ${terms.length > 1 ? 'run' : 'runs'} off to infinity, because ${reason}.`,
    eventless.length > 0
      ? 'To hold the column fixed, move it to "strata". To compare its other levels, choose a base that has events; to test that level itself, use the log-rank test of "kaplan-meier".'
      : 'Check that no regressor is computed from the time or the event. Otherwise use fewer terms, or merge sparse levels.',
  ];
}

export function fitCoxRegression(
  sample: Durations,
  regressors: readonly string[],
  ties: Ties = 'efron',
): CoxRegression {
  const { frame, rows, weight, clusters } = sample;
  const { notes } = frame.dataset;
  requireEvents(sample, 'no hazard can be estimated');
  const sets = layRiskSets(sample);
  let design = buildDesign(frame, regressors, 'absorbed');
  for (;;) {
    const { terms, toUser } = design;
    const fit = fitCox(coxModel(design.x, sets, ties));
    if (!fit) {
      throw new InputError(
        `The Cox model did not converge: ${counted(rows.events, 'event')} do not determine ${counted(terms.length, 'term')}, or the regressors put the events in order exactly.`,
        'Check that no regressor is computed from the time or the event. Otherwise use fewer terms, or merge sparse levels.',
        { option: 'regressors' },
      );
    }
    if (fit.idle.length > 0) {
      const idle = fit.idle.map((k) => terms[k]);
      const [cause, remedy] = describeIdle(idle, sample);
      if (idle.length === terms.length) throw new InputError(cause, remedy, { expression: idle[0].source });
      notes.warn(`${cause} It was dropped. ${remedy}`);
      design = designOf(
        frame,
        terms.filter((term) => !idle.includes(term)),
        'absorbed',
      );
      continue;
    }
    const infinite = fit.runaway ? runawayTerms(design, fit.runaway) : new Map<number, number>();
    if (infinite.size > 0) {
      const running = terms.filter((_, k) => infinite.has(k));
      const [cause, remedy] = describeRunaway(running, sample);
      if (running.length === terms.length)
        throw new InputError(cause, remedy, { expression: running[0].source });
      notes.warn(`${cause} No estimate is shown there, and the other terms are not harmed. ${remedy}`);
    }
    const robust = Boolean(weight || clusters);
    const covariance = robust ? robustCovariance(fit, clusters) : fit.covariance;
    return {
      design: { terms, toUser },
      fit,
      reported: { coefficients: fit.coefficients, covariance },
      robust,
      infinite,
    };
  }
}
