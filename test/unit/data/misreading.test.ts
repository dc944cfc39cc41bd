/** Inputs that could give a wrong number. Each is read rightly, warned of or refused, and each remedy is followed. */
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { selectRows } from '../../../core/data/frame';
import { emptyTable } from '../../../core/data/table';
import { readDurations } from '../../../core/model/durations/sample';
import { Notes } from '../../../core/notes';
import { sourceOf } from '../../../core/runtime/tasks';
import {
  column,
  contentOf,
  expectClose,
  notesOf,
  read,
  refusal,
  run,
  simulate,
  valuesOf,
} from '../../support';
import { bytesOf } from './files/make';

const t = [3, 5, 8, 9, 12, 15, 20, 22, 30, 41, 99, 120];
const e = [1, 0, 1, 1, 0, 1, 0, 1, 1, 0, 1, 0];
const arm = t.map((_, k) => 'AB'[k % 2]);
const curves = { method: 'kaplan-meier', time: 't', event: 'e' };
const truth = (await run({ t, e }, curves)).estimates;

const withData = (data) => ({ data: { file: 'data.csv', ...data } });
/** The setting that a message offers, as it would be pasted into a config. */
const offered = (message, key) =>
  JSON.parse(`{${new RegExp(`"${key}": ("[^"]*"|\\{.*?\\})`).exec(message)[0]}}`);
const said = ({ notes }) => notesOf({ notes: notes.all });
const open = async (content, options) => new Dataset(await read(content, options), new Notes());

describe('an event that reads as censoring', () => {
  const censored = e.map((seen) => 1 - seen);

  test.each([
    ['CNSR', censored, 'CNSR'],
    ['CNSR', censored, 'CNSR == 1'],
    ['is_censored', censored.map((value) => (value ? 'yes' : 'no')), 'is_censored'],
    ['status', e.map((seen) => (seen ? 'Dead' : 'Censored')), "status == 'Censored'"],
  ])('%s in case %# is warned of, and the remedy turns it round', async (name, values, event) => {
    const data = { t, [name]: values };
    const remedy = offered(notesOf(await run(data, { ...curves, event })), 'event');
    const mended = await run(data, { ...curves, ...remedy });
    expect(mended.estimates).toEqual(truth);
    expect(notesOf(mended)).not.toMatch(/inverted/);
  });

  test.each([
    ['uncensored', 'uncensored'],
    ['cens', 'cens == 1'],
    ['census', 'census'],
  ])('%s as %s is not', async (name, event) => {
    expect(notesOf(await run({ t, [name]: e }, { ...curves, event }))).not.toMatch(/inverted/);
  });

  test('a value label tells it too', async () => {
    const dataset = await open(bytesOf('kinds.dta'));
    readDurations(sourceOf(dataset, []), { time: 'from', event: 'status' });
    expect(said(dataset)).toMatch(/"status" is "Censored".*"event": "status == 0"/);
  });

  test.each([
    ['CNSR', e.map((seen, k) => (seen ? 0 : 1 + (k % 2)))],
    ['status', e.map((seen) => (seen ? '1:DECEASED' : 'LIVING'))],
    ['status', e.map((seen) => (seen ? 'Dead' : 'censored'))],
  ])('the condition offered for the codes of %s picks the event: case %#', async (name, values) => {
    const data = { t, [name]: values };
    const remedy = offered(await refusal(data, { ...curves, event: name }), 'event');
    expect((await run(data, { ...curves, ...remedy })).estimates).toEqual(truth);
  });
});

describe('missing values that remove a kind of row', () => {
  test('the censored ones, whose time is in another column', async () => {
    const data = {
      e,
      t: t.map((time, k) => (e[k] ? time : '')),
      last_contact: t.map((time, k) => (e[k] ? '' : time)),
    };
    const [, time] = /All 5 censored rows were dropped.*as in (.*\))\./.exec(
      notesOf(await run(data, curves)),
    );
    expect((await run(data, { ...curves, time })).estimates).toEqual(truth);
  });

  test('the censored ones, whose event is blank', async () => {
    const data = { t, e: e.map((seen) => seen || '') };
    const remedy = offered(notesOf(await run(data, curves)), 'event');
    expect((await run(data, { ...curves, ...remedy })).estimates).toEqual(truth);
  });

  test('a whole arm, but not a few rows of each', async () => {
    const lacking = (blank) =>
      run(
        { t: t.map((time, k) => (blank(k) ? '' : time)), e, arm: arm.map((name, k) => (k < 3 ? 'C' : name)) },
        { ...curves, by: 'arm' },
      );
    expect(notesOf(await lacking((k) => k < 3))).toMatch(
      /All 3 rows where "arm" is "C" were dropped, for missing values in "t"/,
    );
    expect(notesOf(await lacking((k) => k % 5 === 0))).not.toMatch(/rows where|censored rows/);
  });

  test('the non-detects, whether they are blank or declared missing', async () => {
    const blank = await open('conc,nd\n1,no\n,yes\n3,no\n,yes');
    selectRows(blank, [], ['conc']).measured('conc');
    expect(said(blank)).toMatch(
      /All 2 rows where "nd" is "yes" were dropped.*if\(missing\(conc\), b, conc\)/,
    );
    const declared = await open('conc\n1\n<0.5\n3', { missing: ['<0.5'] });
    declared.variable('conc');
    expect(said(declared)).toMatch(/"<0.5" counts as missing.*biases/);
  });
});

test('repeated subjects are warned of, unless clusters or late entry allow for them', async () => {
  const data = {
    USUBJID: [...t, ...t].map((id) => `P${id}`),
    t: [...t, ...t],
    e: [...e, ...e],
    endpoint: [...t.map(() => 'OS'), ...t.map(() => 'PFS')],
  };
  const message = notesOf(await run(data, curves));
  expect(message).toMatch(/"USUBJID" repeats: 24 rows hold 12/);
  for (const remedy of [offered(message, 'cluster'), { entry: '0' }, { where: "endpoint == 'OS'" }])
    expect(notesOf(await run(data, { ...curves, ...remedy }))).not.toMatch(/repeats/);
  expect((await run(data, { ...curves, where: "endpoint == 'OS'" })).estimates).toEqual(truth);
  expect(
    notesOf(await run({ t, e, site_id: arm, SUBJID: t.map((_, k) => k % 4), USUBJID: t }, curves)),
  ).not.toMatch(/repeats/);
});

test('a labelled code that is used as a number is warned of, until it is dealt with', async () => {
  const use = async (source, where = [], options = {}) => {
    const dataset = await open(bytesOf('kinds.dta'), options);
    if (source === 'mended') dataset.derive(source, 'if(age == -9, 0, age)');
    return [[...selectRows(dataset, where, [source]).numbers(source)], said(dataset)];
  };
  const [, message] = await use('age / 10');
  expect(message).toMatch(/-9 "Refused"/);
  expect(
    await use('age', [], { missing: { age: offered(message, 'missing').missing.age.map(String) } }),
  ).toEqual([[30, 52, 41], expect.not.stringContaining('Refused')]);
  expect(await use('age', ['age >= 0'])).toEqual([[30, 52, 41], '']);
  for (const source of ['if(age == -9, 0, age)', 'mended'])
    expect(await use(source)).toEqual([[30, 0, 52, 41], '']);
});

describe('text among numbers', () => {
  test('the remedy for a code applies to its own column only', async () => {
    const data = { t: [...t, 'lost'], e: [...e, 1], arm: [...arm.slice(1), 'lost', 'A'] };
    const remedy = offered(await refusal(data, curves), 'missing');
    const mended = await run(data, { ...curves, where: "arm != ''" }, withData(remedy));
    expect(mended.estimates).toEqual(truth);
  });

  test('the remedy for ND makes it a value at a limit, and never offers to call it missing', async () => {
    const dataset = await open('conc\n1\nND\n3\n4');
    const measure = (source) => selectRows(dataset, [], [source]).measured(source);
    const { message } = await Promise.resolve('conc')
      .then(measure)
      .catch((error) => error);
    expect(message).not.toContain('"missing"');
    const { values, below } = measure(/as in (.*\)), which/.exec(message)[1]);
    expect([[...values], [...below]]).toEqual([
      [1, 0.5, 3, 4],
      [0, 1, 0, 0],
    ]);
  });

  test('the remedy for a duration of ">12" censors it there', async () => {
    const data = { t: t.map((time, k) => (e[k] ? time : `>${time}`)) };
    const [, time, event] = /the time (\S+) with the event (\S+)\./.exec(
      await refusal(data, { ...curves, event: '1' }),
    );
    expect((await run(data, { ...curves, time, event })).estimates).toEqual(truth);
  });

  test('text in rows that are left out does no harm, among numbers, flags or dates', async () => {
    const data = {
      t: [...t, 'pending'],
      e: [...e.map((seen) => (seen ? 'yes' : 'no')), 'unsure'],
      end: [...t.map((day) => new Date(day * 864e5).toISOString()), 'soon'],
      kept: [...t.map(() => 1), 0],
    };
    for (const time of ['t', 'twice / 2', "days('1970-01-01', end)"])
      expect(
        (await run(data, { ...curves, time }, { where: 'kept', derive: { twice: '2 * t' } })).estimates,
      ).toEqual(truth);
  });

  test('numbers beside a limit get no decimal mark by default', async () => {
    const dataset = await open('conc;k\n1.250;1\n<5;2\n7;3\n9;4');
    expect(() => dataset.variable('log(conc)')).toThrow(/"1.250" on line 2.*"decimal"/);
  });
});

test('non-detects that are blank or zero give, with the remedies, the fit of those written as "<1"', async () => {
  const { x, y } = simulate(200, (random) => {
    const x = random.normal();
    return { x, y: Math.exp(0.3 + x + random.normal()) };
  });
  const written = (code) => ({ x, y: y.map((value) => (value < 1 ? code : value)) });
  const tobit = { method: 'tobit', outcome: 'log(y)', regressors: ['x'] };
  const slopes = async (code, options) => column(await run(written(code), { ...tobit, ...options }), 'tobit');
  const zeros = selectRows(await open('y\n0\n2'), [], []);
  expect(() => zeros.numbers('log(y)')).toThrow('log(max(y, c)) with the lower limit log(c)');
  const expected = await slopes('<1');
  expectClose(expected[1], 1, 0, 0.2);
  expectClose(await slopes(0, { outcome: 'log(max(y, 1))', lower: 'log(1)' }), expected);
  expectClose(await slopes('', { outcome: 'log(if(missing(y), 1, y))', lower: 0 }), expected);
  expectClose(await slopes('ND', { outcome: "log(if(y == 'ND', '<1', y))" }), expected);
});

test('the remedies for a spell without length keep its event, or leave out only that row', async () => {
  const data = { t: [...t, 4], e: [...e, 1], start: [...t.map(() => 0), 4] };
  const late = { ...curves, entry: 'start' };
  const message = await refusal(data, late);
  expect((await run(data, { ...late, ...offered(message, 'time') })).rows).toMatchObject({
    used: 13,
    events: 8,
  });
  expect((await run(data, { ...late, ...offered(message, 'where') })).estimates).toEqual(truth);
});

describe('text that only looks like numbers', () => {
  const site = ['1.1', '1.10', '01', '001', '1E2', '100', '1.1'];
  const parquet = new Uint8Array(
    parquetWriteBuffer({ columnData: [{ name: 'site', type: 'STRING', data: site }] }),
  );
  const groups = (dataset, source) => selectRows(dataset, [], [source]).groups(source, 'by').labels;

  test.each([[`site\n${site.join('\n')}`], [`"site"\n"${site.join('"\n"')}"`], [parquet]])(
    'keeps its levels apart: case %#',
    async (content) => {
      const dataset = await open(content);
      expect(groups(dataset, 'site')).toEqual(['001', '01', '1.1', '1.10', '100', '1E2']);
      expect(valuesOf(dataset.variable("site == '1.10'").column)).toEqual([0, 1, 0, 0, 0, 0, 0]);
      expect(said(dataset)).toMatch(/both "1.1" and "1.10".*\+site/);
      expect(groups(dataset, '+site')).toEqual(['1', '1.1', '100']);
    },
  );

  test.each([
    ['01', '1'],
    ['1E2', '100'],
    ['2.5', '2.50'],
    ['"250"', '"250.0"'],
  ])('%s and %s are two levels', async (...pair) => {
    expect(groups(await open(`x\n${pair.join('\n')}`), 'x')).toHaveLength(2);
  });

  test('in Stata too, while 1 and 1.0 in a text file are one', async () => {
    expect(groups(await open(bytesOf('kinds.dta')), 'site')).toHaveLength(4);
    expect(groups(await open('x\n1\n1.0\n2.50\n1e+00'), 'x')).toEqual(['1', '2.5']);
  });
});

describe('codes for missing', () => {
  test('by column leave the other columns, and the defaults, alone', async () => {
    const missing = { STAGE: ['99'], '*': ['?'], country: [] };
    expect(
      contentOf(await read('t,stage,arm,country\n99,99.0,NA,NA\n?,1,?,?\n1,2,a,DE', { missing })),
    ).toEqual({
      t: [99, null, 1],
      stage: [null, 1, 2],
      arm: [null, null, 'a'],
      country: ['NA', '?', 'DE'],
    });
    expect(await refusal({ t, e, stage: e }, curves, withData({ missing: { stag: 99 } }))).toMatch(
      /Did you mean "stage"/,
    );
  });

  test('for the file warn where NA becomes a group, and the remedy makes it missing again', async () => {
    const data = { t: [...t, '?', 7], e: [...e, 1, 1], arm: [...arm, 'A', 'NA'] };
    const grouped = { ...curves, by: 'arm' };
    const remedy = offered(notesOf(await run(data, grouped, withData({ missing: ['?'] }))), 'missing');
    expect((await run(data, grouped, withData(remedy))).estimates).toEqual(
      (await run({ t, e, arm }, grouped)).estimates,
    );
  });
});

describe('dates', () => {
  const value = async (text, source, options) =>
    valuesOf((await open(text, options)).variable(source).column);

  test('a birth that two digits put in the future is refused, and "latestYear" mends it', async () => {
    const text = 'born,seen\n04/15/59,04/15/16\n04/15/73,04/15/16';
    await expect(value(text, 'days(born, seen)')).rejects.toThrow(
      /"04\/15\/59" on line 2.*2059.*"latestYear"/,
    );
    expect(await value(text, 'round(days(born, seen) / 365.25)', { latestYear: 2016 })).toEqual([57, 43]);
  });

  test("SAS's date-times and Stata's periods are read from text", async () => {
    expect(await value('x,k\n02JAN2020:06:00:00,1\n03JAN20:12:00,2', "days('2020-01-01', x)")).toEqual([
      1.25, 2.5,
    ]);
    expect(await value('x,k\n2020m2,1\n2020-Q2,2\n2020w2,3', "days('2020-01-01', x)")).toEqual([31, 91, 7]);
  });
});

describe('layout', () => {
  const expected = { id: [1, 2, 3], time: [14.5, 36, 1] };

  test.each(
    Object.entries({
      'comments of the full width':
        '#Patient\tMonths\n#STRING\tNUMBER\n#1\t1\nid\ttime\n1\t14.5\n2\t36\n3\t1',
      'comments with other delimiters, also among the rows':
        '# a; b; c\n# d; e; f\n# g; h; i\n# j; k; l\nid,time\n1,14.5\n# checked\n2,36\n3,1\n# end, at, last',
      'hundreds of comments': `${'# a remark\n'.repeat(1500)}id,time\n1,14.5\n2,36\n3,1`,
      'a header that is a comment': '# made today\n# id,time\n1,14.5\n2,36\n3,1',
      "numpy's header": '# id time\n1 14.5\n2 36\n3 1',
      'aligned columns': '   id    time\n    1    14.5\n    2    36.0\n    3     1.0\n',
      'aligned columns under a title and a rule':
        'Table no. 1 of 2\nid   time\n--   ----\n1    14.5\n2    36\n3    1\n',
      'aligned decimal commas': 'id   time\n1    14,5\n2    36,0\n3     1,0\n',
    }),
  )('%s', async (_, text) => expect(contentOf(await read(text))).toEqual(expected));

  test('columns may be called ND and LOD', async () => {
    expect((await read('nd,lod\n1,0.5\n0,1')).names).toEqual(['nd', 'lod']);
  });

  test('one column of texts with spaces is not split', async () => {
    expect(contentOf(await read('arm\nGroup 1\nGroup 2\nGroup 1')).arm).toHaveLength(3);
  });

  test('an aligned row that lacks a cell is refused, and quotes hold spaces', async () => {
    await expect(read('a   b   c\n1   2   3\n4       6\n7   8   9')).rejects.toThrow(/2 fields.*as NA/);
    expect(contentOf(await read('a    b\n1    "New  York"\n2    Bern')).b).toEqual(['New  York', 'Bern']);
  });

  test.each([
    ['ND', 'NS'],
    ['<0.5', '<1'],
    ['pending', 'pending'],
  ])('the header stays above rows of %s and %s', async (a, b) => {
    const rows = Array.from({ length: 8 }, (_, k) => (k < 3 ? `W${k},${a},${b}` : `W${k},${k},${k}`));
    for (const first of ['site', '']) {
      const table = await read(`${first},conc,depth\n${rows.join('\n')}`);
      expect([table.names[1], table.rowCount]).toEqual(['conc', 8]);
    }
  });

  test('a row that begins with # is data if it fits, with a warning if others do not', async () => {
    expect(await read('id,t,\n#1,5,\n#2,6,')).toMatchObject({ rowCount: 2, notes: [] });
    expect(notesOf(await read('id,t\n1,5\n#2,6\n3,7\n4,8'))).toMatch(
      /begin with # were read as data: line 3/,
    );
  });

  test('a lone quote that swallows rows is warned of, and a real line break is not', async () => {
    const text = 't,e,note\n1,1,"\n2,0,ok\n3,1,"\n4,1,ok';
    expect(notesOf(await read(text))).toMatch(/quote that opens on line 2/);
    expect((await read(text.replaceAll('"', '""""'))).rowCount).toBe(4);
    expect((await read('t,e,note\n1,1,"seen, then\nlost"\n2,0,ok')).notes).toEqual([]);
  });
});

test('round() is exact at negative digits, and agrees with R at a half', async () => {
  const dataset = await open(
    'x,digits\n29000,-4\n25000,-4\n1234567,-5\n0.15,1\n0.25,1\n0.35,1\n2.675,2\n-2.5,0\n1e300,20\n5,-400',
  );
  expect(valuesOf(dataset.variable('round(x, digits)').column)).toEqual([
    30000, 20000, 1200000, 0.1, 0.2, 0.3, 2.67, -2, 1e300, 0,
  ]);
});

test('derived columns count towards the limit on cells, before any is computed', () => {
  const sources = Object.fromEntries(Array.from({ length: 600 }, (_, k) => [`x${k}`, 'rownumber()']));
  const dataset = new Dataset(emptyTable(1e6), new Notes());
  expect(() => dataset.deriveAll(sources)).toThrow(/over the limit of 500,000,000 cells/);
  expect(dataset.names).toEqual([]);
});

test('the condition that an error suggests can be pasted, even for a value with an apostrophe', async () => {
  const data = { weeks: [1, 2, 3, 4], fate: ["didn't survive", 'alive', "didn't survive", "didn't survive"] };
  const curves = { method: 'kaplan-meier', time: 'weeks', event: 'fate' };
  const [, event] = /"event": "(.*)"/.exec(await refusal(data, curves));
  expect((await run(data, { ...curves, event })).rows.events).toBe(3);
});
