/**
 * The fast path through delimited text: a run of ordinary rows, read straight from the bytes by any thread. It decides
 * nothing. It stops at a line that records.ts or rows.ts would treat specially, and converts only those numbers of
 * which cells.ts can make nothing else. Every other cell is handed back, once for each distinct spelling.
 */
import { POWERS_OF_TEN } from '../spelling';
import { longDecimal } from './long-decimal';
import { HAS_OTHER_KINDS, MARK_IS_DECIMAL, type Piece, type PlainRows, type RowPlan } from './piece-types';
import { Spellings } from './spellings';

const [LF, CR, SPACE, QUOTE, HASH, MINUS, ZERO, NINE, DELETE] = [10, 13, 32, 34, 35, 45, 48, 57, 127];

/** The plan in the form that the loop reads fastest. */
interface Layout {
  delimiter: number;
  width: number;
  /** By position in the file, the position in the plan, or -1. */
  slots: Int32Array;
  /** By position in the plan: the mark, or 0 for a column that is not numeric. */
  marks: Int32Array;
  keepsZeros: Uint8Array;
}

/** Returns where the next line starts, or -1 if this one is not plain. */
function scanRow(
  { bytes, stride, values, kinds }: Piece,
  { delimiter, width, slots, marks, keepsZeros }: Layout,
  traits: Int32Array,
  spellings: Spellings,
  row: number,
  at: number,
): number {
  const padding = delimiter === SPACE ? -1 : SPACE;
  let filled = false;
  for (let index = 0; ; index++, at++) {
    let code = bytes[at];
    while (code === padding) code = bytes[++at];
    const opening = at;
    const quoted = code === QUOTE;
    if (quoted) code = bytes[++at];
    const closer = quoted ? QUOTE : delimiter;
    const start = at;
    const initial = code;
    const slot = index < width ? slots[index] : -1;
    const mark = slot < 0 ? 0 : marks[slot];
    let value = NaN;

    if (mark !== 0) {
      if (code === MINUS) code = bytes[++at];
      const first = at;
      let mantissa = 0;
      for (; code >= ZERO && code <= NINE; code = bytes[++at]) mantissa = mantissa * 10 + (code - ZERO);
      const whole = at - first;
      const marked = code === mark && code !== closer;
      if (marked)
        for (code = bytes[++at]; code >= ZERO && code <= NINE; code = bytes[++at])
          mantissa = mantissa * 10 + (code - ZERO);
      const decimals = marked ? at - first - whole - 1 : 0;
      const ends = code === closer || code === LF || code === CR;
      if (ends && whole + decimals > 0 && decimals <= 22 && (whole < 2 || bytes[first] !== ZERO)) {
        if (mantissa <= Number.MAX_SAFE_INTEGER) value = mantissa / POWERS_OF_TEN[decimals];
        else if (marked) value = longDecimal(bytes, first, at, decimals);
      }
      if (value >= 0) {
        let zeros = 0;
        let trait = 1 << decimals;
        if (marked) {
          while (zeros < decimals && bytes[at - 1 - zeros] === ZERO) zeros++;
          if (zeros === decimals && !keepsZeros[slot]) zeros = 0;
          if (zeros > 0) trait |= HAS_OTHER_KINDS;
          if (decimals !== 3 || whole === 0 || whole > 3 || bytes[first] === ZERO) trait |= MARK_IS_DECIMAL;
        }
        values[slot * stride + row] = initial === MINUS ? -value : value;
        kinds[slot * stride + row] = 0 - zeros;
        traits[slot] |= trait;
      }
    }

    // Beyond ASCII there are spaces too, and a quote after one opens a value.
    const stopper = initial > DELETE ? QUOTE : closer;
    while (code !== closer && code !== stopper && code > CR) code = bytes[++at];
    if (slot >= 0 && !(value >= 0)) {
      kinds[slot * stride + row] = spellings.numberOf(slot, row, opening, at);
      traits[slot] |= HAS_OTHER_KINDS;
    }
    if (at > start) {
      if (index >= width || (index === 0 && initial === HASH)) return -1;
      filled ||= initial > SPACE && initial < DELETE;
    }
    if (quoted) {
      if (code !== QUOTE) return -1;
      do code = bytes[++at];
      while (code === padding);
    }
    if (code === delimiter) continue;
    if (code === CR) code = bytes[++at];
    return code === LF && filled && index >= width - 1 ? at + 1 : -1;
  }
}

/** Lengthens the run, and returns whether it reached `to`. */
function scanRows(
  piece: Piece,
  layout: Layout,
  traits: Int32Array,
  spellings: Spellings,
  run: Pick<PlainRows, 'count' | 'lastStart' | 'end'>,
  to: number,
): boolean {
  for (; run.end < to; run.count++) {
    const next = scanRow(piece, layout, traits, spellings, run.count, run.end);
    if (next < 0) return false;
    run.lastStart = run.end;
    run.end = next;
  }
  return true;
}

/** Reads the rows from the line that starts at `from` up to the first that is not plain. */
export function scanPlainRows(piece: Piece, plan: RowPlan, from: number, to = piece.bytes.length): PlainRows {
  const { delimiter, width, columns } = plan;
  const slots = new Int32Array(width).fill(-1);
  columns.forEach(({ index }, slot) => (slots[index] = slot));
  const layout: Layout = {
    delimiter,
    width,
    slots,
    marks: new Int32Array(columns.map(({ numeric, mark }) => (numeric ? mark : 0))),
    keepsZeros: new Uint8Array(columns.map(({ keepsZeros }) => Number(keepsZeros))),
  };
  const traits = new Int32Array(columns.length);
  const spellings = new Spellings(piece.bytes);
  const run = { count: 0, lastStart: from, end: from };
  // A line that is not plain has left traces of its first cells, so the rows before it are read again.
  if (!scanRows(piece, layout, traits, spellings, run, to)) return scanPlainRows(piece, plan, from, run.end);
  return { ...run, traits, spellings: spellings.all() };
}
