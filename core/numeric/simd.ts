import { SIMD_BYTES } from './wasm-bytes';
import { loader } from './wasm';

/** The functions of simd.wat. Their arguments are byte offsets into `memory`. */
export interface Simd {
  memory: WebAssembly.Memory;
  intersect(row: number, set: number, length: number): void;
  balance(row: number, plus: number, minus: number, length: number): number;
  addScaled(total: number, row: number, length: number, factor: number): void;
  addSquares(total: number, length: number, ...fourRowsAndFourFactors: number[]): void;
  tally(row: number, length: number, threshold: number, out: number): void;
  advance(
    cdf: number,
    risk: number,
    mean: number,
    row: number,
    length: number,
    weight: number,
    carry: number,
    byRisk: number,
    byEvent: number,
  ): void;
}

export const simd = loader<Simd>(SIMD_BYTES);

let holder: unknown[] = [];

/** Marks the memory as holding what these keys describe. True if it held that already, so that it need not be rebuilt. */
export function holds(...keys: unknown[]): boolean {
  const same = keys.length === holder.length && keys.every((key, k) => key === holder[k]);
  holder = keys;
  return same;
}
