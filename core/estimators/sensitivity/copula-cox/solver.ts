/** Maximises the likelihood by Newton's method, at one copula or along a line of them. */
import { largest, plus } from '../../../numeric/vector';
import type { Fit } from '../../least-squares';
import type { Clusters } from '../../sampling';
import type { Copula } from '../copulas';
import { Information } from './information';
import { jointHazard } from './joint-hazard';
import type { Layout } from './layout';
import { Likelihood, type Point, startingPoint } from './likelihood';

/** The event's coefficients and their covariance, and the whole point, from which a neighbour can start. */
export interface Solution extends Fit {
  point: Point;
}

/** Why there is none: Newton's method got nowhere, or ended where the likelihood has no peak. */
export type Failure = 'not-converged' | 'not-concave' | 'overflow';

/** A step that gains less than this for each jump is the last: it changes the errors in their fourth digit at most. */
const CONVERGED = 1e-7;
const MOST_STEPS = 100;
/** No step changes a jump or a coefficient's effect by more than e to this power. */
const LONGEST = 2;

export class CopulaCox {
  readonly start: Point;
  private readonly likelihood: Likelihood;
  private readonly information: Information;
  /** It pulls toward the start, too weakly to be seen in any coefficient but one that would run off to infinity. */
  private readonly ridge: number;

  /** `coefficients` are Cox's for the event and for dropout. */
  constructor(
    layout: Layout,
    coefficients: [Float64Array, Float64Array],
    private readonly robust?: { clusters?: Clusters },
  ) {
    this.start = startingPoint(layout, coefficients);
    this.ridge = 1e-10 * layout.rows.length;
    this.likelihood = new Likelihood(layout);
    this.information = new Information(this.likelihood, this.ridge);
  }

  /** With one copula for each arm. */
  fit(copulas: readonly Copula[], from: Point = this.start): Solution | Failure {
    const { likelihood, information, ridge, start } = this;
    const width = likelihood.layout.x.columns;
    const arms = copulas.map(jointHazard);
    const drift = (point: Point): Float64Array => plus(start.subarray(0, 2 * width), point, -1);
    const valueAt = (point: Point): number =>
      likelihood.at(point, arms) - (ridge / 2) * Math.hypot(...drift(point)) ** 2;
    const step = new Float64Array(from.length);
    let [point, value] = [from, valueAt(from)];
    if (!Number.isFinite(value)) return 'overflow';
    for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
      let damping = 0;
      while (!information.factor()) {
        if (damping > 1e8) return 'overflow';
        likelihood.damp(3 * damping || 0.05);
        damping = 4 * damping || 0.05;
      }
      const gain = information.newtonStep(
        drift(point).map((distance) => ridge * distance),
        step,
      );
      if (gain < CONVERGED * likelihood.layout.count && damping === 0) {
        point = plus(point, step);
        return {
          point,
          coefficients: point.slice(0, width),
          covariance: information.covariance(this.robust),
        };
      }
      if (gain < 1e-10) return 'not-concave';
      for (let share = Math.min(1, LONGEST / largest(step)), tries = 0; ; share /= 2) {
        if (++tries > 30) return 'not-converged';
        const tried = plus(point, step, share);
        const reached = valueAt(tried);
        if (!(reached > value && reached < Infinity)) continue;
        [point, value] = [tried, reached];
        break;
      }
    }
    return 'not-converged';
  }

  /**
   * Fits each stop in turn, starting where the solutions so far point. A stop's `at` is its place on the line, and
   * `origin` is a solution to set out from.
   */
  *walk(
    origin: { at: number; point: Point },
    stops: readonly { at: number; copulas: readonly Copula[] }[],
  ): Generator<Solution | Failure> {
    let known = [origin];
    for (const { at, copulas } of stops) {
      const last = known[known.length - 1].point;
      let found = this.fit(copulas, extrapolate(known, at));
      if (typeof found === 'string' && known.length > 1) found = this.fit(copulas, last);
      if (typeof found !== 'string') {
        // Places too close together would turn rounding into a wild guess.
        known = [
          ...known.filter((other) => Math.abs(other.at - at) > 0.02).slice(-2),
          { at, point: found.point },
        ];
      }
      yield found;
    }
  }
}

/** The polynomial through the known points, by Lagrange's formula. */
function extrapolate(known: readonly { at: number; point: Point }[], at: number): Point {
  const guess = new Float64Array(known[0].point.length);
  for (const own of known) {
    const share = known.reduce(
      (product, other) => (other === own ? product : (product * (at - other.at)) / (own.at - other.at)),
      1,
    );
    for (let k = 0; k < guess.length; k++) guess[k] += share * own.point[k];
  }
  return guess;
}
