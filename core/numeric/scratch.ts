/**
 * Room for a function's intermediate values, kept between its calls. A bootstrap that allocates these afresh sets off
 * full garbage collections, whose helper threads take the cores from the other workers.
 */

/** Longer arrays are not kept, so that one large file does not hold memory for as long as the thread lives. */
const MOST_KEPT = 2 ** 19;

/** Each call hands out the same memory, with whatever was left in it. Do not hold it past an await. */
export function scratchSpace<T extends Float64Array | Int32Array>(
  Type: new (length: number) => T,
): (length: number) => T {
  let kept = new Type(0);
  return (length) => {
    if (length > MOST_KEPT) return new Type(length);
    if (length > kept.length) kept = new Type(Math.min(2 * length, MOST_KEPT));
    return kept.subarray(0, length) as T;
  };
}
