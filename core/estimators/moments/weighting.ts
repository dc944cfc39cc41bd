/** How a refreshment sample reweights the rows (Devereux and Tripathi, sections 4 and 5). */
import { FRESH, INSIDE } from './kinds';

/** A value, then its derivative by each nuisance parameter. */
export type WithSlopes = number[];

/** One entry of each kind's: 0 for the value, and 1 on for the derivatives. */
export function entries(table: WithSlopes[], entry: number): Float64Array {
  return Float64Array.from(table, (row) => row[entry]);
}

export interface Weighting {
  /** The nuisance parameters, and their solution from their own moments. */
  names: string[];
  start: number[];
  /** The weight on the model's moments. */
  weight(kind: number, nuisance: ArrayLike<number>): WithSlopes;
  /** One further moment for each nuisance parameter. */
  moments(kind: number, nuisance: ArrayLike<number>): WithSlopes[];
}

const inside = (kind: number): number => kind & 1;
const fresh = (kind: number): number => kind >> 1;

/** Plain GMM on the rows of some kinds. */
export function subsample(keep: (kind: number) => boolean): Weighting {
  return { names: [], start: [], weight: (kind) => [Number(keep(kind))], moments: () => [] };
}

/** `counts` holds the rows of each kind, or the sum of their sampling weights. */
export function censoredWeighting(counts: number[]): Weighting {
  const weight: Weighting['weight'] = (kind, nuisance) =>
    kind === FRESH ? [1 / nuisance[0], -1 / nuisance[0] ** 2] : [inside(kind), 0];
  return {
    names: ['K'],
    start: [counts[FRESH] / (counts[FRESH] + counts[0])],
    weight,
    moments: (kind, nuisance) => [weight(kind, nuisance).map((value, k) => (k === 0 ? value - 1 : value))],
  };
}

/** 1 / (K + (1 − K)·I / b), with its derivatives by b and by K. */
function truncationWeight(kind: number, b: number, share: number): WithSlopes {
  const weight = 1 / (share + ((1 - share) * inside(kind)) / b);
  return [weight, (weight ** 2 * (1 - share) * inside(kind)) / b ** 2, weight ** 2 * (inside(kind) / b - 1)];
}

export function labelledTruncation(counts: number[]): Weighting {
  const freshRows = counts[FRESH] + counts[INSIDE + FRESH];
  return {
    names: ['b', 'K'],
    start: [counts[INSIDE + FRESH] / freshRows, freshRows / (freshRows + counts[INSIDE])],
    weight: (kind, nuisance) => truncationWeight(kind, nuisance[0], nuisance[1]),
    moments: (kind, nuisance) => [
      [fresh(kind) * (inside(kind) - nuisance[0]), -fresh(kind), 0],
      [fresh(kind) - nuisance[1], 0, -1],
    ],
  };
}

export function truncationWithShare(counts: number[], share: number): Weighting {
  const insideShare =
    (counts[INSIDE] + counts[INSIDE + FRESH]) / counts.reduce((total, count) => total + count);
  return {
    names: ['b'],
    start: [(insideShare - 1 + share) / share],
    weight: (kind, nuisance) => truncationWeight(kind, nuisance[0], share).slice(0, 2),
    moments: (kind, nuisance) => [[(inside(kind) - 1 + share) / share - nuisance[0], -1]],
  };
}
