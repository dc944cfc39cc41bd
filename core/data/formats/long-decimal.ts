/** Numbers of 16 to 21 digits, as Python and Stata write doubles, without making a string of each. */
import { POWERS_OF_TEN } from '../spelling';

const ZERO = 48;
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from a · b (Dekker, 1971). */
function productError(a: number, b: number): number {
  const aHigh = a * SPLITTER - (a * SPLITTER - a);
  const bHigh = b * SPLITTER - (b * SPLITTER - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The double nearest to the digits and mark between two positions, of which at most 22 are decimals. It is NaN for
 * more digits, and where twice the precision cannot tell which of two doubles is nearer.
 */
export function longDecimal(bytes: Uint8Array, from: number, to: number, decimals: number): number {
  let high = 0;
  let low = 0;
  let scale = 1;
  for (let at = from; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit < 0) continue;
    if (high < 9e14) high = high * 10 + digit;
    else {
      low = low * 10 + digit;
      scale *= 10;
    }
  }
  if (scale > 1e6) return NaN;
  const divisor = POWERS_OF_TEN[decimals];
  const rough = (high * scale + low) / divisor;
  const remainder =
    high * scale - rough * divisor + low + (productError(high, scale) - productError(rough, divisor));
  const correction = remainder / divisor;
  const doubt = 1e-27 * rough;
  const value = rough + (correction - doubt);
  return value === rough + (correction + doubt) ? value : NaN;
}
