import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../core/config/validate';
import { notesOf, refusal, row, run, runConfig } from '../support';

const example = (name) => fs.readFileSync(`examples/${name}`, 'utf8');

describe('checking assumptions', () => {
  const check = { method: 'check-assumptions', time: 'weeks', censoringPoint: 'followup', replications: 199 };

  test('runs each test as it would run alone, and says what the others would take', async () => {
    const { results } = await runConfig(
      { analyses: [check, { ...check, method: 'censoring-independence' }] },
      { 'data.csv': example('spells.csv') },
    );
    const [summary, included, alone] = results;
    expect([included.partOf, included.tests]).toEqual(['check-assumptions', alone.tests]);
    expect(summary.assumptions.map(({ conclusion }) => conclusion)).toEqual([
      'rejected',
      'not-tested',
      'not-tested',
    ]);
    expect(summary.assumptions[1].follows).toBe(
      'It would take a treatment and an instrument, such as a random offer.',
    );
    expect(summary.nextSteps[0].analysis).toEqual({
      method: 'quantile-sensitivity',
      time: 'weeks',
      event: 'weeks < followup',
    });
  });

  test('warns of several tests, and gives the reason where one is refused', async () => {
    const all = { ...check, treatment: 'trained', instrument: 'offered', outcome: 'weeks', lower: 5 };
    const { findings, assumptions } = await run(example('training.csv'), all);
    expect(findings[0]).toMatch(/with 2, to as much as 10%.*below 0.025/);
    expect(assumptions[2]).toMatchObject({
      conclusion: 'not-tested',
      follows: expect.stringMatching(/below the lower limit/),
    });
  });

  test('a misspelt column is an error, not an assumption that cannot be tested', async () => {
    expect(await refusal(example('spells.csv'), { ...check, censoringPoint: 'folowup' })).toMatch(
      /Did you mean "followup"/,
    );
  });
});

test.each([
  ['spells.csv', { method: 'censoring-independence', time: 'weeks', censoringPoint: 'followup' }],
  [
    'training.csv',
    { method: 'exogeneity', time: 'weeks', event: 'found', treatment: 'trained', instrument: 'offered' },
  ],
  [
    'hours.csv',
    { method: 'symmetry', outcome: 'spending', lower: 0, regressors: ['education', 'children', 'area'] },
  ],
])(
  "a rejection on %s offers a valid next step, and a power study at the user's size and censoring",
  async (file, analysis) => {
    const { nextSteps, rows } = await run(example(file), { ...analysis, replications: 99 });
    expect(nextSteps.map((step) => validateAnalysis(step.analysis).faults)).toEqual([undefined, undefined]);
    const power = nextSteps[1].analysis;
    expect(power.parameters.n).toBe(rows.used);
    expect(power.parameters.censoring).toBeCloseTo((rows.censored ?? rows.atLower) / rows.used, 2);
    const result = await run('', { ...power, samples: 60 });
    expect(result.findings.at(-1)).toMatch(/that design and not your data/);
    const rates = result.rates.filter(({ test }) => test === result.rates[0].test);
    expect(rates.at(-1).rate).toBeGreaterThan(rates[0].rate + 0.4);
  },
);

test('the description gives types, missing counts, ranges, likely limits and flaws', async () => {
  const lines = Array.from(
    { length: 40 },
    (_, k) => `${Math.min(k + 1, 30)},${k === 3 ? 'ten' : k},${k % 5 ? 'yes' : 'NA'},${10 + (k % 9)}/02/2024`,
  );
  const result = await run(`pay,age,ok,day\n${lines.join('\n')}`, { method: 'describe' });
  expect(row(result.columns, { name: 'pay' }).numbers).toMatchObject({
    min: 1,
    max: 30,
    median: 20.5,
    pileUps: [{ side: 'upper', value: 30, share: 11 / 40 }],
  });
  expect(row(result.columns, { name: 'ok' })).toMatchObject({ type: 'yes/no', missing: 8 });
  expect(row(result.columns, { name: 'day' })).toMatchObject({
    type: 'date',
    range: ['10/02/2024', '18/02/2024'],
  });
  expect(notesOf(result)).toMatch(/"age" cannot be used as it stands.*"ten"/);
});
