/** Rows of text cells, from a delimited file or a sheet, to a table. */
import { InputError } from '../../errors';
import { Notes } from '../../notes';
import { counted, listed, quoted } from '../../words';
import { isMissingAmongNumbers, isNumber, splitLimit } from '../spelling';
import {
  checkTableSize,
  type Column,
  type DecimalMark,
  type Reading,
  type ReadRequest,
  type Table,
} from '../table';
import { CellCollector } from './cells';
import { nameColumns } from './headers';
import { findHeader, hasRowNames, type SampleRow } from './layout';
import { Fields } from './records';
import { blankCodes, type Convention, fittingMarks, settledMark, typeColumn } from './typing';

export interface Grid {
  file: string;
  reading: Reading;
  /** No fewer than there are rows. */
  capacity: number;
  /** The first rows that are not empty, below any that the config skips. */
  sample: SampleRow[];
  startsWithQuote(line: number): boolean;
  /** Visits every record from this line on. */
  scan(fromLine: number, visit: (fields: Fields) => void): Promise<void>;
}

/** Passes on the rows that hold data: not the empty ones, nor remarks below the last row. */
class RowFilter {
  rowCount = 0;
  lastLabel = '';
  /** Lone texts, which are remarks if no data follows them. */
  readonly remarks: SampleRow[] = [];
  private afterGap = false;

  constructor(
    private readonly file: string,
    private readonly width: number,
    private readonly take: (row: number, fields: Fields) => void,
  ) {}

  visit(fields: Fields): void {
    let last = fields.count - 1;
    while (last >= 0 && isBlank(fields, last)) last--;
    if (last < 0) {
      this.afterGap = true;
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

  private accept(fields: Fields, lastFilled: number): void {
    if (fields.count < this.width || lastFilled >= this.width) {
      throw new InputError(
        `This row has ${counted(fields.count, 'field')}, but the header has ${this.width}.`,
        fields.count > this.width
          ? 'Put values that hold the delimiter in quotes. If the header or the delimiter was misjudged, set "skipRows" or "delimiter" under "data".'
          : 'Give the row its missing fields, empty if need be, or delete it.',
        { file: this.file, line: fields.line },
      );
    }
    const initial = fields.text.charCodeAt(fields.starts[0]);
    this.lastLabel = initial > 64 && fields.ends[0] - fields.starts[0] < 13 ? fields.at(0) : '';
    this.take(this.rowCount++, fields);
  }
}

function isBlank(fields: Fields, index: number): boolean {
  const first = fields.text.charCodeAt(fields.starts[index]);
  return (
    fields.starts[index] === fields.ends[index] || (!(first > 32 && first < 127) && fields.at(index) === '')
  );
}

/** The header's cells, with a cell for R's row names and none for delimiters that merely trail. */
function headerCells(grid: Grid, header: SampleRow, body: SampleRow[]): string[] {
  if (header.cells.every((cell) => isNumber(cell) || isMissingAmongNumbers(cell))) {
    throw new InputError(
      'The first row holds values, not column names.',
      'Add a row that names the columns.',
      {
        file: grid.file,
        line: header.line,
      },
    );
  }
  if (hasRowNames(header, body, body.length > 0 && grid.startsWithQuote(body[0].line)))
    return ['', ...header.cells];
  const cells = [...header.cells];
  while (cells.at(-1) === '' && body.every((row) => !row.cells[cells.length - 1])) cells.pop();
  return cells;
}

export async function readGrid(grid: Grid, request: ReadRequest): Promise<Table> {
  const { file, sample, capacity } = grid;
  const { options } = request;
  const notes = new Notes();
  if (sample.length === 0) {
    const cause = options.skipRows
      ? `Nothing is left after skipping ${counted(options.skipRows, 'row')}.`
      : 'The file is empty.';
    throw new InputError(cause, 'It needs a row of column names with the data below it.', { file });
  }
  const header = options.skipRows === undefined ? findHeader(sample) : sample[0];
  const body = sample.filter(({ line }) => line > header.line);
  const { names, duplicates, kept } = nameColumns(headerCells(grid, header, body), file, request, notes);
  checkTableSize(file, capacity, kept.length);

  const lines = new Uint32Array(capacity);
  const collectors = new Map<number, CellCollector>();
  const collect = async (indices: number[], asText: boolean): Promise<RowFilter> => {
    const active = indices.map(() => new CellCollector(capacity, file, options.missing, asText));
    indices.forEach((index, k) => collectors.set(index, active[k]));
    const filter = new RowFilter(file, names.length, (row, fields) => {
      lines[row] = fields.line;
      for (let k = 0; k < indices.length; k++) active[k].add(row, fields, indices[k]);
    });
    await grid.scan(header.line, (fields) => fields.line > header.line && filter.visit(fields));
    return filter;
  };
  const { rowCount, remarks, lastLabel } = await collect(kept, false);
  if (rowCount === 0)
    throw new InputError('The file has a header but no rows.', 'Add the data below the header.', { file });

  const proven = new Set<DecimalMark>();
  const witness = (texts: readonly string[]): void => {
    const marks = fittingMarks(texts.map((text) => splitLimit(text)?.[1] ?? text));
    if (marks.length === 1) proven.add(marks[0]);
  };
  names.slice(0, 500).forEach((_, index) => witness(body.map(({ cells }) => cells[index] ?? '')));
  for (const { numbers, mark, markIsDecimal } of collectors.values())
    if (numbers && mark && markIsDecimal) proven.add(mark);
  const convention: Convention = {
    file,
    stated: options.decimal,
    proven,
    delimiter: grid.reading.delimiter ?? ',',
    lines,
  };

  const unsettled = [...collectors].filter(([, { spoilt, numbers, mark, markIsDecimal }]) => {
    if (!numbers || !mark) return spoilt;
    return options.decimal ? mark !== options.decimal : !markIsDecimal && mark !== settledMark(convention);
  });
  if (unsettled.length > 0)
    await collect(
      unsettled.map(([index]) => index),
      true,
    );
  for (const collector of collectors.values()) witness(collector.asText(rowCount)?.levels ?? []);

  const decimal = settledMark(convention) ?? '.';
  const columns = new Map<string, Column>();
  for (const [index, collector] of collectors) {
    const text = collector.asText(rowCount);
    const column: Column = text
      ? typeColumn(names[index], text, convention, notes)
      : { type: 'number', values: (collector.numbers as Float64Array).subarray(0, rowCount) };
    columns.set(
      names[index],
      column.type === 'number' ? blankCodes(column, options.missing, decimal) : column,
    );
  }

  if (proven.size > 1 && !options.decimal) {
    notes.warn('Some columns have a decimal point and others a decimal comma. Each was read with its own.');
  }
  if (remarks.length > 0) {
    notes.info(`Text below the data was skipped: line ${listed(remarks.map(({ line }) => line))}.`);
  }
  if (/^(grand )?(totals?|sum|mean|average):?$/i.test(lastLabel)) {
    notes.warn(
      `The last row, on line ${lines[rowCount - 1]}, begins with ${quoted(lastLabel)} and was read as data. If it sums up the others, delete it.`,
    );
  }
  const reading = { ...options, ...grid.reading, decimal, skipRows: header.line - 1 };
  return {
    file,
    rowCount,
    names,
    duplicates,
    columns,
    lines: lines.subarray(0, rowCount),
    reading,
    notes: notes.all,
  };
}
