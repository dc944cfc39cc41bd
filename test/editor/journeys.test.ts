/** Whole studies, from the file to the answer, with no JSON written by hand. */
import { expect, test } from 'vitest';
import { formatNumber } from '../../core/report/format';
import { runJson } from '../cli/censtat';
import { useEditor } from './fixture';
import { STUDIES } from './studies';
import { followTutorial, TUTORIAL } from './tutorial';

const editor = useEditor({ files: STUDIES, settings: { 'censtat.replications': 199 } });

const row = (text) => editor.view.locator('tbody tr:visible', { hasText: text }).first();
const tab = (text) => editor.page.locator('.tab', { hasText: text });
const step = () => editor.page.locator('.quick-input-title').innerText();

/** The medians of the two groups, in their order. */
async function medians() {
  const table = editor.view.locator('table', { hasText: 'Median' }).first();
  const at = (await table.locator('th').allTextContents()).findIndex((label) => label.includes('Median'));
  return (await table.locator(`td:nth-child(${at + 1})`).allTextContents()).map(Number);
}

test('curves by sex take nothing but Enter and "sex", from text and from a labelled Stata file', async () => {
  const { page, view } = editor;
  await editor.open('lung.csv');
  await editor.command('Censtat: Kaplan-Meier Curves');
  expect(await editor.accept('duration')).toEqual(['time']);
  await editor.question('event seen');
  expect(await step()).toContain('(2/3)');
  expect(await editor.rows.first().innerText()).toMatch(/^status == 2\s*\d+ events, \d+ censored/);
  await editor.look('lung event');
  await page.keyboard.press('Enter');
  await editor.answer('Compare groups', 'sex');
  await editor.chartsDrawn();
  expect(await editor.model()).toBe('Duration time · event status == 2 · by sex');
  const [men, women] = await medians();
  expect(women).toBeGreaterThan(men);
  await editor.look('lung curves');

  await editor.reset();
  await editor.open('lung.dta');
  await view.locator('th', { hasText: /time\s*Survival time in days\s*mean \d+.*sd \d+/ }).waitFor();
  await view.locator('td', { hasText: '2 Female' }).first().waitFor();
  await editor.look('lung viewer');
  await view.getByText('Kaplan-Meier Curves').click();
  await editor.accept('duration', 'event seen');
  await editor.answer('Compare groups', 'sex');
  // The viewer has such rows too, and is the page on show until the panel opens.
  await editor.titled('Kaplan-Meier');
  await row('Female').waitFor();
  expect(await medians()).toEqual([men, women]);
  await editor.look('lung stata');
});

test('independence is tested from dates, and the sensitivity analysis goes on from there', async () => {
  const { page, view } = editor;
  await editor.open('udca.csv');
  await editor.command('Censtat: Test Censoring Independence');
  expect(await editor.accept('duration', 'From which date', 'To which date')).toEqual([
    'Between two dates…',
    'entry.dt',
    'last.dt',
  ]);
  await editor.look('udca event');
  await editor.answer('event seen', '!missing(death.dt)');
  expect(await editor.accept('censoring point')).toEqual(['Until the study closed on…']);
  await page.locator('.quick-input-message', { hasText: 'follow-up ended' }).waitFor();
  await editor.look('udca closed');
  await page.keyboard.press('Enter');
  await editor.chartsDrawn();
  expect(await editor.model()).toContain("censoring point days(entry.dt, '1993-06-30')");
  await editor.look('udca test');

  await view
    .locator('.steps vscode-button', { hasText: /dependent|dropout/i })
    .first()
    .click();
  await editor.tick('regressors', 'trt');
  await view.locator('.slider').waitFor();
  expect(await editor.model()).toMatch(/^Duration days\(entry\.dt.*event !missing\(death\.dt\) · on trt/);
  await editor.chartsDrawn();
  await editor.look('udca sensitivity');

  // The dates need not be stated again.
  await editor.open('udca.csv');
  await editor.command('Censtat: Cox Regression');
  await editor.question('duration');
  expect(await editor.rows.first().innerText()).toMatch(/^days\(entry\.dt.*as last time/s);
  await editor.accept('duration', 'event seen');
  await editor.tick('regressors');
  await editor.titled('Cox');
  expect(await editor.model()).toMatch(/event !missing\(death\.dt\) · on trt$/);
});

test('a tobit is changed in its panel, saved, and then follows its config', async () => {
  const { page, view } = editor;
  await editor.open('mroz.csv');
  await editor.command('Censtat: Tobit Regression');
  expect(await editor.accept('outcome', 'Where is the limit')).toEqual(['hours', 'Lower limit 0']);
  await editor.tick('regressors', 'exper', 'educ');
  await row('educ').waitFor();

  // From here to the condition by the keyboard alone.
  await view.locator('.form > summary').press('Enter');
  await editor.field('Add to regressors').focus();
  await page.keyboard.type('expr^2');
  await view.locator('.message.fault', { hasText: 'Did you mean "exper"?' }).waitFor();
  await editor.look('mroz fault');
  await page.keyboard.press('Escape');
  await page.keyboard.type('exper^2\n');
  await row('exper^2').waitFor();
  await editor.field('Only rows where').focus();
  await page.keyboard.type('cit');
  await view.getByRole('option', { name: 'city' }).waitFor();
  await editor.look('mroz picker');
  for (const key of ['ArrowDown', 'Tab']) await page.keyboard.press(key);
  await page.keyboard.type(' == 1');
  const [kept] = /^\d+ of \d+ rows/.exec(await view.locator('.message', { hasText: /\d rows$/ }).innerText());
  await page.keyboard.press('Enter');
  await view.locator('.findings', { hasText: kept }).waitFor();
  expect(await editor.model()).toBe(
    'Outcome hours · lower limit 0 · on exper, educ, exper^2 · only where city == 1',
  );
  expect(await tab('Tobit').count()).toBe(1);
  await editor.look('mroz changed');

  await editor.saveConfig('mroz.censtat.json');
  await tab('Results: mroz.censtat.json').waitFor();
  const { estimates } = runJson(editor.file('mroz.censtat.json')).results[0];
  const { estimate } = estimates.find(({ estimator, term }) => estimator === 'tobit' && term === 'exper^2');
  expect(await row('exper^2').textContent()).toContain(formatNumber(estimate).replace('-', '−'));

  await editor.clickOn('"lower"');
  await page.keyboard.press('End');
  await page.keyboard.insertText(' // nobody works less');
  await editor.clickOn('== 1');
  await page.keyboard.press('Backspace');
  await page.keyboard.insertText('!');
  await view.locator('.findings', { hasText: kept }).waitFor({ state: 'detached' });
  expect(await editor.field('Only rows where').inputValue()).toBe('city != 1');
  await editor.look('mroz follows');

  const line = (text) => page.locator('.view-line', { hasText: text });
  await view.getByRole('button', { name: 'Remove from the model' }).last().click();
  await line('["exper", "educ"]').waitFor();
  await row('exper^2').waitFor({ state: 'detached' });
  await view.getByText('Undo', { exact: true }).click();
  await line('"educ", "exper^2"]').waitFor();
  await row('exper^2').waitFor();
  expect(await line('// nobody works less').count()).toBe(1);
  expect(await tab(/Tobit|Results/).count()).toBe(1);
});

test('Check Assumptions starts from a Cox model, and each of its next steps gives a result', async () => {
  const { view } = editor;
  await editor.open('gbsg.csv');
  await editor.command('Censtat: Check Assumptions');
  await editor.question('What does your model explain');
  await editor.look('gbsg subject');
  expect(await editor.accept('What does your model explain', 'event seen')).toEqual(['rfstime', 'status']);
  await editor.tick('regressors', 'hormon', 'age', 'meno', 'size', 'grade', 'nodes');
  await editor.verdict('proportional hazards');
  expect(await view.locator('.part[open]').count()).toBe(0);
  expect((await view.locator('main').boundingBox()).height).toBeLessThan(1300);
  await editor.look('gbsg summary');
  await row('Proportional hazards').getByRole('button').click();
  await view.locator('.part[open] .chart svg').first().waitFor();
  expect(await view.locator('.part[open] h2').innerText()).toContain('Cox');
  await editor.look('gbsg part');

  const steps = view.locator('.results > div > .steps vscode-button');
  const count = await steps.count();
  expect(count).toBeGreaterThan(1);
  for (let k = 0; k < count; k++) {
    await steps.nth(k).click();
    await view.locator('header h2').filter({ hasNotText: 'Check of assumptions' }).waitFor();
    expect(await view.locator('.error').count()).toBe(0);
    expect(await editor.model()).toMatch(/^Duration rfstime · event status.*hormon/);
    await editor.chartsDrawn();
    await editor.look(`gbsg step ${k}`);
    await editor.command('View: Close Editor');
    await editor.titled('Check of assumptions');
  }
});

test('a top-code is found in log(wage), and a small complete sample corrects for it', async () => {
  await editor.open('cps.csv');
  await editor.command('Censtat: Estimate with a Refreshment Sample');
  await editor.question('outcome');
  await editor.pick('log(wage)', 'Type an expression');
  await editor.page.locator('.quick-input-message', { hasText: 'An expression' }).waitFor();
  await editor.page.keyboard.press('Enter');
  await editor.tick('regressors', 'education', 'experience');
  await editor.question('cut off');
  await editor.look('cps limit');
  expect(await editor.accept('cut off', 'refreshment sample')).toEqual([
    'log(wage): Upper limit 6.908',
    'complete',
  ]);
  await editor.verdict('Corrected for censoring');
  const shown = await row('education').innerText();
  await editor.look('cps result');

  // The limit can as well be written as what it is.
  await editor.openForm();
  await editor.fill('Upper limit', 'log(1000)');
  await expect.poll(editor.model).toContain('upper log(1000)');
  await editor.view.locator('.stale').waitFor({ state: 'detached' });
  expect(await row('education').innerText()).toBe(shown);
  await editor.look('cps form');
});

test('the tutorial can be followed, and the panels say what it quotes', async () => {
  let shown = '';
  await followTutorial(editor, async () => (shown += await editor.view.locator('main').innerText()));
  const quotes = [...TUTORIAL.matchAll(/^> (.*)/gm)].map(([, quote]) => quote);
  expect(quotes).toHaveLength(2);
  for (const quote of quotes) expect(shown).toContain(quote);
});
