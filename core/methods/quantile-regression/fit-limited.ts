/** Powell's quantile regression for an outcome with one limit. An upper limit is a lower one of the negated outcome. */
import { inUserUnits } from '../../data/design';
import { leastSquares } from '../../estimators/least-squares';
import { fitLimitedNormal } from '../../estimators/limited/limited-normal';
import { CensoredQuantile, type QuantileFit } from '../../estimators/quantiles/censored-quantile';
import { onlySide, type Side } from '../../model/limited/options';
import { readRegression, type Regression } from '../../model/limited/sample';
import type { Context, Kernel } from '../../model/method';
import type { PathFit } from '../../model/sensitivity/path';
import { normalQuantile } from '../../numeric/distributions';
import type { Matrix } from '../../numeric/matrix';
import { hashText, Random } from '../../numeric/random';
import { tabulate } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import type { TestRow } from '../../report/result';
import { counted, quoted } from '../../words';
import {
  bootstrapJointTests,
  drawWeights,
  FEW_FAILED,
  MOST_FAILED,
  type SampledRows,
  spreadOf,
} from './bootstrap';
import type { Options } from './options';

interface LimitedModel extends PathFit {
  quantile: number;
  objective?: number;
  /** Rows that are fitted inside the limit, and the share of refits that failed. */
  inside: number;
  failed: number;
  joint: TestRow[];
}

export interface LimitedFit {
  regression: Regression;
  side: Side;
  models: LimitedModel[];
  /** Where some quantile failed or is barely supported: the nearest one, away from the limit, that is well supported. */
  estimable?: number;
}

interface Problem extends SampledRows {
  x: Matrix;
  y: Float64Array;
  limit: Float64Array;
}

const best = (fits: (QuantileFit | undefined)[]): QuantileFit | undefined =>
  fits.reduce((least, fit) => (fit && !(least && least.objective <= fit.objective) ? fit : least), undefined);

/** A refit also starts away from the estimate: from there alone it would stay in the same hollow, and the errors be too small. */
export const limitedBootstrap: Kernel<
  Problem & { models: { quantile: number; starts: Float64Array[] }[] },
  (Float64Array | undefined)[]
> = {
  id: 'powell-quantile',
  setup(input) {
    const estimator = new CensoredQuantile(input.x, input.y, input.limit);
    return (_, random) => {
      const weights = drawWeights(input, random);
      return input.models.map(({ quantile, starts }) => {
        const fit = best(starts.map((start) => estimator.descend(quantile, weights, start)));
        return fit && estimator.support(fit.coefficients).unidentified === undefined
          ? fit.coefficients
          : undefined;
      });
    };
  },
};

/** The search ends after so many shakes in a row have found nothing lower. Local minima draw closer as rows are added. */
const patience = (size: number): number => (size <= 3000 ? 60 : size <= 30_000 ? 15 : 5);

/** From each start, and then from fits to reweighted samples, which shake the best so far out of its hollow. */
function search(
  estimator: CensoredQuantile,
  problem: Problem,
  quantile: number,
  starts: Float64Array[],
): QuantileFit | undefined {
  const { size, weight } = problem;
  const own = drawWeights({ size, weight });
  // Not the config's seed: the estimate is no matter of chance.
  const random = new Random(hashText('powell-quantile'));
  let least = best(starts.map((start) => estimator.descend(quantile, own, start)));
  for (let idle = 0; least && idle < patience(size); idle++) {
    const from = idle % 3 === 2 ? starts[random.below(starts.length)] : least.coefficients;
    const shaken = estimator.descend(quantile, drawWeights({ size, weight }, random), from);
    const fit = shaken && estimator.descend(quantile, own, shaken.coefficients);
    if (fit && fit.objective < least.objective * (1 - 1e-12)) [least, idle] = [fit, -1];
  }
  return least;
}

/** With fewer rows inside the limit than this there is no estimate, and with under three times as many it is fragile. */
const fewestInside = (terms: number): number => 10 + 3 * terms;
export const isFragile = (inside: number, terms: number, size: number): boolean =>
  inside < Math.max(3 * fewestInside(terms), Math.min(size / 4, 1000));

export async function fitLimited(
  context: Context,
  options: Options & { outcome: string },
): Promise<LimitedFit> {
  const side = onlySide(options, "Powell's quantile regression needs");
  const regression = readRegression(context, { ...options, intercept: true, scheme: 'censored' });
  const { design, sample, weight, clusters } = regression;
  const { x, terms } = design;
  const sign = side === 'lower' ? 1 : -1;
  const flip = (values: Float64Array): Float64Array => values.map((value) => sign * value);
  const mirrored = (quantile: number): number => (side === 'lower' ? quantile : 1 - quantile);
  const problem = { size: x.rows, weight, clusters, x, y: flip(sample.y), limit: flip(sample[side]) };
  const estimator = new CensoredQuantile(x, problem.y, problem.limit);

  const normal = fitLimitedNormal(x, sample, 'classical');
  const uncensored = tabulate(x.rows, (i) => Number(problem.y[i] > problem.limit[i]));
  const plain = [leastSquares(x, problem.y), leastSquares(x, problem.y, uncensored)];
  // The design's first column is the intercept, and all ones.
  const startsAt = (quantile: number): Float64Array[] => [
    ...(normal
      ? [
          flip(normal.coefficients).map(
            (value, j) => value + Number(j === 0) * normal.sigma * normalQuantile(quantile),
          ),
        ]
      : []),
    ...plain,
  ];
  const judge = (fit: QuantileFit | undefined): { inside: number; failure?: string } => {
    const { inside, unidentified } = fit
      ? estimator.support(fit.coefficients)
      : { inside: 0, unidentified: undefined };
    if (inside < fewestInside(terms.length))
      return {
        inside,
        failure: `only ${counted(inside, 'row is', 'rows are')} fitted inside the limit, which is too few for ${counted(terms.length, 'term')}`,
      };
    if (unidentified === undefined) return { inside };
    return {
      inside,
      failure: `${quoted(terms[unidentified].name)} is constant or collinear among the rows that are fitted inside the limit`,
    };
  };

  const found = [...new Set(options.quantiles)].map((quantile, m, all) => {
    context.progress('Searching for the least objective', m / all.length / 4);
    const fit = search(estimator, problem, mirrored(quantile), startsAt(mirrored(quantile)));
    return { quantile, fit, ...judge(fit) };
  });
  const sound = found.filter(({ failure }) => !failure);
  const resampled = sound.map(({ quantile, fit }) => ({
    quantile: mirrored(quantile),
    starts: [(fit as QuantileFit).coefficients, startsAt(mirrored(quantile))[0]],
  }));
  context.stage(0.25, 1);
  const refits =
    sound.length > 0
      ? await context.tasks(
          limitedBootstrap,
          { ...problem, models: resampled },
          options.replications,
          'Standard errors',
        )
      : [];

  const models = found.map((one): LimitedModel => {
    const { quantile, fit, inside, failure } = one;
    const without = { quantile, inside, failed: 0, joint: [] };
    if (failure || !fit) return { ...without, failure };
    const spread = spreadOf(
      refits.map((refit) => refit[sound.indexOf(one)]),
      terms.length,
    );
    if (spread.failed > MOST_FAILED)
      return {
        ...without,
        failure: `in ${formatPercent(spread.failed)} of the resamples too few rows are fitted inside the limit, which leaves no standard error`,
      };
    const coefficients = flip(fit.coefficients);
    const [estimates, stdErrors] = inUserUnits(design, coefficients, spread.covariance);
    const joint = bootstrapJointTests('powell', design, coefficients, spread, clusters).map((test) => ({
      ...test,
      quantile,
    }));
    return { quantile, inside, estimates, stdErrors, objective: fit.objective, failed: spread.failed, joint };
  });

  const weak = models.filter(
    ({ failure, inside, failed }) =>
      failure || failed > FEW_FAILED || isFragile(inside, terms.length, x.rows),
  );
  const own = drawWeights({ size: x.rows, weight });
  const furthest = Math.max(...weak.map(({ quantile }) => mirrored(quantile)));
  const estimable = (weak.length > 0 ? tabulate(19, (k) => (k + 1) / 20) : [])
    .filter((quantile) => quantile > furthest + 1e-9)
    .find((quantile) => {
      // With a margin, so that the resamples too will mostly be identified.
      const below = quantile - 0.04;
      const { inside, failure } = judge(
        best(startsAt(below).map((start) => estimator.descend(below, own, start))),
      );
      return !failure && !isFragile(inside, terms.length, x.rows);
    });
  return { regression, side, models, estimable: estimable && Number(mirrored(estimable).toFixed(2)) };
}
