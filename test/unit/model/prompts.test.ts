import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import { survey } from '../../../core/data/summary';
import { findMethod, METHODS } from '../../../core/methods/registry';
import { eventCandidates } from '../../../core/model/questions/event-coding';
import { describeColumn, profileOf } from '../../../core/model/questions/profile';
import { countQuestions, questionsFor } from '../../../core/model/questions';
import { remember } from '../../../core/model/questions/memory';
import { Inspector } from '../../../core/runtime/inspector';
import { TableStore } from '../../../core/runtime/tables';
import { csv, example, run, simulate } from '../../support';

function profile(data, expressions = []) {
  const folder = path.resolve('/study');
  const buffers = { [path.join(folder, 'data.csv')]: typeof data === 'string' ? data : csv(data) };
  return new Inspector(new TableStore()).profile({ data: 'data.csv', folder, buffers, expressions });
}

/** Goes through the questions. A reply is the start of a label, a list to tick, or else Enter. */
async function interview(method, data, { replies = [], memory, given = {}, typed = [] } = {}) {
  const columns = await profile(data, typed);
  const prompts = questionsFor(METHODS, method ? { method, ...given } : {}, memory);
  let answers = method ? { method, ...given } : {};
  const total = countQuestions(prompts, columns, answers);
  const asked = [];
  const answer = (question) => {
    asked.push(question);
    const reply = replies.shift();
    if ('options' in question) return question.answer(reply ?? question.ticked);
    const choice = question.choices.find(({ label }) => label.startsWith(reply ?? ''));
    if (choice.inert) throw new Error(`No guess at: ${question.title}`);
    if (choice.typed) return choice.typed.parse(replies.shift() ?? choice.typed.value);
    return choice.answer ?? answer(choice.next());
  };
  for (const prompt of prompts) {
    const question = prompt(columns, answers);
    if (question) answers = { ...answers, ...answer(question) };
  }
  return { answers, asked, total };
}

const spells = { time: 'weeks', event: 'found' };
const offered = { ...spells, treatment: 'trained', instrument: 'offered' };

test.each([
  ['censoring-independence', 'spells.csv', { ...spells, censoringPoint: 'followup' }],
  ['kaplan-meier', 'spells.csv', spells],
  ['exogeneity', 'training.csv', offered],
  ['complier-effects', 'training.csv', offered],
  ['tobit', 'hours.csv', { outcome: 'hours', lower: 0 }],
  ['symmetry', 'hours.csv', { outcome: 'hours', lower: 0 }],
  [
    'refreshment',
    'earnings.csv',
    { outcome: 'earnings', limits: { earnings: { upper: 50 } }, refreshment: 'complete' },
  ],
  ['quantile-sensitivity', 'patients.csv', { time: 'months', event: 'died' }],
  ['quantile-regression', 'patients.csv', { time: 'months', event: 'died' }],
  ['quantile-regression', 'hours.csv', { outcome: 'hours', lower: 0 }],
  ['check-assumptions', 'training.csv', spells],
  ['check-assumptions', 'hours.csv', { outcome: 'hours', lower: 0 }],
])(
  'Enter alone states %s for %s, in at most the four questions that were announced',
  async (method, file, expected) => {
    const { answers, asked, total } = await interview(method, example(file));
    expect(answers).toEqual({ method, ...expected });
    expect(validateAnalysis(answers).faults).toBeUndefined();
    expect(asked).toHaveLength(total);
    expect(total).toBeLessThanOrEqual(4);
  },
);

test('Check Assumptions offers the dropouts that a value names, and takes them only if ticked', async () => {
  const withdrew = "outcome == 'withdrew'";
  const start = ['days', "outcome == 'relapsed'"];
  const ask = (ticked) =>
    interview('check-assumptions', example('trial.csv'), { replies: [...start, ticked] });
  expect((await ask([`${withdrew} marks the dropouts`])).answers.dropout).toBe(withdrew);
  expect((await ask(undefined)).answers.dropout).toBeUndefined();
});

test('every method is asked for all that it requires', async () => {
  for (const { id } of METHODS.filter(({ command }) => command)) {
    const file = ['tobit', 'symmetry'].includes(id)
      ? 'hours.csv'
      : id === 'refreshment'
        ? 'earnings.csv'
        : 'training.csv';
    const memory = { regressors: ['diploma'] };
    expect(
      validateAnalysis((await interview(id, example(file), { memory })).answers).faults,
      id,
    ).toBeUndefined();
  }
});

test.each([
  ['Hazard ratios', ['age'], 'hazard-sensitivity'],
  ['Quantiles', ['age'], 'quantile-sensitivity'],
  ['Quantiles', ['age', 'region', 'followup'], 'quantile-regression'],
])('the command for sensitivity takes %s on %j to %s', async (report, regressors, method) => {
  const replies = [report, undefined, undefined, regressors];
  expect((await interview(undefined, example('spells.csv'), { replies })).answers).toEqual({
    method,
    ...spells,
    regressors,
  });
});

describe('the event', () => {
  function guess(name, values, more = {}) {
    const levels = [...new Set(values)];
    const column =
      typeof values[0] === 'number'
        ? { type: 'number', values: Float64Array.from(values), ...more }
        : { type: 'text', levels, codes: Int32Array.from(values, (value) => levels.indexOf(value)) };
    const { candidates, sure } = eventCandidates([profileOf(column, survey(name, column), {})], {});
    return sure ? candidates[0] : undefined;
  }
  const labelled = (...labels) => ({ labels: new Map(labels.map((label, k) => [k + 1, label])) });

  test.each([
    ['status', [1, 2, 2], {}, 'status == 2'],
    ['status', [0, 1, 1], {}, 'status'],
    ['status', [1, 2, 2], labelled('Dead', 'Censored'), 'status == 1'],
    ['status', [1, 2, 2], { label: '1 = dead, 2 = censored' }, 'status == 1'],
    ['status', [0, 1, 1], { label: '1 = censored' }, 'status == 0'],
    ['status', [1, 2, 3], labelled('Alive', 'Transplant', 'Died'), 'status == 3'],
    ['died', [1, 2, 2], labelled('yes', 'no'), 'died == 1'],
    ['CNSR', [0, 1, 1], {}, 'CNSR == 0'],
    ['alive', ['yes', 'no'], {}, "alive == 'no'"],
    ['vital', ['Dead', 'Alive'], {}, "vital == 'Dead'"],
    ['status', ['no event', 'event'], {}, "status == 'event'"],
    ['cens', [0, 1, 1], {}, undefined],
    ['status', [0, 1, 1], { label: 'Censoring indicator' }, undefined],
    ['status', [0, 1, 2], {}, undefined],
    ['status', [1, 2, 2], labelled('Employed', 'Looking'), undefined],
    ['sex', [1, 2, 2], {}, undefined],
    ['therapy', ['none', 'some'], {}, undefined],
  ])('in %s, coded %j with %o, is %s', (name, values, more, source) => {
    expect(guess(name, values, more)?.source).toBe(source);
  });

  test('shows its counts', () => {
    expect(guess('status', [1, 2, 2, NaN]).description).toBe('2 events, 1 censored');
  });

  test('is not taken by Enter when two columns could be it', async () => {
    const data = { time: [1, 2, 3], died: [0, 1, 1], relapse: [1, 0, 1] };
    await expect(interview('kaplan-meier', data)).rejects.toThrow(/No guess at: On which rows/);
  });
});

describe('dates', () => {
  const data = {
    entry: ['2020-01-01', '2020-01-11', '2020-02-01'],
    last: ['2020-03-01', '2020-03-01', '2020-02-11'],
    death: ['2020-01-31', '', ''],
  };
  const valuesOf = async (source) => (await profile(data, [source])).at(-1).levels.map(({ value }) => value);

  test('Enter alone gives the days to the event or the last visit, and to the close of the study', async () => {
    const { answers, total } = await interview('censoring-independence', data);
    expect(total).toBe(3);
    expect(answers.event).toBe('!missing(death)');
    expect(await valuesOf(answers.time)).toEqual([10, 30, 50]);
    expect(await valuesOf(answers.censoringPoint)).toEqual([29, 50, 60]);
  });

  test("an end date that some rows lack is the event's, and the others are followed to a stated day", async () => {
    const replies = ['Between', 'entry', 'death', 'Until the study', '2020-04-01'];
    const { answers } = await interview('kaplan-meier', data, { replies });
    expect(answers.event).toBe('!missing(death)');
    expect(await valuesOf(answers.time)).toEqual([30, 60, 81]);
  });

  test('the censoring point has the unit of the duration', async () => {
    const given = { time: 'days(entry, last) / 10' };
    const { answers } = await interview('censoring-independence', data, { given });
    expect(await valuesOf(answers.censoringPoint)).toEqual([2.9, 5, 6]);
  });
});

test('a limit is found in the outcome as it is typed, also where a complete sample goes beyond it', async () => {
  const data = simulate(600, (random, k) => {
    const wage = Math.exp(6.5 + random.normal() / 2);
    return { wage: k % 10 ? Math.min(wage, 1000) : wage, complete: Number(k % 10 === 0) };
  });
  const replies = ['Type an expression', 'log(wage)'];
  const { answers, asked } = await interview('refreshment', data, { replies, typed: ['log(wage)'] });
  expect(asked[2].choices[0].label).toBe('log(wage): Upper limit 6.908');
  expect(answers).toMatchObject({
    limits: { 'log(wage)': { upper: Math.log(1000) } },
    refreshment: 'complete',
  });
  expect((await run(data, answers)).rows.used).toBe(600);
});

test('a limit at which nothing piles up raises the question of truncation', async () => {
  const data = { wage: Array.from({ length: 50 }, (_, k) => k + 1) };
  const replies = [undefined, 'Upper limit: type', '51', 'Truncated'];
  expect((await interview('tobit', data, { replies })).answers).toMatchObject({
    upper: 51,
    scheme: 'truncated',
  });
});

test('no column is proposed for a second role, even from inside an expression', async () => {
  const given = { time: 'weeks / 4', event: 'found == 1' };
  const { asked } = await interview('cox', example('spells.csv'), { given, replies: [['age']] });
  expect(asked[0].options.map(({ label }) => label).sort()).toEqual(['age', 'followup', 'id', 'region']);
});

test('Enter does not pass over what may be late entry', async () => {
  const data = { start: [0, 1, 0, 2, 3, 4, 5], stop: [1, 5, 2, 9, 4, 6, 8], event: [0, 1, 1, 0, 1, 1, 0] };
  await expect(interview('kaplan-meier', data)).rejects.toThrow(
    /No guess at: Is a row at risk only from start/,
  );
  const replies = [undefined, undefined, 'From start'];
  expect((await interview('kaplan-meier', data, { replies })).answers).toMatchObject({
    time: 'stop',
    entry: 'start',
  });
});

test('previews are rounded', async () => {
  const [wage] = await profile('wage\n3.35400009155273\n12345.678\n0.5\n');
  expect(describeColumn(wage).description).toBe('number · 0.5, 3.354, 12346');
});

describe('remembered roles', () => {
  const stated = { time: 'weeks / 4', event: 'found == 0', regressors: ['region', 'age^2'], cluster: 'id' };
  const memory = remember({}, findMethod('cox'), stated);

  test('come first for another method, with the clusters that went with them', async () => {
    const { answers, asked } = await interview('hazard-sensitivity', example('spells.csv'), { memory });
    expect(answers).toEqual({ method: 'hazard-sensitivity', ...stated });
    expect(asked[0].choices[0].description).toBe('as last time · clustered by id');
  });

  test('go also to a method that must refuse them', async () => {
    const late = { memory: { ...memory, entry: 'age' } };
    const { answers } = await interview('quantile-sensitivity', example('spells.csv'), late);
    expect(validateAnalysis(answers).faults.map(({ path }) => path[0])).toContain('entry');
  });

  test('are not offered once their columns are gone', async () => {
    const { answers } = await interview('kaplan-meier', example('patients.csv'), { memory });
    expect(answers).toEqual({ method: 'kaplan-meier', time: 'months', event: 'died' });
  });

  test('outlast a method that does not take them, and not one that drops them', () => {
    const curves = { time: stated.time, event: stated.event };
    expect(remember(memory, findMethod('kaplan-meier'), curves)).toEqual({
      ...curves,
      regressors: stated.regressors,
    });
  });
});
