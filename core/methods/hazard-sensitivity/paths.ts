/** Fits the joined Cox models along τ, and with two arms at every pair of τ. */
import { type Fit, transformFit } from '../../estimators/least-squares';
import type { Clusters } from '../../estimators/sampling';
import { CENSORED } from '../../estimators/sensitivity/copula-cox/joint-hazard';
import {
  type CompetingSample,
  layOut,
  type TieBreaker,
} from '../../estimators/sensitivity/copula-cox/layout';
import type { Point } from '../../estimators/sensitivity/copula-cox/likelihood';
import { CopulaCox, type Failure, type Solution } from '../../estimators/sensitivity/copula-cox/solver';
import { copulaAt } from '../../estimators/sensitivity/copulas';
import type { Ties } from '../../estimators/survival/partial-likelihood';
import type { TauPlan } from '../../model/sensitivity/taus';
import { cellOf, diagonal, fromFunction, type Matrix } from '../../numeric/matrix';
import { apply } from '../../numeric/products';
import { scattered } from '../../numeric/orders';
import { sorted } from '../../numeric/sorted';
import { gather, mean, tabulate, which } from '../../numeric/vector';

/** In the user's units. */
export type Outcome = Fit | Failure;

interface Job {
  sample: CompetingSample;
  toUser: Matrix;
  plan: TauPlan;
  ties: Ties;
  /** Cox's fit of the event as it is reported, and the coefficients of that for dropout. */
  cox: Fit;
  dropout: Float64Array;
  robust?: { clusters?: Clusters };
  onProgress(share: number): void;
}

/** With fewer distinct times than this, in effect, one ordering of the ties leaves noise of over a twentieth of a standard error. Its reverse cancels that. */
const FEW_TIMES = 20;

/** Tied rows are spread evenly by their status and risk, so that neither a seed nor the file's order matters. */
function tieBreakers({ sample, ties, cox }: Job): (TieBreaker | undefined)[] {
  if (ties === 'breslow') return [undefined];
  const { time, status, x, weight } = sample;
  const ends = sorted(
    gather(
      time,
      which(time.length, (i) => status[i] !== CENSORED),
    ),
  );
  let pairs = 0;
  for (let i = 1, run = 0; i < ends.length; i++) pairs += run = ends[i] === ends[i - 1] ? run + 1 : 0;
  if (pairs === 0) return [undefined];
  const risk = apply(x, cox.coefficients);
  const forward: TieBreaker = (tied, serial) => {
    tied.sort((i, j) => status[i] - status[j] || risk[i] - risk[j] || (weight ? weight[i] - weight[j] : 0));
    tied.set(gather(tied, scattered(tied.length, serial)));
  };
  const backward: TieBreaker = (tied, serial) => {
    forward(tied, serial);
    tied.reverse();
  };
  return ends.length ** 2 / (2 * pairs) < FEW_TIMES ? [forward, backward] : [forward];
}

/** The fit under independence, then those at the plan's τ. With arms, row i and column j have τ i in the first and j in the second. */
function fitOrdering(job: Job, breakTies: TieBreaker | undefined, onFit: () => void): Outcome[] {
  const { sample, plan, cox, dropout, robust } = job;
  const { taus, copulas } = plan;
  const solver = new CopulaCox(layOut(sample, breakTies), [cox.coefficients, dropout], robust);
  const independence = copulaAt(plan.family, 0);
  const base = solver.fit([independence, independence]);
  if (typeof base === 'string')
    return Array.from({ length: 1 + taus.length ** (sample.arm ? 2 : 1) }, () => base);
  const slim = (found: Solution | Failure): Outcome =>
    typeof found === 'string' ? found : { coefficients: found.coefficients, covariance: found.covariance };

  /** Goes out both ways from a solution at τ = `at`. The first arm keeps the copula `held`, if one is given. */
  function* outFrom(
    at: number,
    origin: Solution | Failure,
    point: Point,
    held?: number,
  ): Generator<[number, Solution | Failure]> {
    if (taus.includes(at)) yield [taus.indexOf(at), origin];
    const positions = [...taus.keys()];
    for (const side of [
      positions.filter((j) => taus[j] > at),
      positions.filter((j) => taus[j] < at).reverse(),
    ]) {
      const stops = side.map((j) => ({ at: taus[j], copulas: [copulas[held ?? j], copulas[j]] }));
      let passed = 0;
      for (const found of solver.walk({ at, point }, stops)) yield [side[passed++], found];
    }
  }

  const outcomes: Outcome[] = [];
  for (const [i, common] of outFrom(0, base, base.point)) {
    const from = typeof common === 'string' ? base.point : common.point;
    for (const [j, found] of sample.arm ? outFrom(taus[i], common, from, i) : [[0, common] as const]) {
      outcomes[sample.arm ? i * taus.length + j : i] = slim(found);
      onFit();
    }
  }
  return [slim(base), ...outcomes];
}

function averaged(fits: Fit[]): Fit {
  const size = fits[0].coefficients.length;
  return {
    coefficients: tabulate(size, (k) => mean(fits.map(({ coefficients }) => coefficients[k]))),
    covariance: fromFunction(size, size, (j, k) =>
      mean(fits.map(({ covariance }) => cellOf(covariance, j, k))),
    ),
  };
}

/**
 * One outcome for each τ, or with arms for each pair, by rows. The orderings give only the change from τ = 0, which
 * is added to Cox's own fit: so the path passes through that, and most of an ordering's noise cancels.
 */
export function fitPaths(job: Job): Outcome[] {
  const { toUser, plan, sample } = job;
  const breakers = tieBreakers(job);
  const total = breakers.length * plan.taus.length ** (sample.arm ? 2 : 1);
  let done = 0;
  const orderings = breakers.map((breakTies) =>
    fitOrdering(job, breakTies, () => job.onProgress(++done / total)),
  );
  const [base, ...outcomes] = orderings[0].map((_, at): Outcome => {
    const own = orderings.map((ordering) => ordering[at]);
    return own.find((found) => typeof found === 'string') ?? transformFit(toUser, averaged(own as Fit[]));
  });
  if (typeof base === 'string') return outcomes.map(() => base);
  const cox = transformFit(toUser, job.cox);
  const own = diagonal(base.covariance);
  const scales = diagonal(cox.covariance).map((variance, k) => Math.sqrt(variance / own[k]));
  return outcomes.map((found) =>
    typeof found === 'string'
      ? found
      : {
          coefficients: cox.coefficients.map(
            (value, k) => value + (found.coefficients[k] - base.coefficients[k]),
          ),
          covariance: fromFunction(
            own.length,
            own.length,
            (j, k) => scales[j] * scales[k] * cellOf(found.covariance, j, k),
          ),
        },
  );
}
