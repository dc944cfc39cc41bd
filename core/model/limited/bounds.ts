/** A variable held against its limits: what counts as lying at one, and where rows pile up. */
import type { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import { tied } from '../../numeric/ties';
import { extent } from '../../numeric/vector';
import { counted, quoted } from '../../words';
import { type Limit, type Side, SIDES } from './options';

export type Bounds = Record<Side, Float64Array>;

export interface Bounded extends Bounds {
  /** With values that differ from a limit only by rounding set to it. */
  values: Float64Array;
}

/** The direction in which values pass a limit. */
export const OUTWARD = { lower: -1, upper: 1 };

/** Single precision, printed with seven digits, can be off by this share. */
const SINGLE = 6e-7;

/**
 * Stata and SAS often hold a column in single precision, where log(999) is not log(999). A value that is the limit in
 * single precision is at it. So are values just as close that were printed or transformed since, if they pile up and
 * no row meets the limit more exactly.
 */
function snap(values: Float64Array, limit: Float64Array): number {
  const near: number[] = [];
  let [exact, single] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    const [value, at] = [values[i], limit[i]];
    if (!(Math.abs(value - at) <= SINGLE * Math.abs(value))) continue;
    if (tied(value, at)) exact++;
    else if (Math.fround(at) === value || (Math.fround(value) === at && !Number.isInteger(at))) single++;
    else {
      if (!Number.isInteger(value) || Math.abs(value) > 2 ** 24) near.push(i);
      continue;
    }
    values[i] = at;
  }
  if (exact + single > 0 || near.length < 2) return single;
  const [least, greatest] = extent(values);
  const moved = near.filter((i) => Math.abs(values[i] - limit[i]) <= 1e-5 * (greatest - least));
  for (const i of moved) values[i] = limit[i];
  return moved.length;
}

/** `values` are those of `source`, and are changed in place. */
export function readBounded(
  frame: Frame,
  source: string,
  limits: Partial<Record<Side, Limit>>,
  values = frame.numbers(source),
): Bounded {
  const bounds = {
    lower: frame.limit(limits.lower ?? -Infinity),
    upper: frame.limit(limits.upper ?? Infinity),
  };
  frame.refuse(
    (i) => bounds.lower[i] >= bounds.upper[i],
    (place) => `The lower limit of ${quoted(source)} is not below its upper limit on ${place}.`,
    'Check that the two are not swapped.',
    { option: 'lower' },
  );
  for (const side of SIDES) {
    const moved = limits[side] === undefined ? 0 : snap(values, bounds[side]);
    if (moved > 0)
      frame.dataset.notes.info(
        `In ${counted(moved, 'row')}, ${quoted(source)} equals its ${side} limit to single precision, and was taken to be at it.`,
      );
  }
  return { values, ...bounds };
}

interface Edge {
  value: number;
  count: number;
  /** Over twice as many rows share it as share any of the next values, so rounding does not explain them. */
  piled: boolean;
}

/** The outermost value on one side. */
export function edgeOf(values: Float64Array, side: Side): Edge {
  const outward = OUTWARD[side];
  const outermost = new Float64Array(4).fill(-Infinity);
  const counts = new Float64Array(4);
  for (let i = 0; i < values.length; i++) {
    const value = outward * values[i];
    if (value < outermost[3]) continue;
    let k = 0;
    while (value < outermost[k]) k++;
    if (value > outermost[k]) {
      outermost.copyWithin(k + 1, k)[k] = value;
      counts.copyWithin(k + 1, k)[k] = 0;
    }
    counts[k]++;
  }
  const [count, ...next] = counts;
  return { value: outward * outermost[0], count, piled: count > 2 * Math.max(...next, 1) };
}

/** Refuses a limit that rows pile up very close to: they would be taken for ordinary values, or for impossible ones. */
export function refuseNearMiss(
  values: Float64Array,
  source: string,
  side: Side,
  stated: Limit | undefined,
  limit: Float64Array,
): void {
  const [first, last] = extent(limit);
  if (stated === undefined || first !== last) return;
  const [least, greatest] = extent(values);
  const { value: edge, count } = edgeOf(values, side);
  if (
    edge === first ||
    count < Math.max(3, values.length / 100) ||
    Math.abs(edge - first) > 1e-3 * (greatest - least) ||
    Number.isInteger(edge) ||
    values.includes(first)
  )
    return;
  throw new InputError(
    `No value of ${quoted(source)} is at the ${side} limit ${stated}, but ${counted(count, 'row')} are at ${edge}.`,
    `Give the limit with all its digits: "${side}": ${edge}.`,
    { option: side, suggestion: typeof stated === 'number' ? String(edge) : undefined },
  );
}
