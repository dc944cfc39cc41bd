/** Checks of an outcome against the limits that were stated for it. No remedy here selects rows by a censored outcome. */
import type { Frame } from '../../data/frame';
import type { Notes } from '../../notes';
import { distinct } from '../../numeric/sorted';
import { extent, plus, which } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { counted, quoted } from '../../words';
import { argument } from '../expressions';
import { type Bounded, edgeOf, OUTWARD, refuseNearMiss } from './bounds';
import { type Limit, type Side, SIDES } from './options';

export interface StatedLimits extends Partial<Record<Side, Limit>> {
  outcome: string;
  scheme: 'censored' | 'truncated';
}

/** The expression that censors `outcome` at a limit. */
export const censoredAt = (outcome: string, side: Side, limit: Limit): string =>
  `${side === 'lower' ? 'max' : 'min'}(${outcome}, ${limit})`;

/** The general remedy for an infinite value, to leave its row out, would here truncate the sample. */
export function refuseInfinite(frame: Frame, options: StatedLimits): void {
  const { outcome } = options;
  const { column } = frame.dataset.variable(outcome);
  if (column.type !== 'number' || options.scheme === 'truncated') return;
  for (const side of SIDES) {
    const infinity = OUTWARD[side] * Infinity;
    if (!column.values.includes(infinity)) continue;
    const stated = options[side];
    const unusable = stated === undefined || !frame.limit(stated).every(Number.isFinite);
    const mended = censoredAt(argument(frame, outcome), side, unusable ? 'L' : argument(frame, stated));
    frame.refuse(
      (i) => column.values[frame.rows[i]] === infinity,
      (place) => `${quoted(outcome)} is infinite on ${place}, as the logarithm of zero is.`,
      `Censor those rows, with "outcome": ${JSON.stringify(mended)}${unusable ? ` and "${side}": L, where L is the ${side === 'lower' ? 'least' : 'greatest'} value that could have been recorded` : ''}. Leaving them out would bias the estimates.`,
      { expression: outcome },
    );
  }
}

export function refuseBeyond(frame: Frame, bounded: Bounded, options: StatedLimits): void {
  const { values } = bounded;
  const { outcome, scheme } = options;
  for (const side of SIDES) {
    const [stated, limit, outward] = [options[side], bounded[side], OUTWARD[side]];
    if (stated === undefined) continue;
    const beyond = which(values.length, (i) => outward * values[i] > outward * limit[i]);
    if (beyond.length === 0) continue;
    if (scheme === 'censored') refuseNearMiss(values, outcome, side, stated, limit);
    const { dataset } = frame;
    const inside = `${dataset.embed(outcome)} ${side === 'lower' ? '>' : '<'} ${typeof stated === 'number' ? stated : dataset.embed(stated)}`;
    const mend =
      scheme === 'censored'
        ? `censor those rows too, with "outcome": ${JSON.stringify(censoredAt(argument(frame, outcome), side, argument(frame, stated)))}; leaving them out would bias the estimates`
        : `truncate the whole sample there, with "where": ${JSON.stringify(inside)}`;
    const [beside, extreme] = side === 'lower' ? ['below', 'least'] : ['above', 'greatest'];
    throw frame.fault(
      beyond,
      (place) =>
        `${quoted(outcome)} is ${beside} the ${side} limit ${stated} on ${place}; its ${extreme} value is ${edgeOf(values, side).value}.`,
      `Correct the limit, which is on the scale of the outcome as written. If it is right, and those values are no code for missing, ${mend}.`,
      { option: side },
    );
  }
}

/**
 * The rows that a truncated sample can hold. A pile-up at the limit is made of censored rows, and the sample without
 * them is truncated in truth. Rows that rounding put there stay.
 */
export function insideTruncation(bounded: Bounded, options: StatedLimits, notes: Notes): Int32Array {
  const { values } = bounded;
  const piled = SIDES.filter((side) => {
    if (options[side] === undefined) return false;
    const gaps = plus(values, bounded[side], -1);
    const { value, count, piled } = edgeOf(gaps, side);
    if (value !== 0) return false;
    const found = `${counted(count, 'row')} lie exactly at the ${side} limit, as in censored data`;
    if (piled)
      notes.warn(
        `${found}. A truncated sample has no such rows, so they were left out. With "scheme": "censored" they are used.`,
      );
    else if (count > Math.max(4, values.length / 20)) {
      const step = extent(distinct(gaps.map(Math.abs)).subarray(1))[0];
      notes.warn(
        `${found}, and the estimates are biased by it. If they stand for values beyond it, use "scheme": "censored". If the values are only rounded, move the limit outward by half a step (${Number((step / 2).toPrecision(6))}).`,
      );
    }
    return piled;
  });
  return which(values.length, (i) => piled.every((side) => values[i] !== bounded[side][i]));
}

/** Warns of a stated limit that binds on no row, and of a pile-up on a side that has no limit. */
export function checkPileUps(
  bounded: Bounded,
  censored: Record<Side, number>,
  options: StatedLimits,
  notes: Notes,
): void {
  const { values } = bounded;
  const { outcome, scheme } = options;
  for (const side of SIDES) {
    const stated = options[side];
    if (censored[side] > 0) continue;
    const { value, count, piled } = edgeOf(values, side);
    const pile = `${counted(count, 'row')} (${formatPercent(count / values.length)}) pile up at ${value}`;
    if (stated !== undefined && scheme === 'censored') {
      refuseNearMiss(values, outcome, side, stated, bounded[side]);
      notes.warn(
        `No row is at the ${side} limit ${stated}, so nothing is censored there. ${
          piled
            ? `But ${pile}: if those are censored, use "${side}": ${value}.`
            : `The nearest value is ${value}, with no pile-up. If rows beyond the limit are absent from the file, use "scheme": "truncated".`
        }`,
      );
    } else if (piled && count >= Math.max(5, values.length / 100) && distinct(values).length > 10) {
      notes.warn(
        `${pile}, the ${side === 'lower' ? 'least' : 'greatest'} value of ${quoted(outcome)}, and were taken as exact. If they are censored, the estimates are biased: ${
          scheme === 'censored'
            ? `the method "tobit" takes "${side}": ${value} beside another limit.`
            : `set "${side}": ${value} in the method "tobit", which then leaves them out.`
        }`,
      );
    }
  }
}
