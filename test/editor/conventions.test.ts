/** What is expected of any extension: late activation, a walkthrough, menus, settings, and recovery. */
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { useEditor } from './fixture';

const people = {
  'people.xlsx': fs.readFileSync('test/unit/data/files/pandas.xlsx'),
  'people.csv.gz': gzipSync(fs.readFileSync('test/unit/data/files/people.csv')),
};

const counted = Int32Array.from({ length: 1e6 }, (_, k) => k + 1);
const million = parquetWriteBuffer({
  codec: 'UNCOMPRESSED',
  columnData: [{ name: 'number', type: 'INT32', data: counted }],
});

const editor = useEditor({
  settings: { 'censtat.replications': 199, 'censtat.level': 0.9, 'censtat.seed': 7, 'censtat.workers': 1 },
  files: {
    ...people,
    'million.parquet': Buffer.from(million),
    'cut.dta': '<stata_dta>',
    'other.json': '{ "a": 1 }',
  },
});

/** The extensions that the editor has started, from its own log. */
function activated() {
  const logs = path.join(editor.root, 'profile/logs');
  const names = fs.readdirSync(logs, { recursive: true }).filter((name) => name.endsWith('exthost.log'));
  return names.map((name) => fs.readFileSync(path.join(logs, name), 'utf8')).join('');
}

test('data and other JSON files do not start the extension, and a config does', async () => {
  await editor.open('spells.csv');
  await editor.open('other.json');
  await expect.poll(activated).toContain('_doActivateExtension vscode.json-language-features');
  expect(activated()).not.toMatch(/_doActivateExtension \S*censtat/);
  await editor.open('tobit.censtat.json');
  await expect.poll(activated).toMatch(/_doActivateExtension \S*censtat/);
});

test('the walkthrough ends in a result, with nothing but Enter for answers', async () => {
  const { page } = editor;
  const step = async (title, button) => {
    await page.locator('.getting-started-step', { hasText: title }).click();
    await page.locator('.getting-started-step.expanded .monaco-button', { hasText: button }).click();
  };
  await editor.command('Welcome: Open Walkthrough...');
  await editor.answer('Select a walkthrough', 'Get started with Censtat');
  await step('Open some data', 'Open spells.csv');
  await editor.opened('spells.csv');
  await step('Test an assumption', 'Test Censoring Independence');
  await editor.accept('duration', 'event seen', 'censoring point');
  await editor.verdict('Independent censoring is rejected');
  await step('Keep it as a config', 'Run the example config');
  await editor.view.locator('h2', { hasText: 'within age groups' }).waitFor();
});

test('a command takes the one open data file, also from behind another tab', async () => {
  await editor.open('hours.csv');
  await editor.open('other.json');
  await editor.command('Censtat: Describe Data');
  await editor.verdict('800 rows and 5 columns');
});

test.each(Object.keys(people))("%s is read from the explorer's menu", async (name) => {
  await editor.page.getByRole('treeitem', { name, exact: true }).click({ button: 'right' });
  await editor.menu('Censtat', 'Describe Data');
  await editor.verdict('There are 4 rows');
  expect(await editor.view.locator('tr', { hasText: 'wage' }).first().textContent()).toContain('number');
});

test('the viewer scrolls through a million rows, by key, by wheel and by number', async () => {
  const { page, view } = editor;
  const cell = (text) => view.locator('td').getByText(text, { exact: true }).waitFor();
  await editor.open('million.parquet');
  await view.getByText('1,000,000 rows and 1 column').waitFor();
  expect(await view.locator('thead').innerText()).toMatch(/mean 500001\s+sd 288675/);
  await view.locator('.grid').press('End');
  await cell('1000000');
  await editor.field('Go to row').fill('654321');
  await cell('654321');
  await view.locator('.grid').hover();
  await page.mouse.wheel(0, -66);
  await expect.poll(() => view.locator('tbody tr').first().innerText()).toMatch(/^654,318\s+654318$/);
  await view.locator('.grid').evaluate((grid) => (grid.scrollTop = grid.scrollHeight));
  await cell('1000000');
  expect(await view.locator('tbody tr').count()).toBeLessThan(50);
});

test('the viewer opens a workbook on request, and says why a file cannot be read', async () => {
  await editor.page.getByRole('treeitem', { name: 'people.xlsx', exact: true }).click({ button: 'right' });
  await editor.menu('Censtat', 'View Data');
  await editor.view.locator('th', { hasText: 'wage' }).waitFor();
  await editor.look('viewer workbook');
  await editor.open('cut.dta');
  await editor.view.locator('.error', { hasText: 'cut.dta' }).waitFor();
});

test("the extension's own page has no image or link that could break", () => {
  const extensions = path.join(editor.root, 'extensions');
  const installed = path.join(
    extensions,
    fs.readdirSync(extensions).find((name) => name.includes('censtat')),
  );
  const text = fs.readFileSync(path.join(installed, 'readme.md'), 'utf8');
  expect(text).toContain('Cox Regression');
  expect(text).not.toMatch(/\]\(|<img/);
  // Nor does a link lead out of the manual that ships.
  const docs = path.join(installed, 'docs');
  const broken = fs
    .readdirSync(docs, { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) =>
      [...fs.readFileSync(path.join(docs, name), 'utf8').matchAll(/\]\((?!https?:)([^)#]+)/g)]
        .map(([, target]) => path.join(docs, name, '..', target))
        .filter((target) => !fs.existsSync(target)),
    );
  expect(broken).toEqual([]);
});

test("the editor's title runs a method on data, with the defaults from the settings", async () => {
  await editor.open('spells.csv');
  await editor.page.locator('.editor-actions').getByLabel('Censtat').click();
  await editor.menu('Test Censoring Independence');
  await editor.accept('duration', 'event seen', 'censoring point');
  await editor.verdict('at the 10% level (p = 0.005)');
  await editor.saveConfig('defaults.censtat.json', 'A new config');
  expect(JSON.parse(editor.read('defaults.censtat.json'))).toMatchObject({
    seed: 7,
    analyses: [{ replications: 199, level: 0.9 }],
  });
});

test("the editor's title runs a config, which the settings leave alone, and the log tells of it", async () => {
  await editor.open('exogeneity.censtat.json');
  await editor.page.locator('.editor-actions').getByLabel('Run Config').click();
  await editor.verdict('at the 5% level (p = 0.001)');
  await editor.command('Censtat: Show Log');
  await editor.page.locator('.panel .view-line', { hasText: 'exogeneity: computed' }).waitFor();
  await editor.command('View: Toggle Panel Visibility');
});

test('a worker that dies gives an error, and the next run works', async () => {
  const extensions = path.join(editor.root, 'extensions');
  const installed = fs.readdirSync(extensions).find((name) => name.includes('censtat'));
  const engine = path.join(extensions, installed, 'dist/engine.js');
  // After a reload no engine is warm, so the next one starts from this file.
  const reloaded = editor.page.waitForEvent('load');
  await editor.command('Developer: Reload Window');
  await reloaded;
  await editor.ready();
  fs.writeFileSync(engine, "process.on('message', () => process.exit(3));");
  await editor.runConfig('tobit.censtat.json');
  await editor.page.locator('.notification-toast', { hasText: 'A worker stopped unexpectedly' }).waitFor();
  fs.copyFileSync('dist/engine.js', engine);
  await editor.lens('Run all').click();
  await editor.verdict('education');
});
