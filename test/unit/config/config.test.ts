import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expressionAt } from '../../../core/config/assist';
import { parseConfig, writeConfig } from '../../../core/config/config';
import { bufferAt, pathKey } from '../../../core/runtime/paths';
import { relocate } from '../../../core/runtime/relocate';
import { example, notesOf, refusal, run, runConfig } from '../../support';

const data = { weeks: [1, 2, 3, 4, 5], found: [1, 0, 1, 1, 0], age: [20, 30, 'NA', 50, 60] };
const curves = { method: 'kaplan-meier', time: 'weeks', event: 'found' };

async function fault(config) {
  const text =
    typeof config === 'string'
      ? config
      : JSON.stringify({ version: 1, data: 'data.csv', analyses: [curves], ...config }, null, 2);
  const { errors } = await runConfig(text, { 'data.csv': data });
  const { start, end } = errors[0].problem.config;
  return {
    count: errors.length,
    message: errors[0].message,
    marked: text.slice(start, end),
    suggestion: errors[0].problem.suggestion,
  };
}

test.each([
  [{ sede: 2 }, 'sede', 'seed', /not a known key/],
  [{ data: { file: 'data.csv', delimeter: ';' } }, 'delimeter', 'delimiter', /not a known key/],
  [{ analyses: [{ ...curves, method: 'kaplan-meyer' }] }, 'kaplan-meyer', 'kaplan-meier', /no method/],
  [{ analyses: [{ ...curves, time: undefined, tiem: 'weeks' }] }, 'tiem', 'time', /not a known key/],
  [{ analyses: [{ ...curves, time: undefined }] }, '{', undefined, /"time" is missing\. Add it/],
  [{ analyses: [{ ...curves, level: 95 }] }, '95', undefined, /must be a number \(at least 0.5, below 1\)/],
  [{ analyses: [{ ...curves, at: [1, 'two'] }] }, 'two', undefined, /An entry of "at" cannot be "two"/],
  [{ analyses: [{ ...curves, time: '"x" == "x" && weks' }] }, 'weks', 'weeks', /no column "weks"/],
  [{ derive: { years: 'weks / 52' } }, 'weks', 'weeks', /no column/],
  [{ where: 'age > 99' }, 'age > 99', undefined, /sample is empty/],
  [{ where: 'age' }, 'age', undefined, /must be 0\/1/],
  [{ data: 'absent.csv' }, 'absent.csv', undefined, /no such file/],
  [{ data: undefined }, 'kaplan-meier', undefined, /"data" is missing/],
  [{ defaults: { tiem: 'weeks' } }, 'tiem', 'time', /not a known key/],
  [{ defaults: { level: 95 } }, '95', undefined, /must be a number/],
  [{ defaults: { by: 'agee' } }, 'agee', 'age', /no column "agee"/],
  [{ version: 2 }, '2', undefined, /Update Censtat/],
  [
    {
      analyses: [
        { ...curves, name: 'a' },
        { ...curves, name: 'a' },
      ],
    },
    'a',
    undefined,
    /Two analyses/,
  ],
  ['{"version": 1, "seed": 1, "seed": 2}', '"seed"', undefined, /stands twice/],
  ['['.repeat(100_000), '[', undefined, /levels deep/],
])('one fault is marked at its exact place: case %#', async (config, marked, suggestion, message) => {
  expect(await fault(config)).toEqual({
    count: 1,
    marked,
    suggestion,
    message: expect.stringMatching(message),
  });
});

test('comments, trailing commas and a byte-order mark are accepted', async () => {
  const text = `\ufeff// a study\n{"version": 1, /* here */ "data": "data.csv", "analyses": [${JSON.stringify(curves)},],}`;
  expect((await runConfig(text, { 'data.csv': data })).results).toHaveLength(1);
});

test('a failed analysis does not lose the others, and unnamed ones get distinct names', async () => {
  const { results, errors } = await runConfig(
    { analyses: [curves, { ...curves, time: 'no' }, { ...curves, typo: 1 }, curves] },
    { 'data.csv': data },
  );
  expect(results.map(({ name }) => name)).toEqual(['kaplan-meier', 'kaplan-meier 4']);
  expect(errors.map(({ name }) => name)).toEqual(['kaplan-meier 2', 'kaplan-meier 3']);
});

test('derived columns build on each other, both conditions apply, and missing rows are counted by column', async () => {
  const settings = { derive: { decade: 'age / 10', old: 'decade >= 3' }, where: 'old' };
  const result = await run(data, { ...curves, where: 'rownumber() < 5' }, settings);
  expect(result.rows).toMatchObject({ read: 5, used: 2 });
  expect(result.notes[0].message).toBe('1 row was dropped for missing values: 1 in "age".');
});

test('defaults go to the analyses that take them and neither set them nor turn them down', () => {
  const defaults = { time: 'weeks', event: 'found', regressors: ['age'], cluster: 'id', ties: 'breslow' };
  const analyses = [
    { method: 'cox' },
    { method: 'kaplan-meier', time: 'months', cluster: null },
    { method: 'censoring-independence', censoringPoint: 'end' },
    { method: 'describe' },
  ];
  const { entries } = parseConfig(
    '',
    JSON.stringify({ version: 1, data: 'd.csv', defaults, analyses }),
  ).config;
  expect(entries.flatMap(({ problems }) => problems)).toEqual([]);
  expect(entries.map(({ stated }) => stated)).toEqual([
    { method: 'cox', ...defaults },
    { method: 'kaplan-meier', time: 'months', event: 'found' },
    { ...analyses[2], time: 'weeks', event: 'found', cluster: 'id' },
    { method: 'describe' },
  ]);
});

test('defaults give the result of the keys written out, and one that a method refuses is never dropped in silence', async () => {
  const { method, ...defaults } = { ...curves, weight: 'weeks' };
  expect(await run(data, { method }, { defaults })).toEqual(await run(data, { method, ...defaults }));
  const bounds = { method: 'quantile-sensitivity', sets: false, points: [[10]], replications: 19 };
  const patients = example('patients.csv');
  const result = await run(patients, bounds, { defaults: { time: 'months', event: 'died', entry: '0' } });
  expect(notesOf(result)).toMatch(/without the "entry" under "defaults"/);
});

test('on Windows unsaved text is found whatever the case, the slashes or the drive of its path', () => {
  const { win32, posix } = path;
  const buffers = { 'c:\\Study\\Data.csv': 'edited', '\\Untitled-1': 'new' };
  expect(bufferAt(win32.resolve('C:\\study\\configs', '../data.CSV'), { buffers }, win32)).toBe('edited');
  expect(bufferAt(win32.resolve('\\', 'Untitled-1'), { buffers }, win32)).toBe('new');
  expect(bufferAt('D:\\Study\\Data.csv', { buffers }, win32)).toBeUndefined();
  expect(pathKey('/study/raw/../a.csv', posix)).toBe('/study/a.csv');
});

test('an infinite value is refused, and an undefined one is not passed off as missing data', async () => {
  expect(await refusal(data, { ...curves, time: 'log(weeks - 1)' })).toMatch(/is infinite on line 2/);
  expect(notesOf(await run(data, { ...curves, time: 'sqrt(weeks - 2)' }))).toMatch(
    /no value on line 2 although its columns do/,
  );
});

test('a written config reads back, and can be moved to another folder', () => {
  const moved = relocate(
    { settings: { data: 'a "b".csv', derive: { file: 'x' } }, analysis: curves },
    '/study/raw',
    '/study/configs',
  );
  const { config } = parseConfig('', writeConfig(moved.settings, [moved.analysis]));
  expect(config.settings).toEqual({ version: 1, data: '../raw/a "b".csv', derive: { file: 'x' }, seed: 1 });
  expect(config.entries[0].analysis.options).toMatchObject(curves);
});

test('columns are offered inside expressions and nowhere else, even in an unfinished config', () => {
  const text =
    '{"data": "d.csv", "derive": {"z": "1"}, "analyses": [{"name": "wee", "method": "kaplan-meier", "time": "log(wee)"';
  const start = text.lastIndexOf('wee');
  expect(expressionAt(text, start + 3)).toMatchObject({
    word: { start, end: start + 3 },
    alone: false,
    data: 'd.csv',
    derived: { z: '"1"' },
  });
  expect(expressionAt(text, text.indexOf('wee') + 1)).toBeUndefined();
});

test('a damaged config ends in a config or in placed problems', () => {
  const examples = fs
    .readdirSync('examples')
    .filter((name) => name.endsWith('.censtat.json'))
    .map(example);
  const insert = fc.oneof(
    fc.constantFrom(...'{}[]",:\\/', 'null', '1e999', '"__proto__"', ''),
    fc.json({ maxDepth: 2 }),
  );
  const edit = fc.record({ at: fc.nat(3000), cut: fc.nat(12), insert, wholeValue: fc.boolean() });
  fc.assert(
    fc.property(
      fc.constantFrom(...examples),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      (original, edits) => {
        const text = edits.reduce((old, { at, cut, insert, wholeValue }) => {
          const values = [...old.matchAll(/(?<=: )("[^"]*"|[\d.]+|\[[^[\]]*\])/g)];
          const value = wholeValue && values[at % values.length];
          const [start, length] = value ? [value.index, value[0].length] : [at % old.length, cut];
          return old.slice(0, start) + insert + old.slice(start + length);
        }, original);
        const { config, problems = config.entries.flatMap((entry) => entry.problems) } = parseConfig(
          'c',
          text,
        );
        return problems.every(
          ({ cause, remedy, config: place }) =>
            cause && remedy && place.line >= 1 && place.end <= text.length + 1,
        );
      },
    ),
    { numRuns: 2000 },
  );
});
