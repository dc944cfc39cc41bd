/** Quantile regression for a censored duration, at each τ. */
import { buildDesign, type Design, designOf, inUserUnits, unidentifiedTerm } from '../../data/design';
import { InputError } from '../../errors';
import { gainTable, quantileGrid } from '../../estimators/quantiles/peng-huang';
import { generatorOf } from '../../estimators/sensitivity/copulas';
import { coxModel } from '../../estimators/survival/cox';
import { layRiskSets } from '../../estimators/survival/risk-sets';
import { type Durations, readDurations, requireEvents } from '../../model/durations/sample';
import type { Context } from '../../model/method';
import { type DropoutModel, modelDropout } from '../../model/sensitivity/dropout-model';
import {
  dropoutBefore,
  type Dropouts,
  readDropouts,
  warnOfCoarseTimes,
} from '../../model/sensitivity/dropouts';
import type { PathFit, PathModel } from '../../model/sensitivity/path';
import { isDependent, planTaus, type TauPlan } from '../../model/sensitivity/taus';
import { type QuantileTies, resolveTies } from '../../model/sensitivity/ties';
import { zeros } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { distinct } from '../../numeric/sorted';
import { extent, tabulate } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import type { TestRow } from '../../report/result';
import { quoted } from '../../words';
import { bootstrapJointTests, drawWeights, MOST_FAILED, type Spread, spreadOf } from './bootstrap';
import { type Path, pathBootstrap, pathFitter, type PathInput } from './duration-tasks';
import type { Options } from './options';

export interface DurationFit {
  sample: Durations;
  design: Design;
  plan: TauPlan;
  dropouts: Dropouts;
  dropoutModel?: DropoutModel;
  ties: QuantileTies;
  models: (PathModel & { quantile: number; failed: number })[];
  /** At the τ nearest to zero: every twentieth of the way up. */
  process: (PathFit & { quantile: number; failed?: number })[];
  joint: TestRow[];
}

/** Errors change slowly with τ, so they are taken no further apart than this, and interpolated between. */
const WIDEST_GAP = 0.3 + 1e-9;

function resampledAt(taus: number[]): number[] {
  const chosen = [taus[0]];
  taus.forEach((tau, j) => {
    const needed = j === taus.length - 1 || tau === 0 || taus[j + 1] - chosen[chosen.length - 1] > WIDEST_GAP;
    if (j > 0 && needed) chosen.push(tau);
  });
  return chosen;
}

function readSample(
  context: Context,
  options: Options & { time: string },
): { sample: Durations; design: Design } {
  const sample = readDurations(context, options, options.regressors);
  requireEvents(sample, 'no quantile can be estimated');
  const design = buildDesign(sample.frame, options.regressors, true);
  const term = unidentifiedTerm(design, new Float64Array(sample.event));
  if (term === undefined) return { sample, design };
  throw new InputError(
    `The coefficient of ${quoted(term)} is not identified: among the rows with an event it is constant or collinear, as when a level has no events.`,
    'Its quantile lies beyond follow-up. Leave that level out with "where", and the result is about the others; or use "cox" with the column in "strata".',
    { expression: design.terms.find(({ name }) => name === term)?.source },
  );
}

export async function fitDuration(
  context: Context,
  options: Options & { time: string },
): Promise<DurationFit> {
  const plan = planTaus(options, [[0, 0]]);
  const { sample, design } = readSample(context, options);
  const { frame, event, weight, clusters } = sample;
  const dependent = isDependent(plan);
  const dropouts = dependent
    ? readDropouts(sample, options)
    : { flags: new Uint8Array(frame.size), count: 0, finding: '' };
  const { time, ties } = resolveTies(sample, design.terms, options.ties);
  if (ties === 'spread') {
    const [, last] = extent(sample.time);
    warnOfCoarseTimes(
      sample,
      event.map((seen, i) => Number(!seen && sample.time[i] < last)),
      'censored row',
    );
  }
  const slopes =
    dropouts.count > 0 && design.terms.length > 1
      ? designOf(frame, design.terms.slice(1), 'absorbed')
      : undefined;
  const dropoutModel = slopes && modelDropout(sample, dropouts, slopes, options.level);
  const predictors = slopes?.x ?? zeros(frame.size, 0);

  const quantiles = [...new Set(options.quantiles)];
  const grid = quantileGrid(quantiles);
  const shown = [
    ...distinct([...quantiles, ...grid.filter((u) => u > 0 && Math.abs(20 * u - Math.round(20 * u)) < 1e-9)]),
  ];
  // With no dropouts every τ has the fit of independence, which also tells whether they come early enough to matter.
  const taus = [...distinct([0, ...(dropouts.count > 0 ? plan.taus : [])])];
  const gains = new Map(
    plan.copulas.map((copula) => [
      copula.tau,
      taus.includes(copula.tau) && copula.tau !== 0 ? gainTable(generatorOf(copula), grid) : undefined,
    ]),
  );
  const inputAt = (some: number[]): PathInput => ({
    size: frame.size,
    weight,
    clusters,
    x: design.x,
    time,
    event,
    grid,
    gains: some.map((tau) => gains.get(tau)),
    kept: shown.map((quantile) => grid.indexOf(quantile)),
    dropout:
      dropouts.count > 0
        ? {
            model: coxModel(predictors, layRiskSets({ time, event: dropouts.flags }), 'breslow'),
            x: predictors,
            start: new Float64Array(predictors.columns),
          }
        : undefined,
  });
  const paths = pathFitter(inputAt(taus))(drawWeights({ size: frame.size, weight }));
  const pathAt = (tau: number): Path | undefined => paths[taus.indexOf(tau)];
  const isUnmoved = (s: number): boolean => {
    const coefficients = pathAt(0)?.coefficients[s];
    return (
      dropouts.count === 0 ||
      (coefficients !== undefined && !dropoutBefore(time, dropouts, apply(design.x, coefficients)))
    );
  };
  const unmoved = shown.map((quantile, s) => quantiles.includes(quantile) && isUnmoved(s));

  // The last τ that reaches a quantile needs errors of its own, having no neighbour beyond it.
  const reaching = quantiles.map((quantile) => {
    const s = shown.indexOf(quantile);
    return (unmoved[s] ? [0] : plan.taus).filter((tau) => pathAt(tau)?.coefficients[s]);
  });
  const home = dropouts.count > 0 ? plan.anchor : 0;
  const resampled = [
    ...distinct([home, ...reaching.flatMap((some) => (some.length > 0 ? resampledAt(some) : []))]),
  ];
  const refits = await context.tasks(
    pathBootstrap,
    inputAt(resampled),
    options.replications,
    'Standard errors',
  );
  const spreads = resampled.map((_, r) =>
    shown.map((__, s) =>
      spreadOf(
        refits.map((refit) => refit[r]?.coefficients[s]),
        design.terms.length,
      ),
    ),
  );

  const fitAt = (tau: number, s: number): PathFit & { failed?: number } => {
    const path = pathAt(tau);
    if (!path) return { failure: "Cox's model of dropout, on which the step in τ rests, did not converge" };
    const coefficients = path.coefficients[s];
    if (!coefficients)
      return {
        failure: `the quantile is not reached before the events give out${path.highest > 0 ? `; the highest that is reached is ${path.highest}` : ''}`,
      };
    const [below, above] = [
      resampled.findLastIndex((other) => other <= tau),
      resampled.findIndex((other) => other >= tau),
    ];
    const ends: Spread[] = [spreads[below][s], spreads[above][s]];
    const along = below === above ? 0 : (tau - resampled[below]) / (resampled[above] - resampled[below]);
    const failed = Math.max(ends[0].failed, ends[1].failed);
    if (failed > MOST_FAILED)
      return {
        failure: `the quantile is only just reached, and over ${formatPercent(MOST_FAILED)} of the resamples do not reach it, which leaves no standard error`,
      };
    const [[estimates, from], [, to]] = ends.map(({ covariance }) =>
      inUserUnits(design, coefficients, covariance),
    );
    return {
      estimates,
      stdErrors: tabulate(from.length, (k) => from[k] + along * (to[k] - from[k])),
      failed,
    };
  };
  const models = quantiles.map((quantile) => {
    const s = shown.indexOf(quantile);
    const fits = plan.taus.map((tau) => fitAt(unmoved[s] ? 0 : tau, s));
    return { quantile, fits, unmoved: unmoved[s], failed: Math.max(...fits.map(({ failed = 0 }) => failed)) };
  });
  const joint = quantiles.flatMap((quantile) => {
    const s = shown.indexOf(quantile);
    if (fitAt(home, s).failure) return [];
    const coefficients = pathAt(home)?.coefficients[s] as Float64Array;
    const tests = bootstrapJointTests(
      'peng-huang',
      design,
      coefficients,
      spreads[resampled.indexOf(home)][s],
      clusters,
    );
    return tests.map((test) => ({ ...test, quantile, tau: plan.anchor }));
  });
  const process = shown.map((quantile, s) => ({ quantile, ...fitAt(home, s) }));
  return { sample, design, plan, dropouts, dropoutModel, ties, models, process, joint };
}
