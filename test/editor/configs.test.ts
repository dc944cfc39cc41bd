/** A config as code: completion, hover, snippets, diagnostics, lenses and running on save. */
import { expect, test } from 'vitest';
import { configText } from '../cli/censtat';
import { useEditor } from './fixture';

const curves = { method: 'kaplan-meier', time: 'weeks', event: 'found' };
const pair = configText(
  'spells.csv',
  { name: 'first', ...curves },
  { name: 'second', ...curves, by: 'region' },
);

const editor = useEditor({
  settings: { 'censtat.runOnSave': true },
  files: {
    'typing.censtat.json': configText('spells.csv', { ...curves, where: 'log(age) > XX' }),
    'empty.censtat.json': configText('spells.csv'),
    'key.censtat.json': configText('spells.csv', { ...curves, levle: 0.9 }),
    'column.censtat.json': configText('spells.csv', { ...curves, where: 'weeks > 1 && agee < 50' }),
    'stray.csv': 'weeks,found\n3,1\n4,0\nten,1\n5,1\n',
    'stray.censtat.json': configText('stray.csv', curves),
    'defaults.censtat.json': JSON.stringify(
      {
        version: 1,
        data: 'spells.csv',
        defaults: { time: 'weeks', event: 'found', by: 'region' },
        analyses: [{ method: 'kaplan-meier', by: null }],
      },
      null,
      2,
    ),
    'lenses.censtat.json': pair,
    'saved.censtat.json': pair.replace('first', 'kept').replace('second', 'edited'),
  },
});

const suggestion = (label) =>
  editor.page.locator('.suggest-widget .monaco-list-row', { hasText: label }).first();
const line = (text) => editor.page.locator('.view-line', { hasText: text }).first();

/** The editor's JSON support and the extension start in their own time, and a request before that is not repeated. */
function askUntil(answer, word, ...keys) {
  const ask = async () => {
    await editor.page.keyboard.press('Escape');
    await editor.clickOn(word);
    for (const key of keys) await editor.page.keyboard.press(key);
    return answer.waitFor({ timeout: 2000 }).then(
      () => true,
      () => false,
    );
  };
  return expect.poll(ask).toBe(true);
}

const hover = (word, text) =>
  askUntil(editor.page.locator('.monaco-hover:visible', { hasText: text }), word, 'Control+K', 'Control+I');

async function quickFix(word, title) {
  await editor.page.locator('.squiggly-error').first().waitFor();
  const offered = editor.page.locator('.action-widget .monaco-list-row.focused', { hasText: title });
  await askUntil(offered, word, 'Control+.');
  await editor.page.keyboard.press('Enter');
}

test('keys, columns and functions have hovers', async () => {
  await editor.open('typing.censtat.json');
  await hover('event', 'where the event was seen');
  await hover('age', 'age: number · 43, 58');
  await hover('log', 'log(x)');
});

test("the method's keys complete, and so do the data's columns inside an expression", async () => {
  const { keyboard } = editor.page;
  await editor.open('typing.censtat.json');
  await editor.replaceWord('XX', 'foll');
  await keyboard.press('Control+Space');
  expect(await suggestion('followup').textContent()).toContain('number');
  await keyboard.press('Enter');
  await line('"log(age) > followup"').waitFor();

  await keyboard.press('End');
  await keyboard.insertText(',\n');
  await keyboard.press('Control+Space');
  await suggestion('level').waitFor();
  const keys = await editor.page.locator('.suggest-widget .label-name').allTextContents();
  expect(keys).toEqual(expect.arrayContaining(['at', 'by', 'level', 'name']));
  expect(keys).not.toContain('regressors');
});

test("a snippet writes an analysis with its method's required keys", async () => {
  const { keyboard } = editor.page;
  await editor.open('empty.censtat.json');
  await editor.clickOn('[]');
  await keyboard.press('Control+Space');
  await suggestion('exogeneity').click();
  await line('"instrument": ""').waitFor();
  expect(await line('"method"').textContent()).toContain('exogeneity');
});

test('a misspelt key is marked as it is typed, and has a quick fix', async () => {
  await editor.open('key.censtat.json');
  await quickFix('levle', 'Change to level');
  await line('"level": 0.9').waitFor();
  await expect.poll(() => editor.page.locator('.squiggly-error, .squiggly-warning').count()).toBe(0);
});

test('a run marks a misspelt column inside its expression, and the quick fix changes only that', async () => {
  await editor.runConfig('column.censtat.json');
  await editor.view.getByText('Show in the config, line 9').click();
  await editor.page.locator('.statusbar', { hasText: 'Ln 9, Col 30' }).waitFor();
  await quickFix('agee', 'Change to age');
  await line('"weeks > 1 && age < 50"').waitFor();
  // The error goes with the mending, and the panel follows.
  await editor.verdict('median');
  expect(await editor.view.locator('.error').count()).toBe(0);
});

test("a diagnostic for a fault in the data links to the data's line", async () => {
  await editor.runConfig('stray.censtat.json');
  await editor.view.locator('.error').waitFor();
  await hover('weeks', 'holds "ten"');
  await editor.page.locator('.monaco-hover a', { hasText: 'stray.csv(4, 1)' }).click();
  await editor.opened('stray.csv');
  await editor.page.locator('.statusbar', { hasText: 'Ln 4, Col 1' }).waitFor();
});

test('defaults have hovers, stand in for required keys, and show as such in the form', async () => {
  await editor.open('defaults.censtat.json');
  await hover('event', 'where the event was seen');
  await hover('weeks', 'weeks: number');
  expect(await editor.page.locator('.squiggly-error, .squiggly-warning').count()).toBe(0);
  await editor.lens('Run all').click();
  await editor.openForm();
  await editor.view.locator('.field', { hasText: 'Duration from defaults' }).waitFor();
  expect(await editor.model()).toBe('Duration weeks · event found');
});

test('a lens runs one analysis, and the next joins it in the same panel', async () => {
  const names = () => editor.view.locator('h2 .name').allTextContents();
  await editor.open('lenses.censtat.json');
  await editor.lens('Run second').click();
  await editor.verdict('region');
  expect(await names()).toEqual(['second']);
  await editor.lens('Run first').click();
  await expect.poll(names).toEqual(['first', 'second']);
  expect(await editor.page.locator('.tab', { hasText: 'Results' }).count()).toBe(1);
});

test('saving runs a config, and an edit recomputes only what changed, from data that are not read again', async () => {
  await editor.open('saved.censtat.json');
  // Lenses that arrived between the two clicks would move the line.
  await editor.lens('Run kept').waitFor();
  await editor.replaceWord('kept', 'same');
  await editor.page.keyboard.press('Control+S');
  await editor.view.locator('.verdict', { hasText: 'levels of region' }).waitFor();
  await expect.poll(editor.log).toContain('edited: computed');
  const before = editor.log().length;
  await editor.replaceWord('region', 'age > 40');
  await editor.page.keyboard.press('Control+S');
  await editor.view.locator('.verdict', { hasText: 'levels of age > 40' }).waitFor();
  const since = () => editor.log().slice(before);
  await expect.poll(since).toMatch(/same: unchanged[^]*edited: computed/);
  expect(since()).not.toMatch(/read in|same: computed/);
});
