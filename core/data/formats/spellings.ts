/** Numbers the distinct stretches of bytes in each column, so that only the first of each is decoded. */

/** An entry is a column, the row in which the stretch first stood, and its start and end there. */
export const ENTRY = 4;

export class Spellings {
  private count = 0;
  private entries = new Int32Array(ENTRY * 64);
  /** Open addressing, at most a quarter full. A place holds a number and its hash. */
  private places = new Int32Array(2 * 256);
  private readonly words: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.words = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** From 1, in order of appearance. */
  numberOf(column: number, row: number, start: number, end: number): number {
    const { bytes, words, places, entries } = this;
    let hash = column + 1;
    let at = start;
    for (; at + 4 <= end; at += 4)
      hash = Math.imul(hash ^ (hash >>> 15) ^ words.getInt32(at, true), 0x9e3779b1);
    for (; at < end; at++) hash = Math.imul(hash ^ (bytes[at] << 8), 0x01000193);
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash ^= hash >>> 15;
    const mask = places.length - 2;
    let place = hash & mask;
    for (; places[place] !== 0; place = (place + 2) & mask) {
      if (places[place + 1] !== hash) continue;
      const entry = ENTRY * (places[place] - 1);
      const shift = entries[entry + 2] - start;
      if (entries[entry] !== column || entries[entry + 3] !== end + shift) continue;
      at = start;
      while (at + 4 <= end && words.getInt32(at, true) === words.getInt32(at + shift, true)) at += 4;
      while (at < end && bytes[at] === bytes[at + shift]) at++;
      if (at === end) return places[place];
    }
    const entry = ENTRY * this.count++;
    entries[entry] = column;
    entries[entry + 1] = row;
    entries[entry + 2] = start;
    entries[entry + 3] = end;
    places[place] = this.count;
    places[place + 1] = hash;
    if (ENTRY * this.count === entries.length) this.grow();
    return this.count;
  }

  all(): Int32Array {
    return this.entries.slice(0, ENTRY * this.count);
  }

  private grow(): void {
    const { entries, places: old } = this;
    (this.entries = new Int32Array(4 * entries.length)).set(entries);
    const places = (this.places = new Int32Array(4 * old.length));
    const mask = places.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let place = old[from + 1] & mask;
      while (places[place] !== 0) place = (place + 2) & mask;
      places[place] = old[from];
      places[place + 1] = old[from + 1];
    }
  }
}
