import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { labeller } from '../../../core/model/labels';
import { Notes } from '../../../core/notes';
import { writeFragment } from '../../../core/report/writers/fragments';
import { Runner } from '../../../core/runtime/runner';
import {
  column,
  csv,
  example,
  expectClose,
  notesOf,
  read,
  row,
  run,
  runConfig,
  simulate,
} from '../../support';

const trial = example('trial.csv');
const hours = example('hours.csv');
const defaults = { time: 'days', event: "outcome == 'relapsed'" };
const cox = (name, ...regressors) => ({ name, method: 'cox', regressors });
const MODELS = [cox('a', 'treated'), cox('b', 'treated', 'age', 'factor(stage)')];

async function compare(options, models = MODELS, data = trial, settings = { defaults }) {
  const analysis = { method: 'compare', models: models.map(({ name }) => name), ...options };
  const { results, errors } = await runConfig(
    { ...settings, analyses: [analysis, ...models] },
    { 'data.csv': data },
  );
  const [result, ...own] = results;
  return { result, own, table: result?.tables[0], message: errors?.[0].message };
}
const line = (table, label) => table.rows.find(([first]) => first === label).slice(1);
const labelsOf = ({ rows, styles }) =>
  rows.filter((_, r) => !['summary', 'section'].includes(styles[r])).map(([first]) => first);

describe("a model's table", () => {
  test('has the numbers of the result, a factor under its name, and the counts', async () => {
    const result = await run(trial, cox('m', 'treated', 'factor(stage, 2)'), { defaults });
    const [table] = result.tables;
    expect(table.rows.map(([first], r) => [first, table.styles[r]])).toEqual([
      ['treated', null],
      ['stage', 'heading'],
      ['2', 'level'],
      ['1', 'level'],
      ['3', 'level'],
      ['Rows', 'summary'],
      ['Events', 'summary'],
      ['Log partial likelihood', 'summary'],
    ]);
    const { estimate, stdError, lower, upper } = row(result.estimates, { term: 'stage=3' });
    const [ratio, interval, , logarithm, error] = line(table, '3');
    expect([ratio.estimate, logarithm.estimate, error.estimate]).toEqual([
      Math.exp(estimate),
      estimate,
      stdError,
    ]);
    expect(interval).toBe(`${Math.exp(lower).toFixed(3)} to ${Math.exp(upper).toFixed(3)}`);
    expect(['2', 'Rows', 'Events'].map((label) => line(table, label)[0])).toEqual([
      'Reference',
      '900',
      '410',
    ]);
  });

  test.each([
    [{ method: 'tobit' }, 'tobit'],
    [{ method: 'quantile-regression', cluster: 'education', replications: 49 }, 'powell'],
  ])('has the p-value at whose level the interval just touches zero: %o', async (options, estimator) => {
    const analysis = { outcome: 'hours', lower: 0, regressors: ['children', 'area'], ...options };
    const first = await run(hours, analysis);
    const [weakest] = first.tables[0].rows
      .filter(([, , , , p]) => typeof p === 'number' && p < 0.5)
      .sort((a, b) => b[4] - a[4]);
    const { estimates } = await run(hours, { ...analysis, level: 1 - weakest[4] });
    const { estimate, lower, upper } = row(estimates, { estimator, estimate: weakest[1].estimate });
    expectClose(estimate > 0 ? lower : upper, 0, 0, 1e-4 * Math.abs(estimate));
  });

  test('has the main estimator first, and its plot no intercept', async () => {
    const result = await run(hours, {
      method: 'symmetry',
      outcome: 'hours',
      lower: 0,
      regressors: ['education'],
      replications: 19,
    });
    expect(row(result.tables, { id: 'estimators' }).columns.map(({ label }) => label)).toEqual([
      'Term',
      'Powell (SCLS)',
      'Tobit',
      'Least squares',
    ]);
    expect(line(row(result.tables, { id: 'model' }), 'education')[0].estimate).toBe(
      column(result, 'scls')[1],
    );
    const { data, layer } = result.charts[0].spec;
    expect(new Set(data.values.map(({ term }) => term))).toEqual(new Set(['education']));
    expect(layer[0].encoding.x.datum).toBe(0);
  });
});

describe('compare', () => {
  test('counts the rows of an estimator that uses only some', async () => {
    const {
      analyses: [analysis],
      ...settings
    } = parse(example('refreshment.censtat.json'));
    const models = ['gmm', 'naive', 'refreshment-only'].map((estimator) => ({ name: 'r', estimator }));
    const data = example('earnings.csv');
    const { result, table } = await compare({ models }, [{ ...analysis, name: 'r' }], data, {
      ...settings,
      data: 'data.csv',
    });
    expect(line(table, 'Rows')).toEqual(['3,000', '2,500', '500']);
    expect(notesOf(result)).toMatch(/different rows \(3,000 in "r", 2,500 in "Naive"/);
  });

  test("has each model's own numbers and tests, wherever it stands in the config", async () => {
    const { result, own, table } = await compare({});
    expect(table.columns.map(({ label }) => label)).toEqual(['Term', 'a', 'b']);
    expect(line(table, 'treated').map(({ estimate, interval }) => [estimate, ...interval])).toEqual(
      own.map(({ estimates: [{ estimate, lower, upper }] }) => [estimate, lower, upper].map(Math.exp)),
    );
    expect([line(table, 'age')[0], line(table, '1')]).toEqual(['', ['', 'Reference']]);
    expectClose(
      line(table, 'Proportional hazards').map(Number),
      own.map(({ tests }) => tests[0].pValue),
      0,
      5e-4,
    );
    expect(row(result.estimates, { model: 'b', term: 'age' })).toMatchObject(own[1].estimates[1]);
    expect(notesOf(result)).not.toMatch(/different rows/);
  });

  test('keeps, drops and orders terms, and says what it hides', async () => {
    expect(labelsOf((await compare({ keep: ['age', 'treated'] })).table)).toEqual(['age', 'treated']);
    expect(labelsOf((await compare({ order: ['stage=3', 'age'] })).table)).toEqual([
      'stage',
      '1',
      '3',
      '2',
      'age',
      'treated',
    ]);
    const { table, result } = await compare({ drop: ['factor(stage)'] });
    expect(labelsOf(table)).toEqual(['treated', 'age']);
    expect(table.caption).toContain('Included but not shown: stage (b).');
    expect(JSON.stringify(result.charts)).not.toContain('stage');
  });

  test('gives stars by the p-value of the logarithm, and errors by the delta method', async () => {
    const { result } = await compare({});
    const { pValue, estimate, stdError } = row(result.estimates, { model: 'b', term: 'treated' });
    const { table } = await compare({ show: 'errors', stars: [pValue / 1.01, 0.9, pValue * 1.01] });
    expect(line(table, 'treated')[1]).toMatchObject({ stars: 2, stdError: Math.exp(estimate) * stdError });
    expect(line((await compare({ ratios: false })).table, 'treated')[1]).toMatchObject({
      estimate,
      stdError,
    });
  });

  test('marks the base of each model, and does not sum up contrasts with different bases', async () => {
    const { table, result } = await compare({}, [cox('a', 'factor(stage)'), cox('b', 'factor(stage, 2)')]);
    expect(['1', '2'].map((level) => line(table, level).indexOf('Reference'))).toEqual([0, 1]);
    expect(result.verdict).not.toContain('stage');
  });

  test('warns of different rows, also if there are equally many', async () => {
    const data = simulate(120, (random, k) => ({
      t: random.uniform(),
      d: 1,
      x: k === 0 ? '' : random.normal(),
      z: k === 1 ? '' : random.normal(),
    }));
    const { result, table } = await compare({}, [cox('a', 'x'), cox('b', 'z')], data, {
      defaults: { time: 't', event: 'd' },
    });
    expect(row(result.notes, { level: 'warning' }).message).toMatch(/different rows, though equally many/);
    expect(table.caption).toContain('The models use different rows.');
  });

  test('sets estimators and quantiles side by side, each in its own colour', async () => {
    const models = [
      { name: 'tobit', method: 'tobit' },
      { name: 'q', method: 'quantile-regression', quantiles: [0.5, 0.75] },
    ];
    const shared = { outcome: 'hours', lower: 0, regressors: ['education'], replications: 19 };
    const { result, own, table } = await compare(
      { models: ['q', { name: 'tobit', estimator: 'ols' }, 'tobit'] },
      models,
      hours,
      { defaults: shared },
    );
    expect(table.columns.map(({ label }) => label)).toEqual([
      'Term',
      'q, 0.5',
      'q, 0.75',
      'Least squares',
      'Tobit',
    ]);
    expect(line(table, 'education')[1].estimate).toBe(
      row(own[1].estimates, { term: 'education', quantile: 0.75 }).estimate,
    );
    expect(line(table, 'Normality').map(Boolean)).toEqual([false, false, false, true]);
    const slots = ({ charts }) =>
      ['Least squares', 'Tobit'].map((name) =>
        charts[0].spec.layer[1].encoding.color.scale.domain.indexOf(name),
      );
    expect(slots(result)).toEqual(slots(own[0]));
  });

  test('takes a sensitivity analysis at τ = 0, where it is the Cox model', async () => {
    const path = { ...cox('path', 'treated'), method: 'hazard-sensitivity', tau: [[0, 0.2]] };
    const [plain, copula] = line((await compare({}, [MODELS[0], path])).table, 'treated');
    expectClose(copula.estimate, plain.estimate, 1e-6);
  });

  test.each([
    [{ models: ['a', 'bb'] }, /no analysis named "bb". Did you mean "b"/],
    [{ models: ['compare'] }, /cannot hold itself/],
    [{ models: ['other'] }, /"other" is itself a comparison/],
    [{ models: ['curves'] }, /"curves" has no coefficients to compare/],
    [{ models: ['broken'] }, /The model "broken" gave no result. There is no column "agee"/],
    [{ models: [{ name: 'a', estimator: 'ols' }] }, /"a" has no estimator "ols". Choose from "cox"/],
    [{ models: ['a'], keep: ['treatd'] }, /a term of none of the models. Did you mean "treated"/],
    [{ models: ['a'], drop: ['treated'] }, /No term is left/],
    [{ models: ['a'], where: 'age > 50' }, /"where" is not a known key/],
  ])('refuses %j', async (options, expected) => {
    const others = [
      { name: 'curves', method: 'kaplan-meier' },
      { name: 'other', method: 'compare', models: ['compare'] },
      cox('broken', 'agee'),
    ];
    expect((await compare(options, [...MODELS, ...others])).message).toMatch(expected);
  });

  test('alone, it runs its models and loads their columns, and it follows a change in one', async () => {
    const log = [];
    const runner = new Runner({ bundles: 'dist', log: (message) => log.push(message) });
    const folder = path.resolve('/study');
    const only = async (second) => {
      const analyses = [MODELS[0], second, cox('idle', 'age'), { method: 'compare', models: ['a', 'b'] }];
      const text = JSON.stringify({ version: 1, data: 'data.csv', defaults, analyses });
      const { results } = await runner.run({
        text,
        folder,
        buffers: { [path.join(folder, 'data.csv')]: trial },
        only: ['compare'],
        workers: 1,
      });
      expect(results.map(({ name }) => name)).toEqual(['compare']);
      return labelsOf(results[0].tables[0]);
    };
    expect(await only(cox('b', 'age'))).toEqual(['treated', 'age']);
    expect(await only(cox('b', 'stage'))).toEqual(['treated', 'stage']);
    expect(log.filter((message) => / computed /.test(message)).map((message) => message[0])).toEqual([
      'a',
      'b',
      'b',
    ]);
  });
});

describe('labels', () => {
  const data = simulate(200, (random, k) => ({
    time: random.uniform(),
    Survival: k % 4 ? 1 : 0,
    a: random.normal(),
    b: random.normal(),
    c: random.normal(),
    g: ['a', 'b', '10:30'][k % 3],
  }));
  const model = { method: 'cox', time: 'time', event: 'Survival' };
  const labels = {
    time: 'Weeks',
    Survival: 'Died',
    a: 'Dose',
    g: 'Group',
    'g=b': 'Second',
    'b * 2': 'Twice',
  };

  test('replace names, and no other word or level that is spelt like one', async () => {
    const analysis = { ...model, regressors: ['a', 'g'] };
    const [plain, labelled] = [await run(data, analysis), await run(data, analysis, { labels })];
    expect(labelled.verdict).toBe(plain.verdict.replace('per unit of a', 'per unit of Dose'));
    expect(labelsOf(labelled.tables[0])).toEqual(['Dose', 'Group', '10:30', 'a', 'Second']);
    expect([labelled.estimates, labelled.tests, labelled.model]).toEqual([
      plain.estimates,
      plain.tests,
      plain.model,
    ]);
    const { charts } = await run(data, { ...model, method: 'kaplan-meier', by: 'g' }, { labels });
    const { x, y, color } = charts[0].spec.layer[1].encoding;
    expect([x.title, y.title, color.title, color.scale.domain]).toEqual([
      'Weeks',
      'Survival',
      'Group',
      ['10:30', 'a', 'Second'],
    ]);
  });

  test('reach expressions, splines and interactions', async () => {
    const regressors = ['a', 'a^2', 'b*2', "factor(g, 'a')", 'a:g', 'spline(c + b, 1)'];
    const { charts } = await run(data, { ...model, regressors }, { labels: { ...labels, 'c+b': 'Sum' } });
    expect(charts[0].spec.data.values.map(({ term }) => term.replace(/, per .*/, ''))).toEqual([
      'Dose',
      'Dose²',
      'Twice',
      'Group: 10:30',
      'Group: Second',
      'Dose × Group: a',
      'Dose × Group: Second',
      'Sum (spline 1)',
    ]);
  });

  test("are the file's own unless the config has others, which may call a level by its code", async () => {
    const labelOf = async (file, labels) =>
      labeller(
        new Dataset(await read(fs.readFileSync(`test/unit/data/files/${file}`), {}, { file }), new Notes()),
        labels,
      );
    expect((await labelOf('people.sav'))('log(wage)')).toBe('log(Hourly wage)');
    expect((await labelOf('people.sav', { WAGE: 'Pay' }))('wage')).toBe('Pay');
    const table = await read(
      fs.readFileSync('test/unit/data/files/haven-14.dta'),
      {},
      { file: 'haven-14.dta' },
    );
    const first = table.columns.get('region').labels.get(1);
    expect((await labelOf('haven-14.dta', { 'region=1': 'First' }))('region', first)).toBe('First');
  });

  test.each([
    [
      trial,
      {
        ...defaults,
        method: 'hazard-sensitivity',
        regressors: ['treated', 'age'],
        by: 'treated',
        tau: [[0, 0.1]],
      },
    ],
    [
      trial,
      {
        ...defaults,
        method: 'quantile-regression',
        regressors: ['treated'],
        quantiles: [0.25],
        replications: 19,
      },
    ],
    [
      hours,
      { method: 'symmetry', outcome: 'spending', lower: 0, regressors: ['education'], replications: 39 },
    ],
    [hours, { method: 'tobit', outcome: 'spending', lower: 0, regressors: ['education'], replications: 0 }],
  ])('leave no name in what a reader sees (%#)', async (data, analysis) => {
    const labels = { days: 'A', treated: 'B', age: 'C', spending: 'D', education: 'E' };
    const { verdict, findings, tables, charts, slider, ...rest } = await run(data, analysis, { labels });
    expect(JSON.stringify([verdict, findings, tables, charts, slider])).not.toMatch(
      /\b(days|treated|age|spending|education)\b/,
    );
    expect(JSON.stringify(rest)).not.toMatch(/[\ufdd0-\ufdd2]/);
  });

  test('keep two things with one label apart, and tell of a misspelt column', async () => {
    const result = await run(
      data,
      { ...model, regressors: ['a', 'b'] },
      { labels: { a: 'Dose', b: 'Dose', tme: 'Weeks' } },
    );
    expect(labelsOf(result.tables[0])).toEqual(['Dose', 'Dose (b)']);
    expect(notesOf(result)).toContain('"labels" has "tme", which is no column. Did you mean "time"?');
  });

  test('stay text in every fragment', async () => {
    const { tables } = await run(
      csv(data),
      { ...model, regressors: ['a'] },
      { labels: { a: '<b>$1 & $& \\x | *y*' } },
    );
    expect(writeFragment(tables[0], 'html', 't')).toContain('&#60;b&#62;$1 &#38; $&#38; \\x | *y*');
    expect(writeFragment(tables[0], 'markdown', 't')).toContain(
      '&lt;b&gt;\\$1 &amp; \\$&amp; \\\\x \\| \\*y\\*',
    );
    expect(writeFragment(tables[0], 'latex', 't')).toContain('\\& \\textbackslash{}x \\textbar{} {*}y{*}');
  });
});
