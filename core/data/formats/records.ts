/** Delimited text to records. csv-parse defines the grammar; one-line records take a short cut past it. */
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../errors';
import { limits } from '../../limits';
import { formatCount } from '../../words';
import { WHITESPACE } from '../spelling';

const [NEWLINE, SPACE, QUOTE] = [10, 32, 34];

const ALIGNED_FIELD = /"((?:[^"]|"")*)"(?![^ \t])|[^ \t]+/g;

const SPACE_BEFORE_QUOTES = /[^\S\n]+(?="[^"\n]*" *[,;|\n])/y;

/** Before a quoted value csv-parse also trims a no-break space, or the byte-order mark of a file that was appended. */
function pastWideSpace(text: string, at: number): number {
  SPACE_BEFORE_QUOTES.lastIndex = at;
  return SPACE_BEFORE_QUOTES.test(text) ? SPACE_BEFORE_QUOTES.lastIndex : at;
}

/** One record's fields as stretches of `text`, so that a number needs no string of its own. It is reused. */
export class Fields {
  text = '';
  count = 0;
  line = 0;
  /** Whether a quoted field holds a line break. */
  spansLines = false;
  readonly starts: number[] = [];
  readonly ends: number[] = [];

  at(index: number): string {
    return this.text.slice(this.starts[index], this.ends[index]).trim();
  }

  all(): string[] {
    return Array.from({ length: this.count }, (_, index) => this.at(index));
  }

  assign(fields: readonly string[], line: number): this {
    let offset = 0;
    fields.forEach((field, index) => {
      this.starts[index] = offset;
      this.ends[index] = offset += field.length;
    });
    this.text = fields.join('');
    this.count = fields.length;
    this.line = line;
    this.spansLines = this.text.includes('\n');
    return this;
  }
}

/** Takes text in pieces whose line ends are all "\n", and hands on each record with its line. */
export class RecordSplitter {
  private readonly fields = new Fields();
  private pending = '';
  /** That of the next record. */
  line = 1;
  /** An open quote is tried again only when the text has doubled, which keeps the work linear. */
  private retryAt = 0;

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
    private readonly skipLines: number,
    private readonly onRecord: (fields: Fields) => void,
  ) {}

  /** Whether all the text so far has been handed on. */
  get idle(): boolean {
    return this.pending === '';
  }

  private get trims(): boolean {
    return this.delimiter !== ' ' && this.delimiter !== '\t';
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length < this.retryAt) return;
    this.split(false);
    this.retryAt = 2 * this.pending.length;
    if (this.pending.length <= limits.rowLength) return;
    throw this.fault(
      `This row runs on for over ${formatCount(limits.rowLength)} characters, which is the limit.`,
      'Look for a quote that is never closed.',
    );
  }

  end(): void {
    if (!this.pending.endsWith('\n')) this.pending += '\n';
    this.split(true);
  }

  private split(last: boolean): void {
    const text = this.pending;
    const end = text.lastIndexOf('\n') + 1;
    let at = 0;
    for (; at < end && this.line <= this.skipLines; this.line++) at = text.indexOf('\n', at) + 1;
    while (at < end) {
      let next = this.delimiter === WHITESPACE ? this.takeAligned(text, at) : this.takeOneLine(text, at);
      if (next === at) next = this.takeWithLibrary(text, at, end, last);
      if (next === at) break;
      at = next;
    }
    this.pending = text.slice(at);
  }

  private takeAligned(text: string, from: number): number {
    const end = text.indexOf('\n', from);
    const line = text.slice(from, end);
    const cells = line.includes('"')
      ? Array.from(line.matchAll(ALIGNED_FIELD), ([bare, inner]) => inner?.replaceAll('""', '"') ?? bare)
      : line.trim().split(/[ \t]+/);
    this.onRecord(this.fields.assign(cells, this.line++));
    return end + 1;
  }

  /** Returns where the next record starts, or `from` if this one is not a well-formed single line. */
  private takeOneLine(text: string, from: number): number {
    const { fields } = this;
    const { starts, ends } = fields;
    const delimiter = this.delimiter.charCodeAt(0);
    const padding = delimiter === SPACE ? -1 : SPACE;
    let escaped: number[] | undefined;
    let count = 0;
    let at = from;
    for (let code = -1; code !== NEWLINE; at++, count++) {
      while ((code = text.charCodeAt(at)) === padding) at++;
      if (code > 127 && this.trims) code = text.charCodeAt((at = pastWideSpace(text, at)));
      if (code === QUOTE) {
        starts[count] = ++at;
        for (; (code = text.charCodeAt(at)) !== QUOTE || text.charCodeAt(at + 1) === QUOTE; at++) {
          if (code === NEWLINE) return from;
          if (code !== QUOTE) continue;
          if (escaped?.at(-1) !== count) (escaped ??= []).push(count);
          at++;
        }
        ends[count] = at++;
        while ((code = text.charCodeAt(at)) === padding) at++;
        if (code !== delimiter && code !== NEWLINE) return from;
      } else {
        starts[count] = at;
        while (code !== delimiter && code !== NEWLINE) code = text.charCodeAt(++at);
        ends[count] = at;
      }
    }
    fields.text = text;
    fields.count = count;
    fields.line = this.line++;
    fields.spansLines = false;
    if (escaped) {
      const all = fields.all();
      for (const index of escaped) all[index] = all[index].replaceAll('""', '"');
      fields.assign(all, fields.line);
    }
    this.onRecord(fields);
    return at;
  }

  /** Takes records up to the first that csv-parse cannot read, and returns where that one starts. */
  private takeWithLibrary(text: string, from: number, end: number, last: boolean): number {
    let at = from;
    const take = (record: string[]): null => {
      this.onRecord(this.fields.assign(record, this.line));
      for (let lines = this.fields.text.split('\n').length; lines > 0; lines--, this.line++) {
        at = text.indexOf('\n', at) + 1;
      }
      return null;
    };
    try {
      parse(text.slice(from, end), {
        delimiter: this.delimiter,
        record_delimiter: '\n',
        relax_column_count: true,
        trim: this.trims,
        on_record: take,
      });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const open = error.code === 'CSV_QUOTE_NOT_CLOSED';
      if (at > from || (open && !last)) return at;
      throw this.fault(
        open ? 'A quote opens in this row and is never closed.' : 'The quotes in this row do not pair up.',
        'Close each quoted value just before a delimiter, and write a quote inside one twice ("").',
      );
    }
    return at;
  }

  private fault(cause: string, remedy: string): InputError {
    return new InputError(cause, remedy, { file: this.file, line: this.line });
  }
}
