import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { RecordSplitter } from '../../../core/data/formats/records';
import { InputError } from '../../../core/errors';
import { Notes } from '../../../core/notes';
import { contentOf, notesOf, read, refusal, run, valuesOf } from '../../support';

const clean = 'weeks,found,city\n1.5,1,Zürich\n1250.25,0,“Å” €\n3,1,Bern\n';
const expected = { weeks: [1.5, 1250.25, 3], found: [1, 0, 1], city: ['Zürich', '“Å” €', 'Bern'] };
const european = clean.replaceAll(',', ';').replaceAll('.', ',');
const utf16 = (text) => new Uint8Array(Buffer.from(text, 'utf16le'));
const windows1252 = (text) =>
  Uint8Array.from(text, (letter) => ({ '“': 0x93, '”': 0x94, '€': 0x80 })[letter] ?? letter.charCodeAt(0));

describe('a file as people save it reads as a clean one', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16': utf16(`\ufeff${clean}`),
      'UTF-16 without a mark': utf16(clean),
      'big-endian UTF-16': new Uint8Array(Buffer.from(`\ufeff${clean}`, 'utf16le').swap16()),
      'Windows-1252': windows1252(clean),
      'Windows line ends': clean.replaceAll('\n', '\r\n'),
      'old Mac line ends': clean.replaceAll('\n', '\r'),
      'no last line end': clean.trim(),
      'digits of full width': clean.replace('1250.25', '１２５０．２５'),
      tabs: clean.replaceAll(',', '\t'),
      bars: clean.replaceAll(',', '|'),
      'semicolons and decimal commas': european,
      'quoted decimal commas': clean.replace(/(\d+)\.(\d+)/g, '"$1,$2"'),
      'thousands commas': clean.replace('1250.25', '"1,250.25"'),
      'thousands points': european.replace('1250', '1.250'),
      'thousands spaces': european.replace('1250', '1\u202f250'),
      'a sep= line': `sep=;\n${european}`,
      titles: `Survey, wave 2\n"Unclosed title\n\n${clean}`,
      'padded titles': `Survey;;\nExported;2024-01-31;\n;;\n${european}`,
      'empty rows': clean.replaceAll('\n', '\n\n,,\n'),
      'a footer': `${clean}\nSource: simulated\n`,
      padding: clean.replaceAll(',', ' , '),
      'quotes everywhere': clean.replace(/[^,\n]+/g, '"$&"'),
      'trailing delimiters': clean.replaceAll('\n', ',\n'),
      "write.csv's row names":
        '"","weeks","found","city"\n"1",1.5,1,"Zürich"\n"2",1250.25,0,"“Å” €"\n"3",3,1,"Bern"\n',
      "write.table's row names":
        '"weeks" "found" "city"\n"4" 1.5 1 "Zürich"\n"7" 1250.25 0 "“Å” €"\n"9" 3 1 "Bern"\n',
    }),
  )('with %s', async (_, content) => {
    for (const piece of [1, 2 ** 16])
      expect(contentOf(await read(content, {}, { piece }))).toMatchObject(expected);
  });
});

test('every guess is reported, and can be set', async () => {
  expect((await read(windows1252(`Title\n\n${european}`))).reading).toEqual({
    format: 'text',
    encoding: 'windows-1252',
    delimiter: ';',
    decimal: ',',
    skipRows: 2,
  });
  const options = { delimiter: ':', decimal: ',', skipRows: 1, encoding: 'windows-1251', missing: ['-99'] };
  expect(contentOf(await read(windows1252('a:b\nx:y\n1.234:\xc6\n-99,0:NA\nNA:-99\n'), options))).toEqual({
    x: [1234, null, null],
    y: ['Ж', 'NA', null],
  });
});

test('the short cut splits records as csv-parse does, in pieces of any size, and counts lines', () => {
  const field = fc.string({ unit: fc.constantFrom('a', '1', ',', '"', '\n', ' ', ';', 'é'), maxLength: 5 });
  const records = fc.array(fc.array(fc.tuple(field, fc.boolean()), { minLength: 2, maxLength: 4 }), {
    minLength: 1,
    maxLength: 8,
  });
  fc.assert(
    fc.property(records, fc.integer({ min: 1, max: 60 }), (rows, piece) => {
      const lines = rows.map((cells) =>
        cells
          .map(([text, quote]) => (quote || /[,"\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text))
          .join(','),
      );
      const text = lines.join('\n');
      const seen = [];
      const splitter = new RecordSplitter('', ',', 0, (fields) => seen.push([fields.line, fields.all()]));
      for (let at = 0; at < text.length; at += piece) splitter.write(text.slice(at, at + piece));
      splitter.end();
      const lineOf = (k) => [...lines.slice(0, k), ''].join('\n').split('\n').length;
      expect(seen).toEqual(
        parse(text, { relax_column_count: true }).map((cells, k) => [
          lineOf(k),
          cells.map((cell) => cell.trim()),
        ]),
      );
    }),
    { numRuns: 1000 },
  );
});

test('every double is read back exactly, with either mark', async () => {
  const short = fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => Number(`${digits}e-${places}`));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.oneof(short, fc.double({ noNaN: true, min: -1e15, max: 1e15 }))),
      fc.constantFrom('.', ','),
      async (drawn, mark) => {
        const values = [0.5, ...drawn.map((value) => value + 0)];
        expect(
          contentOf(await read(`x;y\n${values.map((value) => `${value};1`.replace('.', mark)).join('\n')}`))
            .x,
        ).toEqual(values);
      },
    ),
  );
});

test('each spelling of missing is missing, but "Na" among text is not', async () => {
  const spellings = ['', 'NA', 'NaN', 'nan', 'N/A', 'n/a', 'NULL', '#N/A', '.', '.a', '.z'];
  expect(contentOf(await read(`x,y\n1,1\n${spellings.map((text) => `${text},1`).join('\n')}`)).x).toEqual([
    1,
    ...spellings.map(() => null),
  ]);
  expect(contentOf(await read('x,y\nNa,1\nK,1\nNA,1')).x).toEqual(['Na', 'K', null]);
});

test('what comes late in a long file still decides a column', async () => {
  const body = '7;1\n'.repeat(40_000);
  expect(contentOf(await read(`x;y\n1.500;1\n${body}2,5;1\n`)).x[0]).toBe(1500);
  expect(contentOf(await read(windows1252(`x;y\n${body}é;1\n`))).x.slice(-2)).toEqual(['7', 'é']);
});

test('a guessed encoding is shown with a word to check, and a mixed one gets a warning', async () => {
  expect((await read(windows1252(clean))).notes).toEqual([
    { level: 'info', message: expect.stringContaining('If "Zürich" is garbled') },
  ]);
  const mixed = new Uint8Array([...Buffer.from(clean), ...windows1252('4,1,Zürich\n')]);
  expect((await read(mixed)).notes).toEqual([
    { level: 'warning', message: expect.stringMatching(/mixes UTF-8.*"ZÃ¼rich"/) },
  ]);
  expect((await read(windows1252(clean), { encoding: 'windows-1252' })).notes).toEqual([]);
});

test.each([
  ['north', 'North', true],
  ['north', 'north.', true],
  ['north', 'ｎｏｒｔｈ', true],
  ['north east', 'north  east', true],
  ['A+', 'A-', false],
  ['<5', '>5', false],
])('whether %s and %s get a warning that they look alike', async (one, other, warned) => {
  const data = { y: [1, 2, 3, 4], d: [1, 1, 1, 1], g: [one, other, one, other] };
  for (const use of [{ by: 'g' }, { where: `g == '${one}'` }]) {
    const result = await run(data, { method: 'kaplan-meier', time: 'y', event: 'd', ...use });
    expect(notesOf(result).includes(`holds both "${one}" and "${other}"`)).toBe(warned);
  }
});

test('identifiers too long for a double stay distinct', async () => {
  expect(new Set(contentOf(await read('id,y\n900719925474099301,1\n900719925474099302,1')).id).size).toBe(2);
});

test('only the columns that are asked for are kept', async () => {
  const table = await read(clean, {}, { keep: (name) => name === 'found' });
  expect([table.names, [...table.columns.keys()]]).toEqual([['weeks', 'found', 'city'], ['found']]);
});

describe('what is ambiguous or broken is refused, with its line', () => {
  const curves = { method: 'kaplan-meier', time: 'weeks', event: 'found' };

  test.each([
    ['weeks;found\n950;1\n1.234;0\n', /line 3: .*could be 1.234 or 1234.*"decimal"/],
    ['weeks;found\n1.5;1\n2,5;0\n', /line 3: .*"2,5".*decimal mark/],
    ['weeks,found\n1,5,1\n2,5,0\n4,5,1\n', /line 2: This row has 3 fields/],
    ['weeks,found\n1,1\n2\n3,1\n', /line 3: This row has 1 field/],
    ['note,weeks,found\n"a\nb",1,1\nc,ten,1\nd,2,0\n', /line 4: .*"ten"/],
    ['note,weeks,found\na,1,1\n"b,2,1\nc,3,0\n', /line 3: A quote opens/],
    ['weeks,found,note\n1,1,x\n2,1,"a\n3,0,"b"\n4,1,c\n', /line 3: The quotes in this row/],
    ['weeks,found\n$12,1\n$15,0\n', /currency/],
    ['weeks,weeks,found\n1,2,1\n', /duplicate.*weeks_1 and weeks_2/],
    ['Weeks,WEEKS,found\n1,2,1\n', /no column "weeks"/],
    ['1,1\n2,0\n', /holds values, not column names/],
    ['weeks,found\n', /no rows/],
    ['\n\n', /empty/],
    [`${'x,'.repeat(40_000)}x\n${'1,'.repeat(40_000)}1\n`, /limit is 40,000/],
  ])('case %#', async (text, message) => {
    expect(await refusal(text, curves)).toMatch(message);
  });

  test('but not when the run does not use that column', async () => {
    expect((await run('weeks;found;pay;x;x\n1;1;1.234;1;2\n', curves)).rows.used).toBe(1);
  });

  test('a row of totals gets a warning', async () => {
    expect(notesOf(await run('id,weeks,found\na,1,1\nb,2,0\nTotal,3,1\n', curves))).toMatch(
      /begins with "Total"/,
    );
  });

  test('any text ends in a table or a clear error', async () => {
    const unit = fc.constantFrom(
      'a',
      'b',
      '1',
      '1.234',
      '2,5',
      ',',
      ',',
      ';',
      '\t',
      '"',
      '\n',
      '\n',
      '\r',
      ' ',
      'NA',
      '#',
      '\0',
    );
    await fc.assert(
      fc.asyncProperty(fc.string({ unit, maxLength: 40, size: 'max' }), async (text) => {
        const outcome = await read(text).catch((error) => error);
        if (outcome instanceof Error && !(outcome instanceof InputError)) throw outcome;
      }),
      { numRuns: 3000 },
    );
  });
});

describe('dates', () => {
  const days = async (texts, options) => {
    const table = await read(`x;y\n${texts.map((text) => `${text};1`).join('\n')}`, options);
    return valuesOf(new Dataset(table, new Notes()).variable("days('2024-01-01', x)").column);
  };

  test.each([
    '2024-02-13',
    '2024/2/13',
    '20240213',
    '13/02/2024',
    '02/13/2024',
    '13.2.2024',
    '13feb2024',
    '13-Feb-24',
    'February 13, 2024',
    '2024-02-13T00:00:00Z',
    '2024-02-13 01:00+01:00',
    '2/13/2024 12:00 AM',
  ])('%s is day 43', async (text) => expect(await days([text])).toEqual([43]));

  test('one date can settle the order for its column', async () => {
    expect(await days(['01/02/2024', '13/02/2024'])).toEqual([31, 43]);
    expect(await days(['01/02/2024', '02/13/2024'])).toEqual([1, 43]);
  });

  test('otherwise the config must say', async () => {
    await expect(days(['01/01/2024', '01/02/2024'])).rejects.toThrow(/"01\/02\/2024" on line 3.*"dateOrder"/);
    expect(await days(['01/02/2024'], { dateOrder: 'day-first' })).toEqual([31]);
  });

  test.each([[['2023-02-29']], [['13/02/2024', '02/13/2024']], [['45321']]])(
    '%j is refused',
    async (texts) => {
      await expect(days(texts)).rejects.toThrow(/date/);
    },
  );
});
