/** Gathers one column's cells, as numbers for as long as they are plain numbers. */
import { DEFAULT_MISSING, isMissingAmongNumbers, POWERS_OF_TEN } from '../spelling';
import { type DecimalMark, type TextColumn, TextColumnBuilder } from '../table';
import type { Fields } from './records';

const [PLUS, COMMA, MINUS, DOT, ZERO, UPPER_E, LOWER_E] = [43, 44, 45, 46, 48, 69, 101];

export class CellCollector {
  /** The one mark that the numbers so far have used. */
  mark: DecimalMark | undefined;
  /** Whether some number shows that `mark` is no thousands separator, as 1.5 does and 1.500 does not. */
  markIsDecimal = false;
  /** Numbers were followed by text, so the column has to be read again, as text. */
  spoilt = false;
  numbers: Float64Array | undefined;
  private text: TextColumnBuilder | undefined;
  private sawNumber = false;
  private sawOtherMissing = false;
  private readonly missing: ReadonlySet<string>;

  constructor(
    private readonly capacity: number,
    private readonly file: string,
    missing: readonly string[] | undefined,
    asText: boolean,
  ) {
    this.missing = new Set(missing ? ['', ...missing] : DEFAULT_MISSING);
    if (asText) this.text = new TextColumnBuilder(capacity, file);
    else this.numbers = new Float64Array(capacity);
  }

  add(row: number, fields: Fields, index: number): void {
    const { numbers } = this;
    if (numbers && this.addNumber(numbers, row, fields.text, fields.starts[index], fields.ends[index]))
      return;
    if (this.spoilt) return;
    const cell = fields.at(index);
    const missing = this.missing.has(cell);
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

  asText(rowCount: number): TextColumn | undefined {
    return this.text?.finish(rowCount);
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
    numbers[row] = value;
    this.sawNumber = true;
    return true;
  }
}
