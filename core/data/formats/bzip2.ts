/** Unpacks bzip2, which saveRDS(compress = "bzip2") writes: Huffman codes, move-to-front, Burrows–Wheeler and runs. */
import { checkFileSize, Cursor } from './cursor';

const [BLOCK, END] = [0x314159265359, 0x177245385090];
const [GROUP, LONGEST_CODE] = [50, 20];

/** CRC-32 with the highest bit first. */
const CRC = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

class Bits extends Cursor {
  private byte = 0;
  left = 0;

  bit(): number {
    if (this.left === 0) [this.byte, this.left] = [this.bytes[this.skip(1)], 8];
    return (this.byte >> --this.left) & 1;
  }

  bits(count: number): number {
    let value = 0;
    for (let k = 0; k < count; k++) value = 2 * value + this.bit();
    return value;
  }

  demand(condition: boolean): void {
    if (!condition) throw this.damaged('a block cannot be unpacked');
  }
}

/** Reads a table's code lengths, and returns the function that reads one symbol by it. */
function readCodes(input: Bits, count: number): () => number {
  let length = input.bits(5);
  const lengths = Array.from({ length: count }, () => {
    while (input.bit()) length += input.bit() ? -1 : 1;
    input.demand(length >= 1 && length <= LONGEST_CODE);
    return length;
  });
  const symbols = [...lengths.keys()].sort((a, b) => lengths[a] - lengths[b]);
  const ofLength = new Int32Array(LONGEST_CODE + 1);
  for (const each of lengths) ofLength[each]++;
  return () => {
    for (let bits = 1, code = 0, passed = 0; ; bits++) {
      input.demand(bits <= LONGEST_CODE);
      code = 2 * code + input.bit();
      if (code < ofLength[bits]) return symbols[passed + code];
      code -= ofLength[bits];
      passed += ofLength[bits];
    }
  };
}

function toFront(list: Uint8Array, position: number): number {
  const value = list[position];
  list.copyWithin(1, 0, position)[0] = value;
  return value;
}

/** The last column of the block's sorted rotations. */
function readRotations(input: Bits, capacity: number): Uint8Array {
  const flagged = (): number[] => Array.from({ length: 16 }, (_, k) => k).filter(() => input.bit());
  const recent = Uint8Array.from(flagged().flatMap((high) => flagged().map((low) => 16 * high + low)));
  const [tableCount, groupCount] = [input.bits(3), input.bits(15)];
  const order = Uint8Array.from({ length: tableCount }, (_, k) => k);
  const selectors = Array.from({ length: groupCount }, () => {
    let position = 0;
    while (input.bit()) position++;
    input.demand(position < tableCount);
    return toFront(order, position);
  });
  const tables = Array.from({ length: tableCount }, () => readCodes(input, recent.length + 2));
  const column = new Uint8Array(capacity);
  // Symbols 0 and 1 are the digits of a run's length, and the last one ends the block.
  for (let read = 0, size = 0, digit = 1; ; read++) {
    input.demand(read < GROUP * groupCount);
    const symbol = tables[selectors[Math.floor(read / GROUP)]]();
    if (symbol > recent.length) return column.subarray(0, size);
    const count = symbol < 2 ? digit * (symbol + 1) : 1;
    input.demand(size + count <= capacity);
    column.fill(symbol < 2 ? recent[0] : toFront(recent, symbol - 1), size, (size += count));
    digit = symbol < 2 ? 2 * digit : 1;
  }
}

function unsort(column: Uint8Array, origin: number): Uint8Array {
  const starts = new Int32Array(257);
  for (const byte of column) starts[byte + 1]++;
  for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
  const next = new Int32Array(column.length);
  column.forEach((byte, k) => (next[starts[byte]++] = k));
  let at = origin;
  return column.map(() => column[(at = next[at])]);
}

/** Four equal bytes are followed by the number of further ones. */
function eachRun(bytes: Uint8Array, visit: (byte: number, count: number) => void): void {
  for (let at = 0, equal = 0, previous = -1; at < bytes.length; at++) {
    if (equal === 4) {
      visit(previous, bytes[at]);
      equal = 0;
    } else {
      equal = bytes[at] === previous ? equal + 1 : 1;
      visit((previous = bytes[at]), 1);
    }
  }
}

export function unpackBzip2(bytes: Uint8Array, file: string): Uint8Array[] {
  const input = new Bits(bytes, file, 'bzip2');
  const parts: Uint8Array[] = [];
  let total = 0;
  do {
    input.expect('BZh');
    const capacity = 1e5 * (input.unsigned(1) & 15);
    for (let marker; (marker = input.bits(48)) !== END;) {
      const [stated, scrambled, origin] = [input.bits(32), input.bit(), input.bits(24)];
      input.demand(marker === BLOCK && !scrambled);
      const runs = unsort(readRotations(input, capacity), origin);
      let size = 0;
      eachRun(runs, (_, count) => (size += count));
      checkFileSize(file, (total += size));
      const part = new Uint8Array(size);
      let [to, crc] = [0, -1];
      eachRun(runs, (byte, count) => {
        for (let k = 0; k < count; k++) crc = (crc << 8) ^ CRC[(crc >>> 24) ^ (part[to++] = byte)];
      });
      input.demand(~crc >>> 0 === stated);
      parts.push(part);
    }
    input.bits(32);
    input.left = 0;
  } while (input.remaining > 0);
  return parts;
}
