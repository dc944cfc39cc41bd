import { SIMD_BYTES } from './simd-bytes';

/** The functions of simd.wat. Their arguments are byte offsets into `memory`. */
export interface Simd {
  memory: WebAssembly.Memory;
  intersect(row: number, set: number, length: number): void;
  balance(row: number, plus: number, minus: number, length: number): number;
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
