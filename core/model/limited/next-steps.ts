/** The analyses that follow a regression of a limited outcome. */
import { extent } from '../../numeric/vector';
import type { NextStep } from '../../report/result';
import { argument } from '../expressions';
import { LEAST_REPLICATIONS } from '../options';
import { OUTWARD } from './bounds';
import { censoredAt } from './checks';
import type { Regression, RegressionOptions } from './sample';
import { type Limit, type Side, SIDES } from './options';

/** An outcome as Powell's estimators take it, with a limit on one side that is known for every row. */
export interface OneLimit {
  outcome: string;
  side: Side;
  limit: Limit;
  /** The weighted share of rows at the limit. */
  censored: number;
}

/**
 * Limits that differ by row are replaced by the innermost, at which every row is then censored, unless `byRow` allows
 * them and all are on record. Undefined where that leaves too little, where rows are censored on both sides, and for
 * truncation at more than one point.
 */
export function oneLimit(
  { frame, sample, limits, rows, weight }: Regression,
  options: RegressionOptions,
  byRow = false,
): OneLimit | undefined {
  const { y, truncated } = sample;
  const binding = SIDES.filter((side) => (side === 'lower' ? rows.atLower : rows.atUpper) > 0);
  const sides =
    truncated || binding.length === 0 ? SIDES.filter((side) => options[side] !== undefined) : binding;
  if (sides.length !== 1) return undefined;
  const [side] = sides;
  const [own, outward] = [sample[side], OUTWARD[side]];
  const [least, greatest] = extent(own);
  const innermost = side === 'lower' ? greatest : least;
  const asStated = limits?.[side] === own && (byRow || least === greatest);
  let censored = 0;
  for (let i = 0; i < y.length && !truncated; i++)
    if (outward * y[i] >= outward * (asStated ? own[i] : innermost))
      censored += (weight?.[i] ?? 1) / y.length;
  if (!asStated && (truncated || censored > 0.9)) return undefined;
  const { below, above } = frame.measured(options.outcome);
  const marked = below.includes(1) || above.includes(1);
  const recorded = marked
    ? `recorded(${argument(frame, options.outcome)})`
    : argument(frame, options.outcome);
  return asStated
    ? { outcome: marked ? recorded : options.outcome, side, limit: options[side] as Limit, censored }
    : { outcome: censoredAt(recorded, side, innermost), side, limit: innermost, censored };
}

/**
 * The quantile nearest the median that lies inside the limit for a good share of rows. `heavy` says that the median
 * is already known not to.
 */
export function estimableQuantile({ side, censored }: OneLimit, heavy = false): number {
  const tail =
    [0.5, 0.25, 0.1, 0.05, 0.02].find(
      (share) => share <= (heavy ? 0.75 : 0.9) * (1 - censored) && !(heavy && share === 0.5),
    ) ?? 0.01;
  return side === 'lower' ? 1 - tail : tail;
}

/** What every step takes over. The panel asks for what is undefined, so those keys are left out. */
export function carried(
  { regressors, intercept, weight, cluster }: RegressionOptions,
  more: object = {},
): object {
  const options = { regressors, intercept: intercept && undefined, weight, cluster, ...more };
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** That method always has an intercept, since quantiles differ by one, and needs enough replications for its errors. */
export function quantileStep(
  target: OneLimit,
  options: RegressionOptions,
  replications?: number,
  heavy = false,
): NextStep {
  const quantile = estimableQuantile(target, heavy);
  return {
    label: `Assume no shape of the errors: Powell’s ${quantile === 0.5 ? 'median' : `${quantile} quantile`} regression`,
    analysis: {
      method: 'quantile-regression',
      outcome: target.outcome,
      [target.side]: target.limit,
      ...carried(options, {
        intercept: undefined,
        quantiles: [quantile],
        replications: replications && Math.max(replications, LEAST_REPLICATIONS),
      }),
    },
  };
}
