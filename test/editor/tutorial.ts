/** The steps of docs/tutorial.md, which a test follows and the manual's pictures are taken from. */
import fs from 'node:fs';

export const TUTORIAL = fs.readFileSync('docs/tutorial.md', 'utf8');

/** `reached` is called with each picture's name, and how to frame it. */
export async function followTutorial(editor, reached) {
  const { page, view } = editor;
  await editor.command('Censtat: Open Example');
  await editor.answer('Which example', 'trial.csv');
  await editor.opened('trial.csv');
  await editor.command('Censtat: Kaplan-Meier Curves');
  await editor.answer('duration', 'days');
  await editor.answer('event seen', "outcome == 'relapsed'");
  await editor.answer('Compare groups', 'treated');
  await editor.chartsDrawn();
  await reached('curves', { height: 1000 });

  await page.locator('.tab[data-resource-name="trial.csv"]').click();
  await editor.command('Censtat: Check Assumptions');
  await editor.accept('What does your model explain', 'event seen');
  await editor.tick('true of your data', "outcome == 'withdrew' marks the dropouts");
  await editor.tick('regressors', 'treated', 'age');
  await editor.titled('Check of assumptions');
  await editor.openForm();
  await editor.fill('Add to regressors', 'factor(stage)');
  await view.locator('.findings', { hasText: 'stage=2' }).first().waitFor();
  await editor.openForm();
  await reached('assumptions');

  await view.getByText('Give each value of treated its own τ').first().click();
  await editor.titled('Hazard ratios under dependent censoring');
  await editor.chartsDrawn();
  await view.locator('.slider label input').focus();
  for (const key of ['End', 'ArrowLeft']) await page.keyboard.press(key);
  await view.locator('.slider output').getByText('0.4').waitFor();
  await reached('dependence', { height: 1600, only: view.locator('.slider') });

  await editor.reset();
  fs.writeFileSync(editor.file('paper.censtat.json'), /```json\n([^]*?)```/.exec(TUTORIAL)[1]);
  await editor.runConfig('paper.censtat.json');
  const comparison = view.locator('section', { hasText: 'Over the 3 fits' });
  await comparison.locator('.chart svg').waitFor();
  await reached('table', { top: comparison });
}
