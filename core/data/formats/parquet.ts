import { type FileMetaData, parquetMetadata, parquetRead, parquetSchema, type SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError } from '../../errors';
import { Notes } from '../../notes';
import { quoted } from '../../words';
import { formatDate } from '../dates';
import { checkTableSize, type Column, type ReadRequest, type Table, TextColumnBuilder } from '../table';
import { nameColumns } from './headers';
import { finishColumn, widenFloat } from './typed';

const isExact = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value)));

async function readColumn(
  buffer: ArrayBuffer,
  metadata: FileMetaData,
  { element, children }: SchemaTree,
  file: string,
): Promise<Column> {
  const rowCount = Number(metadata.num_rows);
  if (children.length > 0 || element.repetition_type === 'REPEATED') {
    const problem = {
      cause: `The column ${quoted(element.name)} holds lists or records.`,
      remedy: 'Flatten it into plain columns.',
      file,
    };
    return { type: 'text', codes: new Int32Array(rowCount).fill(-1), levels: [], problem };
  }
  const chunks: { columnData: ArrayLike<unknown>; rowStart: number }[] = [];
  await parquetRead({
    file: buffer,
    metadata,
    compressors,
    columns: [element.name],
    onChunk: (chunk) => chunks.push(chunk),
  });
  if (chunks.reduce((total, { columnData }) => total + columnData.length, 0) !== rowCount)
    throw new Error('a column has the wrong number of rows');
  const each = (visit: (row: number, value: unknown) => void): void => {
    for (const { columnData, rowStart } of chunks) {
      for (let k = 0; k < columnData.length; k++)
        if (columnData[k] !== null && columnData[k] !== undefined) visit(rowStart + k, columnData[k]);
    }
  };
  let numeric = true;
  each((_, value) => (numeric &&= isExact(value)));
  if (numeric) {
    const values = new Float64Array(rowCount).fill(NaN);
    // A decimal is decoded by a multiplication, which can leave 0.3 as 0.30000000000000004.
    const decimal = element.converted_type === 'DECIMAL' || element.logical_type?.type === 'DECIMAL';
    const mend =
      element.type === 'FLOAT'
        ? widenFloat
        : decimal
          ? (value: number) => Number(value.toPrecision(15))
          : Number;
    each((row, value) => (values[row] = mend(Number(value))));
    return { type: 'number', values };
  }
  const builder = new TextColumnBuilder(rowCount, file);
  each((row, value) => builder.set(row, value instanceof Date ? formatDate(value.getTime()) : String(value)));
  return builder.finish(rowCount);
}

export async function readParquet(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  try {
    const buffer = bytes.buffer as ArrayBuffer;
    const metadata = parquetMetadata(buffer);
    const rowCount = Number(metadata.num_rows);
    if (!(rowCount > 0))
      throw new InputError('The Parquet file has no rows.', 'Save it with its data.', { file });
    const fields = parquetSchema(metadata).children;
    const notes = new Notes();
    const { names, duplicates, kept } = nameColumns(
      fields.map(({ element }) => element.name),
      file,
      request,
      notes,
    );
    checkTableSize(file, rowCount, kept.length);
    const columns = new Map<string, Column>();
    for (const k of kept)
      columns.set(
        names[k],
        finishColumn(
          names[k],
          await readColumn(buffer, metadata, fields[k], file),
          file,
          request.options,
          notes,
        ),
      );
    return {
      file,
      rowCount,
      names,
      duplicates,
      columns,
      reading: { ...request.options, format: 'parquet' },
      notes: notes.all,
    };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `The Parquet file is damaged, or uses a feature that cannot be read (${(error as Error).message}).`,
      'Write it again, or save it as CSV.',
      { file },
    );
  }
}
