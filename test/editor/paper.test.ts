/** From a panel into a paper. */
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { useEditor } from './fixture';

const two = {
  version: 1,
  data: 'trial.csv',
  labels: { treated: 'Treatment', stage: 'Stage' },
  defaults: { time: 'days', event: "outcome == 'relapsed'" },
  analyses: [
    { name: 'crude', method: 'cox', regressors: ['treated'] },
    { name: 'full', method: 'cox', regressors: ['treated', 'age', 'factor(stage)'] },
  ],
};

const editor = useEditor({
  // No analysis is so quick that it would run again by itself.
  settings: { 'censtat.quickSeconds': 0.001 },
  files: { 'two.censtat.json': JSON.stringify(two, null, 2) },
});

test('two models are compared at a click, the table is copied, and it goes stale with a model', async () => {
  await editor.runConfig('two.censtat.json');
  await editor.view.getByText('Compare models').click();
  const section = editor.view.locator('section', { hasText: 'Over the 2 fits' });
  await section.locator('.chart svg').waitFor();
  expect(await section.locator('thead').textContent()).toBe('Termcrudefull');
  await editor.view.getByText('Compare models').waitFor({ state: 'detached' });
  await editor.look('comparison');

  await editor.page.context().grantPermissions(['clipboard-read']);
  for (const [label, type, expected] of [
    ['LaTeX', 'text/plain', /^\\begin\{table\}[^]*\\label\{tab:compare-comparison\}/],
    ['Markdown', 'text/plain', /\| Treatment \|/],
    ['Word', 'text/html', /<table[^]*>Treatment<\/td>/],
  ]) {
    await section.getByText(label, { exact: true }).click();
    const pasted = (type) =>
      navigator.clipboard.read().then(async ([item]) => (await item.getType(type)).text());
    await expect.poll(() => editor.page.evaluate(pasted, type)).toMatch(expected);
  }

  await editor.openForm();
  await editor.fill('Only rows where', 'age > 50');
  await section.locator('.stale').waitFor();
});

test('a figure is saved at a chosen size, as PDF and as PNG', async () => {
  await editor.runConfig('compare.censtat.json');
  await editor.chartsDrawn();
  const figure = editor.view.locator('figure').first();
  await figure.locator('figcaption').scrollIntoViewIfNeeded();
  await editor.look('survival figure');
  await figure.locator('.size').fill('85');
  await figure.getByText('PDF').click();
  await figure.getByText('"85" is not a size').waitFor();
  await figure.locator('.size').fill('4x3in');
  for (const [label, name] of [
    ['PDF', 'chart.pdf'],
    ['PNG', 'chart.png'],
  ]) {
    await figure.getByText(label).click();
    await editor.choosePath(name);
    await editor.saved(name);
  }
  expect(editor.read('chart.pdf')).toContain('/MediaBox [0 0 288 216]');
  const png = fs.readFileSync(editor.file('chart.png'));
  expect([16, 20, png.indexOf('pHYs') + 4].map((at) => png.readUInt32BE(at))).toEqual([2400, 1800, 23622]);
});
