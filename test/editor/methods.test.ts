/** Every method from the palette, and the buttons that lead from one to the next. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { formatNumber } from '../../core/report/format';
import { runJson } from '../cli/censtat';
import { useEditor } from './fixture';

const [header, ...earnings] = fs.readFileSync('examples/earnings.csv', 'utf8').trim().split('\n');
const sample = (complete) => [header, ...earnings.filter((row) => row.endsWith(complete))];

const editor = useEditor({
  files: {
    'master.csv': sample('0').join('\n'),
    'audit.csv': sample('1')
      .map((row) => row.split(',').reverse().join(';'))
      .join('\n'),
  },
});

const row = (text) => editor.view.locator('tr', { hasText: text }).first();

test('tobit proposes the limit from a pile-up', async () => {
  await editor.open('hours.csv');
  await editor.command('Censtat: Tobit Regression');
  expect(await editor.accept('outcome', 'beyond the limit', 'a lower limit', 'an upper limit')).toEqual([
    'hours',
    'Censored',
    'Lower limit 0',
    'No upper limit',
  ]);
  await editor.tick('regressors', 'education', 'children', 'area');
  await editor.accept('clusters');
  await editor.verdict('hours rises with education');
  const { estimates } = runJson('examples/tobit.censtat.json').results[0];
  const { estimate } = estimates.find(({ estimator, term }) => estimator === 'tobit' && term === 'education');
  expect(await row('education').textContent()).toContain(formatNumber(estimate));
});

test('the test of symmetry takes a typed limit, and refuses one that is no number', async () => {
  await editor.open('hours.csv');
  await editor.command('Censtat: Test Conditional Symmetry');
  await editor.answer('outcome', 'spending');
  await editor.accept('beyond the limit');
  await editor.answer('Where is the limit', 'Lower limit: type');
  await editor.type('The lower limit', 'zero');
  await editor.type('Type a number', '0');
  await editor.tick('regressors', 'education', 'children', 'area');
  await editor.verdict('Symmetric errors are rejected');
  expect(await editor.view.locator('thead', { hasText: 'Powell' }).first().textContent()).toMatch(
    /Least squares.*Tobit.*Powell/,
  );
});

test('the test of exogeneity suggests its columns', async () => {
  await editor.open('training.csv');
  await editor.command('Censtat: Test Treatment Exogeneity');
  expect(await editor.accept('duration', 'event was seen', 'treatment', 'instrument')).toEqual([
    'weeks',
    'found',
    'trained',
    'offered',
  ]);
  await editor.tick('categories fixed', 'diploma');
  await editor.verdict('Exogeneity of trained is rejected');
});

test("a test's panel says what power it had, in its paper's design at the user's size and censoring", async () => {
  await editor.runConfig('censoring-independence.censtat.json');
  await editor.view.getByText('What power did this test have?').first().click();
  await editor.verdict(/^In Frandsen's design.*800 rows and 19.1% censored/);
  expect(await editor.view.locator('.findings').textContent()).toContain('not your data');
});

test('a refreshment sample can be a second file, with its columns in another order', async () => {
  await editor.open('master.csv');
  await editor.command('Censtat: Estimate with a Refreshment Sample');
  await editor.answer('outcome', 'earnings');
  await editor.tick('regressors', 'schooling');
  await editor.tick('Instruments');
  expect(await editor.accept('beyond the limit', 'cut off', 'another limit')).toEqual([
    'Censored',
    'earnings: Upper limit 50',
    'No other limit',
  ]);
  await editor.answer('refreshment sample', 'They are in a second file');
  await editor.choosePath('audit.csv');
  await editor.verdict('Corrected for censoring, the estimate for schooling');
  expect(await editor.view.locator('.findings').textContent()).toContain('3,000 of 3,000 rows');
});

test('a rejection leads to the sensitivity analysis, whose slider answers without computing', async () => {
  const { page, view } = editor;
  await editor.runConfig('censoring-independence.censtat.json');
  await view.getByText('See what survives dependent censoring').first().click();
  // The duration and the event are filled in.
  await editor.tick('regressors', 'age');
  await editor.accept('separate model', 'Which quantiles', 'What form');
  await editor.verdict('the coefficient of age');
  await editor.chartsDrawn();

  const shown = async () => [
    await view.locator('.slider tr', { hasText: 'age' }).first().textContent(),
    await view.locator('.slider .chart').last().innerHTML(),
  ];
  const log = editor.log();
  await view.locator('.slider input').focus();
  await page.keyboard.press('Home');
  await view.locator('.slider output').getByText('0', { exact: true }).waitFor();
  const [table, chart] = await shown();
  await page.keyboard.press('End');
  await view.locator('.slider output').getByText('0.5').waitFor();
  await expect.poll(async () => (await shown())[1]).not.toBe(chart);
  expect((await shown())[0]).not.toBe(table);
  expect(editor.log()).toBe(log);
});

test('Check Assumptions asks once, sums up, and offers the next step', async () => {
  await editor.open('training.csv');
  await editor.command('Censtat: Check Assumptions');
  await editor.accept('a duration', 'event was seen', 'censoring point', 'treatment', 'instrument');
  await editor.tick('categories fixed', 'diploma');
  await editor.answer('floor or a ceiling', 'No such outcome');
  await editor.verdict('Rejected at the 5% level: exogenous treatment. Not rejected: independent censoring.');
  expect(await row('Symmetric errors').textContent()).toMatch(/Not tested.*It would take an outcome/);
  expect(await editor.view.locator('.findings').first().textContent()).toContain('false rejection');
  expect(await editor.view.locator('.result').count()).toBe(3);
  await editor.view.getByText('Compare by instrument instead').first().click();
  await editor.verdict(/Survival.*levels of offered/);
});

test('a simulation runs from the palette with no file open', async () => {
  await editor.command('Censtat: Run a Simulation Study');
  await editor.answer('Which design', 'frandsen');
  await editor.answer('How many rows', 'Type a number');
  await editor.type('Rows in each sample', '150');
  await editor.accept('How many samples', 'bootstrap be simulated');
  await editor.verdict(/^In Frandsen's design.*150 rows/);
  await editor.chartsDrawn();
  expect(await editor.view.locator('figure h3').allTextContents()).toEqual(['Power curves']);
});
