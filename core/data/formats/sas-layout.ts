/** The structure of a .sas7bdat file: pages that hold subheaders, rows or both. SAS publishes no description of it. */
import { type Cursor, latin } from './cursor';
import type { SasVariable } from './sas-values';

export interface SasLayout {
  encoding: number;
  variables: SasVariable[];
  rowWidth: number;
  /** Where each row that is not deleted starts, and its length if it is packed, else 0. */
  rows: { starts: number[]; packed: number[] };
  ross: boolean;
}

const [DATA_PAGE, MIXED_PAGE, PAGE_KIND, HAS_DELETED, INDEX_PAGE] = [0x100, 0x200, 0xf00, 0x80, 0x9000];
/** How a pointer says that its subheader is stored. */
const [PLAIN, TRUNCATED, PACKED, DELETED] = [0, 1, 4, 5];
const [ROW_SIZE, COLUMN_SIZE, COUNTS, FORMAT, TEXT, NAMES, ATTRIBUTES] = [
  0xf7f7f7f7, 0xf6f6f6f6, 0xfffffc00, 0xfffffbfe, 0xfffffffd, 0xffffffff, 0xfffffffc,
];

interface Subheader {
  start: number;
  length: number;
}

interface Page {
  start: number;
  end: number;
  type: number;
  /** Where the list of pointers ends, and rows may begin. */
  body: number;
  rowCount: number;
}

class Reader {
  /** The size of an integer: 4 or 8 bytes. */
  readonly word: number;
  readonly subheaders = new Map<number, Subheader[]>();
  /** Pages of rows, and single rows of a compressed file, in the file's order. */
  readonly holders: (Page | (Subheader & { storage: number }))[] = [];

  constructor(readonly cursor: Cursor) {
    const head = cursor.take(40);
    this.word = head[32] === 0x33 ? 8 : 4;
    cursor.littleEndian = head[37] === 1;
    cursor.seek(head[35] === 0x33 ? 200 : 196);
    const [headerSize, pageSize, pageCount] = [4, 4, this.word].map((size) => cursor.unsigned(size));
    if (headerSize < 288 || pageSize < 256) throw cursor.damaged('the size of a page is wrong');
    cursor.seek(headerSize).skip(pageCount * pageSize);
    for (let page = 0; page < pageCount; page++) this.readPage(headerSize + page * pageSize, pageSize);
  }

  number(at: number, size = this.word): number {
    return this.cursor.seek(at).unsigned(size);
  }

  all(signature: number): Subheader[] {
    return this.subheaders.get(signature) ?? [];
  }

  /** Which of its halves holds an 8-byte signature depends on the machine. NaN for what has none. */
  private signature({ start, length }: Subheader): number {
    if (length < 3 * this.word) return NaN;
    const halves = this.word === 4 ? [0] : this.cursor.littleEndian ? [0] : [4, 0];
    const known = halves
      .map((at) => this.number(start + at, 4))
      .find((code) => code >= 0xfffffff8 || [ROW_SIZE, COLUMN_SIZE, COUNTS, FORMAT].includes(code));
    return known ?? NaN;
  }

  private readPage(start: number, size: number): void {
    const { cursor, word } = this;
    const [type, blocks, count] = [0, 2, 4].map((at) => this.number(start + 4 * word + at, 2));
    if ((type & INDEX_PAGE) !== 0) return;
    const pointers = (type & PAGE_KIND) === DATA_PAGE ? 0 : count;
    const first = start + 4 * word + 8;
    const body = first + 3 * word * pointers;
    const end = start + size;
    if (body > end) throw cursor.damaged('a page has too many parts');
    for (let at = first; at < body; at += 3 * word) {
      const subheader = { start: start + this.number(at), length: this.number(at + word) };
      const [storage, mayBeRow] = cursor.take(2);
      if (subheader.length === 0 || storage === TRUNCATED) continue;
      if (subheader.start < body || subheader.start + subheader.length > end)
        throw cursor.damaged('a part lies outside its page');
      const signature = storage === PLAIN ? this.signature(subheader) : NaN;
      if (!Number.isNaN(signature))
        this.subheaders.set(signature, this.all(signature)).get(signature)?.push(subheader);
      else if (storage !== PLAIN || mayBeRow) this.holders.push({ ...subheader, storage });
    }
    if ([DATA_PAGE, MIXED_PAGE].includes(type & PAGE_KIND))
      this.holders.push({ start, end, type, body, rowCount: blocks - pointers });
  }
}

function readVariables(reader: Reader, rowWidth: number): SasVariable[] {
  const { cursor, word } = reader;
  const text = (at: number): Uint8Array => {
    const [index, offset, length] = [0, 2, 4].map((k) => reader.number(at + k, 2));
    const block = reader.all(TEXT)[index];
    if (length === 0) return new Uint8Array();
    if (!block || word + offset + length > block.length) throw cursor.damaged('a name is missing');
    return cursor.seek(block.start + word + offset).take(length);
  };
  const entries = (signature: number, size: number): number[] =>
    reader
      .all(signature)
      .flatMap(({ start, length }) =>
        Array.from({ length: (length - 2 * word - 12) / size }, (_, k) => start + word + 8 + k * size),
      );
  const [names, attributes, formats] = [entries(NAMES, 8), entries(ATTRIBUTES, word + 8), reader.all(FORMAT)];
  const [size] = reader.all(COLUMN_SIZE);
  const count = size && reader.number(size.start + word);
  if (!(count <= names.length && count <= attributes.length)) throw cursor.damaged('variables are missing');
  return names.slice(0, count).map((name, k) => {
    const [offset, width] = [reader.number(attributes[k]), cursor.unsigned(4)];
    const type = reader.number(attributes[k] + word + 6, 1);
    if ((type === 1 ? width < 2 || width > 8 : type !== 2 || width > 32_767) || offset + width > rowWidth)
      throw cursor.damaged('a variable has an unknown type');
    const [format, label] = [22, 28].map((at) =>
      formats[k] ? text(formats[k].start + 3 * word + at) : new Uint8Array(),
    );
    return { name: text(name), label, format: latin(format).trim(), isText: type === 2, offset, width };
  });
}

/** Rows start on a multiple of 8 bytes, except in some files from Stat/Transfer, which leave no padding. */
function firstRow({ cursor }: Reader, { start, body }: Page, fromSas: boolean): number {
  if ((body - start) % 8 === 0) return body;
  const gap = cursor.seek(body).take(4);
  return fromSas || gap.every((byte) => byte === 0) || gap.every((byte) => byte === 32) ? body + 4 : body;
}

export function readSasLayout(cursor: Cursor): SasLayout {
  const reader = new Reader(cursor);
  const { word } = reader;
  const [size] = reader.all(ROW_SIZE);
  if (!size || size.length < 16 * word) throw cursor.damaged('the size of a row is missing');
  const [rowWidth, total, deletedCount, onMixedPage] = [5, 6, 7, 15].map((k) =>
    reader.number(size.start + k * word),
  );
  const variables = readVariables(reader, rowWidth);
  if (rowWidth === 0 || rowWidth > variables.reduce((sum, { width }) => sum + width + 8, 0))
    throw cursor.damaged('the size of a row is wrong');
  const fromSas = !latin(cursor.seek(216).take(16).filter(Boolean)).includes('9.0000M0');
  const rows: SasLayout['rows'] = { starts: [], packed: [] };
  let seen = 0;
  const take = (start: number, packed: number, deleted: boolean): void => {
    seen++;
    if (deleted) return;
    rows.starts.push(start);
    rows.packed.push(packed);
  };
  for (const holder of reader.holders) {
    if ('storage' in holder) {
      const { start, length, storage } = holder;
      if (storage === PLAIN ? length !== rowWidth : storage !== PACKED && storage !== DELETED)
        throw cursor.seek(start).damaged('a row is stored in an unknown way');
      take(start, storage === PLAIN ? 0 : length, storage === DELETED);
      continue;
    }
    const first = firstRow(reader, holder, fromSas);
    const stated = (holder.type & PAGE_KIND) === MIXED_PAGE ? onMixedPage : holder.rowCount;
    const count = Math.min(stated, total - seen);
    if (first + count * rowWidth > holder.end) throw cursor.seek(first).damaged('a page has too many rows');
    // A bit for each row marks the deleted ones. The map lies past the rows, by a distance that the page states.
    const map = first + holder.rowCount * rowWidth + reader.number(holder.start + 3 * word, 4);
    const deleted =
      holder.type & HAS_DELETED ? cursor.seek(map).take(Math.max(Math.ceil(count / 8), 0)) : undefined;
    for (let k = 0; k < count; k++)
      take(first + k * rowWidth, 0, Boolean(deleted && deleted[k >> 3] & (128 >> (k & 7))));
  }
  if (rows.starts.length !== total - deletedCount)
    throw cursor.damaged(`${rows.starts.length} rows were found where ${total - deletedCount} should be`);
  const [names] = reader.all(TEXT);
  const ross =
    names !== undefined &&
    latin(cursor.seek(names.start).take(Math.min(names.length, 48)).filter(Boolean)).includes('SASYZCR2');
  return { encoding: cursor.bytes[70], variables, rowWidth, rows, ross };
}
