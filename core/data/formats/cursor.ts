/** Reading binary files whose lengths and offsets cannot be trusted. */
import { InputError } from '../../errors';
import { limits } from '../../limits';

export function untilZero(bytes: Uint8Array): Uint8Array {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** A short tag or name, byte for character. */
export const latin = (bytes: Uint8Array): string =>
  String.fromCharCode(...untilZero(bytes.subarray(0, 4096)));

export function joinBytes(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return bytes;
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Refuses a file that holds, or unpacks to, this many bytes. */
export function checkFileSize(file: string, bytes: number): void {
  if (bytes <= limits.fileBytes) return;
  throw new InputError(
    `The file holds over ${limits.fileBytes / 1e9} GB, which is the limit.`,
    'Save only the columns that you need.',
    { file },
  );
}

/** Reads forward. Every read is checked against the file's end, so a damaged length cannot lead anywhere. */
export class Cursor {
  littleEndian = true;
  at = 0;
  readonly view: DataView;

  /** `program` is the one that writes such files. */
  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
    private readonly program: string,
  ) {
    this.view = viewOf(bytes);
  }

  get remaining(): number {
    return this.bytes.length - this.at;
  }

  damaged(what: string): InputError {
    return new InputError(
      `The ${this.program} file is damaged or cut short: ${what} at byte ${this.at}.`,
      `Copy it again, or save it again with ${this.program}.`,
      { file: this.file },
    );
  }

  seek(at: number): this {
    this.at = at;
    return this;
  }

  /** Passes over some bytes, and returns where they start. */
  skip(length: number): number {
    if (!(this.at >= 0 && length >= 0 && length <= this.remaining)) throw this.damaged('data are missing');
    return (this.at += length) - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  unsigned(length: number): number {
    const start = this.skip(length);
    let value = 0;
    for (let k = 0; k < length; k++)
      value = value * 256 + this.bytes[this.littleEndian ? start + length - 1 - k : start + k];
    return value;
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  double(): number {
    return this.view.getFloat64(this.skip(8), this.littleEndian);
  }

  /** `count` items of at least `width` bytes each. */
  repeat<Item>(count: number, width: number, read: () => Item): Item[] {
    if (!(count >= 0 && count * width <= this.remaining)) throw this.damaged('a list has the wrong length');
    return Array.from({ length: count }, read);
  }

  list(count: number, width: number): Uint8Array[] {
    return this.repeat(count, width, () => this.take(width));
  }

  accept(tag: string): boolean {
    const found = latin(this.bytes.subarray(this.at, this.at + tag.length)) === tag;
    if (found) this.at += tag.length;
    return found;
  }

  expect(tag: string): void {
    if (!this.accept(tag)) throw this.damaged(`${tag.trim()} is missing`);
  }
}
