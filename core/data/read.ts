/** Tells a file's format from its first bytes, whatever its name, and reads it. */
import { InputError } from '../errors';
import { firstChunk } from './formats/decode';
import { readDelimited } from './formats/delimited';
import { readStata } from './formats/stata';
import type { ByteSource, ReadRequest, Table } from './table';

/** Formats that researchers have and that are not read, by how they begin. */
const FOREIGN = Object.entries({
  'an old .xls workbook, or an encrypted one': (start: string) => start.startsWith('\xd0\xcf\x11\xe0'),
  'an SPSS file': (start: string) => /^\$FL[23]/.test(start),
  'a SAS file': (start: string) => start.startsWith('\xc2\xea\x81\x60', 12),
  'an R data file': (start: string) => /^(RD[XA][23]\n|X\n\0)/.test(start),
});

async function wholeFile(source: ByteSource): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source.chunks()) chunks.push(chunk);
  const bytes = new Uint8Array(chunks.reduce((total, { length }) => total + length, 0));
  chunks.reduce((offset, chunk) => (bytes.set(chunk, offset), offset + chunk.length), 0);
  return bytes;
}

export async function readTable(source: ByteSource, request: ReadRequest): Promise<Table> {
  const { file } = source;
  const head = (await firstChunk(source)).subarray(0, 16);
  const start = String.fromCharCode(...head);
  const oldStata = head[0] >= 102 && head[0] <= 115 && (head[1] === 1 || head[1] === 2) && head[2] === 1;
  if (oldStata || start.startsWith('<stata_dta>')) return readStata(await wholeFile(source), file, request);
  // These two are loaded only when they are needed, which keeps every other run's start short.
  if (start.startsWith('PK\x03\x04'))
    return (await import('./formats/workbook')).readXlsx(await wholeFile(source), file, request);
  if (start.startsWith('PAR1\x15'))
    return (await import('./formats/parquet')).readParquet(await wholeFile(source), file, request);
  const foreign = FOREIGN.find(([, begins]) => begins(start))?.[0];
  if (foreign)
    throw new InputError(
      `This is ${foreign}, which Censtat does not read.`,
      'Save it as CSV, .dta, .xlsx or .parquet.',
      { file },
    );
  return readDelimited(source, request);
}
