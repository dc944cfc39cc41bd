import { SIMD_BYTES } from './simd-bytes';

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

const PAGE_BYTES = 2 ** 16;
let instance: Simd | undefined;

/** This thread's one instance, with at least this much memory. Growing it detaches earlier views of the memory. */
export function simd(bytes: number): Simd {
  instance ??= new WebAssembly.Instance(
    new WebAssembly.Module(Uint8Array.from(atob(SIMD_BYTES), (letter) => letter.charCodeAt(0))),
  ).exports as unknown as Simd;
  const lacking = bytes - instance.memory.buffer.byteLength;
  if (lacking > 0) instance.memory.grow(Math.ceil(lacking / PAGE_BYTES));
  return instance;
}

let holder: unknown[] = [];

/** Marks the memory as holding what these keys describe. True if it held that already, so that it need not be rebuilt. */
export function holds(...keys: unknown[]): boolean {
  const same = keys.length === holder.length && keys.every((key, k) => key === holder[k]);
  holder = keys;
  return same;
}
