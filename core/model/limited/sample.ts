/** The one reader of a censored or truncated outcome. */
import { warnOfRepeats } from '../../data/checks';
import { buildDesign, type Design } from '../../data/design';
import { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import type { LimitedSample } from '../../estimators/limited/limited-normal';
import type { Sampling } from '../../estimators/sampling';
import { extent, gather, which } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { counted, listed, quoted } from '../../words';
import { type Bounded, type Bounds, readBounded } from './bounds';
import { applyFlags, type FlagOptions, readFlagged } from './detection-limits';
import { checkPileUps, insideTruncation, refuseBeyond, refuseInfinite, type StatedLimits } from './checks';
import type { Context } from '../method';
import { limitColumns, SIDES } from './options';
import { readClusters, readWeights } from '../sampling';

export interface RegressionOptions extends StatedLimits, FlagOptions {
  regressors: string[];
  intercept: boolean;
  weight?: string;
  cluster?: string;
}

export interface Regression extends Sampling {
  frame: Frame;
  design: Design;
  sample: LimitedSample;
  /** The limits that each row was subject to. Absent where several detection limits are known only from the rows at them. */
  limits?: Bounds;
  rows: { atLower: number; atUpper: number; inside: number; clusters?: number; used: number };
  finding: string;
}

function withoutPileUps(frame: Frame, bounded: Bounded, options: StatedLimits): [Frame, Bounded] {
  const kept = insideTruncation(bounded, options, frame.dataset.notes);
  if (kept.length === frame.size) return [frame, bounded];
  const [values, lower, upper] = [bounded.values, bounded.lower, bounded.upper].map((all) =>
    gather(all, kept),
  );
  return [new Frame(frame.dataset, gather(frame.rows, kept)), { values, lower, upper }];
}

/** Only a method that sets `detectionLimits` gets rows that are censored at their own value; others refuse "<0.5". */
export function readRegression(
  context: Context,
  options: RegressionOptions,
  { detectionLimits = false } = {},
): Regression {
  const { outcome } = options;
  const truncated = options.scheme === 'truncated';
  const whole = context.frame([
    outcome,
    ...options.regressors,
    ...limitColumns(options.lower, options.upper),
    options.censoredBelow,
    options.censoredAbove,
    options.weight,
    options.cluster,
  ]);
  refuseInfinite(whole, options);
  const flagged = detectionLimits ? readFlagged(whole, options) : undefined;
  const stated = readBounded(whole, outcome, options, flagged?.values);
  refuseBeyond(whole, stated, options);
  const [frame, bounded] = truncated ? withoutPileUps(whole, stated, options) : [whole, stated];
  const { own, known } =
    flagged && !truncated ? applyFlags(frame, bounded, flagged.flags) : { own: bounded, known: bounded };

  const y = bounded.values;
  const [atLower, atUpper] = [own.lower, own.upper].map(
    (limit) => which(y.length, (i) => y[i] === limit[i]).length,
  );
  const inside = y.length - atLower - atUpper;
  const [least, greatest] = extent(y);
  if (inside === 0 || least === greatest) {
    throw new InputError(
      inside === 0
        ? `Every value of ${quoted(outcome)} is at a limit: with 100% censored, nothing can be estimated.`
        : `${quoted(outcome)} never varies.`,
      'Check the outcome, the limits and "where".',
      { expression: outcome },
    );
  }
  const counts = { lower: atLower, upper: atUpper };
  const sides = SIDES.filter((side) => options[side] !== undefined || counts[side] > 0);
  if (sides.length === 0 && (options.censoredBelow ?? options.censoredAbove) === undefined)
    throw new InputError(
      'The outcome has no limit.',
      'Give "lower", "upper" or both, as in "lower": 0. For detection limits, give "censoredBelow" or "censoredAbove".',
    );
  checkPileUps(bounded, counts, options, context.notes);
  const places = sides.map((side) => {
    const place =
      own[side] === bounded[side] ? `the ${side} limit ${options[side]}` : `their own ${side} limits`;
    return truncated
      ? place
      : `${counted(counts[side], 'row')} (${formatPercent(counts[side] / y.length)}) at ${place}`;
  });
  const design = buildDesign(frame, options.regressors, options.intercept);
  const clusters = readClusters(frame, options.cluster);
  if (!clusters) warnOfRepeats(frame);
  return {
    frame,
    design,
    sample: { y, lower: own.lower, upper: own.upper, truncated },
    limits: known && { lower: known.lower, upper: known.upper },
    weight: readWeights(frame, options.weight),
    clusters,
    rows: { used: y.length, atLower, atUpper, inside, ...(clusters && { clusters: clusters.count }) },
    finding: truncated
      ? `The sample is truncated at ${listed(places)}.`
      : `The outcome is censored in ${listed(places) || 'no row'}.`,
  };
}
