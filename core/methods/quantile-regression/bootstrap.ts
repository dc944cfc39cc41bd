/** Both estimators take their errors from refits with exponential weights, one for each row or cluster. */
import type { Design } from '../../data/design';
import { bootstrapCovariance, type Clusters, type Sampling } from '../../estimators/sampling';
import { jointTests } from '../../model/regression/coefficients';
import { fTail } from '../../numeric/distributions';
import type { Matrix } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { tabulate } from '../../numeric/vector';
import type { TestRow } from '../../report/result';

export interface SampledRows extends Sampling {
  size: number;
}

/** With no stream, the sample's own weights. */
export function drawWeights({ size, weight, clusters }: SampledRows, random?: Random): Float64Array {
  const draws = tabulate(clusters?.count ?? size, () => (random ? -Math.log(random.uniform()) : 1));
  return tabulate(size, (i) => draws[clusters ? clusters.codes[i] : i] * (weight ? weight[i] : 1));
}

/** Past this share of failed refits, the others say too little of the estimate's spread. */
export const MOST_FAILED = 0.2;
/** Past this share, the quantile is at the edge of what the data can give. */
export const FEW_FAILED = 0.025;

export interface Spread {
  covariance: Matrix;
  /** The refits that gave it, and the share that failed. */
  count: number;
  failed: number;
}

export function spreadOf(refits: (Float64Array | undefined)[], width: number): Spread {
  const draws = refits.filter((draw) => draw !== undefined);
  return {
    covariance: bootstrapCovariance(draws, width),
    count: draws.length,
    failed: 1 - draws.length / refits.length,
  };
}

/** With clusters, intervals are from Student's t. */
export const clusterDf = (clusters?: Clusters): number | undefined => clusters && clusters.count - 1;

/** The covariance is itself from a few hundred draws or clusters, so the reference is Hotelling's. */
export function bootstrapJointTests(
  estimator: string,
  design: Design,
  coefficients: Float64Array,
  { covariance, count }: Spread,
  clusters?: Clusters,
): TestRow[] {
  const units = Math.min(count, clusters?.count ?? count);
  return jointTests(estimator, design, { coefficients, covariance }).flatMap((test) => {
    const [statistic, df] = [test.statistic as number, test.df as number];
    return df < units
      ? [{ ...test, pValue: fTail((statistic * (units - df)) / (df * (units - 1)), df, units - df) }]
      : [];
  });
}
