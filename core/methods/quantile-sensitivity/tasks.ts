/** The work at one quantile, group and τ. Every task draws the same multipliers. */
import { conditionalCdf, type Estimator, reachedAt } from '../../estimators/sensitivity/copula-graphic';
import { type Copula, generatorOf } from '../../estimators/sensitivity/copulas';
import { BootstrapCriterion, type Comparison, Criterion } from '../../estimators/sensitivity/criterion';
import { describeGeometry } from '../../estimators/sensitivity/geometry';
import { pilotResponse, type PilotResponse } from '../../estimators/sensitivity/trend';
import {
  buildWindows,
  type KernelSample,
  type Node,
  type Window,
} from '../../estimators/sensitivity/windows';
import { rejects } from '../../model/inference';
import type { Kernel } from '../../model/method';
import { normalCdf } from '../../numeric/distributions';
import { convexHull, type Point } from '../../numeric/hull';
import type { Random } from '../../numeric/random';
import {
  findMinimum,
  type Geometry,
  MOST_GRID_DIMENSIONS,
  type Projections,
  SetSearch,
} from '../../numeric/set-search';
import { thinned } from '../../report/charts';

/** One quantile in one group. */
export interface Model {
  group: number;
  quantile: number;
  trend: Float64Array;
}

export interface TaskInput {
  sample: KernelSample;
  nodesByGroup: Node[][];
  models: Model[];
  copulas: Copula[];
  intercept: boolean;
  /** Whether the models' trends are estimates, whose noise the bootstrap must allow for. */
  detrend: boolean;
  estimator: Estimator;
  critical: 'bootstrap' | 'normal';
  replications: number;
  level: number;
  /** For each model, the coefficient vectors to test. */
  points: Float64Array[][];
  /** Present if the sets are to be searched for. `joint` names the two terms whose joint set is drawn. */
  search?: { factors: number[][]; joint: number[] };
}

export interface PointTest {
  statistic: number;
  studentized: number;
  pValue: number;
}

export interface Sets {
  best: Float64Array;
  /** The best fit's own test, which is one of the linear model. */
  fit: PointTest;
  identified: Projections;
  confidence: Projections;
  outline: Point[];
  /** Some points of the confidence set, its extremes among them. */
  members: Float64Array[];
  geometry: Pick<Geometry, 'centre' | 'far'>;
}

export interface TaskOutput {
  tests: PointTest[];
  /** The share of the criterion's weight at nodes whose cdf never reaches the quantile. */
  unreached: number;
  /** The same, for nodes whose cdf reaches it only on rows borrowed from other groups. */
  borrowed: number;
  /** Whether at some node a dropout comes before the quantile. */
  movable: boolean;
  sets?: Sets;
}

function judge(
  { statistic, exceeding, mean, sd }: Comparison,
  { critical, replications }: TaskInput,
): PointTest {
  // Where no replicate moves, only a perfect fit passes. The stand-in scores still lead a search toward one.
  const studentized = sd > 0 ? (statistic - mean) / sd : statistic > mean ? 1e9 * (1 + statistic) : -1e9;
  return {
    statistic,
    studentized,
    pValue: critical === 'normal' ? normalCdf(-studentized) : (1 + exceeding) / (1 + replications),
  };
}

/** With the statistic in the paper's scale. */
function testPoint(bootstrap: BootstrapCriterion, point: Float64Array, input: TaskInput): PointTest {
  const test = judge(bootstrap.at(point), input);
  return { ...test, statistic: test.statistic * bootstrap.criterion.scale };
}

/** Of some points, in the plane of the two `joint` terms. A model with one term has none. */
export function outlineOf(points: Float64Array[], joint: number[]): Point[] {
  return joint.length === 2
    ? convexHull(points.map((point): Point => [point[joint[0]], point[joint[1]]]))
    : [];
}

function searchSets(
  bootstrap: BootstrapCriterion,
  input: TaskInput,
  { factors, joint }: NonNullable<TaskInput['search']>,
  random: Random,
): Sets {
  const { criterion } = bootstrap;
  const geometry = describeGeometry(criterion, input.intercept, factors);
  const radius = Math.max(
    Math.sqrt(bootstrap.at(geometry.centre).mean),
    0.1 / Math.sqrt(input.sample.time.length),
  );
  let best = findMinimum((point) => criterion.at(point), geometry, radius, random);

  // T is a step function, so its minimum is a flat, and a wide one with tied times or a quantile that is not reached.
  let identified: Projections = [];
  for (let round = 0, least = Infinity; round < 3 && best.score < least; round++) {
    least = best.score;
    const probe = (point: Float64Array): { inside: boolean; score: number } => {
      const score = criterion.at(point);
      if (score < best.score * (1 - 1e-9)) best = { point, score };
      return { inside: score <= least * (1 + 1e-9), score };
    };
    identified = new SetSearch(probe, geometry, radius / 10, random).explore(best.point, false);
  }

  const search = new SetSearch(
    (point) => {
      const test = judge(bootstrap.at(point), input);
      return { inside: !rejects(test, input.level), score: test.studentized };
    },
    geometry,
    radius,
    random,
  );
  const confidence = search.explore(best.point, best.point.length <= MOST_GRID_DIMENSIONS);
  const { found, extremes } = search;
  return {
    best: best.point,
    fit: testPoint(bootstrap, best.point, input),
    identified,
    confidence,
    outline: outlineOf(found, joint),
    members: [...extremes, ...thinned(found.length, 100).map((k) => found[k])],
    geometry: { centre: geometry.centre, far: geometry.far },
  };
}

/** Task number = model · (number of τ) + τ's position. */
export const sensitivity: Kernel<TaskInput, TaskOutput> = {
  id: 'quantile-sensitivity',
  heavy: true,
  setup(input, { stream }) {
    const { sample, models, copulas, search } = input;
    const multipliers = { rowCount: sample.time.length, replications: input.replications, stream };
    let latest: { model: Model; windows: Window[]; pilot?: PilotResponse } | undefined;
    return (task) => {
      const m = Math.floor(task / copulas.length);
      const model = models[m];
      if (latest?.model !== model) {
        const windows = buildWindows(sample, input.nodesByGroup[model.group], model.trend);
        const pilot = input.detrend
          ? pilotResponse(sample, windows, model.quantile, input.intercept)
          : undefined;
        latest = { model, windows, pilot };
      }
      const generator = generatorOf(copulas[task % copulas.length]);
      const curves = latest.windows.map((window) => conditionalCdf(window, generator, input.estimator));
      const criterion = new Criterion(latest.windows, curves, model.quantile);
      const bootstrap = new BootstrapCriterion(criterion, sample.event, multipliers, latest.pilot);
      const shortBy = (end: (window: Window) => number): number =>
        criterion.windows.reduce(
          (share, window, j) =>
            share +
            (reachedAt(window.times, curves[j].cdf, model.quantile) <= end(window) ? 0 : criterion.masses[j]),
          0,
        );
      return {
        tests: input.points[m].map((point) => testPoint(bootstrap, point, input)),
        unreached: shortBy(() => Infinity),
        borrowed: shortBy(({ lastOwn = -Infinity }) => lastOwn) - shortBy(() => Infinity),
        movable: criterion.windows.some(({ rows, rowTimes, times }, j) => {
          const reached = reachedAt(times, curves[j].cdf, model.quantile);
          return rows.some(
            (row, k) => !sample.event[row] && !sample.independent?.[row] && !(rowTimes[k] >= reached),
          );
        }),
        // The search has a stream that no replicate uses, and the same one in every task.
        sets: search && searchSets(bootstrap, input, search, stream(-1)),
      };
    };
  },
};
