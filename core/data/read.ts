/** Tells a file's format from its first bytes, whatever its name, and reads it. */
import { InputError } from '../errors';
import { FORMATS_READ } from './extensions';
import { joinBytes } from './formats/cursor';
import { firstChunk } from './formats/decode';
import { readDelimited } from './formats/delimited';
import { type ByteSource, CHUNK_BYTES, type ReadRequest, type Table } from './table';

type Reader = (bytes: Uint8Array, file: string, request: ReadRequest) => Promise<Table>;

/* eslint-disable no-control-regex */
/** By how they begin. Each is loaded only when it is needed, which keeps every other run's start short. */
const READERS: [RegExp, () => Promise<Reader>][] = [
  [/^([f-s][\x01\x02]\x01|<stata_dta>)/, async () => (await import('./formats/stata')).readStata],
  [/^PK\x03\x04/, async () => (await import('./formats/workbook')).readXlsx],
  [/^PAR1\x15/, async () => (await import('./formats/parquet')).readParquet],
  [/^HEADER RECORD\*{3}/, async () => (await import('./formats/sas-transport')).readTransport],
  [/^\0{12}\xc2\xea\x81\x60/, async () => (await import('./formats/sas')).readSas],
  [/^\$FL[23]/, async () => (await import('./formats/spss')).readSpss],
  [/^(X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0)/, async () => (await import('./formats/rds')).readRds],
];

/** Formats that researchers have and that are not read, with what to do instead. */
const FOREIGN: [RegExp, string, string?][] = [
  [/^\xd0\xcf\x11\xe0/, 'an old .xls workbook, or an encrypted one'],
  [
    /^RD[XAB][23]\n/,
    "a workspace from R's save()",
    'In R, load it and save one data frame with saveRDS(x, file).',
  ],
  [
    /^A\r?\n[23]\r?\n\d{6}\r?\n/,
    'an R file in ASCII form',
    'In R, save it again with plain saveRDS(x, file).',
  ],
  [
    /^\*\*COMPRESSED\*\*/,
    "a file from SAS's PROC CPORT",
    'Save it from SAS as .sas7bdat, or with the XPORT engine.',
  ],
  [/^\0{12}\xc2\xea\x81\x63/, 'a catalogue of SAS formats', 'Name the .sas7bdat file that holds the data.'],
  [
    /^\x28\xb5\x2f\xfd/,
    'compressed with zstd',
    'Unpack it, or compress it with gzip. In R, plain saveRDS(x, file) does so.',
  ],
];

/** Gzip is not among them: the runtime unpacks that as a stream. */
const PACKINGS: [RegExp, () => Promise<(bytes: Uint8Array, file: string) => Uint8Array[]>][] = [
  [/^BZh[1-9]1AY&SY/, async () => (await import('./formats/bzip2')).unpackBzip2],
  [/^\xfd7zXZ\0/, async () => (await import('./formats/xz')).unpackXz],
];
/* eslint-enable no-control-regex */

async function wholeFile(source: ByteSource): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of source.chunks()) chunks.push(chunk);
  return joinBytes(chunks);
}

const startOf = async (source: ByteSource): Promise<string> =>
  String.fromCharCode(...(await firstChunk(source)).subarray(0, 16));

async function unpacked(source: ByteSource): Promise<ByteSource> {
  const start = await startOf(source);
  const load = PACKINGS.find(([begins]) => begins.test(start))?.[1];
  if (!load) return source;
  const parts = (await load())(await wholeFile(source), source.file);
  return {
    file: source.file,
    async *chunks() {
      for (const part of parts)
        for (let at = 0; at < part.length; at += CHUNK_BYTES) yield part.subarray(at, at + CHUNK_BYTES);
    },
  };
}

export async function readTable(stored: ByteSource, request: ReadRequest): Promise<Table> {
  const source = await unpacked(stored);
  const { file } = source;
  const start = await startOf(source);
  const load = READERS.find(([begins]) => begins.test(start))?.[1];
  if (load) return (await load())(await wholeFile(source), file, request);
  const [, foreign, remedy] = FOREIGN.find(([begins]) => begins.test(start)) ?? [];
  if (!foreign) return readDelimited(source, request);
  throw new InputError(
    `This is ${foreign}, which Censtat does not read.`,
    remedy ?? `It reads ${FORMATS_READ}: save the data as one of those.`,
    { file },
  );
}
