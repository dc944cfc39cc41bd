/** Effects of a binary treatment by way of a binary instrument, with their bootstrap, as results hold them. */
import { fiellerSet, ratioError, type RatioMoments } from '../../estimators/fieller';
import type { Clusters } from '../../estimators/sampling';
import {
  type ArmContrasts,
  armContrasts,
  type ArmLayout,
  type OpenEnd,
} from '../../estimators/survival/compliers';
import { quantile, sorted } from '../../numeric/sorted';
import { dot, extent, mean, tabulate } from '../../numeric/vector';
import { formatInterval } from '../../report/format';
import type { EstimateRow } from '../../report/result';
import { criticalMultiple } from '../inference';
import type { Context, Kernel } from '../method';
import { effectiveClusters } from '../sampling';

interface ArmJob {
  layout: ArmLayout;
  at: Float64Array;
  horizon: number;
}

export const armBootstrap: Kernel<ArmJob, ArmContrasts> = {
  id: 'complier-effects',
  setup({ layout, at, horizon }) {
    const { weight, unit, unitCount } = layout;
    const [counts, weights] = [new Int32Array(unitCount), new Float64Array(weight.length)];
    return (_, random) => {
      random.resample(counts);
      for (let i = 0; i < weights.length; i++) weights[i] = counts[unit[i]] * weight[i];
      return armContrasts(layout, weights, at, horizon);
    };
  },
};

export interface Resampled {
  observed: ArmContrasts;
  /** Those in which both arms occur. */
  replicates: ArmContrasts[];
  /** The factor on bootstrap variances, and the multiple of a standard error that gives an interval. */
  inflation: number;
  critical: number;
}

export async function resampleArms(
  context: Context,
  job: ArmJob,
  { replications, level }: { replications: number; level: number },
  clusters?: Clusters,
): Promise<Resampled> {
  const all = await context.tasks(armBootstrap, job, replications, 'Bootstrap');
  // Where the offer is made to whole clusters, each arm's mean takes a degree of freedom.
  const spare = clusters && Math.max(effectiveClusters(clusters) - 2, 1);
  return {
    observed: armContrasts(job.layout, job.layout.weight, job.at, job.horizon),
    replicates: all.filter(({ share }) => !Number.isNaN(share)),
    inflation: spare ? (spare + 2) / spare : 1,
    critical: criticalMultiple(level, spare),
  };
}

type Quantity = (contrasts: ArmContrasts) => number;
type Interval = Pick<EstimateRow, 'estimate' | 'stdError' | 'lower' | 'upper'> & Record<string, unknown>;

function momentsOf(
  { observed, replicates, inflation }: Resampled,
  top: Quantity,
  bottom: Quantity,
): RatioMoments {
  const usable = replicates.filter((replicate) => !Number.isNaN(top(replicate)));
  const [tops, bottoms] = [top, bottom].map((quantity) => {
    const draws = tabulate(usable.length, (b) => quantity(usable[b]));
    const centre = mean(draws);
    return draws.map((draw) => draw - centre);
  });
  const scale = inflation / (usable.length - 1);
  return {
    top: top(observed),
    bottom: bottom(observed),
    topVariance: scale * dot(tops, tops),
    bottomVariance: scale * dot(bottoms, bottoms),
    covariance: scale * dot(tops, bottoms),
  };
}

/** An estimate of top/bottom with Fieller's interval, which without a bottom is the usual one. */
export function intervalOf(resampled: Resampled, top: Quantity, bottom: Quantity = () => 1): Interval {
  const moments = momentsOf(resampled, top, bottom);
  const estimate = Math.abs(moments.bottom) > 1e-12 ? moments.top / moments.bottom : null;
  const { lower, upper, excluded } = fiellerSet(moments, resampled.critical);
  return Number.isFinite(lower)
    ? { estimate, stdError: ratioError(moments), lower, upper }
    : {
        estimate,
        stdError: null,
        lower: null,
        upper: null,
        unboundedBelow: true,
        unboundedAbove: true,
        excluded,
      };
}

export const takeUp: Quantity = ({ share }) => share;

/** Each estimator's interval for the k-th of the contrasts. */
export const ARM_ESTIMATORS = {
  'by-instrument': (resampled, k) => intervalOf(resampled, (c) => c.treated[k] - c.untreated[k]),
  complier: (resampled, k) => intervalOf(resampled, (c) => c.treated[k] - c.untreated[k], takeUp),
  'by-treatment': (resampled, k) => intervalOf(resampled, (c) => c.plain[k]),
  gap: (resampled, k) =>
    intervalOf(resampled, (c) => c.plain[k] * c.share - c.treated[k] + c.untreated[k], takeUp),
} satisfies Record<string, (resampled: Resampled, k: number) => Interval>;

/** The cells in which the instrument, or the treatment, has only one of its values. */
export function cellsLacking({ starts }: ArmLayout, arm: 'instrument' | 'treatment', least = 1): number[] {
  const size = (part: number): number => starts[part + 1] - starts[part];
  const [within, across] = arm === 'instrument' ? [1, 2] : [2, 1];
  return [...Array((starts.length - 1) / 4).keys()].filter((cell) =>
    [4 * cell, 4 * cell + across].some((part) => size(part) + size(part + within) < least),
  );
}

/**
 * A small part often ends on a censored row when nearly all of it has had the event. Its curve is carried on flat
 * while it has fallen below the first of these, and all such ends leave no more than the second of any arm unknown.
 */
const [MOST_LEFT, MOST_UNKNOWN] = [0.25, 0.03];

/** The end past which survival cannot be estimated, if there is one. */
export function lastKnown(layout: ArmLayout, ends: OpenEnd[]): OpenEnd | undefined {
  const binding = ends.find(({ survival, unknown }) => survival > MOST_LEFT || unknown > MOST_UNKNOWN);
  const last = ends.at(-1);
  return binding ?? (last && { ...last, time: extent(layout.time)[1] });
}

/** A round time that a twentieth of the rows reach, within the follow-up of every part. */
export function defaultHorizon({ time }: ArmLayout, end?: OpenEnd): number {
  const most = Math.min(quantile(sorted(time), 0.95), end?.time ?? Infinity);
  if (!(most > 0)) return 0;
  const unit = 10 ** (Math.floor(Math.log10(most)) - 1);
  return Math.min(Number((unit * Math.floor(most / unit + 1e-9)).toPrecision(2)), most);
}

/** "-3.1 to 4.2", or what an unbounded set leaves. */
export function describeSet({ lower, upper, excluded }: Interval): string {
  if (typeof lower === 'number' && typeof upper === 'number') return formatInterval(lower, upper, 3);
  return excluded ? `any value outside ${formatInterval(...(excluded as [number, number]), 3)}` : 'any value';
}
