import { expect, test } from 'vitest';
import { useEditor } from './fixture';

const editor = useEditor({ restricted: true, settings: { 'censtat.runOnSave': true } });

test('in Restricted Mode a config runs when asked, and not when saved', async () => {
  const { page, view } = editor;
  await page.locator('.statusbar', { hasText: 'Restricted Mode' }).waitFor();
  await editor.runConfig('kaplan-meier.censtat.json');
  await editor.verdict('Survival differs');
  await editor.replaceWord('40', '45');
  await page.keyboard.press('Control+S');
  await expect.poll(() => editor.read('kaplan-meier.censtat.json')).toContain('age < 45');
  await view.locator('.stale', { hasText: 'The config has changed' }).waitFor();
  // A run on save would have been logged before this one.
  await editor.runConfig('describe.censtat.json');
  await expect.poll(editor.log).toContain('describe: computed');
  expect(editor.log().match(/kaplan-meier: computed/g)).toHaveLength(1);
});
