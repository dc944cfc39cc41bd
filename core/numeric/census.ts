import { CENSUS_BYTES } from './wasm-bytes';
import { loader } from './wasm';

const instance = loader<{ memory: WebAssembly.Memory; census(length: number): [number, number] }>(
  CENSUS_BYTES,
);
const SPACE = 32;

/** The line feeds among some bytes, and whether those are ASCII without a zero, with no other line end but CRLF. */
export function census(bytes: Uint8Array): { lineFeeds: number; simple: boolean } {
  const padded = bytes.length + 32;
  const { memory, census } = instance(padded);
  new Uint8Array(memory.buffer, 0, padded).fill(SPACE, bytes.length).set(bytes);
  const [lineFeeds, odd] = census(16 * Math.ceil(bytes.length / 16));
  return { lineFeeds, simple: odd === 0 };
}
