/** The one reader of a censored or truncated outcome, with every check on its columns. */
import { buildDesign, type Design } from '../data/design';
import type { Frame } from '../data/frame';
import { InputError } from '../errors';
import type { Clusters } from '../estimators/least-squares';
import type { LimitedSample } from '../estimators/limited/limited-normal';
import { extent, which } from '../numeric/vector';
import { formatPercent } from '../report/format';
import { counted, listed, quoted } from '../words';
import type { Context } from './method';
import { type Limit, limitColumns, readBounded, refuseNearMiss, SIDES } from './outcome-limits';
import { readClusters, readWeights } from './sampling';

export interface RegressionOptions {
  outcome: string;
  regressors: string[];
  intercept: boolean;
  scheme: 'censored' | 'truncated';
  lower?: Limit;
  upper?: Limit;
  weight?: string;
  cluster?: string;
}

export interface Regression {
  frame: Frame;
  design: Design;
  sample: LimitedSample;
  /** At a mean of 1. */
  weight?: Float64Array;
  clusters?: Clusters;
  rows: { atLower: number; atUpper: number; inside: number; clusters?: number };
  finding: string;
}

export function readRegression(context: Context, options: RegressionOptions): Regression {
  const name = quoted(options.outcome);
  const truncated = options.scheme === 'truncated';
  const frame = context.frame([
    options.outcome,
    ...options.regressors,
    ...limitColumns(options.lower, options.upper),
    options.weight,
    options.cluster,
  ]);
  const { values: y, lower, upper } = readBounded(frame, options.outcome, options);
  const [least, greatest] = extent(y);
  const remedy =
    'Correct the limit, which is on the scale of the outcome as written, or leave those rows out with "where".';
  frame.refuse(
    (i) => y[i] < lower[i],
    (place) => `${name} is below the lower limit ${options.lower} on ${place}; its least value is ${least}.`,
    remedy,
    { option: 'lower' },
  );
  frame.refuse(
    (i) => y[i] > upper[i],
    (place) =>
      `${name} is above the upper limit ${options.upper} on ${place}; its greatest value is ${greatest}.`,
    remedy,
    { option: 'upper' },
  );
  const [atLower, atUpper] = [lower, upper].map((limit) => which(y.length, (i) => y[i] === limit[i]).length);
  const inside = y.length - atLower - atUpper;
  if (inside === 0 || least === greatest) {
    throw new InputError(
      inside === 0
        ? `Every value of ${name} is at a limit: with 100% censored, nothing can be estimated.`
        : `${name} never varies.`,
      'Check the outcome, the limits and "where".',
      { expression: options.outcome },
    );
  }
  const counts = { lower: atLower, upper: atUpper };
  const sides = SIDES.filter((side) => options[side] !== undefined);
  for (const side of sides) {
    if (truncated && counts[side] > Math.max(4, y.length / 20)) {
      context.notes.warn(
        `${counted(counts[side], 'row')} lie exactly at the ${side} limit, as in censored data. Check "scheme".`,
      );
    } else if (!truncated && counts[side] === 0) {
      refuseNearMiss(y, options.outcome, side, options[side]);
      context.notes.warn(
        `No row is at the ${side} limit, so nothing is censored there. If rows beyond it are absent from the file, use "scheme": "truncated".`,
      );
    }
  }
  const piles = sides.map(
    (side) =>
      `${counted(counts[side], 'row')} (${formatPercent(counts[side] / y.length)}) at the ${side} limit ${options[side]}`,
  );
  const design = buildDesign(frame, options.regressors, options.intercept);
  const clusters = readClusters(frame, options.cluster);
  return {
    frame,
    design,
    sample: { y, lower, upper, truncated },
    weight: readWeights(frame, options.weight),
    clusters,
    rows: { atLower, atUpper, inside, ...(clusters && { clusters: clusters.count }) },
    finding: truncated
      ? `The sample is truncated at ${listed(sides.map((side) => `the ${side} limit ${options[side]}`))}.`
      : `The outcome is censored in ${listed(piles)}.`,
  };
}
