/** The user's own rows with new durations: drawn from the fitted null, and then made to depart from it. */
import type { Groups } from '../../estimators/sampling';
import { type HazardDesign, type Outcomes } from '../../estimators/survival/adjusted-hazard';
import { exposureOf, type FittedHazard, fitHazard, timeAfter } from '../../estimators/survival/hazard-draws';
import type { Spells } from '../../estimators/survival/risk-sets';
import { logNormalCdf } from '../../numeric/distributions';
import type { Random } from '../../numeric/random';
import { dot, extent, mean, sum, tabulate } from '../../numeric/vector';
import type { Adjusted } from './adjusted-test';

export interface World {
  design: HazardDesign;
  start?: Float64Array;
  durations: FittedHazard;
  /** Follow-up ends here at the latest. */
  end: Float64Array;
  /** A row that was seen to leave keeps its time. Any other draws one that is no earlier than its own. */
  time: Float64Array;
  left: Uint8Array;
  leaving: FittedHazard;
  /** Of the durations' normal scores within a cluster. */
  correlation: number;
}

/** A time that nothing lies between it and the given one: times that close were merged when they were read. */
export const justBefore = (time: number): number => time - Math.max(1e-12 * Math.abs(time), 1e-300);

/** From the residuals' products within clusters. Censoring thins those out by about the share of events. */
function clusterCorrelation(
  { time, event, entry }: Spells,
  { clusters }: HazardDesign,
  hazard: FittedHazard,
): number {
  if (!clusters) return 0;
  const residuals = tabulate(
    time.length,
    (i) => event[i] - exposureOf(hazard, i, entry?.[i] ?? -Infinity, time[i]),
  );
  const [totals, sizes] = [new Float64Array(clusters.count), new Float64Array(clusters.count)];
  clusters.codes.forEach((cluster, i) => {
    totals[cluster] += residuals[i];
    sizes[cluster]++;
  });
  const [squares, pairs] = [dot(residuals, residuals), dot(sizes, sizes) - time.length];
  const correlation = (dot(totals, totals) - squares) / pairs / (squares / time.length) / mean(event);
  return correlation > 0 ? Math.min(correlation, 0.95) : 0;
}

/** `left` marks the rows that were censored at random, at a rate that may differ between `leavers`' groups. */
export function ownWorld(
  sample: Spells,
  { design, start, plain }: Adjusted,
  { left, leavers, end }: { left: Uint8Array; leavers: Groups; end?: Float64Array },
): World {
  const durations = fitHazard(sample, plain);
  const { time } = sample;
  const columns = sum(left) >= 10 * plain.columns.length ? plain.columns : [];
  return {
    design,
    start,
    durations,
    end: end ?? new Float64Array(time.length).fill(extent(time)[1]),
    time,
    left,
    leaving: fitHazard({ ...sample, event: left }, { columns, strata: leavers }),
    correlation: clusterCorrelation(sample, design, durations),
  };
}

/** How a sample departs from the null. Given a row and its normal score, it returns the hazard that the row must meet. */
export type Departure = (row: number, score: number) => number;

/** The standard exponential value with this normal score. */
export const exponentialOf = (score: number): number => -logNormalCdf(-score);

export function drawOutcomes(world: World, departure: Departure, random: Random): Outcomes {
  const { design, durations, end, left, leaving, correlation } = world;
  const { entry, clusters } = design;
  const shared = tabulate(clusters?.count ?? 0, () => Math.sqrt(correlation) * random.normal());
  const [time, event] = [new Float64Array(end.length), new Uint8Array(end.length)];
  for (let i = 0; i < time.length; i++) {
    const score = Math.sqrt(1 - correlation) * random.normal() + (clusters ? shared[clusters.codes[i]] : 0);
    const duration = timeAfter(durations, i, entry ? entry[i] : -Infinity, departure(i, score));
    const leaves = left[i]
      ? world.time[i]
      : timeAfter(leaving, i, justBefore(world.time[i]), -Math.log(random.uniform()));
    time[i] = Math.min(duration, leaves, end[i]);
    event[i] = Number(time[i] === duration);
  }
  return { time, event };
}
