/** Groups of rows, and how the rows were drawn. */
import { fromFunction, type Matrix, scaled } from '../numeric/matrix';
import { gram } from '../numeric/products';
import { denseRanks } from '../numeric/sorted';
import { gather, mean, tabulate, times } from '../numeric/vector';

/** Each row's group, from 0 to count − 1. */
export interface Groups {
  codes: Int32Array;
  count: number;
}

export type Clusters = Groups;

/** Weights have a mean of about 1. */
export interface Sampling {
  weight?: Float64Array;
  clusters?: Clusters;
}

export function groupsOf({ codes, labels }: { codes: Int32Array; labels: readonly string[] }): Groups {
  return { codes, count: labels.length };
}

/** The sampling of some of the rows. Clusters that have none of them are not counted. */
export function pickSampling({ weight, clusters }: Sampling, rows: Int32Array): Sampling {
  const kept = clusters && denseRanks(new Float64Array(gather(clusters.codes, rows)));
  return {
    weight: weight && gather(weight, rows),
    clusters: kept && { codes: kept.ranks, count: kept.levels.length },
  };
}

/** The values themselves where there are no weights. */
export function weighted(values: Float64Array, weight: Float64Array | undefined): Float64Array {
  return weight ? times(values, weight) : values;
}

/** Of an estimate, from its resampled values. NaN with fewer than two. */
export function bootstrapCovariance(draws: readonly Float64Array[], width: number): Matrix {
  const centres = tabulate(width, (j) => mean(draws.map((draw) => draw[j])));
  const products = gram(fromFunction(draws.length, width, (b, j) => draws[b][j] - centres[j]));
  return scaled(products, draws.length > 1 ? 1 / (draws.length - 1) : NaN);
}
