/** Rows of text cells, from a delimited file or a sheet, to a table. */
import { InputError } from '../../errors';
import { Notes } from '../../notes';
import { sequence } from '../../numeric/vector';
import { counted, listed } from '../../words';
import { isMissingAmongNumbers, isNumber, splitLimit } from '../spelling';
import {
  checkTableSize,
  type Column,
  type DecimalMark,
  type Reading,
  type ReadRequest,
  type Table,
  withNotes,
} from '../table';
import { addPlainRows, CellCollector } from './cells';
import { nameColumns } from './headers';
import { findHeader, hasRowNames, isComment, type SampleRow } from './layout';
import { blankCodes, lostNonDetects, missingCodes, numericCodes } from './missing';
import type { RowSink } from './pieces';
import type { Fields } from './records';
import { RowFilter } from './rows';
import { type Convention, fittingMarks, settledMark, typeColumn } from './typing';

export interface Grid {
  file: string;
  reading: Reading;
  /** No fewer than there are rows. */
  capacity: number;
  /** The first rows that are not empty, below any that the config skips. */
  sample: SampleRow[];
  startsWithQuote(line: number): boolean;
  /** Visits every record from this line on, but for any runs of plain rows that it hands to the sink. */
  scan(fromLine: number, visit: (fields: Fields) => void, sink: RowSink): Promise<void>;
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
  cells[0] = cells[0].replace(/^#+\s+/, '');
  // Where spaces part the fields, a header's comment sign is a field of its own.
  if (/^#+$/.test(cells[0]) && body.length > 0 && body.every((row) => row.cells.length === cells.length - 1))
    cells.shift();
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
  const body = sample.filter((row) => row.line > header.line && !isComment(row, header.cells.length));
  const { names, duplicates, kept } = nameColumns(headerCells(grid, header, body), file, request, notes);
  checkTableSize(file, capacity, kept.length);

  const codesOf = missingCodes(options, names, file);
  const { delimiter } = grid.reading;
  const lines = new Uint32Array(capacity);
  const collectors = new Map<number, CellCollector>();
  const collect = async (indices: number[], asText: boolean): Promise<RowFilter> => {
    const active = indices.map((index) => new CellCollector(capacity, file, codesOf(names[index]), asText));
    indices.forEach((index, k) => collectors.set(index, active[k]));
    const filter = new RowFilter(file, names.length, delimiter, (row, fields) => {
      lines[row] = fields.line;
      for (let k = 0; k < indices.length; k++) active[k].add(row, fields, indices[k]);
    });
    await grid.scan(header.line, (fields) => fields.line > header.line && filter.visit(fields), {
      width: names.length,
      plan: () => active.map((collector, k) => collector.plan(indices[k])),
      ready: () => filter.inData,
      take(piece, rows, firstLine, decode) {
        const firstRow = filter.rowCount;
        lines.set(sequence(rows.count, firstLine), firstRow);
        addPlainRows(active, firstRow, piece, rows, decode);
        filter.rowCount += rows.count - 1;
      },
    });
    return filter;
  };
  const filter = await collect(kept, false);
  const { rowCount } = filter;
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
    delimiter: delimiter ?? ',',
    lines,
  };

  // A sheet's numbers have one spelling each, so any other was typed as text.
  const markedAsText = new Set(kept.filter((index) => !delimiter || collectors.get(index)?.quoted));
  const unsettled = [...collectors].filter(([, collector]) => {
    const { spoilt, numbers, mark, markIsDecimal } = collector;
    if (collector.hasTwins(rowCount)) return true;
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
    const { codes, numbers, blanked } = collector;
    const column = text
      ? typeColumn(names[index], text, { codes, markedAsText: markedAsText.has(index) }, convention, notes)
      : blankCodes(
          { type: 'number', values: (numbers as Float64Array).subarray(0, rowCount) },
          numericCodes(codes, decimal),
        );
    columns.set(names[index], withNotes(column, lostNonDetects(names[index], blanked)));
  }

  if (proven.size > 1 && !options.decimal) {
    notes.warn('Some columns have a decimal point and others a decimal comma. Each was read with its own.');
  }
  const passed = sample.filter(
    (row) =>
      row.line < header.line &&
      !row.cells[0].startsWith('#') &&
      names.length > 1 &&
      row.cells.filter(Boolean).length === names.length,
  );
  if (passed.length > 0) {
    notes.warn(
      `The header was taken from line ${header.line}, and full rows above it were skipped: line ${listed(passed.map(({ line }) => line))}. If that is wrong, set "skipRows" under "data".`,
    );
  }
  filter.report(notes);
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
