/** From tests and sets at single values of τ to those over a range. */
import { rejects } from '../../model/inference';
import type { Range } from '../../model/sensitivity/taus';
import { convexHull, type Point } from '../../numeric/hull';
import { Random } from '../../numeric/random';
import { type Projections, unite } from '../../numeric/set-search';
import { extent, plus } from '../../numeric/vector';
import type { Options } from './options';
import { outlineOf, type PointTest, type Sets } from './tasks';

export interface RangeSets {
  identified: Projections;
  confidence: Projections;
  outline: Point[];
}

/** Of a point's tests at each τ of a range, the one that decides. */
export function decisive(tests: PointTest[], rule: Options['rule']): PointTest {
  const key = (test: PointTest): number =>
    rule === 'union' ? -test.pValue : rule === 'min-criterion' ? test.statistic : test.studentized;
  return tests.reduce((best, test) => (key(test) < key(best) ? test : best));
}

export function uniteOver({ members }: Range, byTau: Sets[]): RangeSets {
  const own = members.map((k) => byTau[k]);
  const span = (pieces: [number, number][]): [number, number][] => [
    [pieces[0][0], pieces[pieces.length - 1][1]],
  ];
  return {
    identified: unite(own.map(({ identified }) => identified)).map(span),
    confidence: unite(own.map(({ confidence }) => confidence)),
    outline: convexHull(own.flatMap(({ outline }) => outline)),
  };
}

/** Tests each model's points at every τ: the result is by model, then point, then τ. */
type TestPoints = (points: Float64Array[][], round: number, rounds: number) => Promise<PointTest[][][]>;

const SPREADS = [0.5, 0.25, 0.12, 0.06, 0.03, 0.015];

/**
 * Under the two minimum rules a point's fate depends on every τ at once, which no one task can know. Their
 * sets lie inside the union's, so its points are tested at every τ, and then ever tighter clouds around the
 * extremes. The result is by model, then range.
 */
export async function searchByRule(
  byModel: Sets[][],
  ranges: Range[],
  joint: number[],
  { rule, level }: Options,
  seed: number,
  test: TestPoints,
): Promise<RangeSets[][]> {
  const random = new Random(seed);
  const passed = byModel.map(() => ranges.map((): Float64Array[] => []));
  const isFar = (m: number, point: Float64Array, k: number): boolean =>
    Math.abs(point[k] - byModel[m][0].geometry.centre[k]) > byModel[m][0].geometry.far[k];
  const extremes = (points: Float64Array[]): Float64Array[] =>
    points.length === 0
      ? []
      : [...points[0].keys()].flatMap((k) =>
          [-1, 1].map((side) =>
            points.reduce((best, point) => (side * point[k] > side * best[k] ? point : best)),
          ),
        );

  let candidates = byModel.map((byTau) => byTau.flatMap(({ best, members }) => [best, ...members]));
  const near = candidates.map((points, m) =>
    points.filter((point) => !point.some((_, k) => isFar(m, point, k))),
  );
  for (let round = 0; round <= SPREADS.length; round++) {
    (await test(candidates, round, SPREADS.length + 1)).forEach((byPoint, m) =>
      byPoint.forEach((byTau, p) =>
        ranges.forEach(
          ({ members }, r) =>
            rejects(
              decisive(
                members.map((k) => byTau[k]),
                rule,
              ),
              level,
            ) || passed[m][r].push(candidates[m][p]),
        ),
      ),
    );
    candidates = passed.map((byRange, m) => {
      // Differences of the set's own points have its shape, whatever the units.
      const draw = (): Float64Array => near[m][random.below(near[m].length)];
      const tips = near[m].length > 0 ? [...new Set(byRange.flatMap(extremes))] : [];
      const count = Math.max(24, Math.ceil(600 / tips.length));
      return tips.flatMap((tip) =>
        Array.from({ length: count }, () =>
          plus(tip, plus(draw(), draw(), -1), SPREADS[round] * random.uniform()),
        ),
      );
    });
  }
  return passed.map((byRange, m) =>
    byRange.map((points, r) => ({
      identified: uniteOver(ranges[r], byModel[m]).identified,
      confidence: Array.from(byModel[m][0].best, (_, k): [number, number][] => {
        const ends = extent(
          points.map((point) =>
            isFar(m, point, k) ? Math.sign(point[k] - byModel[m][0].geometry.centre[k]) * Infinity : point[k],
          ),
        );
        return points.length > 0 ? [ends] : [];
      }),
      outline: outlineOf(points, joint),
    })),
  );
}
