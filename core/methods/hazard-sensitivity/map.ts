/** The hazard ratio between two arms when each has its own τ. */
import { waldInterval } from '../../model/inference';
import type { Path, PathFit } from '../../model/sensitivity/path';
import { describePieces, formatTau } from '../../model/sensitivity/sets';
import { compareWithYardsticks, PLAUSIBLE } from '../../model/sensitivity/verdict';
import { nearestOn, type Segment, zeroContour } from '../../numeric/contour';
import { normalCritical } from '../../numeric/distributions';
import type { Point } from '../../numeric/hull';
import { extent } from '../../numeric/vector';
import { named } from '../../report/names';
import type { IntervalRow } from '../../report/result';
import { counted } from '../../words';
import type { Arms } from './fit';

/** On the log scale, and NaN where there is no fit. */
export interface MapCell {
  /** The first arm's and the second's. */
  taus: Point;
  estimate: number;
  stdError: number;
  lower: number;
  upper: number;
  failure?: string;
}

export interface ArmMap extends Omit<Arms, 'codes' | 'term'> {
  term: string;
  cells: MapCell[][];
  /** Where an end of the interval is at a ratio of 1, and its point nearest to independence. */
  line: Segment[];
  nearest?: Point;
}

export function mapArms({ plan, level, terms }: Path, { labels, term }: Arms, fits: PathFit[][]): ArmMap {
  const { taus, anchor } = plan;
  const critical = normalCritical(level);
  const cells = fits.map((row, i) =>
    row.map(({ estimates, stdErrors, failure }, j): MapCell => {
      const [estimate, stdError] = [estimates?.[term] ?? NaN, stdErrors?.[term] ?? NaN];
      return {
        taus: [taus[i], taus[j]],
        ...waldInterval(estimate, stdError, critical),
        failure: Number.isNaN(estimate) ? failure : undefined,
      };
    }),
  );
  const line = (['lower', 'upper'] as const).flatMap((end) => zeroContour(taus, (i, j) => cells[i][j][end]));
  return { labels, term: terms[term].name, cells, line, nearest: nearestOn(line, [anchor, anchor]) };
}

const spanOf = (cells: MapCell[], ...ends: ('estimate' | 'lower' | 'upper')[]): [number, number] =>
  extent(cells.flatMap((cell) => ends.map((end) => cell[end])));

/** Over every pair of τ in each range. */
export function armIntervals({ cells, term }: ArmMap, { plan }: Path): IntervalRow[] {
  return plan.asked.flatMap(({ range, tau, members }) => {
    const own = members.flatMap((i) => members.map((j) => cells[i][j]));
    const gaps = own.filter(({ failure }) => failure).map(({ taus }) => taus);
    return Object.entries({
      'identified-set-by-arm': spanOf(own, 'estimate'),
      'confidence-set-by-arm': spanOf(own, 'lower', 'upper'),
    }).map(([name, [lower, upper]]) =>
      gaps.length > 0
        ? { name, term, tau, range, lower: null, upper: null, gaps, partial: [lower, upper] }
        : { name, term, tau, range, lower, upper },
    );
  });
}

export function describeMap({ cells, labels, nearest }: ArmMap, found: Path): string {
  const { taus, anchor } = found.plan;
  const centre = cells[taus.indexOf(anchor)][taus.indexOf(anchor)];
  if (centre.failure) return '';
  const all = cells.flat();
  const gaps = all.filter(({ failure }) => failure).length;
  const clear = centre.lower > 0 || centre.upper < 0;
  const opening = ` With a τ for each arm, in the same range, the estimate is ${describePieces([spanOf(all, 'estimate')], true)}`;
  const missing =
    gaps > 0 ? ` There is no fit at ${counted(gaps, 'pair')} of τ, where nothing is known.` : '';
  if (!nearest) {
    const alike = all.every(({ lower, upper, failure }) => failure ?? (lower > 0 || upper < 0) === clear);
    const fate = !alike
      ? 'beyond a gap its interval changes'
      : clear
        ? 'its interval never takes in 1'
        : 'its interval always takes in 1';
    return `${opening}, and ${fate}.${missing}`;
  }
  const [first, second] = nearest.map((tau, arm) => `τ = ${formatTau(tau)} for ${named(labels[arm])}`);
  const comparison = compareWithYardsticks(
    found,
    'The stronger of the two',
    Math.max(...nearest.map(Math.abs)),
    PLAUSIBLE,
  );
  return `${opening}, and the nearest point ${clear ? 'that overturns the finding' : 'at which its interval leaves out 1'} is ${first} with ${second}.${comparison}${missing}`;
}
