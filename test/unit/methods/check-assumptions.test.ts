import { describe, expect, test } from 'vitest';
import { validateAnalysis } from '../../../core/config/validate';
import { example, notesOf, refusal, row, run, runConfig, simulate } from '../../support';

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
      'not-tested',
    ]);
    expect(summary.assumptions[1].follows).toBe(
      'It would take a treatment and an instrument, such as a random offer.',
    );
    expect(summary.nextSteps[0].analysis).toMatchObject({
      method: 'hazard-sensitivity',
      time: 'weeks',
      event: 'weeks < followup',
    });
  });

  test('says whose censoring the sensitivity analysis doubts, and its advice gives that of the dropouts alone', async () => {
    const model = { time: 'days', event: "outcome == 'relapsed'", regressors: ['treated', 'age', 'stage'] };
    const dropout = "outcome == 'withdrew'";
    const trial = example('trial.csv');
    const alike = await run(trial, { method: 'check-assumptions', ...model });
    expect(alike.findings.at(-1)).toMatch(/of the 490 censored rows alike.*"dropout"/);
    const { findings } = await run(trial, { method: 'check-assumptions', ...model, dropout });
    const { verdict } = await run(trial, { method: 'hazard-sensitivity', ...model, dropout });
    expect(findings.slice(-2)).toEqual([
      verdict,
      'That dependence is given to 286 of the 490 censored rows.',
    ]);
    expect(verdict).toContain('enough to overturn');
  });

  test('a test with too few replications to reject is inconclusive, here and in a comparison', async () => {
    const model = { outcome: 'hours', lower: 0, regressors: ['education'], replications: 9 };
    const analyses = [
      { method: 'check-assumptions', ...model },
      { name: 'fit', method: 'tobit', ...model },
      { method: 'compare', models: ['fit', { name: 'fit', estimator: 'ols' }] },
    ];
    const { results } = await runConfig({ analyses }, { 'data.csv': example('hours.csv') });
    expect(results[0].conclusion).toBe('inconclusive');
    expect(results.at(-1).verdict).toContain('2 tests are inconclusive');
  });

  test('warns of several tests, and gives the reason where one is refused', async () => {
    const all = { ...check, treatment: 'trained', instrument: 'offered', outcome: 'weeks', lower: 5 };
    const { findings, assumptions } = await run(example('training.csv'), all);
    expect(findings[0]).toMatch(/with 3, to as much as 15%.*below 0.017/);
    expect(assumptions[2]).toMatchObject({
      conclusion: 'not-tested',
      follows: expect.stringMatching(/below the lower limit/),
    });
  });

  test("a trial's time, event and treatment get a hazard ratio, its test, and its sensitivity to what cannot be tested", async () => {
    const model = { time: 'months', event: 'died', treatment: 'treated', regressors: ['age'] };
    const { results } = await runConfig(
      {
        analyses: [
          { method: 'check-assumptions', ...model },
          { method: 'cox', time: 'months', event: 'died', regressors: ['treated', 'age'] },
        ],
      },
      { 'data.csv': example('patients.csv') },
    );
    const [summary, included, sensitivity, alone] = results;
    expect(included.estimates).toEqual(alone.estimates);
    expect(row(summary.assumptions, { assumption: 'Proportional hazards' })).toMatchObject({
      conclusion: alone.conclusion,
      pValue: alone.tests[0].pValue,
    });
    expect(sensitivity.options).toMatchObject({
      method: 'hazard-sensitivity',
      regressors: ['treated', 'age'],
    });
    expect(summary.findings).toContain(sensitivity.verdict);
    expect(summary.verdict).not.toContain('symmetric');
  });

  test('regressors, weights and clusters reach every test', async () => {
    const sampling = { weight: '1 + diploma', cluster: 'rownumber() % 200' };
    const model = {
      ...check,
      ...sampling,
      treatment: 'trained',
      instrument: 'offered',
      regressors: ['spline(rownumber(), 2)', 'diploma'],
    };
    const { results } = await runConfig({ analyses: [model] }, { 'data.csv': example('training.csv') });
    const held = { ...sampling, covariates: ['rownumber()', 'diploma'] };
    expect(results.slice(1, 4).map(({ options }) => options)).toMatchObject([
      held,
      held,
      { ...sampling, regressors: ['trained', ...model.regressors] },
    ]);
  });

  test.each([
    ['15 doses on few rows', 200, '(rownumber() % 15) / 7', false],
    ['15 whole codes', 200, 'rownumber() % 15', true],
    ['25 numbered sites of 24 rows', 600, '1 + rownumber() % 25', true],
    ['25 ages', 600, '30 + rownumber() % 25', false],
    ['a grade with blanks', 300, 'if(rownumber() > 30, rownumber() % 3, 0 / 0)', true],
  ])('%s: the model and the tests agree on whether that is categories', async (_, rows, x, categories) => {
    const { results } = await runConfig(
      {
        derive: { x },
        where: `rownumber() <= ${rows}`,
        analyses: [
          { ...check, replications: 19, covariates: ['x'] },
          { ...check, replications: 19, covariates: ['x'], method: 'censoring-independence', name: 'alone' },
        ],
      },
      { 'data.csv': example('spells.csv') },
    );
    const [alone, included, cox] = [
      { name: 'alone' },
      { method: 'censoring-independence' },
      { method: 'cox' },
    ].map((keys) => row(results, keys));
    expect(notesOf(alone).includes('continuous covariates (x)')).toBe(!categories);
    expect(included.tests).toEqual(alone.tests);
    expect(cox.options.regressors).toEqual([categories ? 'factor(x)' : 'x']);
  });

  test("an outcome gets tobit's two tests beside that of symmetry", async () => {
    const model = {
      method: 'check-assumptions',
      outcome: 'hours',
      lower: 0,
      regressors: ['education', 'children', 'area'],
      replications: 99,
    };
    const { verdict, nextSteps } = await run(example('hours.csv'), model);
    expect(verdict).toMatch(
      /^Rejected at the 5% level: normal errors and constant variance. Not rejected: symmetric errors./,
    );
    expect(nextSteps.map(({ analysis }) => validateAnalysis(analysis).faults)).toEqual([undefined]);
  });

  test("the tests' warnings and disagreements reach the summary", async () => {
    const few = await run(example('patients.csv'), {
      method: 'check-assumptions',
      time: 'months',
      event: 'died',
      regressors: ['treated', 'age'],
      where: 'rownumber() < 25',
    });
    // Cox's model and the sensitivity analysis both give it, so it names neither.
    expect(notesOf(few)).toMatch(/^There are only \d+ events/m);
    const binned = simulate(1500, (random) => {
      const x = random.normal();
      const [latent, followup] = [
        Math.exp(x + random.normal()),
        Math.exp(1 + 0.5 * x + 0.3 * random.normal()),
      ];
      return { x, followup, weeks: Math.min(latent, followup) };
    });
    expect((await run(binned, { ...check, covariates: ['bin(x, 2)'] })).findings.join(' ')).toMatch(
      /Cramér–von Mises \(p = [\d.]+\).* the other way, and the verdict follows Adjusted/,
    );
  });

  test.each([
    ['its name', { CNSR: '1 - found' }, { event: 'CNSR', censoringPoint: undefined, regressors: ['age'] }],
    ['the censoring points', { d: '1 - found' }, { event: 'd' }],
  ])(
    'it stops where %s shows the event to be reversed, and the step offered mends that',
    async (_, derive, options) => {
      const stopped = await run(example('spells.csv'), { ...check, ...options }, { derive });
      expect([stopped.conclusion, stopped.assumptions]).toEqual(['inconclusive', []]);
      const mended = await run(example('spells.csv'), stopped.nextSteps[0].analysis, { derive });
      expect(mended.verdict).toBe(
        (await run(example('spells.csv'), { ...check, ...options, event: 'found' })).verdict,
      );
    },
  );

  test('where exogeneity is rejected, no step compares the treated plainly', async () => {
    const { nextSteps, findings } = await run(example('training.csv'), {
      ...check,
      treatment: 'trained',
      instrument: 'offered',
      covariates: ['diploma'],
    });
    expect(nextSteps.map(({ label }) => label)).toEqual([
      'Estimate the effect on compliers',
      'Stratify by diploma',
    ]);
    expect(findings.at(-1)).toMatch(/an association and not its effect/);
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
])('a rejection on %s offers valid next steps', async (file, analysis) => {
  const { nextSteps } = await run(example(file), { ...analysis, replications: 99 });
  expect(nextSteps.map((step) => validateAnalysis(step.analysis).faults)).toEqual([undefined, undefined]);
});

test("a rejection of symmetry offers valid next steps, and a power study at the user's size and censoring", async () => {
  const analysis = {
    method: 'symmetry',
    outcome: 'spending',
    lower: 0,
    regressors: ['education', 'children', 'area'],
    replications: 99,
  };
  const { nextSteps, rows } = await run(example('hours.csv'), analysis);
  expect(nextSteps.flatMap((step) => validateAnalysis(step.analysis).faults ?? [])).toEqual([]);
  const power = nextSteps.at(-1).analysis;
  expect(power.parameters.n).toBe(rows.used);
  expect(power.parameters.censoring).toBeCloseTo(rows.atLower / rows.used, 2);
  const result = await run('', { ...power, samples: 60 });
  expect(result.findings.at(-1)).toMatch(/that design and not your data/);
  const rates = result.rates.filter(({ test }) => test === result.rates[0].test);
  expect(rates.at(-1).rate).toBeGreaterThan(rates[0].rate + 0.4);
});
