/** Files of every binary format, cut short and mutated. */
import fs from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { InputError } from '../../../core/errors';
import { contentOf, read } from '../../support';
import { arrowParquet, bytesOf, compressedSas, workbookParts, zipped } from './files/make';

const RUNS = 300;
const named = (pattern) =>
  fs
    .readdirSync('test/unit/data/files')
    .filter((name) => pattern.test(name))
    .map(bytesOf);

const columnData = [
  { name: 'x', type: 'DOUBLE', data: Array.from({ length: 40 }, (_, k) => (k % 7 ? k : null)) },
  { name: 'arm', type: 'STRING', data: Array.from({ length: 40 }, (_, k) => 'ab'[k >> 5]) },
  { name: 'flag', type: 'BOOLEAN', data: Array.from({ length: 40 }, (_, k) => k < 25) },
];
const FILES = {
  Stata: named(/\.dta$/),
  'SAS transport': named(/\.xpt$/),
  SAS: [...named(/\.sas7bdat$/), compressedSas('runs'), compressedSas('ross')],
  SPSS: named(/sav$/),
  R: named(/^(people|kinds).*\.rds$/),
  'bzip2 and xz': named(/rds\.(bzip2|xz)$/),
  Excel: named(/\.xlsx$/),
  Parquet: [
    arrowParquet(),
    ...['UNCOMPRESSED', 'SNAPPY'].map(
      (codec) => new Uint8Array(parquetWriteBuffer({ columnData, codec, rowGroupSize: 30 })),
    ),
  ],
};

const edits = fc.array(
  fc.record({
    at: fc.noBias(fc.nat()),
    shift: fc.noBias(fc.nat(3)),
    values: fc.array(fc.oneof(fc.noBias(fc.nat(255)), fc.constantFrom(0, 1, 127, 128, 255)), {
      minLength: 1,
      maxLength: 4,
    }),
  }),
  { minLength: 1, maxLength: 3 },
);

/** Much of some files is padding, so edits fall at or just before a byte that is not. */
function mutated(original, changes) {
  const bytes = original.slice();
  const places = [...bytes.keys()].filter((at) => bytes[at] !== 0 && bytes[at] !== 32);
  for (const { at, shift, values } of changes)
    values.forEach((value, k) => (bytes[places[at % places.length] - shift + k] = value));
  return bytes;
}

/** The table, or nothing after a clear error. */
async function outcome(bytes) {
  const before = process.memoryUsage.rss();
  const table = await read(bytes).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  expect(process.memoryUsage.rss() - before).toBeLessThan(1e8);
  expect(table?.rowCount ?? 0).toBeLessThan(1e4);
  for (const column of table?.columns.values() ?? [])
    expect(column.values ?? column.codes).toHaveLength(table.rowCount);
  return table;
}

test.each(Object.keys(FILES))('a mutated %s file gives a table or a clear error', async (format) => {
  const property = fc.asyncProperty(fc.nat(FILES[format].length - 1), edits, async (k, changes) => {
    await outcome(mutated(FILES[format][k], changes));
  });
  await fc.assert(property, { numRuns: RUNS });
});

test('so does a workbook whose XML is mutated', async () => {
  const rows = [
    ['t', 'arm'],
    [{ xml: 's="1"><v>45000.5</v>' }, { xml: 't="s"><v>0</v>' }],
    [2, null],
  ];
  const parts = workbookParts([{ rows, after: '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>' }]);
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.keys(parts), 'xl/s0.xml'),
    edits,
    async (name, changes) => {
      const legible = changes.map((edit) => ({
        ...edit,
        values: edit.values.map((value) => '<>/"9 ZZ-e&:'.charCodeAt(value % 12)),
      }));
      await outcome(zipped({ ...parts, [name]: mutated(new TextEncoder().encode(parts[name]), legible) }));
    },
  );
  await fc.assert(property, { numRuns: RUNS });
});

// Version 5 of the transport format has no count of rows, but its length must be a multiple of 80.
test.each(Object.keys(FILES))(
  'a %s file that is cut short is refused, or has all its values',
  async (format) => {
    const whole = await Promise.all(FILES[format].map(async (bytes) => contentOf(await read(bytes))));
    const property = fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(), async (k, cut) => {
      const bytes = FILES[format][k];
      const table = await outcome(bytes.subarray(0, bytes.length - 1 - (cut % (bytes.length - 24))));
      if (table) expect(contentOf(table)).toEqual(whole[k]);
    });
    await fc.assert(property, { numRuns: RUNS / 4 });
  },
);

test('the size limit holds for what a small file says it unpacks to', async () => {
  const zsav = Buffer.from(bytesOf('people.zsav'));
  zsav.writeUInt32LE(2.1e9, zsav.length - 8);
  await expect(read(zsav)).rejects.toThrow(/over 2 GB/);
  const chunk = [0x9f, 255, 255, 0, 0, 0];
  const xz = [...bytesOf('people.rds.xz').subarray(0, 24), ...Array(1000).fill(chunk).flat()];
  await expect(read(Uint8Array.from(xz))).rejects.toThrow(/over 2 GB/);
});
