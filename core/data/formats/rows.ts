/** Decides which records below the header are rows of data. */
import { InputError } from '../../errors';
import type { Notes } from '../../notes';
import { counted, listed, quoted } from '../../words';
import { isNumber, isSheetError, WHITESPACE } from '../spelling';
import { isComment, type SampleRow } from './layout';
import { Fields } from './records';

const [HASH, DASH, EQUALS] = [35, 45, 61];

function isBlank(fields: Fields, index: number): boolean {
  const first = fields.text.charCodeAt(fields.starts[index]);
  return (
    fields.starts[index] === fields.ends[index] || (!(first > 32 && first < 127) && fields.at(index) === '')
  );
}

/** Passes on the rows that hold data: not the empty ones, comments, nor remarks below the last row. */
export class RowFilter {
  rowCount = 0;
  private last = { label: '', line: 0 };
  /** Lone texts, which are remarks if no data follows them. */
  private readonly remarks: SampleRow[] = [];
  private afterGap = false;
  private readonly comments: number[] = [];
  /** The lines of rows that start with #, and of quotes that seem to have taken in other rows. */
  private readonly marked: number[] = [];
  private readonly swallowing: number[] = [];

  /** A sheet has no delimiter. */
  constructor(
    private readonly file: string,
    private readonly width: number,
    private readonly delimiter: string | undefined,
    private readonly take: (row: number, fields: Fields) => void,
  ) {}

  /** Whether it is in the midst of the data, where a full row needs no thought. */
  get inData(): boolean {
    return this.rowCount > 0 && !this.afterGap && this.remarks.length === 0;
  }

  visit(fields: Fields): void {
    let last = fields.count - 1;
    while (last >= 0 && isBlank(fields, last)) last--;
    if (last < 0) {
      this.afterGap = true;
    } else if (this.isAside(fields)) {
      this.comments.push(fields.line);
    } else if (
      last === 0 &&
      this.width > 1 &&
      (this.afterGap || fields.count < this.width) &&
      !isNumber(fields.at(0))
    ) {
      this.remarks.push({ cells: fields.all(), line: fields.line });
    } else {
      if (this.remarks.length > 0) {
        for (const { cells, line } of this.remarks.splice(0))
          this.accept(new Fields().assign(cells, line), 0);
      }
      this.accept(fields, last);
      this.afterGap = false;
    }
  }

  /** Says what was skipped, and what was read but may not be data. */
  report(notes: Notes): void {
    const { remarks, comments, marked, swallowing, last } = this;
    if (remarks.length > 0)
      notes.info(`Text below the data was skipped: line ${listed(remarks.map(({ line }) => line))}.`);
    if (comments.length > 0) notes.info(`Comments and rules were skipped: line ${listed(comments)}.`);
    if (marked.length > 0 && marked.length < this.rowCount / 2) {
      notes.warn(
        `Rows that begin with # were read as data: line ${listed(marked)}. If they are comments, delete them.`,
      );
    }
    if (swallowing.length > 0) {
      notes.warn(
        `A quote that opens on line ${listed(swallowing)} runs on over lines that look like rows, and they were read as one value. If it is a ditto or an inch mark, those rows are lost: write it as """" or remove it.`,
      );
    }
    if (/^(grand )?(totals?|sum|mean|average):?$/i.test(last.label)) {
      notes.warn(
        `The last row, on line ${last.line}, begins with ${quoted(last.label)} and was read as data. If it sums up the others, delete it.`,
      );
    }
  }

  /** A comment, or a rule under the header. */
  private isAside(fields: Fields): boolean {
    const initial = fields.text.charCodeAt(fields.starts[0]);
    if (initial === HASH) return isComment({ cells: fields.all() }, this.width);
    return (
      this.rowCount === 0 &&
      (initial === DASH || initial === EQUALS) &&
      fields.all().every((cell) => /^[-=+]{2,}$/.test(cell))
    );
  }

  /** Whether each line of a record would be a whole row if its quotes were ordinary characters. */
  private swallowsRows(fields: Fields, delimiter: string): boolean {
    const cells = Array.from({ length: fields.count }, (_, k) =>
      fields.text.slice(fields.starts[k], fields.ends[k]),
    );
    const lines = cells.join(delimiter).split('\n').filter(Boolean);
    return lines.length > 1 && lines.every((line) => line.split(delimiter).length >= this.width);
  }

  private accept(fields: Fields, lastFilled: number): void {
    const { delimiter, width } = this;
    if (fields.count < width || lastFilled >= width) {
      const empty = delimiter === WHITESPACE || delimiter === ' ' ? 'as NA' : 'empty';
      throw new InputError(
        `This row has ${counted(fields.count, 'field')}, but the header has ${width}.`,
        fields.count > width
          ? 'Put values that hold the delimiter in quotes. If the header or the delimiter was misjudged, set "skipRows" or "delimiter" under "data".'
          : `Give the row its missing fields, each in its own place and ${empty} if need be.`,
        { file: this.file, line: fields.line },
      );
    }
    if (fields.spansLines && delimiter && this.swallowsRows(fields, delimiter))
      this.swallowing.push(fields.line);
    const initial = fields.text.charCodeAt(fields.starts[0]);
    if (initial === HASH && fields.at(0) !== '#N/A' && !isSheetError(fields.at(0)))
      this.marked.push(fields.line);
    this.last.label = initial > 64 && fields.ends[0] - fields.starts[0] < 13 ? fields.at(0) : '';
    this.last.line = fields.line;
    this.take(this.rowCount++, fields);
  }
}
