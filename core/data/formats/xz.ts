/** Unpacks .xz, which saveRDS(compress = "xz") writes: blocks of LZMA2, after the XZ format and the LZMA specification. */
import { crc32 } from '../../checksum';
import { checkFileSize, Cursor } from './cursor';

/** Where each group of probabilities starts. A length coder has two choices, then its low, middle and high trees. */
const [IS_MATCH, IS_REPEAT, IS_LONG, SLOTS, NEAR, ALIGN, MATCH_LENGTH, REPEAT_LENGTH, LITERALS] = [
  0, 192, 240, 432, 688, 816, 832, 1346, 1860,
];

class Lzma {
  private odds = new Uint16Array();
  private bits = { context: 0, literal: 0, position: 0 };
  private state = 0;
  private distances = [0, 0, 0, 0];
  private input: Uint8Array = new Uint8Array();
  private at = 0;
  private range = 0;
  private code = 0;
  /** Where the dictionary was last emptied, and where the next byte goes. */
  origin = 0;
  length = 0;

  constructor(readonly output: Uint8Array) {}

  reset(properties?: number): void {
    if (properties !== undefined)
      this.bits = {
        context: properties % 9,
        literal: Math.floor(properties / 9) % 5,
        position: Math.floor(properties / 45),
      };
    this.odds = new Uint16Array(LITERALS + (768 << Math.min(this.bits.context + this.bits.literal, 4))).fill(
      1024,
    );
    this.state = 0;
    this.distances = [0, 0, 0, 0];
  }

  /** Says whether the input gave exactly `size` bytes. */
  decode(input: Uint8Array, size: number): boolean {
    const { output, distances } = this;
    Object.assign(this, {
      input,
      at: 5,
      range: 0xffffffff,
      code: input.subarray(1, 5).reduce((code, byte) => 256 * code + byte, 0),
    });
    const end = this.length + size;
    while (this.length < end) {
      const { state } = this;
      const phase = (this.length - this.origin) & ((1 << this.bits.position) - 1);
      if (!this.bit(IS_MATCH + 16 * state + phase)) {
        this.literal();
        continue;
      }
      const count = this.bit(IS_REPEAT + state) ? this.repeat(phase) : this.match(phase);
      const from = this.length - distances[0] - 1;
      if (from < this.origin || this.length + count > end) return false;
      for (let k = 0; k < count; k++) output[this.length++] = output[from + k];
    }
    return this.at === input.length && this.code === 0;
  }

  private normalise(): void {
    if (this.range >= 2 ** 24) return;
    this.range = (this.range << 8) >>> 0;
    this.code = ((this.code << 8) | this.input[this.at++]) >>> 0;
  }

  private bit(index: number): number {
    const odds = this.odds[index];
    const bound = (this.range >>> 11) * odds;
    const bit = this.code < bound ? 0 : 1;
    this.range = bit ? this.range - bound : bound;
    this.code -= bit * bound;
    this.odds[index] = bit ? odds - (odds >> 5) : odds + ((2048 - odds) >> 5);
    this.normalise();
    return bit;
  }

  private tree(start: number, depth: number): number {
    let node = 1;
    for (let k = 0; k < depth; k++) node = 2 * node + this.bit(start + node);
    return node - (1 << depth);
  }

  /** The same, with the least bit first. */
  private reversed(start: number, depth: number): number {
    const bits = this.tree(start, depth);
    let value = 0;
    for (let k = 0; k < depth; k++) value = 2 * value + ((bits >> k) & 1);
    return value;
  }

  private literal(): void {
    const { output, length, state } = this;
    const { context, literal } = this.bits;
    const previous = length > this.origin ? output[length - 1] : 0;
    const start =
      LITERALS +
      768 * ((((length - this.origin) & ((1 << literal) - 1)) << context) + (previous >> (8 - context)));
    let node = 1;
    // After a match, the byte that would have continued it is a guide for as long as it agrees.
    for (
      let guide = output[length - this.distances[0] - 1], agrees = state >= 7;
      agrees && node < 256;
      guide <<= 1
    ) {
      const expected = (guide >> 7) & 1;
      const bit = this.bit(start + 256 * (1 + expected) + node);
      node = 2 * node + bit;
      agrees = bit === expected;
    }
    while (node < 256) node = 2 * node + this.bit(start + node);
    output[this.length++] = node;
    this.state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
  }

  private count(start: number, phase: number): number {
    if (!this.bit(start)) return 2 + this.tree(start + 2 + 8 * phase, 3);
    return this.bit(start + 1) ? 18 + this.tree(start + 258, 8) : 10 + this.tree(start + 130 + 8 * phase, 3);
  }

  /** A copy from one of the last four distances. */
  private repeat(phase: number): number {
    const { state, distances } = this;
    let which = 0;
    while (which < 3 && this.bit(IS_REPEAT + 12 * (which + 1) + state)) which++;
    const single = which === 0 && !this.bit(IS_LONG + 16 * state + phase);
    distances.unshift(...distances.splice(which, 1));
    this.state = state >= 7 ? 11 : single ? 9 : 8;
    return single ? 1 : this.count(REPEAT_LENGTH, phase);
  }

  private match(phase: number): number {
    const count = this.count(MATCH_LENGTH, phase);
    const slot = this.tree(SLOTS + 64 * Math.min(count - 2, 3), 6);
    const depth = (slot >> 1) - 1;
    let distance = slot < 4 ? slot : (2 + (slot & 1)) * 2 ** depth;
    if (slot >= 14) {
      for (let k = depth - 1; k >= 4; k--) {
        this.range >>>= 1;
        if (this.code >= this.range) [this.code, distance] = [this.code - this.range, distance + 2 ** k];
        this.normalise();
      }
      distance += this.reversed(ALIGN, 4);
    } else if (slot >= 4) distance += this.reversed(NEAR + distance - slot, depth);
    this.distances.pop();
    this.distances.unshift(distance);
    this.state = this.state < 7 ? 7 : 10;
    return count;
  }
}

/** One block's chunks state their sizes, so the whole is known before any of it is unpacked. */
function unpackBlock(cursor: Cursor, before: number): Uint8Array {
  const chunks = [];
  let total = 0;
  for (let control; (control = cursor.unsigned(1)) !== 0;) {
    const isPacked = control >= 128;
    const size = (isPacked ? (control & 31) << 16 : 0) + cursor.unsigned(2) + 1;
    const stored = isPacked ? cursor.unsigned(2) + 1 : size;
    const properties = control >= 192 ? cursor.unsigned(1) : undefined;
    chunks.push({ control, size, properties, bytes: cursor.take(stored) });
    checkFileSize(cursor.file, before + (total += size));
  }
  const lzma = new Lzma(new Uint8Array(total));
  for (const { control, size, properties, bytes } of chunks) {
    if (control === 1 || control >= 224) lzma.origin = lzma.length;
    if (control >= 160) lzma.reset(properties);
    if (control <= 2) lzma.output.set(bytes, (lzma.length += size) - size);
    else if (control < 128 || !lzma.decode(bytes, size)) throw cursor.damaged('a block cannot be unpacked');
  }
  return lzma.output;
}

export function unpackXz(bytes: Uint8Array, file: string): Uint8Array[] {
  const cursor = new Cursor(bytes, file, 'xz');
  cursor.littleEndian = false;
  const parts: Uint8Array[] = [];
  let total = 0;
  const align = (): number => cursor.skip(-cursor.at & 3);
  const skipNumber = (): void => {
    while (cursor.unsigned(1) >= 128);
  };
  do {
    const check = cursor.take(12)[7] & 15;
    let blocks = 0;
    for (let words; (words = cursor.unsigned(1)) !== 0; blocks++) {
      if (cursor.take(4 * words + 3)[0] & 3) throw cursor.damaged('a filter other than LZMA2 is used');
      const part = unpackBlock(cursor, total);
      align();
      const sum = cursor.take(check === 0 ? 0 : 4 << Math.floor((check - 1) / 3));
      if (check === 1 && sum.reduceRight((value, byte) => 256 * value + byte, 0) !== crc32(part))
        throw cursor.damaged('a checksum is wrong');
      total += part.length;
      parts.push(part);
    }
    // The index repeats the blocks' sizes. Its checksum and the footer follow, and then perhaps another stream.
    for (let k = 0; k <= 2 * blocks; k++) skipNumber();
    align();
    cursor.skip(14);
    cursor.expect('YZ');
    while (bytes[cursor.at] === 0) cursor.skip(4);
  } while (cursor.remaining > 0);
  return parts;
}
