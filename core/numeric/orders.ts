/** Orders of rows beyond the plain ascending one. */
import { order } from './radix';
import { gather, tabulate } from './vector';

const GOLDEN = (Math.sqrt(5) - 1) / 2;

/**
 * The positions below `count`, in an order that spreads any run of neighbours evenly over the whole, by the
 * golden-ratio sequence. Each `serial` gives another such order.
 */
export function scattered(count: number, serial: number): Int32Array {
  return order(tabulate(count, (j) => ((j + 1) * GOLDEN + serial * Math.SQRT2) % 1));
}

/** As `order`, with ties in the order of `thenBy`. */
export function orderBy(values: Float64Array, thenBy: Float64Array): Int32Array {
  const first = order(thenBy);
  return gather(first, order(gather(values, first)));
}
