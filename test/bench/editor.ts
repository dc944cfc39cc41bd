/** How long a user waits in a real editor: for the first question on a large file, and for a changed model. */
import fs from 'node:fs';
import { formatCount } from '../../core/words';

import { launch } from '../editor/editor';
import { install } from '../editor/install.mjs';
import { dataFile } from './data';
import { registry } from './tables/reading';

const configText = (data, analysis) => JSON.stringify({ version: 1, data, analyses: [analysis] }, null, 2);

const MODELS = {
  cox: configText('small.csv', {
    method: 'cox',
    time: 'time',
    event: 'event',
    regressors: ['arm', 'age', 'sex', 'bmi', 'score'],
  }),
  tobit: configText('many-hours.csv', {
    method: 'tobit',
    outcome: 'y',
    lower: 0,
    regressors: ['x1', 'x2', 'x3', 'x4', 'x5'],
  }),
};

/** From a press of Enter until the page has something `wanted`, nothing `unwanted`, and other findings than before. */
async function secondsUntil(page, watched, wanted, unwanted = 'nothing') {
  const stamp = watched.evaluate(
    async (node, [wanted, unwanted]) => {
      const old = node.querySelector('.findings');
      while (old?.isConnected || !node.querySelector(wanted) || node.querySelector(unwanted))
        await new Promise(requestAnimationFrame);
      await new Promise(requestAnimationFrame);
      return Date.now();
    },
    [wanted, unwanted],
  );
  // Lets the editor finish what the typing began.
  await page.waitForTimeout(1000);
  const started = Date.now();
  await page.keyboard.press('Enter');
  return ((await stamp) - started) / 1000;
}

async function firstQuestion(editor, file) {
  const { page } = editor;
  const command = 'Censtat: Kaplan-Meier Curves';
  await editor.open(file);
  // The editor's own work of opening the file is not counted.
  await page.waitForTimeout(5000);
  await page.keyboard.press('F1');
  await page.keyboard.insertText(command);
  await editor.rows.first().filter({ hasText: command }).waitFor();
  const widget = page.locator('.quick-input-widget');
  const first = await secondsUntil(page, widget, '[placeholder*=duration]');
  await editor.accept('duration');
  await editor.question('event seen');
  await editor.reset();
  return first;
}

async function redraws(editor, method, column) {
  const { page, view } = editor;
  await editor.runConfig(`${method}-model.censtat.json`);
  await editor.chartsDrawn();
  await editor.openForm();
  const times = [];
  for (const limit of [1.5, 1.6, 1.7, 1.8]) {
    await editor.field('Only rows where').fill(`${column} < ${limit}`);
    const undrawn = '.chart:not(:has(svg), details:not([open]) *)';
    times.push(await secondsUntil(page, view.locator('main'), '.findings', undrawn));
  }
  await editor.reset();
  return times;
}

export async function timeEditor() {
  install();
  const large = fs.readFileSync(registry(1e6));
  const copies = [0, 1, 2, 3].map((k) => `large-${k}.csv`);
  const editor = await launch({
    files: {
      ...Object.fromEntries(copies.map((name) => [name, large])),
      'small.csv': fs.readFileSync(registry(1e4)),
      'many-hours.csv': fs.readFileSync(dataFile('hours', 1e4)),
      'cox-model.censtat.json': MODELS.cox,
      'tobit-model.censtat.json': MODELS.tobit,
    },
  });
  try {
    const questions = [];
    for (const file of copies) questions.push(await firstQuestion(editor, file));
    const waits = [
      ['From a command to its first question', 1e6, questions],
      ["From a change of Cox's form to its charts", 1e4, await redraws(editor, 'cox', 'score')],
      ["From a change of tobit's form to its charts", 1e4, await redraws(editor, 'tobit', 'x1')],
    ];
    return waits.map(([name, rows, [first, ...later]]) => [
      name,
      formatCount(rows),
      first.toFixed(2),
      later.toSorted((a, b) => a - b)[1].toFixed(2),
    ]);
  } finally {
    await editor.close();
  }
}
