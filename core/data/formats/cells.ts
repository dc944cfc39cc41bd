/** Gathers one column's cells, as numbers for as long as they are plain numbers. */
import { isMissingAmongNumbers, POWERS_OF_TEN } from '../spelling';
import { type DecimalMark, type TextColumn, TextColumnBuilder } from '../table';
import type { MissingCodes } from './missing';
import { type ColumnPlan, type Piece, type PlainRows, SPELLING, Trait } from './piece-types';
import { Fields } from './records';

const [QUOTE, PLUS, COMMA, MINUS, DOT, ZERO, UPPER_E, LOWER_E] = [34, 43, 44, 45, 46, 48, 69, 101];

export class CellCollector {
  /** The one mark that the numbers so far have used. */
  mark: DecimalMark | undefined;
  /** Whether some number shows that `mark` is no thousands separator, as 1.5 does and 1.500 does not. */
  markIsDecimal = false;
  /** Numbers were followed by text, so the column has to be read again, as text. */
  spoilt = false;
  numbers: Float64Array | undefined;
  /** Whether the first number stands in quotes. */
  quoted = false;
  /** The codes for missing that were met. */
  readonly blanked = new Set<string>();
  /** For each number, a code of the zeros or the exponent that its shortest spelling would not have. */
  private padding: Uint8Array | undefined;
  private leastDecimals = Infinity;
  private mostDecimals = 0;
  private paddedInFront = false;
  private text: TextColumnBuilder | undefined;
  private sawNumber = false;
  private sawOtherMissing = false;

  constructor(
    private readonly capacity: number,
    private readonly file: string,
    readonly codes: MissingCodes,
    asText: boolean,
  ) {
    if (asText) this.text = new TextColumnBuilder(capacity, file);
    else this.numbers = new Float64Array(capacity);
  }

  add(row: number, fields: Fields, index: number): void {
    const { numbers } = this;
    if (numbers && this.addNumber(numbers, row, fields.text, fields.starts[index], fields.ends[index]))
      return;
    if (this.spoilt) return;
    const cell = fields.at(index);
    const missing = this.codes.texts.has(cell);
    if (missing && cell) this.blanked.add(cell);
    if (numbers) {
      if (missing || isMissingAmongNumbers(cell)) {
        this.sawOtherMissing ||= !missing;
        numbers[row] = NaN;
        return;
      }
      if (this.addNumber(numbers, row, cell, 0, cell.length)) return;
      this.numbers = undefined;
      this.spoilt = this.sawNumber || this.sawOtherMissing;
      if (!this.spoilt) this.text = new TextColumnBuilder(this.capacity, this.file);
    }
    if (!missing) this.text?.set(row, cell);
  }

  /** What the fast path may do for the column at this position. */
  plan(index: number): ColumnPlan {
    const numeric = this.sawNumber && this.numbers !== undefined;
    return { index, numeric, mark: this.mark?.charCodeAt(0) ?? -1, keepsZeros: this.quoted };
  }

  /** The numbers that the fast path converted. The places of its other cells are filled afterwards. */
  addConverted(firstRow: number, values: Float64Array, traits: number): void {
    const decimals = traits & Trait.Decimals;
    if (decimals === 0) return;
    this.numbers?.set(values, firstRow);
    this.leastDecimals = Math.min(this.leastDecimals, 31 - Math.clz32(decimals & -decimals));
    this.mostDecimals = Math.max(this.mostDecimals, 31 - Math.clz32(decimals));
    this.markIsDecimal ||= (traits & Trait.MarkIsDecimal) !== 0;
  }

  /** Notes the fast path's idle zeros, and gives each of its other cells what the first of that spelling got. */
  addKinds(firstRow: number, kinds: Int32Array, spellings: Int32Array): void {
    const { numbers, text } = this;
    for (let k = 0; k < kinds.length; k++) {
      const kind = kinds[k];
      if (kind < 0) this.setPadding(firstRow + k, Math.min(-kind, 15));
      if (kind <= 0) continue;
      const first = firstRow + spellings[SPELLING * (kind - 1) + 1];
      text?.copy(firstRow + k, first);
      if (numbers) numbers[firstRow + k] = numbers[first];
      if (this.padding) this.padding[firstRow + k] = this.padding[first];
    }
  }

  asText(rowCount: number): TextColumn | undefined {
    return this.text?.finish(rowCount);
  }

  /** Whether one number is written in two ways, as "1.1" and "1.10" or "01" and "001", which may be two codes. */
  hasTwins(rowCount: number): boolean {
    const { numbers, padding } = this;
    if (!numbers || !padding || (!this.paddedInFront && this.leastDecimals === this.mostDecimals))
      return false;
    const paddingOf = new Map<number, number>();
    for (let row = 0; row < rowCount && paddingOf.size < 1e6; row++)
      if (padding[row] > 0) paddingOf.set(numbers[row], padding[row]);
    for (let row = 0; row < rowCount; row++)
      if ((paddingOf.get(numbers[row]) ?? padding[row]) !== padding[row]) return true;
    return false;
  }

  /** The digits run from `first` to `end`, and `decimals` of them follow the mark. */
  private notePadding(row: number, text: string, first: number, end: number, decimals: number): void {
    const whole = end - first - (decimals > 0 ? decimals + 1 : 0);
    let [before, after] = [0, 0];
    while (before < whole - 1 && text.charCodeAt(first + before) === ZERO) before++;
    while (after < decimals && text.charCodeAt(end - 1 - after) === ZERO) after++;
    if (after === decimals && !this.quoted) after = 0;
    if (before + after > 0) this.setPadding(row, 16 * Math.min(before, 14) + Math.min(after, 15));
  }

  private setPadding(row: number, code: number): void {
    (this.padding ??= new Uint8Array(this.capacity))[row] = code;
    this.paddedInFront ||= code >= 16;
  }

  /** Reads sign, digits, one mark and an exponent. Up to 15 digits, one division is correctly rounded. */
  private addNumber(numbers: Float64Array, row: number, text: string, start: number, end: number): boolean {
    if (start === end) return false;
    const sign = text.charCodeAt(start);
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let mantissa = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code >= ZERO && code <= ZERO + 9) mantissa = mantissa * 10 + (code - ZERO);
      else if ((code === DOT || code === COMMA) && markAt < 0) markAt = at;
      else if (code === LOWER_E || code === UPPER_E) break;
      else return false;
    }
    const decimals = markAt < 0 ? 0 : at - markAt - 1;
    if (at - first === (markAt < 0 ? 0 : 1)) return false;
    let value: number;
    if (at === end && mantissa <= Number.MAX_SAFE_INTEGER && decimals <= 22) {
      value = (sign === MINUS ? -mantissa : mantissa) / POWERS_OF_TEN[decimals];
    } else {
      if (at === end && markAt < 0) return false;
      const cell = text.slice(start, end);
      value = Number(markAt >= 0 && text.charCodeAt(markAt) === COMMA ? cell.replace(',', '.') : cell);
      if (Number.isNaN(value)) return false;
    }
    if (markAt >= 0) {
      const mark = text.charCodeAt(markAt) === DOT ? '.' : ',';
      if ((this.mark ??= mark) !== mark) return false;
      this.markIsDecimal ||=
        decimals !== 3 ||
        at < end ||
        markAt === first ||
        markAt > first + 3 ||
        text.charCodeAt(first) === ZERO;
    }
    if (!this.sawNumber) this.quoted = text.charCodeAt(start - 1) === QUOTE;
    if (decimals < this.leastDecimals) this.leastDecimals = decimals;
    if (decimals > this.mostDecimals) this.mostDecimals = decimals;
    // A well or a plot may be called 1E2. Programs write the number as 1e+02.
    if (at < end) {
      if (markAt < 0 && text.charCodeAt(at + 1) >= ZERO) this.setPadding(row, 255);
    } else if (
      (decimals > 0 && text.charCodeAt(at - 1) === ZERO) ||
      (text.charCodeAt(first) === ZERO && markAt !== first + 1 && at > first + 1)
    ) {
      this.notePadding(row, text, first, at, decimals);
    }
    numbers[row] = value;
    this.sawNumber = true;
    return true;
  }
}

/** Adds a run from the fast path. The first cell of each spelling is judged as any cell is. */
export function addPlainRows(
  collectors: CellCollector[],
  firstRow: number,
  { bytes, stride, values, kinds }: Piece,
  { count, traits, spellings }: PlainRows,
  decode: (start: number, end: number) => string,
): void {
  collectors.forEach((collector, slot) =>
    collector.addConverted(firstRow, values.subarray(slot * stride, slot * stride + count), traits[slot]),
  );
  const cell = new Fields();
  for (let entry = 0; entry < spellings.length; entry += SPELLING) {
    const collector = collectors[spellings[entry]];
    if (collector.spoilt) continue;
    cell.text = decode(spellings[entry + 2], spellings[entry + 3]);
    cell.starts[0] = bytes[spellings[entry + 2]] === QUOTE ? 1 : 0;
    cell.ends[0] = cell.text.length;
    collector.add(firstRow + spellings[entry + 1], cell, 0);
  }
  collectors.forEach((collector, slot) => {
    if (traits[slot] & Trait.OtherKinds)
      collector.addKinds(firstRow, kinds.subarray(slot * stride, slot * stride + count), spellings);
  });
}
