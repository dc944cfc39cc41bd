import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

const TWO_31 = 2 ** 31;
const TWO_32 = 2 ** 32;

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
  private readonly generator: RandomGenerator;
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

  /** Exactly uniform on 0 … size − 1. */
  below(size: number): number {
    const width = Math.floor(TWO_31 / size);
    return this.bucket(width * size, 1 / width);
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
    const width = Math.floor(TWO_31 / counts.length);
    const [limit, scale] = [width * counts.length, 1 / width];
    counts.fill(0);
    for (let i = 0; i < counts.length; i++) counts[this.bucket(limit, scale)]++;
  }

  /** Fills `into` with draws from `values`, with replacement. */
  sample(values: Int32Array, into: Int32Array): void {
    const width = Math.floor(TWO_31 / values.length);
    const [limit, scale] = [width * values.length, 1 / width];
    for (let i = 0; i < into.length; i++) into[i] = values[this.bucket(limit, scale)];
  }

  /** Which of some buckets of equal width 31 random bits fall in. Bits past the last whole bucket are drawn again. */
  private bucket(limit: number, scale: number): number {
    for (;;) {
      const bits = this.generator.next() >>> 1;
      if (bits < limit) return ((bits + 0.5) * scale) | 0;
    }
  }
}
