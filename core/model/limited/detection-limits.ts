/** Rows that are censored at their own recorded value, as results below a detection limit are. */
import type { Frame, Measured } from '../../data/frame';
import { InputError } from '../../errors';
import { distinct } from '../../numeric/sorted';
import { extent, gather, nonZero, which } from '../../numeric/vector';
import { counted, quoted } from '../../words';
import { type Bounded, type Bounds, OUTWARD } from './bounds';
import type { StatedLimits } from './checks';
import { type Side, SIDES } from './options';

export interface FlagOptions {
  censoredBelow?: string;
  censoredAbove?: string;
}

type Flags = Record<Side, Uint8Array>;

const OPTIONS = { lower: 'censoredBelow', upper: 'censoredAbove' } as const;

/** Censored rows share a few limits, and measured ones differ. The reverse is the mark of a flag that means "detected". */
function warnIfInverted(
  frame: Frame,
  values: Float64Array,
  flags: Uint8Array,
  source: string,
  option: string,
): void {
  const [flagged, others] = [1, 0].map((flag) =>
    gather(
      values,
      which(values.length, (i) => flags[i] === flag),
    ),
  );
  const kinds = distinct(others).length;
  if (others.length >= 5 && 4 * kinds <= others.length && distinct(flagged).length > 4 * kinds)
    frame.dataset.notes.warn(
      `The rows that ${quoted(source)} does not flag share ${counted(kinds, 'value')}, as censored rows would. If it is true on the measured rows, use "${option}": ${JSON.stringify(`!${frame.dataset.embed(source)}`)}.`,
    );
}

/** The outcome, with the rows that its own text ("<0.5") or the options mark as censored. */
export function readFlagged(
  frame: Frame,
  options: StatedLimits & FlagOptions,
): { values: Float64Array; flags: Flags } {
  const { outcome } = options;
  const { values, below, above }: Measured = frame.measured(outcome);
  const flags = { lower: below, upper: above };
  for (const side of SIDES) {
    const written = nonZero(flags[side]).length;
    if (written > 0)
      frame.dataset.notes.info(
        `${quoted(outcome)} is ${side === 'lower' ? 'below' : 'above'} a detection limit in ${counted(written, 'row')}. Each was taken as censored at its own limit.`,
      );
    const source = options[OPTIONS[side]];
    if (source === undefined) continue;
    const given = frame.flags(source, OPTIONS[side], 'that the row is censored');
    if (!given.includes(1))
      frame.dataset.notes.warn(`${quoted(source)} is true on no row, so it censors nothing.`);
    warnIfInverted(frame, values, given, source, OPTIONS[side]);
    flags[side] = flags[side].map((flag, i) => flag | given[i]);
  }
  const flagged = SIDES.some((side) => flags[side].includes(1));
  if (flagged && options.scheme === 'truncated')
    throw new InputError(
      `Some values of ${quoted(outcome)} are censored, and a truncated sample has none.`,
      'Use "scheme": "censored".',
      { option: 'scheme' },
    );
  if (flagged)
    frame.refuse(
      (i) => flags.lower[i] + flags.upper[i] > 1,
      (place) => `${quoted(outcome)} is marked as censored both below and above on ${place}.`,
      'Check "censoredBelow" and "censoredAbove". A decreasing function of a value swaps its side.',
      { option: options.censoredBelow === undefined ? 'censoredAbove' : 'censoredBelow' },
    );
  return { values, flags };
}

/**
 * `own` makes each flagged row's value its limit. `known` is what every row was subject to: the stated limits, or a
 * single detection limit that no value passes. With several, a measured row's own limit is not on record.
 */
export function applyFlags(frame: Frame, bounded: Bounded, flags: Flags): { own: Bounds; known?: Bounds } {
  const { values } = bounded;
  const own = { lower: bounded.lower, upper: bounded.upper };
  const known = { ...own };
  let complete = true;
  for (const side of SIDES) {
    const [stated, outward] = [bounded[side], OUTWARD[side]];
    const rows = nonZero(flags[side]).filter((i) => values[i] !== stated[i]);
    if (rows.length === 0) continue;
    own[side] = stated.map((limit, i) => (flags[side][i] ? values[i] : limit));
    const [least, greatest] = extent(gather(values, rows));
    complete &&= least === greatest && values.every((value) => outward * value <= outward * least);
    known[side] = stated.map((limit) => outward * Math.min(outward * limit, outward * least));
  }
  if (own.lower !== bounded.lower || own.upper !== bounded.upper)
    frame.refuse(
      (i) => own.lower[i] >= own.upper[i],
      (place) => `A row is marked as censored on one side, and lies at the limit of the other, on ${place}.`,
      'Check that "censoredBelow" and "censoredAbove" are not swapped.',
      {},
    );
  return { own, known: complete ? known : undefined };
}
