import {
  type FileMetaData,
  parquetMetadata,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError } from '../../errors';
import { quoted } from '../../words';
import { formatDate } from '../dates';
import { type Column, type ReadRequest, type Table, TextColumnBuilder } from '../table';
import type { Duration } from '../units';
import { checkFileSize } from './cursor';
import { checkFooter, checkPages } from './parquet-pages';
import { unitsOf } from './parquet-units';
import { type StoredFile, storedTable, unreadableColumn, widenFloat } from './typed';

const isExact = (value: unknown): boolean =>
  typeof value === 'number' || (typeof value === 'bigint' && Number.isSafeInteger(Number(value)));

type Chunk = { columnData: ArrayLike<unknown>; rowStart: number };

async function readChunks(
  bytes: Uint8Array,
  metadata: FileMetaData,
  element: SchemaElement,
  file: string,
): Promise<Chunk[]> {
  let size = 0;
  for (const { columns, num_rows: rows } of metadata.row_groups) {
    const own = columns.filter(({ meta_data: chunk }) => chunk?.path_in_schema[0] === element.name);
    const chunk = own[0]?.meta_data;
    if (!chunk || own.length > 1) throw new Error('it is not stored once');
    checkFileSize(file, (size += Number(chunk.total_uncompressed_size)));
    checkPages(bytes, chunk, element, Number(rows));
  }
  const chunks: Chunk[] = [];
  const columns = [element.name];
  await parquetRead({
    file: bytes.buffer as ArrayBuffer,
    metadata,
    compressors,
    columns,
    onChunk: (chunk) => chunks.push(chunk),
  });
  if (chunks.reduce((total, { columnData }) => total + columnData.length, 0) !== Number(metadata.num_rows))
    throw new Error('it has the wrong number of rows');
  return chunks;
}

function columnOf(
  chunks: Chunk[],
  element: SchemaElement,
  unit: Duration | undefined,
  rowCount: number,
  file: string,
): Column {
  const each = (visit: (row: number, value: unknown) => void): void => {
    for (const { columnData, rowStart } of chunks) {
      for (let k = 0; k < columnData.length; k++)
        if (columnData[k] !== null && columnData[k] !== undefined) visit(rowStart + k, columnData[k]);
    }
  };
  let numeric = true;
  // In nanoseconds, 105 days are already too many for a double to count exactly.
  each((_, value) => (numeric &&= isExact(value) || (unit !== undefined && typeof value === 'bigint')));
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
    return { type: 'number', values, unit };
  }
  const builder = new TextColumnBuilder(rowCount, file);
  each((row, value) => builder.set(row, value instanceof Date ? formatDate(value.getTime()) : String(value)));
  return builder.finish(rowCount);
}

function openParquet(bytes: Uint8Array, file: string): StoredFile {
  checkFooter(bytes);
  const metadata = parquetMetadata(bytes.buffer as ArrayBuffer);
  const rowCount = Number(metadata.num_rows);
  const counts = metadata.row_groups.map(({ num_rows: rows }) => Number(rows));
  if (counts.some((count) => count < 0) || counts.reduce((total, count) => total + count, 0) !== rowCount)
    throw new Error('its counts of rows disagree');
  const unitOf = unitsOf(metadata);
  const variables = parquetSchema(metadata).children.map(({ element, children }) => {
    const name = element.name.normalize();
    const unreadable = (complaint: string, remedy: string): Column =>
      unreadableColumn(rowCount, `The column ${quoted(name)} ${complaint}.`, remedy, file);
    const read = async (): Promise<Column> => {
      if (children.length > 0 || element.repetition_type === 'REPEATED')
        return unreadable('holds lists or records', 'Flatten it into plain columns.');
      try {
        return columnOf(
          await readChunks(bytes, metadata, element, file),
          element,
          unitOf(element),
          rowCount,
          file,
        );
      } catch (error) {
        const reason = error instanceof InputError ? error.problem.cause : (error as Error).message;
        return unreadable(
          `is damaged, or of a kind that cannot be read (${reason})`,
          'Write it again as plain numbers, text or dates.',
        );
      }
    };
    return { name, read };
  });
  return { format: 'parquet', rowCount, variables };
}

export function readParquet(bytes: Uint8Array, file: string, request: ReadRequest): Promise<Table> {
  try {
    return storedTable(openParquet(bytes, file), file, request);
  } catch (error) {
    throw new InputError(
      `The Parquet file is damaged, or uses a feature that cannot be read (${(error as Error).message}).`,
      'Write it again, or save it as CSV.',
      { file },
    );
  }
}
