/**
 * The fast path through delimited text: a run of ordinary rows, read straight from the bytes by any thread. It decides
 * nothing. It stops at a line that records.ts or rows.ts would treat specially: one that is blank, a comment, of another
 * width, or has a doubled quote or a control character in a value. It converts only those numbers of which cells.ts can
 * make nothing else, and hands every other cell back, once for each spelling.
 */
import { loader } from '../../numeric/wasm';
import { PLAIN_ROWS_BYTES } from '../../numeric/wasm-bytes';
import { POWERS_OF_TEN } from '../spelling';
import { longDecimal } from './long-decimal';
import { type Piece, type PlainRows, type RowPlan, SPELLING, Trait } from './piece-types';

/** The function of plain-rows.wat, whose arguments and results are described there. */
interface Scanner {
  memory: WebAssembly.Memory;
  scan(...places: number[]): [count: number, lastStart: number, end: number, spellings: number];
}

/** The scanner's memory, and the piece whose text is in it. */
let bytes = new Uint8Array();
let loaded: WeakRef<Uint8Array> | undefined;

const load = loader<Scanner>(PLAIN_ROWS_BYTES, {
  longDecimal: (from: number, to: number, decimals: number) => longDecimal(bytes, from, to, decimals),
});

/** Integers for each column, of which the fifth is its traits. */
const COLUMN = 6;
const MOST_PLACES = 2 ** 16;

/** Where each part of the memory starts. The text keeps its alignment, or shared memory would be copied byte by byte. */
function layOut(
  piece: Piece,
  { width }: RowPlan,
): Record<'text' | 'values' | 'kinds' | 'columns' | 'table' | 'places' | 'spellings' | 'size', number> {
  const cells = piece.values.length;
  const places = Math.min(2 ** (34 - Math.clz32(cells)), MOST_PLACES);
  const text = 256 + (piece.bytes.byteOffset % 8);
  const values = 8 * Math.ceil((text + piece.bytes.length + 32) / 8);
  const kinds = values + 8 * cells;
  const columns = kinds + 4 * cells;
  const table = columns + 4 * COLUMN * (width + 1);
  const spellings = table + 4 * places;
  return { text, values, kinds, columns, table, places, spellings, size: spellings + 4 * SPELLING * cells };
}

/** Reads the rows from the line that starts at `from` up to the first that is not plain. A line must end at `to`. */
export function scanPlainRows(piece: Piece, plan: RowPlan, from: number, to = piece.bytes.length): PlainRows {
  const { stride } = piece;
  const { text, values, kinds, columns, table, places, spellings, size } = layOut(piece, plan);
  const { memory, scan } = load(size);
  const { buffer } = memory;
  bytes = new Uint8Array(buffer);
  if (loaded?.deref() !== piece.bytes) {
    new Float64Array(buffer).set(POWERS_OF_TEN);
    bytes.set(piece.bytes, text);
    loaded = new WeakRef(piece.bytes);
  }
  const records = new Int32Array(buffer, columns, COLUMN * (plan.width + 1)).fill(0);
  plan.columns.forEach(({ index, numeric, mark, keepsZeros }, slot) =>
    records.set(
      [
        values + 8 * slot * stride,
        kinds + 4 * slot * stride,
        numeric ? mark : 0,
        Number(keepsZeros),
        0,
        slot,
      ],
      COLUMN * index,
    ),
  );
  const extra = table - 4 * COLUMN;
  const [count, lastStart, end, found] = scan(
    text + from,
    text + to,
    plan.delimiter,
    columns,
    extra,
    table,
    places,
    spellings,
  );
  // A line that is not plain has left traces of its first cells, so the rows before it are read again.
  if (end < text + to) return scanPlainRows(piece, plan, from, end - text);

  const traits = new Int32Array(plan.columns.map(({ index }) => records[COLUMN * index + 4]));
  traits.forEach((trait, slot) => {
    const at = slot * stride;
    if (trait & Trait.Decimals) piece.values.set(new Float64Array(buffer, values + 8 * at, count), at);
    if (trait & Trait.OtherKinds) piece.kinds.set(new Int32Array(buffer, kinds + 4 * at, count), at);
  });
  const spelt = new Int32Array(buffer, spellings, SPELLING * found).slice();
  for (let at = 2; at < spelt.length; at += SPELLING) {
    spelt[at] -= text;
    spelt[at + 1] -= text;
  }
  return { count, lastStart: lastStart - text, end: end - text, traits, spellings: spelt };
}
