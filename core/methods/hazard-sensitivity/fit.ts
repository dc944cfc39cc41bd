/** Reads the sample, and fits it at every τ. */
import { type Design, designOf } from '../../data/design';
import type { Term } from '../../data/terms';
import { InputError } from '../../errors';
import { transformFit } from '../../estimators/least-squares';
import { groupsOf } from '../../estimators/sampling';
import { DROPOUT } from '../../estimators/sensitivity/copula-cox/joint-hazard';
import type { Failure } from '../../estimators/sensitivity/copula-cox/solver';
import { jointTests } from '../../model/regression/coefficients';
import { fitCoxRegression } from '../../model/durations/cox-regression';
import type { Durations } from '../../model/durations/sample';
import type { Context } from '../../model/method';
import { modelDropout } from '../../model/sensitivity/dropout-model';
import type { Dropouts } from '../../model/sensitivity/dropouts';
import type { Path, PathFit } from '../../model/sensitivity/path';
import type { TauPlan } from '../../model/sensitivity/taus';
import { diagonal, fromFunction } from '../../numeric/matrix';
import type { TestRow } from '../../report/result';
import { counted, quoted } from '../../words';
import type { Options } from './options';
import { fitPaths, type Outcome } from './paths';

/** The two values of `by`, and the term that tells them apart. */
export interface Arms {
  codes: Int32Array;
  /** "hormon=0" and "hormon=1". */
  labels: string[];
  term: number;
}

export interface Fitted {
  durations: Durations;
  terms: Term[];
  /** With one τ for all rows. */
  path: Path;
  joint: TestRow[];
  arms?: Arms;
  /** By the first arm's τ and then the second's, if there are arms and they can differ. */
  map?: PathFit[][];
}

const CAUSES: Record<Failure, string> = {
  'not-converged': "Newton's method did not converge",
  'not-concave': 'the likelihood has no clear peak',
  overflow: 'the dependence is too strong for the likelihood to be computed',
};

function readArms({ frame }: Durations, by: string, terms: readonly Term[]): Arms {
  const { codes, labels } = frame.groups(by, 'by', Infinity);
  if (labels.length !== 2) {
    throw new InputError(
      `${quoted(by)} has ${counted(labels.length, 'value')} among the rows used, and "by" needs two.`,
      'Give a condition that splits the rows in two, and list the same under "regressors".',
      { option: 'by' },
    );
  }
  const firsts = [codes.indexOf(0), codes.indexOf(1)];
  const term = terms.findIndex(({ values }) => {
    const all = values();
    return all.every((value, i) => value === all[firsts[codes[i]]]);
  });
  if (term < 0) {
    throw new InputError(
      `${quoted(by)} is "by", but is not among the model's regressors, so it has no hazard ratio to map.`,
      'Add it to "regressors", and take it out of "strata" if it is there.',
      { option: 'by' },
    );
  }
  return { codes, labels: labels.map((label) => `${frame.dataset.embed(by)}=${label}`), term };
}

function testsAtAnchor({ terms }: Design, found: Outcome, { anchor }: TauPlan, except: number[]): TestRow[] {
  if (typeof found === 'string') return [];
  const toUser = fromFunction(terms.length, terms.length, (j, k) => Number(j === k));
  return jointTests('cox', { terms, toUser }, found, except).map((test) => ({ ...test, tau: anchor }));
}

export function fit(
  context: Context,
  durations: Durations,
  dropouts: Dropouts,
  plan: TauPlan,
  options: Options,
): Fitted {
  const { frame, time, event, weight, clusters, strata } = durations;
  const { level, ties } = options;
  const regression = fitCoxRegression(durations, options.regressors, ties);
  const design = designOf(frame, regression.design.terms, 'absorbed');
  const { terms, x, toUser } = design;
  const arms = options.by === undefined ? undefined : readArms(durations, options.by, terms);
  const dropoutModel = modelDropout(durations, dropouts, design, level, regression.fit);
  const count = plan.taus.length;
  const mapped = dropouts.count > 0 && count > 1 ? arms : undefined;
  const outcomes =
    dropouts.count === 0
      ? plan.taus.map(() => transformFit(toUser, regression.reported))
      : fitPaths({
          sample: {
            time,
            status: event.map((seen, i) => seen + DROPOUT * dropouts.flags[i]),
            x,
            weight,
            strata: groupsOf(strata),
            arm: mapped?.codes,
          },
          toUser,
          plan,
          ties,
          cox: regression.reported,
          dropout: dropoutModel?.coefficients ?? new Float64Array(terms.length),
          robust: regression.robust ? { clusters } : undefined,
          onProgress: (share) => context.progress('Fitting at each τ', share),
        });
  const infinite = [...regression.infinite.keys()];
  const asFit = (found: Outcome): PathFit =>
    typeof found === 'string'
      ? { failure: CAUSES[found] }
      : {
          estimates: found.coefficients.map((value, k) => (infinite.includes(k) ? NaN : value)),
          stdErrors: diagonal(found.covariance).map(Math.sqrt),
          failure: infinite.length > 0 ? 'the coefficient is infinite' : undefined,
        };
  const common = plan.taus.map((_, j) => outcomes[mapped ? j * (count + 1) : j]);
  return {
    durations,
    terms,
    path: {
      estimator: 'cox',
      terms,
      plan,
      level,
      ratios: true,
      dropouts,
      dropoutModel,
      models: [{ fits: common.map(asFit) }],
    },
    joint: testsAtAnchor(design, common[plan.taus.indexOf(plan.anchor)], plan, infinite),
    arms,
    map: mapped && plan.taus.map((_, i) => outcomes.slice(i * count, (i + 1) * count).map(asFit)),
  };
}
