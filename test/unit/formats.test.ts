import fs from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { Dataset } from '../../core/data/dataset';
import { buildDesign } from '../../core/data/design';
import { widenFloat } from '../../core/data/formats/typed';
import { selectRows } from '../../core/data/frame';
import { InputError } from '../../core/errors';
import { Notes } from '../../core/notes';
import { contentOf, read } from '../support';

const bytesOf = (name) => new Uint8Array(fs.readFileSync(`test/unit/files/${name}`));
const people = contentOf(await read(bytesOf('people.csv')));
const stataFiles = fs.readdirSync('test/unit/files').filter((name) => /-.*\.dta$/.test(name));

test.each(stataFiles)('%s reads as its CSV does', async (name) => {
  const table = await read(bytesOf(name));
  const content = contentOf(table);
  const { labels } = table.columns.get('region');
  // foreign writes a date as days since 1960, and does not mark it as one.
  const start = name.startsWith('foreign') ? [21974, -1, null, 23377] : people.start;
  expect({ ...content, region: content.region.map((code) => labels.get(code)) }).toEqual({
    ...people,
    start,
  });
});

test('the files cover releases 114 to 119, and the older ones that R writes', async () => {
  const formats = await Promise.all(
    stataFiles.map(async (name) => (await read(bytesOf(name))).reading.format),
  );
  expect([...new Set(formats)].sort()).toEqual(
    [110, 113, 114, 115, 117, 118, 119].map((release) => `Stata ${release}`),
  );
});

test('labelled values compare, group and expand by their labels', async () => {
  const dataset = new Dataset(await read(bytesOf('haven-14.dta')), new Notes());
  expect([...dataset.variable("region == 'north'").column.values]).toEqual([1, 0, 0, 1]);
  const frame = selectRows(dataset, [], []);
  expect(buildDesign(frame, ['region'], true).terms.map(({ name }) => name)).toEqual([
    '(Intercept)',
    'region=north',
    'region=south',
  ]);
  expect(buildDesign(frame, ['+region'], true).terms).toHaveLength(2);
});

test('a damaged Stata file ends in a table or a clear error', async () => {
  const edit = fc.record({
    at: fc.nat(),
    value: fc.oneof(fc.nat(255), fc.constantFrom(0, 127, 255)),
    early: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...stataFiles),
      fc.array(edit, { maxLength: 4 }),
      fc.option(fc.nat(), { freq: 2 }),
      async (name, edits, cut) => {
        const bytes = bytesOf(name);
        for (const { at, value, early } of edits)
          bytes[early ? at % 330 : bytes.length - 1 - (at % 600)] = value;
        const outcome = await read(cut === null ? bytes : bytes.subarray(0, cut % bytes.length)).catch(
          (error) => error,
        );
        if (outcome instanceof Error && !(outcome instanceof InputError)) throw outcome;
      },
    ),
    { numRuns: 3000 },
  );
});

test('a Stata file that is cut short in its data is refused', async () => {
  const bytes = bytesOf('haven-14.dta');
  await expect(read(bytes.subarray(0, bytes.length - 300))).rejects.toThrow(/damaged or cut short/);
});

test('a single-precision number becomes a short decimal that stands for it', () => {
  expect([0.1, 1.6, 123456.7, 1e-7].map((value) => widenFloat(Math.fround(value)))).toEqual([
    0.1, 1.6, 123456.7, 1e-7,
  ]);
  fc.assert(fc.property(fc.float({ noNaN: true }), (value) => Math.fround(widenFloat(value)) === value));
});

test('a workbook reads as its CSV does, below its title, and says which sheet it took', async () => {
  const table = await read(bytesOf('pandas.xlsx'));
  expect(contentOf(table)).toEqual(people);
  expect(table.reading).toMatchObject({ sheet: 'people', skipRows: 2 });
  expect(table.notes[0].message).toMatch(/To read "short" instead/);
  expect((await read(bytesOf('pandas.xlsx'), { sheet: 2 })).names).toEqual(['id', 'found']);
  expect(contentOf(await read(bytesOf('pandas.xlsx'), { decimal: ',' })).wage).toEqual(people.wage);
  await expect(read(bytesOf('pandas.xlsx'), { sheet: 'long' })).rejects.toThrow(/"people" and "short"/);
});

test('a Parquet file reads as its CSV does, across row groups', async () => {
  const types = {
    id: 'INT64',
    found: 'INT32',
    wage: 'DOUBLE',
    share: 'FLOAT',
    region: 'STRING',
    name: 'STRING',
    start: 'TIMESTAMP',
  };
  const stored = {
    ...people,
    id: people.id.map(BigInt),
    start: people.start.map((day) => day && new Date(day)),
  };
  const columnData = Object.entries(types).map(([name, type]) => ({ name, type, data: stored[name] }));
  const bytes = new Uint8Array(parquetWriteBuffer({ columnData, rowGroupSize: 3 }));
  expect(contentOf(await read(bytes))).toEqual(people);
  await expect(read(bytes.subarray(0, 200))).rejects.toThrow(/Parquet file is damaged/);
});

test.each([
  [[0xd0, 0xcf, 0x11, 0xe0, 0], /old \.xls/],
  [[0x50, 0x4b, 3, 4, 0, 0], /not an \.xlsx/],
  [[108, 2, 1, 0, 0, 0], /release 108/],
  [[0x89, 0x50, 0x4e, 0x47, 0, 0, 1, 1], /not text/],
])('another format is named: case %#', async (bytes, message) => {
  await expect(read(Uint8Array.from(bytes))).rejects.toThrow(message);
});
