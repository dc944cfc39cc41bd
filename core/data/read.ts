import { readDelimited } from './formats/delimited';
import type { ByteSource, ReadRequest, Table } from './table';

export async function readTable(source: ByteSource, request: ReadRequest): Promise<Table> {
  return readDelimited(source, request);
}
