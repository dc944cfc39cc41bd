/** Photographs each example's panel in three themes, at half a laptop's width, and takes the README's images. */
import fs from 'node:fs';
import { chosen } from '../validation/page';
import { launch, THEMES } from './editor';

const README_IMAGES = { 'censoring-independence': 'dark', 'hazard-sensitivity': 'light' };

async function main() {
  const editor = await launch();
  const { page, view } = editor;
  const examples = fs.readdirSync('examples').flatMap((file) => /(.*)\.censtat\.json$/.exec(file)?.[1] ?? []);
  const resize = async (height) => {
    await page.setViewportSize({ width: 1366, height });
    await page.mouse.move(300, 700);
    // Charts are drawn again a moment after the theme or the size changes.
    await page.waitForTimeout(2500);
  };
  await editor.command('View: Toggle Primary Side Bar Visibility');
  for (const name of examples.filter(chosen)) {
    await editor.runConfig(`${name}.censtat.json`);
    await editor.verdict('');
    // A summary's charts start folded.
    if ((await view.locator('.chart:visible').count()) > 0) await editor.chartsDrawn();
    for (const theme of Object.keys(THEMES)) {
      await editor.theme(theme);
      await resize(860);
      if (README_IMAGES[name] === theme) await page.screenshot({ path: `docs/images/${name}.png` });
      await resize(Math.ceil((await view.locator('main').boundingBox()).height) + 130);
      await view.locator('main').screenshot({ path: `test/output/${name}-${theme}.png` });
    }
    await editor.reset();
  }
  await editor.close();
}

void main();
