/** A panel's life: going stale, coming back after a reload, and what it exports. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { censtat, configText, runJson } from '../cli/censtat';
import { useEditor } from './fixture';

const curves = { method: 'kaplan-meier', time: 'weeks', event: 'found' };
const MARKUP = '<img src=x onerror=alert(1)>';
const levels = ['<b>bold</b>', '=1+1', '[a](command:x) $(bug)'];

const editor = useEditor({
  settings: { 'git.enabled': true, 'censtat.quickSeconds': 0.001 },
  prepare(cwd) {
    const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.invalid'];
    for (const args of [['init'], ['add', 'changing.csv'], [...identity, 'commit', '-m', 'Add the data']])
      execFileSync('git', args, { cwd, stdio: 'ignore' });
  },
  files: {
    'changing.csv': fs.readFileSync('examples/spells.csv'),
    'changing.censtat.json': configText(
      'changing.csv',
      { name: 'first', ...curves },
      { name: 'second', ...curves, by: 'region' },
    ),
    'markup.csv': [
      `weeks,found,${MARKUP}`,
      ...Array.from({ length: 60 }, (_, k) => `${1 + ((7 * k) % 23)},${k % 4 ? 1 : 0},${levels[k % 3]}`),
    ].join('\n'),
    'slow.censtat.json': configText(undefined, { method: 'simulation', design: 'frandsen', samples: 20 }),
    'taken.md': 'My own notes.',
  },
});

const stale = () => editor.view.locator('.stale:visible').allTextContents();

test('a change to the data marks the results that it touches, until they are run again', async () => {
  const { view, page } = editor;
  await editor.runConfig('changing.censtat.json');
  await editor.chartsDrawn();
  fs.appendFileSync(editor.file('changing.csv'), '801,3,30,1,44,north\n');
  await expect.poll(stale).toEqual(Array(2).fill(expect.stringContaining('changing.csv has changed')));
  await view.getByText('Export…').click();
  await page.locator('.monaco-dialog-box', { hasText: 'stale' }).getByText('Cancel').click();
  await view.getByText('Run again', { exact: true }).click();
  await view.locator('.findings', { hasText: '801 of 801 rows' }).first().waitFor();
  expect(await stale()).toEqual([]);
  expect(await page.locator('.tab', { hasText: 'Results' }).count()).toBe(1);
});

test('a slow analysis waits to be run after a change, and the editor undoes what the form did', async () => {
  const { view, page } = editor;
  await editor.runConfig('slow.censtat.json');
  await editor.openForm();
  await editor.fill('Samples', '25');
  await expect.poll(stale).toEqual([expect.stringContaining('The config has changed')]);
  await editor.look('stale form');
  await editor.clickOn('samples');
  await page.keyboard.press('Control+Z');
  await expect.poll(stale).toEqual([]);
  await editor.fill('Samples', '30');
  await view.locator('.stale').getByText('Run', { exact: true }).click();
  await view.locator('.findings', { hasText: '30 samples' }).waitFor();
});

test('an older version of a file, from Git, is not mistaken for the file', async () => {
  const { page } = editor;
  await editor.open('changing.csv');
  await editor.command('Git: Open File (HEAD)');
  await page.locator('.tab.active', { hasText: 'HEAD' }).waitFor();
  await editor.command('Censtat: Describe Data');
  await page.locator('.notification-toast', { hasText: 'not the file on disk' }).waitFor();
});

test('a panel comes back after a reload without computing, and still notices a change', async () => {
  const runs = () => editor.log().match(/computed|unchanged/g)?.length;
  await editor.runConfig('changing.censtat.json');
  await editor.chartsDrawn();
  const verdicts = await editor.view.locator('.verdict').allTextContents();
  const reloaded = editor.page.waitForEvent('load');
  await editor.command('Developer: Reload Window');
  await reloaded;
  const before = runs();
  await editor.chartsDrawn();
  expect(await editor.view.locator('.verdict').allTextContents()).toEqual(verdicts);
  expect(await stale()).toEqual([]);
  fs.appendFileSync(editor.file('changing.csv'), '802,3,30,1,44,north\n');
  await expect.poll(stale).toHaveLength(2);
  expect(runs()).toBe(before);
});

test('each export equals that of the CLI, and the JSON opens in a panel again', async () => {
  const config = editor.file('kaplan-meier.censtat.json');
  await editor.runConfig('kaplan-meier.censtat.json');
  for (const [label, format] of [
    ['HTML report', 'html'],
    ['LaTeX', 'latex'],
    ['Markdown', 'markdown'],
    ['CSV', 'csv'],
  ]) {
    await editor.exportAs(label, `out.${format}`);
    await editor.saved(`out.${format}`);
    // A CSV file starts with a byte-order mark, which standard output lacks.
    expect(editor.read(`out.${format}`).replace(/^\ufeff/, '')).toBe(
      censtat('run', config, '--format', format).stdout,
    );
  }
  await editor.exportAs('JSON', 'out.censtat-result.json');
  await editor.saved('out.censtat-result.json');
  const saved = JSON.parse(editor.read('out.censtat-result.json'));
  expect(saved).toEqual(runJson(config));

  await editor.reset();
  await editor.open('out.censtat-result.json');
  await editor.page.locator('.editor-actions').getByLabel('Open Saved Result').click();
  await editor.verdict(saved.results[0].verdict);
  await editor.chartsDrawn();
  expect(await editor.view.getByText('Run again').count()).toBe(0);

  // Its form leaves it as it is, and runs the changed model beside it.
  await editor.openForm();
  await editor.fill('Only rows where', 'weeks > 5');
  await editor.view.locator('.findings', { hasText: /^757 of 800 rows/ }).waitFor();
  expect(await editor.page.locator('.tab', { hasText: /(Saved|From): out/ }).count()).toBe(2);
});

test('a chart is saved as PNG, SVG and Vega-Lite, each with the hash of the data', async () => {
  const { sha256 } = runJson('examples/kaplan-meier.censtat.json').results[0].provenance;
  await editor.runConfig('kaplan-meier.censtat.json');
  await editor.chartsDrawn();
  for (const [label, name, start] of [
    ['PNG', 'chart.png', /^.PNG/],
    ['SVG', 'chart.svg', /^<svg/],
    ['Vega-Lite', 'chart.vl.json', /^\{\s*"/],
  ]) {
    await editor.view.locator('.chart-actions').getByText(label).click();
    await editor.choosePath(name);
    await editor.saved(name);
    expect(editor.read(name)).toMatch(start);
    expect(editor.read(name)).toContain(sha256);
  }
  const size = await editor.page.evaluate(
    async (bytes) => {
      const { width, height } = await createImageBitmap(new Blob([Uint8Array.from(bytes)]));
      return Math.min(width, height);
    },
    [...fs.readFileSync(editor.file('chart.png'))],
  );
  expect(size).toBeGreaterThan(400);
});

test('a file is replaced only when the user agrees', async () => {
  const question = editor.page.locator('.quick-input-widget', { hasText: /already exists/ });
  await editor.runConfig('kaplan-meier.censtat.json');
  await editor.exportAs('Markdown', 'taken.md');
  await question.waitFor();
  expect(editor.read('taken.md')).toBe('My own notes.');
  await question.getByText('OK', { exact: true }).first().click();
  await editor.saved('taken.md');
  expect(editor.read('taken.md')).toContain('Kaplan-Meier');
});

test("markup in a column's name and its levels stays text in the prompts and the panel", async () => {
  const { view } = editor;
  await editor.open('markup.csv');
  await editor.command('Censtat: Kaplan-Meier Curves');
  await editor.accept('duration', 'event seen');
  await editor.question('Compare groups');
  expect(await editor.rows.locator('.codicon-bug').count()).toBe(0);
  await editor.pick('img', MARKUP);
  await editor.verdict(MARKUP);
  await editor.chartsDrawn();
  for (const level of levels) expect(await view.locator('table').last().textContent()).toContain(level);
  expect(await view.locator('.chart svg').first().textContent()).toContain('<b>bold</b>');
  await editor.openForm();
  expect(await editor.field('Groups').inputValue()).toBe(MARKUP);
  expect(await view.locator('main img, main a, td b').count()).toBe(0);
});
