import fs from 'node:fs';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { buildDesign } from '../../../core/data/design';
import { widenFloat } from '../../../core/data/formats/typed';
import { selectRows } from '../../../core/data/frame';
import { Notes } from '../../../core/notes';
import { contentOf, notesOf, read } from '../../support';
import { arrowParquet, bytesOf, compressedSas, withDeletedRow } from './files/make';

const people = contentOf(await read(bytesOf('people.csv')));
const stataFiles = fs.readdirSync('test/unit/data/files').filter((name) => /-.*\.dta$/.test(name));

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

test('one Parquet column that cannot be read leaves the others usable', async () => {
  const columnData = ['a', 'b'].map((name) => ({ name, type: 'INT32', data: [1, 2, 3] }));
  const bytes = new Uint8Array(parquetWriteBuffer({ columnData }));
  bytes[5] = 99;
  const dataset = new Dataset(await read(bytes), new Notes());
  expect([...dataset.variable('b').column.values]).toEqual([1, 2, 3]);
  expect(() => dataset.variable('a')).toThrow(/The column "a" is damaged/);
});

test("Parquet's durations are numbers of any size, whose unit is said", async () => {
  const dataset = new Dataset(await read(arrowParquet()), new Notes());
  expect([...dataset.variable('stay / 86400e9').column.values]).toEqual([1, 400]);
  expect(notesOf({ notes: dataset.notes.all })).toMatch(
    /"stay".*in nanoseconds. Divide it by 86400000000000 for days/,
  );
  expect(['wait', 'count'].map((name) => dataset.stored(name).unit)).toEqual(['milliseconds', undefined]);
});

test.each([
  ['people-5.xpt', 'SAS transport 5'],
  ['people-8.xpt', 'SAS transport 8'],
  ['people.sas7bdat', 'SAS'],
  ['people-plain.sav', 'SPSS'],
  ['people.sav', 'SPSS'],
  ['people.zsav', 'SPSS'],
  ['people-2.rds', 'R'],
  ['people-table.rds', 'R'],
  ['people.rds.bzip2', 'R'],
  ['people.rds.xz', 'R'],
])('%s reads as its CSV does, with its variable label', async (name, format) => {
  const table = await read(bytesOf(name));
  expect(contentOf(table)).toEqual(people);
  expect([table.reading.format, table.columns.get('wage').label]).toEqual([format, 'Hourly wage']);
});

test.each(['bzip2', 'xz'])('a longer text comes whole out of %s', async (kind) => {
  const { k, square, run } = contentOf(await read(bytesOf(`squares.csv.${kind}`)));
  expect(square).toEqual(k.map((_, row) => (row + 1) ** 2 % 1009));
  expect(run).toEqual(k.map((value) => 'a'.repeat(1 + (value % 300))));
  expect(k).toHaveLength(1000);
});

const KINDS = {
  seen: ['1959-12-31T23:59:59', '2020-02-29T10:30:00', null, '2024-01-02'],
  wait: [90, 3600, 0, null],
  a_name_of_over_eight: [Math.PI, -1e-30, 1e60, null],
  note: ['long é '.repeat(90).trim(), null, 'b', 'c'],
};
const groupsOf = (table, source) =>
  selectRows(new Dataset(table, new Notes()), [], [source]).groups(source, 'by').labels;

test.each(['kinds.xpt', 'kinds.sas7bdat', 'kinds.sav', 'kinds.rds'])(
  '%s keeps its date-times, times, long names, long texts and codes',
  async (name) => {
    const table = await read(bytesOf(name));
    expect(contentOf(table)).toMatchObject(KINDS);
    expect(table.columns.get('wait').unit).toBe('seconds');
    expect(table.columns.get('a_name_of_over_eight').label).toMatch(/forty bytes of version 5$/);
    expect(groupsOf(table, 'site')).toEqual(['001', '01', '1.1', '1.10']);
  },
);

test.each(['kinds.sav', 'kinds.rds'])("%s applies SPSS's codes for missing, and says so", async (name) => {
  const table = await read(bytesOf(name));
  expect(contentOf(table)).toMatchObject({ age: [30, null, null, 41], sex: ['F', 'M', null, 'F'] });
  expect(notesOf(table.columns.get('age'))).toMatch(/"Refused", "998"/);
  expect(notesOf(table.columns.get('sex'))).toMatch(/"F" for "Female"/);
});

test("R's factors keep their order and their numbers, and its code is passed over", async () => {
  const table = await read(bytesOf('kinds.rds'));
  expect(contentOf(table)).toMatchObject({
    dose: [10, 20, 10, 40],
    row: [1, 2, 3, 4],
    written: [1.5, 2, null, 4],
    sorted: [1, 2, 3, 4],
    flag: ['TRUE', 'FALSE', null, 'TRUE'],
    latin: ['é', 'a', 'b', null],
  });
  expect([groupsOf(table, 'arm'), table.columns.get('stay').unit]).toEqual([
    ['placebo', 'low', 'high'],
    'weeks',
  ]);
  const frame = selectRows(new Dataset(table, new Notes()), [], []);
  expect(buildDesign(frame, ['dose'], true).terms.map(({ name }) => name)).toEqual([
    '(Intercept)',
    'dose=20',
    'dose=40',
  ]);
  expect(() => groupsOf(table, 'surv')).toThrow(/its time and its status as two columns/);
  expect(() => groupsOf(table, 'nested')).toThrow(/holds a list/);
  await expect(read(bytesOf('list.rds'))).rejects.toThrow(/not a data frame/);
});

test.each(['runs', 'ross'])('a .sas7bdat that is compressed by %s reads as the plain one', async (kind) => {
  expect(contentOf(await read(compressedSas(kind)))).toEqual(
    contentOf(await read(bytesOf('kinds.sas7bdat'))),
  );
});

test('a row that SAS marks as deleted is not read', async () => {
  expect(contentOf(await read(withDeletedRow())).id).toEqual([1, 3, 100000]);
});

test('of several data sets in a transport file, one is chosen by "sheet"', async () => {
  const bytes = new Uint8Array([...bytesOf('people-8.xpt'), ...bytesOf('kinds.xpt').subarray(240)]);
  const first = await read(bytes);
  expect([contentOf(first), notesOf(first)]).toEqual([
    people,
    expect.stringMatching(/To read "kinds" instead/),
  ]);
  expect(contentOf(await read(bytes, { sheet: 'kinds' }))).toMatchObject(KINDS);
});

test("Stata's months and quarters count as periods, and are dates where dates are needed", async () => {
  const dataset = new Dataset(await read(bytesOf('kinds.dta')), new Notes());
  const values = (source) => [...dataset.variable(source).column.values];
  // From January, February and December 2020 and December 1959, to 2020q2, 2021q1, 2021q1 and 1960q1.
  expect(values('days(from, to)')).toEqual([91, 335, 31, 31]);
  expect([values("from >= '2020m2'"), values("to < '2021-01-01'")]).toEqual([
    [0, 1, 1, 0],
    [1, 0, 0, 1],
  ]);
  expect(values('from + 0')).toEqual([720, 721, 731, -1]);
  expect(notesOf({ notes: dataset.notes.all })).toMatch(/"from" counts months since the start of 1960/);
});

test.each([
  [[...Buffer.from('RDX3\nX\n')], /saveRDS/],
  [[0xd0, 0xcf, 0x11, 0xe0, 0], /old \.xls/],
  [[0x50, 0x4b, 3, 4, 0, 0], /not an \.xlsx/],
  [[108, 2, 1, 0, 0, 0], /release 108/],
  [[0x89, 0x50, 0x4e, 0x47, 0, 0, 1, 1], /not text/],
])('another format is named: case %#', async (bytes, message) => {
  await expect(read(Uint8Array.from(bytes))).rejects.toThrow(message);
});
