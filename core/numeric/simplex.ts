/**
 * The simplex method for L1 problems on a few rows that are held densely. A vertex is a plane through as many rows as
 * there are columns, and a step goes on past other rows for as long as the objective falls (Barrodale and Roberts).
 */
import { applyPlainly } from './products';
import { order } from './radix';
import { gather } from './vector';

/** A slot of the basis that holds no row yet, but fixes a coefficient. */
export const VACANT = -1;

/** The rows near the plane. The first `count` entries of each array are in use. */
export interface Tableau {
  count: number;
  width: number;
  x: Float64Array;
  weight: Float64Array;
  residual: Float64Array;
  /** 1 above the plane, −1 below it, and 0 in the basis. */
  side: Int8Array;
  /** Positions among these rows. */
  basis: Int32Array;
  /** Row j is the change in the coefficients that raises the fit by 1 in slot j, and by 0 in the others. */
  edges: Float64Array;
  coefficients: Float64Array;
  /** The target, less Σ weight·x over all the rows below the plane. The basis must make up the rest. */
  shortfall: Float64Array;
  /** Room for a step's direction, each row's rate of approach, and the rows ahead with their distances. */
  direction: Float64Array;
  rate: Float64Array;
  passed: Int32Array;
  distance: Float64Array;
}

/** Puts the row that starts at `at` into a slot. */
export function exchange(
  edges: Float64Array,
  width: number,
  slot: number,
  x: Float64Array,
  at: number,
): void {
  const own = slot * width;
  let pivot = 0;
  for (let k = 0; k < width; k++) pivot += x[at + k] * edges[own + k];
  for (let k = 0; k < width; k++) edges[own + k] /= pivot;
  for (let other = 0; other < width * width; other += width) {
    if (other === own) continue;
    let share = 0;
    for (let k = 0; k < width; k++) share += x[at + k] * edges[other + k];
    for (let k = 0; k < width; k++) edges[other + k] -= share * edges[own + k];
  }
}

function addToShortfall({ shortfall, x, weight, width }: Tableau, row: number, sign: number): void {
  for (let k = 0, factor = sign * weight[row]; k < width; k++) shortfall[k] += factor * x[row * width + k];
}

/** A row that moves less than this, while the leaving one moves by 1, is parallel to the edge. */
const PARALLEL = 1e-9;
/** A step mostly passes a row or two, which are found faster by scanning than by sorting. */
const SCANS = 24;

/** Lists in `passed` the rows that the plane meets, up to the one at which the slope turns. Returns 0 if none does. */
function lineSearch(tableau: Tableau, slope: number, tolerance: number): number {
  const { count, width, x, weight, residual, side, direction, rate, passed, distance } = tableau;
  applyPlainly(x, count, width, direction, rate);
  let ahead = 0;
  for (let i = 0; i < count; i++) {
    passed[ahead] = i;
    distance[ahead] = residual[i] / rate[i];
    ahead += Number(rate[i] * side[i] > PARALLEL);
  }
  for (let done = 0; done < ahead; done++) {
    if (done === SCANS)
      passed.set(gather(passed.subarray(done), order(distance.subarray(done, ahead))), done);
    if (done < SCANS) {
      let nearest = done;
      for (let k = done, least = Infinity; k < ahead; k++) {
        if (distance[k] >= least) continue;
        least = distance[k];
        nearest = k;
      }
      const row = passed[nearest];
      passed[nearest] = passed[done];
      distance[nearest] = distance[done];
      passed[done] = row;
    }
    slope += weight[passed[done]] * Math.abs(rate[passed[done]]);
    if (slope >= -tolerance) return done + 1;
  }
  return 0;
}

/** Goes down to the best vertex, and returns the steps taken; −1 if the objective falls for ever along some edge. */
export function descend(tableau: Tableau, tolerance: number): number {
  const {
    count,
    width,
    x,
    weight,
    residual,
    side,
    basis,
    edges,
    coefficients,
    shortfall,
    direction,
    rate,
    passed,
  } = tableau;
  for (let steps = 0; steps < 100 * (count + width); steps++) {
    let slot = -1;
    let sign = 0;
    let slope = 0;
    for (let j = 0, steepest = 0; j < width; j++) {
      let share = 0;
      let length = 0;
      for (let k = 0, at = j * width; k < width; k++, at++) {
        share += edges[at] * shortfall[k];
        length += edges[at] * edges[at];
      }
      // At the optimum each row of the basis takes a share between nothing and its whole weight.
      const vacant = basis[j] === VACANT;
      const fall = share < 0 ? -share : vacant ? share : share - weight[basis[j]];
      const steepness = vacant ? Infinity : fall > tolerance ? (fall * fall) / length : 0;
      if (steepness <= steepest) continue;
      steepest = steepness;
      slot = j;
      sign = share < 0 ? -1 : 1;
      slope = -fall;
    }
    if (slot < 0) return steps;
    for (let k = 0; k < width; k++) direction[k] = sign * edges[slot * width + k];
    let met = lineSearch(tableau, slope, tolerance);
    if (met === 0 && slope >= -tolerance) {
      // A vacant slot along which the objective is flat can be filled on either side.
      for (let k = 0; k < width; k++) direction[k] *= -1;
      met = lineSearch(tableau, 0, tolerance);
    }
    if (met === 0) return -1;

    const entering = passed[met - 1];
    const distance = residual[entering] / rate[entering];
    for (let i = 0; i < count; i++) residual[i] -= distance * rate[i];
    for (let k = 0; k < width; k++) coefficients[k] += distance * direction[k];
    for (let k = 0; k < met - 1; k++) addToShortfall(tableau, passed[k], (side[passed[k]] *= -1));
    if (side[entering] < 0) addToShortfall(tableau, entering, 1);
    side[entering] = 0;
    if (basis[slot] !== VACANT) {
      side[basis[slot]] = -sign;
      if (sign > 0) addToShortfall(tableau, basis[slot], -1);
    }
    basis[slot] = entering;
    exchange(edges, width, slot, x, entering * width);
  }
  throw new Error('The simplex method went round in circles.');
}
