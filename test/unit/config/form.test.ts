import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { appendAnalysis } from '../../../core/config/append';
import { parseConfig, writeConfig } from '../../../core/config/config';
import { difference, setValue } from '../../../core/config/edit';
import { formOf, inputsIn } from '../../../core/config/form';
import { applyChange } from '../../../core/config/form-edit';
import { helpPage } from '../../../core/config/help';
import { METHODS } from '../../../core/methods/registry';
import { modelLine } from '../../../core/report/model-line';
import { Inspector } from '../../../core/runtime/inspector';
import { TableStore } from '../../../core/runtime/tables';
import { example, runConfig } from '../../support';

const configOf = (text) => parseConfig('c.censtat.json', text).config;
const textOf = (analysis, top = {}) =>
  JSON.stringify({ version: 1, data: 'd.csv', ...top, analyses: [analysis] });

/** Types into fields, each named by its place inside the analysis, or from the top after a "/". */
function typed(text, ...changes) {
  for (const [where, value, isKey] of changes) {
    const place = where[0] === '/' ? where.slice(1) : ['analyses', 0, ...where];
    const config = configOf(text);
    const edited = applyChange(config, config.entries[0], { place, text: value, isKey });
    if (edited.fault) return edited.fault;
    text = edited.text;
  }
  return text;
}
const analysisAfter = (...steps) => parse(typed(...steps)).analyses[0];
const tobit = { method: 'tobit', outcome: 'hours', lower: 0 };

test.each(METHODS)('the form of $id has a field for every option, and Help has a page', ({ id, options }) => {
  const config = configOf(textOf({ method: id }));
  const keys = inputsIn(formOf(config, config.entries[0])).map(({ place }) => place[2]);
  const lacking = Object.keys(options.shape).filter((key) => !keys.includes(key));
  expect(lacking).toEqual(id === 'simulation' ? ['method', 'where'] : ['method']);
  expect(fs.existsSync(helpPage(id))).toBe(true);
});

test('typing what each field shows changes no example', () => {
  for (const file of fs.readdirSync('examples').filter((name) => name.endsWith('.censtat.json'))) {
    const config = configOf(example(file));
    for (const entry of config.entries) {
      for (const input of inputsIn(formOf(config, entry)).filter(
        ({ text, place }) => text !== '' && !place.includes(-1),
      )) {
        const after = configOf(applyChange(config, entry, input).text);
        const [was, is] = [config, after].map(({ settings, entries }) => [
          settings,
          entries[entry.index].analysis?.options,
        ]);
        expect(is, `${file} ${input.place}`).toEqual(was);
      }
    }
  }
}, 60_000);

test('terms, limits, ranges and nested options are typed without JSON', () => {
  const terms = ['educ', 'spline(age, 3)', 'a:b'].map((term) => [['regressors', -1], term]);
  expect(
    analysisAfter(
      textOf(tobit),
      ...terms,
      [['regressors', 0], ''],
      [['upper'], 'log(1000)'],
      [['lower'], '−2.5'],
    ),
  ).toEqual({
    ...tobit,
    lower: -2.5,
    upper: 'log(1000)',
    regressors: ['spline(age, 3)', 'a:b'],
  });
  const bounds = textOf({ method: 'quantile-sensitivity', time: 't', event: 'd' });
  expect(
    analysisAfter(
      bounds,
      [['tau'], '0, -0.2 to 0.5'],
      [['quantiles'], '.25 0.5'],
      [['points'], '1, 2; 3, 4'],
    ),
  ).toMatchObject({
    tau: [
      [0, 0],
      [-0.2, 0.5],
    ],
    quantiles: [0.25, 0.5],
    points: [
      [1, 2],
      [3, 4],
    ],
  });
  const steps = [
    [['limits', ''], 'wage', true],
    [['limits', 'wage', 'upper'], '7'],
    [['limits', 'wage'], 'log(wage)', true],
    [['refreshment', 'data'], 'audit.csv'],
    [['refreshment', 'data', 'decimal'], ','],
    [['equations', -1, 'outcome'], 'y'],
  ];
  expect(analysisAfter(textOf({ method: 'refreshment' }), ...steps)).toEqual({
    method: 'refreshment',
    limits: { 'log(wage)': { upper: 7 } },
    refreshment: { data: { file: 'audit.csv', decimal: ',' } },
    equations: [{ outcome: 'y' }],
  });
});

test('the reading of the data is set and unset', () => {
  const set = typed(textOf(tobit), [['/', 'data', 'missing'], '-9, ND']);
  expect(parse(set).data).toEqual({ file: 'd.csv', missing: [-9, 'ND'] });
  expect(typed(set, [['/', 'data', 'missing'], ''])).toBe(textOf(tobit));
});

test('a value that cannot stand is refused, and a fault elsewhere holds up no change', () => {
  expect(typed(textOf(tobit), [['level'], '95'])).toMatch(/"level" cannot be 95.*below 1/);
  expect(typed(textOf(tobit), [['outcome'], ''])).toBe('This is required.');
  expect(analysisAfter(textOf({ method: 'tobit', typo: 1 }), [['lower'], '0'], [['typo'], ''])).toEqual({
    method: 'tobit',
    lower: 0,
  });
});

test('a change to an inherited option is made in the analysis alone', () => {
  const text = textOf(tobit, { defaults: { regressors: ['educ'], cluster: 'id' } });
  const after = parse(typed(text, [['regressors', -1], 'age'], [['cluster'], '']));
  expect(after.analyses[0]).toEqual({ ...tobit, regressors: ['educ', 'age'], cluster: null });
  expect(after.defaults).toEqual(parse(text).defaults);
});

test('faults stand beside their fields, from validation and from a run', async () => {
  const faultsOf = (config, failed) =>
    inputsIn(formOf(config, config.entries[0], failed)).flatMap(({ label, fault }) =>
      fault ? [`${label}: ${fault}`] : [],
    );
  expect(faultsOf(configOf(textOf({ method: 'tobit', level: 2 })))).toEqual([
    'Outcome: This is required.',
    expect.stringMatching(/^Confidence level: "level" cannot be 2/),
  ]);
  const text = textOf({ ...tobit, regressors: ['x', 'agee^2'] });
  const { errors } = await runConfig(text, { 'd.csv': { hours: [0, 1, 2], x: [1, 3, 2], age: [1, 2, 4] } });
  expect(faultsOf(configOf(text), [errors[0].problem])).toEqual([
    'Regressors 2: There is no column "agee". Did you mean "age"?',
  ]);
});

describe("a config's text", () => {
  const commented = `// A study
{
  "version": 1, /* first */
  "data": "d.csv",
  "analyses": [
    {
      "method": "tobit", // the model
      // In hours.
      "outcome": "hours",
      "regressors": ["educ", /* linear */ "age"],
      "lower": 0 // nobody works less
    },
  ],
}
`;

  test('keeps its comments and its layout', () => {
    const changes = [
      [['regressors', -1], 'exper^2'],
      [['regressors', 0], ''],
      [['where'], 'city == 1'],
    ];
    expect(typed(commented, ...changes)).toBe(
      commented
        .replace('["educ", /* linear */ "age"]', '[/* linear */ "age", "exper^2"]')
        .replace('0 // nobody works less', '0, // nobody works less\n      "where": "city == 1"'),
    );
    expect(typed(commented, [['where'], 'x'], [['where'], ''])).toBe(commented);
  });

  test('after any edits holds the values that they set, and every comment, with either line end', () => {
    const edit = fc.tuple(
      fc.constantFrom('outcome', 'lower', 'upper', 'method', 'new'),
      fc.constantFrom(undefined, 1, 'a "b"', ['x', 'y'], { long: 'z'.repeat(80) }),
    );
    fc.assert(
      fc.property(fc.array(edit, { maxLength: 8 }), fc.constantFrom('\n', '\r\n'), (edits, end) => {
        let text = commented.replaceAll('\n', end);
        const expected = parse(commented);
        for (const [key, value] of edits) {
          const after = setValue(text, ['analyses', 0, key], value);
          const { start, end: stop, insert } = difference(text, after);
          text = text.slice(0, start) + insert + text.slice(stop);
          expect(text).toBe(after);
          expected.analyses[0][key] = value;
        }
        const errors = [];
        expect(parse(text, errors, { allowTrailingComma: true })).toEqual(expected);
        expect(errors).toEqual([]);
        expect(text.match(/\/[/*]/g)).toHaveLength(6);
        expect(text.replaceAll(end, '')).not.toMatch(/[\r\n]/);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test('takes another analysis, which means there what it meant alone', () => {
    const config = configOf(
      commented.replace('"analyses"', '"defaults": { "cluster": "id", "lower": 0 }, "analyses"'),
    );
    const added = configOf(appendAnalysis(config, { data: './d.csv', where: 'a' }, { ...tobit, where: 'b' }));
    expect(added.entries[1].stated).toEqual({ ...tobit, where: '(a) && (b)' });
    expect(added.document.text).toContain('// nobody works less');
    expect(() => appendAnalysis(config, { data: 'other.csv' }, tobit)).toThrow(/other data/);
    const narrow = configOf(writeConfig({ data: 'd.csv', where: 'age > 40' }, [tobit]));
    expect(() => appendAnalysis(narrow, { data: 'd.csv' }, tobit)).toThrow(/only the rows where age > 40/);
  });
});

describe('a value as it is typed', () => {
  const log = [];
  const inspector = new Inspector(new TableStore(5e7, (line) => log.push(line)));
  const folder = path.resolve('/study');
  const rows = ['hours,status,area,exper', '0,1,a,3', '0,2,b,4', '5,2,c,', '9,2,a,1'];
  const request = { data: 'd.csv', folder, buffers: { [path.join(folder, 'd.csv')]: rows.join('\n') } };
  const examine = (option, text, more = {}, browse = false) =>
    inspector.examine({
      ...request,
      browse,
      site: { option, text, analysis: tobit, conditions: [], ...more },
    });
  const limited = { limited: { source: 'hours', someRowsExempt: false } };

  test.each([
    ['event', 'status == 2', {}, '3 events, 1 censored'],
    ['event', 'status == 2', { conditions: ['hours < 9'] }, '2 events, 1 censored'],
    ['where', "area == 'a'", {}, '2 of 4 rows'],
    ['regressors', 'area', {}, '2 terms'],
    ['regressors', 'exper^2', {}, '1 term · missing on 1 row'],
    ['lower', 'log(1)', limited, '2 rows at the limit'],
  ])('%s %s is said to give what it does', async (option, text, more, hint) => {
    expect(await examine(option, text, more)).toMatchObject({ hint });
  });

  test.each([
    ['event', 'status', {}, /must be 0\/1/],
    ['regressors', 'expr^2', {}, /Did you mean "exper"/],
    ['time', 'area', {}, /is not a number/],
    ['where', 'hours > 9', {}, /No row satisfies/],
    ['upper', '5', limited, /beyond this limit on 1 row/],
  ])('%s %s is faulted', async (option, text, more, fault) => {
    expect((await examine(option, text, more)).fault).toMatch(fault);
  });

  test('is completed from the columns that are free, and all of this reads the file once', async () => {
    const texts = async (...site) => (await examine(...site)).suggestions.map(({ text }) => text);
    expect(await texts('regressors', 'area:ex')).toEqual(['area:exper']);
    expect(await texts('regressors', '', {}, true)).toEqual(['status', 'area', 'exper']);
    expect((await texts('event', '', {}, true))[0]).toBe('status == 2');
    expect(log).toHaveLength(1);
  });

  test('the viewer gets each column summed up, and any block of cells', async () => {
    const { rowCount, columns } = await inspector.overview(request);
    expect([rowCount, columns[0].facts[0], columns[3].facts[3]]).toEqual([4, 'mean 3.5', '1 missing']);
    expect(columns[2].bars.map(({ count }) => count)).toEqual([2, 1, 1]);
    const block = { rows: [2, 99], columns: [2, 9] };
    expect(await inspector.cells({ ...request, block })).toEqual([
      ['c', null],
      ['a', 1],
    ]);
  });
});

test('the model stands in one line', () => {
  const options = {
    ...tobit,
    lower: Math.log(2),
    regressors: ['a', 'b'],
    strata: [],
    level: 0.9,
    where: 'c',
  };
  expect(modelLine(options, 'd').flat().join('|')).toBe(
    'outcome|hours|lower limit|0.6931|on|a, b|only where|d and c',
  );
});
