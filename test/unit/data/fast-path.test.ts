import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { longDecimal } from '../../../core/data/formats/long-decimal';
import { scanPlainRows } from '../../../core/data/formats/plain-rows';
import { census } from '../../../core/numeric/census';
import { Random } from '../../../core/numeric/random';
import { contentOf, read } from '../../support';

const bytesOf = (text) => new TextEncoder().encode(text);

/** Takes pieces as a second thread would, at some turns and not at others, and answers late. */
function secondThread(random) {
  return {
    hasRoom: async () => random.below(3) > 0,
    scan: vi.fn(async (piece, plan) => {
      for (let turns = random.below(40); turns > 0; turns--) await null;
      return scanPlainRows(piece, plan, 0);
    }),
  };
}

const pick = (random, items) => items[random.below(items.length)];
const COLUMNS = [
  (random) => String(random.below(2000) - 300),
  (random) => random.normal().toFixed(2),
  (random) => (100 * random.uniform()).toFixed(3),
  (random) => String(random.normal() * 10 ** (random.below(12) - 8)),
  (random) => `${random.below(9)}.0`,
  (random) => `"${random.below(3)}.${pick(random, ['0', '1', '10'])}"`,
  (random) => `"${random.normal().toFixed(3).replace('.', ',')}"`,
  (random) =>
    pick(random, ['north', 'Zürich', '"east, coast"', 'NA', '', 'a longer name than most', '5" nail']),
  (random) => (random.below(30) === 0 ? '"7.5"' : pick(random, ['NA', '', '.', 'nan'])),
];
const ODD_CELLS = [
  ...[
    '',
    'NA',
    'na',
    '-99',
    ' 4 ',
    '+3',
    '007',
    '1.10',
    '1.1',
    '1e3',
    '1E+2',
    '.5',
    '5.',
    '-',
    '-0',
    '<0.5',
    'ten',
  ],
  ...[
    '"1,5"',
    '1,5',
    '"1,250.25"',
    '"2"',
    '""',
    '"a ""b"""',
    '"two\nlines"',
    '"3\n4"',
    '" 8"',
    '"x" ',
    'a\tb',
  ],
  ...[
    '12345678901234567890',
    '0.1234567890123456789012345',
    '#3',
    '# note',
    'Total',
    '\ufeff"a"',
    '\u00a0',
    '"open',
  ],
];

/** A table with a few of the things that the fast path has to leave alone. */
function drawFile(random) {
  const delimiter = pick(random, [',', ',', ';', '\t', '|']);
  const columns = Array.from({ length: 1 + random.below(4) }, () => pick(random, COLUMNS));
  const rarity = pick(random, [15, 150, 1500]);
  const trailing = pick(random, ['', '', '', delimiter]);
  const lines = Array.from({ length: 1 + random.below(300) }, () => {
    if (random.below(4 * rarity) === 0)
      return pick(random, ['', ' ', '# remark', 'remark', delimiter.repeat(columns.length - 1)]);
    const cells = columns.map((draw) =>
      random.below(rarity) === 0 ? pick(random, ODD_CELLS) : draw(random),
    );
    return cells.join(delimiter) + trailing;
  });
  const total = ['Total', ...columns.slice(1).map(() => 1)].join(delimiter);
  const header = columns.map((_, k) => `c${k}`).join(delimiter) + trailing;
  const end = pick(random, ['\n', '\n', '\r\n', '\r\r\n']);
  const text = [header, ...lines, ...pick(random, [[], [''], [total, ''], ['', 'Source: none']])].join(end);
  return { text, options: pick(random, [{}, {}, { missing: ['-99', 'ten'] }, { decimal: '.' }]) };
}

test('the fast path gives the table, the notes and the errors that records give, on one thread and on two', async () => {
  const outcome = (reading) =>
    reading.then(
      (table) => ({ ...table, reading: { ...table.reading, encoding: undefined } }),
      (error) => error.problem ?? Promise.reject(error),
    );
  let [tables, scans] = [0, 0];
  for (let seed = 1; seed <= 600; seed++) {
    const random = new Random(seed);
    const { text, options } = drawFile(random);
    const keep = pick(random, [() => true, (name) => name !== 'c1']);
    // UTF-16 has no fast path.
    const expected = await outcome(read(Buffer.from(`\ufeff${text}`, 'utf16le'), options, { keep }));
    for (const second of [undefined, secondThread(random)]) {
      const piece = pick(random, [1, 7, 50, 2 ** 16]);
      expect(await outcome(read(text, options, { piece, keep, second })), `seed ${seed}`).toEqual(expected);
      scans += second?.scan.mock.calls.length ?? 0;
    }
    tables += Number('columns' in expected);
  }
  expect(tables).toBeGreaterThan(300);
  expect(scans).toBeGreaterThan(1000);
});

test('a long file holds what csv-parse and Number find in it', async () => {
  const random = new Random(1);
  const columns = [0, 1, 3, 7].map((k) => COLUMNS[k]);
  const lines = Array.from({ length: 30_000 }, () => columns.map((draw) => draw(random)));
  const text = `a,b,c,d\r\n${lines.join('\r\n')}\r\n`;
  const records = parse(text, { from: 2, relax_quotes: true });
  const numbers = (k) => records.map((cells) => Number(cells[k]));
  expect(contentOf(await read(text, {}, { piece: 2 ** 14, second: secondThread(random) }))).toEqual({
    a: numbers(0),
    b: numbers(1),
    c: numbers(2),
    d: records.map((cells) => (['', 'NA'].includes(cells[3]) ? null : cells[3])),
  });
});

test('numbers of every length, with the mark in every place, are converted as Number converts them', async () => {
  const random = new Random(3);
  const cells = Array.from({ length: 40_000 }, () => {
    const digits = Array.from({ length: 1 + random.below(33) }, () => pick(random, '0001234567899')).join('');
    const at = random.below(Math.min(digits.length, 15) + 1);
    return `${pick(random, ['', '-'])}${digits.slice(0, at).replace(/^0+\B/, '')}.${digits.slice(at)}`.replace(
      /\.$/,
      '',
    );
  });
  const { x } = contentOf(await read(`x,y\n0.5,1\n${cells.join(',1\n')},1`, {}, { piece: 2 ** 12 }));
  expect(x).toEqual([0.5, ...cells.map(Number)]);
});

test('more spellings than the table holds are all kept apart', async () => {
  const names = Array.from({ length: 90_000 }, (_, k) => `n${(k % 50_000).toString(36)}`);
  expect(contentOf(await read(`name,y\n${names.join(',1\n')},1\n`, {}, { piece: 2 ** 18 })).name).toEqual(
    names,
  );
});

test('a long decimal is rounded as Number rounds it, or is left to Number', () => {
  const convert = (text) => longDecimal(bytesOf(text), 0, text.length, text.length - 1 - text.indexOf('.'));
  const random = new Random(2);
  for (let draw = 0; draw < 50_000; draw++) {
    const digits = Array.from({ length: 16 + random.below(6) }, () => random.below(10)).join('');
    const text = digits.replace(new RegExp(`^\\d{${random.below(8)}}`), '$&.');
    if (convert(text) !== Number(text)) expect.fail(`${text} gave ${convert(text)}`);
  }
  // Halfway between two doubles, and too many digits.
  for (const text of ['9007199254740993.0', '4503599627370497.5', '1.2345678901234567890123'])
    expect(convert(text)).toBeNaN();
});

test('the census counts line feeds, and finds every byte that needs a decoder', () => {
  const byte = fc.oneof(
    { weight: 30, arbitrary: fc.constantFrom(10, 44, 127) },
    fc.constantFrom(0, 13, 128, 255),
  );
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 70, size: 'max' }), (bytes) => {
      expect(census(Uint8Array.from(bytes))).toEqual({
        lineFeeds: bytes.filter((code) => code === 10).length,
        simple: bytes.every((code, k) => code > 0 && code < 128 && (code !== 13 || bytes[k + 1] === 10)),
      });
    }),
    { numRuns: 1000 },
  );
});

test('a zero byte or another encoding far into a file is still found', async () => {
  const long = `x,y\r\n${'1.5,abc\r\n'.repeat(30_000)}`;
  await expect(read(`${long}2,\0\n`, {}, { piece: 4099 })).rejects.toMatchObject({
    problem: { line: 30_002 },
  });
  const table = await read(Buffer.from(`${long}2,Zürich\n${long.slice(5)}`, 'latin1'), {}, { piece: 4099 });
  expect([table.reading.encoding, table.columns.get('y').levels]).toEqual([
    'windows-1252',
    ['abc', 'Zürich'],
  ]);
});
