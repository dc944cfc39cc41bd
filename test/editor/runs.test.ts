import { expect, test } from 'vitest';
import { formatNumber, formatP } from '../../core/report/format';
import { configText, runJson } from '../cli/censtat';
import { useEditor } from './fixture';

const independence = { method: 'censoring-independence', time: 'weeks', censoringPoint: 'followup' };
const manyRows = Array.from(
  { length: 200_000 },
  (_, k) => `${Math.min(k % 997, 300 + (k % 601))},${300 + (k % 601)}`,
);

/** Over 10 MB, and its first rows show nothing of the top-code or of the gaps. */
const sortedRows = Array.from(
  { length: 900_000 },
  (_, k) => `${Math.min(1000 + k, 800_000)},${k < 5e5 ? k % 97 : 'NA'},${k % 2}`,
);

const editor = useEditor({
  files: {
    'sorted.csv': `wage,tenure,union\n${sortedRows.join('\n')}\n`,
    'torn.csv': `wage,tenure,union\n${sortedRows.join('\n')}\n1,2\n`,
    'stray.csv': 'weeks,followup\n3,9\n4,8\nten,12\n5,7\n',
    'ragged.csv': 'weeks,followup\n3,9\n4,8,1\n5,7\n',
    'large.csv': `weeks,followup\n${manyRows.join('\n')}\n`,
    'slow.censtat.json': configText('large.csv', { ...independence, replications: 100_000 }),
    'broken.censtat.json':
      '{\n  "version": 1\n  "data": "spells.csv",\n  "analyses": [{ "method": "describe" }]\n}\n',
  },
});

const cellsOf = (label) =>
  editor.view.locator('tr', { hasText: label }).first().locator('td').allTextContents();

test('the palette leads to a panel, whose saved config gives the same numbers in the editor and the CLI', async () => {
  const { page, view, rows } = editor;
  await editor.open('spells.csv');
  await editor.command('Censtat: Test Censoring Independence');
  await editor.question('duration');
  expect(await rows.first().innerText()).toMatch(/^weeks\s*number · \d+, \d+/);
  await editor.pick('age');
  await editor.question('event seen');
  await page.locator('.quick-input-titlebar').getByLabel(/^Back/).click();
  await editor.answer('duration', 'weeks');
  expect(await editor.accept('event seen', 'censoring point')).toEqual(['found', 'followup']);
  await editor.verdict('Independent censoring is rejected');
  expect(await page.locator('.editor-group-container').count()).toBe(2);

  // A column from the picker, and a choice from a list.
  await editor.openForm();
  await view.getByRole('group', { name: 'Strata' }).getByLabel('Show the columns').click();
  await view.getByRole('option', { name: 'region' }).click();
  await editor.verdict(/^Independent censoring given region is rejected/);
  await view.getByText('More options').click();
  await view.getByRole('combobox', { name: 'Ties' }).click();
  await view.getByRole('option', { name: 'event-first' }).click();
  await view.locator('dd', { hasText: 'event-first' }).waitFor({ state: 'attached' });
  const shown = (await cellsOf('Cramér')).map((cell) => cell.trim());

  await editor.saveConfig('mine.censtat.json', 'A new config');
  const { tests, options } = runJson(editor.file('mine.censtat.json')).results[0];
  const { statistic, pValue } = tests.find(({ label }) => label.includes('Cramér'));
  expect(options).toMatchObject({ strata: ['region'], ties: 'event-first' });
  expect(shown).toEqual(expect.arrayContaining([formatNumber(statistic), formatP(pValue)]));

  await editor.reset();
  await editor.open('mine.censtat.json');
  await editor.command('Censtat: Run Config');
  await view.locator(`td[title="${statistic}"]`).waitFor();
});

test('an analysis is added to a config that exists, and its panel then stands for that', async () => {
  const before = editor.read('tobit.censtat.json');
  await editor.open('hours.csv');
  await editor.command('Censtat: Describe Data');
  await editor.saveConfig('tobit.censtat.json', 'Add to tobit');
  await editor.page.locator('.tab', { hasText: 'Results: tobit' }).waitFor();
  expect(editor.read('tobit.censtat.json').replace(/,\s*\{\s*"method": "describe",[^}]*\}/, '')).toBe(before);
  expect(runJson(editor.file('tobit.censtat.json')).results.at(-1).method).toBe('describe');
  expect(await editor.view.locator('.stale').count()).toBe(0);
});

test('a panel has tooltips, follows the theme and works from the keyboard', async () => {
  const { page, view } = editor;
  await editor.runConfig('censoring-independence.censtat.json');
  await editor.chartsDrawn();
  expect(await view.locator('h3:visible', { hasText: 'Bootstrap' }).count()).toBe(0);
  await view.locator('.diagnostics > summary').first().click();
  await view.locator('.chart .mark-rect path').nth(1).hover();
  const tooltip = view.locator('#vg-tooltip-element.visible', { hasText: 'Replicates' });
  expect(await tooltip.evaluate((node) => getComputedStyle(node).position)).toBe('fixed');

  const fill = () => view.locator('.chart .role-axis-label text').first().getAttribute('fill');
  const onDark = await fill();
  await editor.theme('light');
  await expect.poll(fill).not.toBe(onDark);
  await editor.theme('dark');

  await view.getByText('Run again').focus();
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await editor.question('Export as');
  await page.keyboard.press('Escape');

  await view.getByText('Help').first().click();
  await page.locator('.tab.active', { hasText: 'censoring-independence.md' }).waitFor();
});

test('the editor answers during a long run, cancel ends it in silence, and the next run works', async () => {
  const { page, view } = editor;
  await editor.runConfig('slow.censtat.json');
  const progress = page.locator('.notification-toast', { hasText: /: [\d,]+ of 100,000/ });
  await progress.waitFor();
  // The extension host itself supplies this lens.
  await editor.open('kaplan-meier.censtat.json');
  await editor.lens('Run kaplan-meier').waitFor();
  await progress.getByRole('button', { name: 'Cancel' }).click();
  await expect.poll(editor.log).toContain('Cancelled');
  await expect.poll(() => page.locator('.notification-toast').count()).toBe(0);
  expect(await page.locator('.tab', { hasText: 'Results' }).count()).toBe(0);

  await editor.lens('Run all').click();
  expect(await view.locator('.verdict p').textContent()).toContain('Survival differs');
});

test('text in a number column is named with its line, which the panel links to', async () => {
  await editor.open('stray.csv');
  await editor.command('Censtat: Test Censoring Independence');
  await editor.answer('duration', 'weeks');
  await editor.answer('event seen', 'None');
  await editor.answer('censoring point', 'followup');
  expect(await editor.view.locator('.error p').textContent()).toMatch(
    /^stray\.csv, line 4: "weeks" holds "ten".*Correct it/,
  );
  await editor.view.getByText('Show in the data, line 4').click();
  await editor.page.locator('.statusbar', { hasText: 'Ln 4, Col 1' }).waitFor();

  // The error's own panel has the form, with the fault beside its field, and can mend it.
  await editor.view.locator('.field', { hasText: /Duration.*holds "ten"/s }).waitFor();
  await editor.look('error form');
  await editor.view.getByText('How the data are read').click();
  await editor.fill('Codes for missing', 'ten');
  await editor.view.locator('.error', { hasText: 'holds "ten"' }).waitFor({ state: 'detached' });
});

test("a large file's first rows put the first question, and all its rows the others", async () => {
  await editor.open('sorted.csv');
  await editor.command('Censtat: Tobit Regression');
  await editor.answer('outcome', 'wage');
  expect(await editor.accept('Where is the limit')).toEqual(['Upper limit 800000']);
  await editor.question('regressors');
  expect(await editor.rows.filter({ hasText: 'tenure' }).innerText()).toContain('400,000 missing');
  await editor.reset();

  await editor.open('torn.csv');
  await editor.command('Censtat: Tobit Regression');
  await editor.answer('outcome', 'wage');
  expect(await editor.view.locator('.error p').textContent()).toMatch(
    /^torn\.csv, line 900002: This row has 2/,
  );
});

test('an unsaved buffer is analysed as it stands', async () => {
  await editor.open('spells.csv');
  await editor.page.locator('.view-line', { hasText: 'weeks' }).click();
  await editor.page.keyboard.press('Control+End');
  await editor.page.keyboard.insertText('801,3,30,1,44,north');
  await editor.page.locator('.tab.dirty').waitFor();
  await editor.command('Censtat: Describe Data');
  await editor.verdict('801 rows');
  await editor.open('spells.csv');
  await editor.command('File: Revert File');
});

test('a file that cannot be read, and broken JSON, get a place, a cause and a remedy', async () => {
  await editor.open('ragged.csv');
  await editor.command('Censtat: Kaplan-Meier Curves');
  expect(await editor.view.locator('.error p').textContent()).toMatch(
    /^ragged\.csv, line 3: This row has 3 fields.*in quotes/,
  );
  await editor.reset();
  await editor.open('broken.censtat.json');
  await editor.command('Censtat: Run Config');
  expect(await editor.view.locator('.error p').textContent()).toBe(
    'broken.censtat.json:3:3: The config is not valid JSON: a comma is missing before this. Add it.',
  );
  await editor.clickOn('version');
  await editor.page.keyboard.press('End');
  await editor.page.keyboard.insertText(',');
  await editor.verdict('800 rows');
  expect(await editor.view.locator('.error').count()).toBe(0);
});
