/** The values and slopes of a term's parts. One number stands for a column that is the same in all rows. */
import type { Part, Predictor } from '../../data/terms';
import { extent, tabulate, times } from '../../numeric/vector';

export function multiplied(a: Float64Array | number, b: Float64Array | number): Float64Array | number {
  if (typeof a === 'number') return typeof b === 'number' ? a * b : multiplied(b, a);
  return typeof b !== 'number' ? times(a, b) : b === 1 ? a : a.map((value) => value * b);
}

/** A spline has two continuous derivatives, so a central difference gives its slope to ten digits. */
export function slopeOf({ name, predictor, at }: Part): Float64Array | number {
  if (name === predictor.name) return 1;
  const values = predictor.values();
  const [least, greatest] = extent(values);
  const step = 1e-6 * (greatest - least);
  return values.map((value) => (at(value + step) - at(value - step)) / (value + step - (value - step)));
}

/** The product of the parts' values. `changed` gives those of the predictors that are not as observed. */
export function product(
  parts: Part[],
  changed: (predictor: Predictor) => Float64Array | number | undefined,
): Float64Array | number {
  const given = parts.map(({ predictor }) => changed(predictor));
  const constant = parts.reduce(
    (total, { at }, k) => (typeof given[k] === 'number' ? total * at(given[k]) : total),
    1,
  );
  return parts.reduce<Float64Array | number>((total, { predictor, at }, k) => {
    if (constant === 0 || typeof given[k] === 'number') return total;
    const values = given[k] ?? predictor.values();
    return multiplied(
      tabulate(values.length, (i) => at(values[i])),
      total,
    );
  }, constant);
}
