/** Every method from the palette, and the buttons that lead from one to the next. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { useEditor } from './fixture';

const [header, ...earnings] = fs.readFileSync('examples/earnings.csv', 'utf8').trim().split('\n');
const sample = (complete) => [header, ...earnings.filter((row) => row.endsWith(complete))];

const editor = useEditor({
  files: {
    'few.censtat.json': JSON.stringify({
      version: 1,
      data: 'spells.csv',
      where: 'id <= 150',
      analyses: [{ method: 'censoring-independence', time: 'weeks', censoringPoint: 'followup' }],
    }),
    'worked.csv': fs.readFileSync('examples/hours.csv'),
    'master.csv': sample('0').join('\n'),
    'audit.csv': sample('1')
      .map((row) => row.split(',').reverse().join(';'))
      .join('\n'),
  },
});

const row = (text) => editor.view.locator('tr', { hasText: text }).first();

test('the test of symmetry takes a typed limit, and refuses one that the data cannot give', async () => {
  await editor.open('hours.csv');
  await editor.command('Censtat: Test Conditional Symmetry');
  await editor.answer('outcome', 'spending');
  await editor.answer('Where is the limit', 'Lower limit: type');
  await editor.type('The lower limit', 'zero');
  await editor.type('There is no column "zero"', '0');
  await editor.tick('regressors', 'education', 'children', 'area');
  await editor.verdict('Symmetric errors are rejected');
  expect(await editor.view.locator('thead', { hasText: 'Powell' }).first().textContent()).toMatch(
    /Powell.*Tobit.*Least squares/,
  );
});

test('the test of exogeneity suggests its columns, and complier effects take the same', async () => {
  const questions = ['duration', 'event seen', 'treatment', 'instrument'];
  await editor.open('training.csv');
  await editor.command('Censtat: Test Treatment Exogeneity');
  expect(await editor.accept(...questions)).toEqual(['weeks', 'found', 'trained', 'offered']);
  await editor.verdict('Exogeneity of trained is rejected');
  await editor.command('Censtat: Estimate Complier Effects');
  await editor.accept(...questions);
  await editor.titled(/complier/i);
  await editor.chartsDrawn();
  expect(await editor.model()).toBe('Duration weeks · event found · treatment trained · instrument offered');
});

test('the command for sensitivity asks what is reported, and picks the method', async () => {
  await editor.open('trial.csv');
  await editor.command('Censtat: Sensitivity to Dependent Censoring');
  await editor.answer('hazard ratios or quantiles', 'Hazard ratios');
  await editor.accept('duration', 'event seen');
  await editor.tick('regressors', 'treated', 'age');
  await editor.answer('dropouts', 'withdr');
  await editor.verdict(/hazard ratio.*treated/i);
  expect(await editor.model()).toMatch(/on treated, age · dropouts outcome == 'withdr/);
  await editor.chartsDrawn();
});

test('quantile regression takes a limited outcome as well as a duration', async () => {
  await editor.open('worked.csv');
  await editor.command('Censtat: Censored Quantile Regression');
  expect(await editor.accept('What does your model explain', 'Where is the limit')).toEqual([
    'hours',
    'Lower limit 0',
  ]);
  await editor.tick('regressors', 'education');
  await row('education').waitFor();
});

test("a test's panel says what power it had", async () => {
  await editor.runConfig('few.censtat.json');
  await editor.view.getByText('What power did this test have?').first().click();
  await editor.verdict(/^On these rows the deciding test/);
});

test('a refreshment sample can be a second file, with its columns in another order', async () => {
  await editor.open('master.csv');
  await editor.command('Censtat: Estimate with a Refreshment Sample');
  await editor.answer('outcome', 'earnings');
  await editor.tick('regressors', 'schooling');
  expect(await editor.accept('cut off')).toEqual(['earnings: Upper limit 50']);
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
  await view.locator('.slider').waitFor();
  await editor.verdict('age');
  await editor.chartsDrawn();

  const shown = async () => [
    await view.locator('.slider tr', { hasText: 'age' }).first().textContent(),
    await view.locator('.slider .chart').last().innerHTML(),
  ];
  // The log is written a moment late.
  await expect.poll(editor.log).toMatch(/(sensitivity|regression): computed in \d+ ms\s*$/);
  const log = editor.log();
  await view.locator('.slider label input').focus();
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
  await editor.accept('What does your model explain', 'event seen');
  await editor.tick(
    'true of your data',
    'followup is how long each row could have been followed',
    'trained is a treatment, and offered its instrument',
  );
  await editor.tick('regressors', 'diploma');
  await editor.verdict(
    /Rejected at the 5% level:[^.]*exogenous treatment.*Not rejected: independent censoring/,
  );
  expect(await editor.view.locator('.findings').first().textContent()).toContain('false rejection');
  await editor.view
    .locator('.steps')
    .first()
    .getByText(/compliers/)
    .click();
  await editor.titled(/complier/i);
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
