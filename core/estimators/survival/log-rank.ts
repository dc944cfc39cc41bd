/** The log-rank test across groups, within strata. It has no degrees of freedom where nothing can be compared. */
import { type Matrix, subMatrix, zeros } from '../../numeric/matrix';
import { gram } from '../../numeric/products';
import { quadraticForm } from '../../numeric/solve';
import { splitByCode } from '../../numeric/sorted';
import { fromColumns } from '../../numeric/tall';
import { gather, sum } from '../../numeric/vector';
import type { Clusters } from '../sampling';
import { idleColumns } from './cox';
import { PartialLikelihood } from './partial-likelihood';
import type { RiskSets } from './risk-sets';

/** Each group's observed less expected events, and their hypergeometric covariance, for rows of equal weight. */
function excessEvents(
  sets: RiskSets,
  group: Int32Array,
  groupCount: number,
): { excess: Float64Array; variance: Matrix } {
  const { event, exits, entries, byEntry, fresh } = sets;
  const [atRisk, excess] = [new Float64Array(groupCount), new Float64Array(groupCount)];
  const variance = zeros(groupCount, groupCount);
  // A group's count at risk changes only when one of its rows comes or goes. So the sums over time are kept as
  // running totals, and settled for a group at those moments: the work is rows × groups, not times × groups².
  let [hazard, spread] = [0, 0];
  const settle = (own: number, sign: number): void => {
    excess[own] += sign * hazard;
    atRisk[own] += sign;
    if (spread === 0) return;
    for (let other = 0; other < groupCount; other++) {
      variance.values[own * groupCount + other] += sign * spread * atRisk[other];
      variance.values[other * groupCount + own] += sign * spread * atRisk[other];
    }
  };
  for (let k = 0; k < fresh.length; k++) {
    if (fresh[k]) hazard = spread = 0;
    for (let at = entries[k]; at < entries[k + 1]; at++) settle(group[byEntry[at]], 1);
    const total = entries[k + 1] - exits[k];
    let events = 0;
    for (let i = exits[k]; i < exits[k + 1]; i++) events += event[i];
    hazard += events / total;
    if (total > 1) spread += (events * (total - events)) / (total - 1) / total ** 2;
    for (let i = exits[k]; i < exits[k + 1]; i++) {
      excess[group[i]] += event[i];
      settle(group[i], -1);
    }
  }
  // The excesses sum to zero, so the diagonal is minus the rest of its row.
  for (let own = 0; own < groupCount; own++) {
    const row = variance.values.subarray(own * groupCount, (own + 1) * groupCount);
    row[own] = 0;
    row[own] = -sum(row);
    // Late entrants add and take away terms that should cancel, in a group that meets no other.
    if (row[own] < 1e-9) row[own] = 0;
  }
  return { excess, variance };
}

/** `group` holds codes from 0, in the order of the input. */
export function logRank(
  sets: RiskSets,
  group: Int32Array,
  groupCount: number,
): { statistic: number; df: number } {
  const { excess, variance } = excessEvents(sets, gather(group, sets.rows), groupCount);
  return quadraticForm(excess, variance);
}

/**
 * For weights or clusters: the score test of the groups' dummies in Cox's model, with the variance of its residuals.
 * It has no degrees of freedom either where the clusters are too few to measure that variance.
 */
export function robustLogRank(
  sets: RiskSets,
  group: Int32Array,
  groupCount: number,
  clusters?: Clusters,
): { statistic: number; df: number } {
  const dummies = splitByCode(gather(group, sets.rows), groupCount)
    .slice(1)
    .map((rows) => ({ rows, values: new Float64Array(rows.length).fill(1) }));
  const x = fromColumns(sets.rows.length, dummies);
  const likelihood = new PartialLikelihood({ x, sets, ties: 'breslow' }, new Float64Array(x.columns));
  const idle = idleColumns(likelihood);
  const kept = [...dummies.keys()].filter((j) => !idle.includes(j));
  const test = quadraticForm(
    gather(likelihood.score, kept),
    subMatrix(gram(likelihood.scoreResiduals(clusters)), kept),
  );
  return test.df < kept.length || (clusters && clusters.count <= kept.length)
    ? { statistic: 0, df: 0 }
    : test;
}
