import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';
import { RANDOM_BYTES } from './wasm-bytes';
import { loader } from './wasm';

const TWO_31 = 2 ** 31;
const TWO_32 = 2 ** 32;

const kernel = loader<{
  memory: WebAssembly.Memory;
  buckets(end: number, limit: number, scale: number): void;
}>(RANDOM_BYTES);
/** Draws that random.wat makes at a time. Its memory never grows, so one view of it serves. */
const RUN = 4096;
let words: Int32Array | undefined;

/** MurmurHash3's finaliser: every input bit reaches every output bit. */
function mix(word: number): number {
  let h = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  h = Math.imul(h ^ (h >>> 13), 0xc2b2ae35);
  return h ^ (h >>> 16);
}

/** pure-rand does not mix its seed, so each of the four state words is a separate hash of all the keys. */
function hashedState(keys: readonly number[]): number[] {
  const state = [1, 2, 3, 4].map((lane) => {
    let h = mix(Math.imul(lane, 0x9e3779b9));
    for (const key of keys) h = mix(mix(h ^ key) + Math.floor(key / TWO_32) + lane);
    return h;
  });
  return state.some((word) => word !== 0) ? state : [1, 0, 0, 0];
}

/** FNV-1a, to make a key of a name. */
export function hashText(text: string): number {
  return (
    [...text].reduce((hash, letter) => Math.imul(hash ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 0
  );
}

/** A random stream that depends only on its integer keys, such as a seed and a replicate's number. */
export class Random {
  private generator: RandomGenerator;
  private spareNormal = NaN;

  constructor(...keys: number[]) {
    this.generator = xoroshiro128plusFromState(hashedState(keys));
  }

  /** 32 random bits, unsigned. */
  bits(): number {
    return this.generator.next() >>> 0;
  }

  /** Uniform strictly between 0 and 1, in steps of 2^-32. */
  uniform(): number {
    return (this.bits() + 0.5) / TWO_32;
  }

  /** Exactly uniform on 0 … size − 1: the bucket that 31 bits fall in. Those past the last whole one are drawn again. */
  below(size: number): number {
    const width = Math.floor(TWO_31 / size);
    for (;;) {
      const bits = this.generator.next() >>> 1;
      if (bits < width * size) return ((bits + 0.5) * (1 / width)) | 0;
    }
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    const spare = this.spareNormal;
    if (!Number.isNaN(spare)) {
      this.spareNormal = NaN;
      return spare;
    }
    for (;;) {
      const u = 2 * this.uniform() - 1;
      const v = 2 * this.uniform() - 1;
      const radius = u * u + v * v;
      if (radius >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      this.spareNormal = v * scale;
      return u * scale;
    }
  }

  /** Draws as many units as there are, with replacement, and writes how often each was drawn. */
  resample(counts: Int32Array): void {
    counts.fill(0);
    for (let from = 0; from < counts.length; from += RUN) {
      const drawn = this.manyBelow(counts.length, Math.min(RUN, counts.length - from));
      for (let i = 0; i < drawn.length; i++) counts[drawn[i]]++;
    }
  }

  /** Fills `into` with draws from `values`, with replacement. */
  sample(values: Int32Array, into: Int32Array): void {
    for (let from = 0; from < into.length; from += RUN) {
      const drawn = this.manyBelow(values.length, Math.min(RUN, into.length - from));
      for (let i = 0; i < drawn.length; i++) into[from + i] = values[drawn[i]];
    }
  }

  /** What so many calls of `below` would give. The next call overwrites it. */
  private manyBelow(size: number, count: number): Int32Array {
    const { memory, buckets } = kernel(4 * (4 + RUN));
    words ??= new Int32Array(memory.buffer);
    // pure-rand has each word's high half first.
    [words[1], words[0], words[3], words[2]] = this.generator.getState();
    const width = Math.floor(TWO_31 / size);
    buckets(4 * (4 + count), width * size, 1 / width);
    this.generator = xoroshiro128plusFromState([words[1], words[0], words[3], words[2]]);
    return words.subarray(4, 4 + count);
  }
}
