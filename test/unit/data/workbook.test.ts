import { expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { selectRows } from '../../../core/data/frame';
import { Notes } from '../../../core/notes';
import { contentOf, notesOf, read, valuesOf } from '../../support';
import { workbook } from './files/make';

const rows = [
  ['t', 'e'],
  [14, 1],
  [36, 0],
];
const styled = (style, value) => ({ xml: `s="${style}"><v>${value}</v>` });
const open = async (sheet, settings) => new Dataset(await read(workbook([sheet], settings)), new Notes());

test('a chart sheet and a hidden sheet are passed over, but can be named', async () => {
  const bytes = workbook([{ name: 'plot' }, { name: 'old', state: 'hidden', rows: [['t'], [1]] }, { rows }]);
  const table = await read(bytes);
  expect([contentOf(table), notesOf(table)]).toEqual([
    { t: [14, 36], e: [1, 0] },
    expect.stringMatching(/"old" \(hidden\)/),
  ]);
  expect(contentOf(await read(bytes, { sheet: 'old' }))).toEqual({ t: [1] });
  await expect(read(bytes, { sheet: 1 })).rejects.toThrow(/"plot" holds no cells/);
});

test('a cell merged down counts for each row, and a merged title stays a title', async () => {
  const merges = ['A1:B1', 'A3:A4', 'A5:A1048576'].map((range) => `<mergeCell ref="${range}"/>`).join('');
  const sheet = {
    rows: [['Trial'], ['arm', 't'], ['a', 1], [null, 2], ['b', 3], [null, 4]],
    after: `<mergeCells>${merges}</mergeCells>`,
  };
  const { table } = await open(sheet);
  expect(contentOf(table)).toEqual({ arm: ['a', 'a', 'b', 'b'], t: [1, 2, 3, 4] });
  expect(notesOf(table)).toMatch(/merged.*line 4 and 6/);
});

test('equal spans between times of day stay tied', async () => {
  const at = (minutes) => styled(1, (45_000 + minutes / 1440).toPrecision(15));
  const spans = Array.from({ length: 200 }, (_, k) => [at(7 * k), at(7 * k + 25)]);
  const dataset = await open({ rows: [['from', 'to'], ...spans] });
  expect(new Set(valuesOf(dataset.variable('days(from, to)').column))).toEqual(new Set([25 / 1440]));
});

test.each([
  ['', 45_000, '2023-03-15'],
  ['', 59, '1900-02-28'],
  ['date1904="1"', 45_000, '2027-03-16'],
  ['date1904="true"', 45_000, '2027-03-16'],
  ['date1904="false"', 45_000.5, '2023-03-15T12:00:00'],
])('with "%s", day %d is %s', async (settings, day, date) => {
  expect(contentOf((await open({ rows: [['x'], [styled(1, day)]] }, settings)).table).x).toEqual([date]);
});

test('durations are days, which is said, and plain numbers among them get a warning', async () => {
  const dataset = await open({
    rows: [
      ['from', 'to', 'mixed'],
      [styled(2, 0.25), styled(3, 1.5), styled(3, 0.5)],
      [styled(2, 0), styled(3, 0.75), 14],
    ],
  });
  expect(valuesOf(dataset.variable('to * 24').column)).toEqual([36, 18]);
  expect(valuesOf(dataset.variable('days(from, to)').column)).toEqual([1.25, 0.75]);
  expect(dataset.notes.all.map(({ level }) => level)).toEqual(['info', 'info']);
  dataset.variable('mixed');
  expect(notesOf({ notes: dataset.notes.all })).toMatch(
    /"to".*read in days[^]*"mixed" holds both times.*line 3/,
  );
});

test('a stray cell far to the right is named and left out', async () => {
  const { table } = await open({ rows: [...rows, [5, 1, { at: 'XFD4', xml: '><v>1</v>' }]] });
  expect([table.names, table.rowCount, notesOf(table)]).toEqual([
    ['t', 'e'],
    3,
    expect.stringContaining('XFD4'),
  ]);
});

test.each([
  ['t="e"><f>1/0</f><v>#DIV/0!</v>', /"#DIV\/0!" on line 4.*formula that failed/],
  ['><f>A2*2</f><v></v>', /line 4.*saved without its value/],
  ['t="str"><f>A2*2</f>', /line 4.*saved without its value/],
  ['><f t="shared" si="0"/>', /line 4.*saved without its value/],
])('the cell %s is neither missing nor zero', async (xml, message) => {
  const dataset = await open({ rows: [...rows, [{ xml }, 1]] });
  expect(() => selectRows(dataset, [], ['t']).numbers('t')).toThrow(message);
});

test('#N/A and an empty result are missing, a failed formula among text is warned of, and strings are decoded', async () => {
  const cells = ['t="e"><v>#N/A</v>', 't="str"><f>""</f><v></v>', 't="s"><v>0</v>', 't="e"><v>#REF!</v>'];
  const dataset = await open({ rows: [['k', 'arm'], ...cells.map((xml, k) => [k, { xml }])] });
  expect(valuesOf(dataset.variable('arm').column)).toEqual([null, null, 'R&D 1', '#REF!']);
  expect(notesOf({ notes: dataset.notes.all })).toMatch(/"#REF!", from a formula that failed/);
});
