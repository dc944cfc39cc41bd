/** Checks the counts in a file's footer and pages before hyparquet, which trusts them, allocates or loops by them. */
import type { ColumnMetaData, PageHeader, SchemaElement } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { parquetHeader } from 'hyparquet/src/column.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { viewOf } from './cursor';

/** Writers pad their last run of packed bits, some by up to 512 values. */
const PADDING = 1024;

const THRIFT = { byte: 3, double: 7, binary: 8, list: 9, struct: 12 };

type DataReader = { view: DataView; offset: number };

function demand(condition: boolean): void {
  if (!condition) throw new Error('its counts are inconsistent');
}

/** Walks one value of Thrift's compact encoding, so that no list in it can be longer than its bytes. */
function walkThrift(reader: DataReader, type: number): void {
  const byte = (): number => reader.view.getUint8(reader.offset++);
  if (type === THRIFT.struct) {
    for (let field; ((field = byte()) & 15) !== 0;) {
      if (field >> 4 === 0) readVarInt(reader);
      if ((field & 15) >= THRIFT.byte) walkThrift(reader, field & 15);
    }
  } else if (type === THRIFT.list) {
    const head = byte();
    const count = head >> 4 === 15 ? readVarInt(reader) >>> 0 : head >> 4;
    for (let k = 0; k < count; k++) walkThrift(reader, head & 15);
  } else if (type <= THRIFT.byte) byte();
  else if (type === THRIFT.double) reader.offset += 8;
  else {
    const length = readVarInt(reader) >>> 0;
    if (type === THRIFT.binary) reader.offset += length;
  }
  demand(reader.offset <= reader.view.byteLength);
}

export function checkFooter(bytes: Uint8Array): void {
  const view = viewOf(bytes);
  const end = bytes.length - 8;
  walkThrift({ view, offset: end - view.getUint32(end, true) }, THRIFT.struct);
}

/** Runs of one value, or of packed bits, that are to give at most `count` values of `width` bits. */
function checkRuns(bytes: Uint8Array, width: number, count: number): void {
  const reader = { view: viewOf(bytes), offset: 0 };
  demand(width <= 32);
  for (let seen = 0; seen < count && reader.offset < bytes.length;) {
    const header = readVarInt(reader) >>> 0;
    seen += (header >>> 1) * (header & 1 ? 8 : 1);
    reader.offset += header & 1 ? (header >>> 1) * width : Math.ceil(width / 8);
    demand(seen <= count + PADDING);
  }
}

/** Returns the page's number of rows. */
function checkDataPage(
  stored: Uint8Array,
  header: PageHeader,
  { codec }: ColumnMetaData,
  element: SchemaElement,
  most: number,
): number {
  const second = header.type === 'DATA_PAGE_V2' ? header.data_page_header_v2 : undefined;
  const { num_values: count = -1, encoding = '' } = second ?? header.data_page_header ?? {};
  demand(Number.isInteger(count) && count >= 0 && count <= most);
  const inRuns = encoding === 'RLE' || encoding.endsWith('DICTIONARY');
  const optional = element.repetition_type !== 'REQUIRED';
  if (!inRuns && !optional) return count;
  const unpack = (bytes: Uint8Array, size: number): Uint8Array =>
    size === 0 ? bytes : decompressPage(bytes, size, codec, compressors);
  let levels: Uint8Array;
  let values: Uint8Array;
  if (second) {
    const {
      repetition_levels_byte_length: start,
      definition_levels_byte_length: length,
      num_nulls: nulls,
    } = second;
    demand(start >= 0 && length >= 0 && start + length <= stored.length && nulls >= 0 && nulls <= count);
    levels = stored.subarray(start, start + length);
    values = stored.subarray(start + length);
    if (inRuns && second.is_compressed !== false)
      values = unpack(values, header.uncompressed_page_size - start - length);
  } else {
    const page = unpack(stored, header.uncompressed_page_size);
    const end = optional ? 4 + viewOf(page).getUint32(0, true) : 0;
    [levels, values] = [page.subarray(4, end), page.subarray(end)];
  }
  if (optional) checkRuns(levels, 1, count);
  if (inRuns && values.length > 0) {
    const isFlags = element.type === 'BOOLEAN';
    checkRuns(values.subarray(isFlags ? 4 : 1), isFlags ? 1 : values[0], count);
  }
  return count;
}

export function checkPages(
  bytes: Uint8Array,
  chunk: ColumnMetaData,
  element: SchemaElement,
  rowCount: number,
): void {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const reader = {
    view: viewOf(bytes.subarray(start, start + Number(chunk.total_compressed_size))),
    offset: 0,
  };
  let [rows, size] = [0, 0];
  while (rows < rowCount) {
    walkThrift({ ...reader }, THRIFT.struct);
    const header = parquetHeader(reader);
    const { compressed_page_size: stored, uncompressed_page_size: plain } = header;
    demand(stored >= 0 && plain >= 0 && (size += plain) <= Number(chunk.total_uncompressed_size) + PADDING);
    const page = bytes.subarray(start + reader.offset, start + (reader.offset += stored));
    if (header.type === 'DICTIONARY_PAGE')
      demand(Number(header.dictionary_page_header?.num_values) <= 8 * plain);
    else rows += checkDataPage(page, header, chunk, element, rowCount - rows);
  }
}
