/** Rows come in four kinds, and a weight depends on the kind alone. A `table` has one number for each kind. */

/** A row's kind is the sum of those that hold: it is strictly inside every limit; it is a refreshment row. */
export const [INSIDE, FRESH] = [1, 2];
export const KINDS = [0, INSIDE, FRESH, INSIDE + FRESH];

/** Each row's entry of the table. */
export function byKind(
  kinds: Uint8Array,
  table: Float64Array,
  result: Float64Array = new Float64Array(kinds.length),
): Float64Array {
  for (let i = 0; i < kinds.length; i++) result[i] = table[kinds[i]];
  return result;
}

export function timesByKind(
  kinds: Uint8Array,
  table: Float64Array,
  values: Float64Array,
  result: Float64Array = new Float64Array(kinds.length),
): Float64Array {
  for (let i = 0; i < kinds.length; i++) result[i] = table[kinds[i]] * values[i];
  return result;
}

/** The values, with zero where the table has zero, be they infinite or NaN there. */
export function zeroByKind(
  kinds: Uint8Array,
  table: Float64Array,
  values: Float64Array,
  result: Float64Array = new Float64Array(kinds.length),
): Float64Array {
  for (let i = 0; i < kinds.length; i++) result[i] = table[kinds[i]] === 0 ? 0 : values[i];
  return result;
}

export function totalsByKind(kinds: Uint8Array, values: Float64Array): Float64Array {
  const totals = new Float64Array(KINDS.length);
  for (let i = 0; i < kinds.length; i++) totals[kinds[i]] += values[i];
  return totals;
}
