/** Photographs each example's panel in three themes, at half a laptop's width, and takes the manual's pictures. */
import fs from 'node:fs';
import { chosen } from '../validation/page';
import { launch, THEMES } from './editor';
import { followTutorial } from './tutorial';

async function resize({ page }, height, width = 1366) {
  await page.setViewportSize({ width, height });
  await page.mouse.move(300, 5);
  // Charts are drawn again a moment after the theme or the size changes.
  await page.waitForTimeout(2500);
}

async function photographExample(editor, name) {
  const main = editor.view.locator('main');
  await editor.runConfig(`${name}.censtat.json`);
  await editor.verdict('');
  // A summary's charts start folded.
  if ((await editor.view.locator('.chart:visible').count()) > 0) await editor.chartsDrawn();
  for (const theme of Object.keys(THEMES)) {
    await editor.theme(theme);
    await resize(editor, 860);
    await resize(editor, Math.ceil((await main.boundingBox()).height) + 130);
    await main.screenshot({ path: `test/output/${name}-${theme}.png` });
  }
  await editor.reset();
}

/** The manual gets the light picture, and test/output the dark one. */
async function photographStep(editor, name, { height = 860, top, only } = {}) {
  for (const [theme, folder] of Object.entries({ dark: 'test/output', light: 'docs/images' })) {
    await editor.theme(theme);
    await resize(editor, height);
    await top?.evaluate((node) => node.scrollIntoView());
    await (only ?? editor.page).screenshot({ path: `${folder}/${name}.png` });
  }
  await resize(editor, 860);
}

async function main() {
  const editor = await launch({ settings: { 'breadcrumbs.enabled': false } });
  const examples = fs.readdirSync('examples').flatMap((file) => /(.*)\.censtat\.json$/.exec(file)?.[1] ?? []);
  try {
    await editor.command('View: Toggle Primary Side Bar Visibility');
    for (const name of examples.filter(chosen)) await photographExample(editor, name);
    if (chosen('tutorial')) await followTutorial(editor, (...step) => photographStep(editor, ...step));
  } finally {
    await editor.close();
  }
}

void main();
