/** "Compare models": adds a comparison of a panel's models to its config. */
import * as vscode from 'vscode';
import { type Config, parseConfig } from '../../core/config/config';
import { setValue } from '../../core/config/edit';
import { neededBy } from '../../core/config/needs';
import { Cancelled, InputError } from '../../core/errors';
import { literal } from '../host';
import { nameOf, rewrite } from '../workspace';
import { documentOf, type PanelState } from './state';

/** The analyses that have given a model. There are none if one stands alone, or a comparison holds them all. */
export function modelsToCompare({ results }: PanelState, { entries }: Config): string[] {
  const models = entries.filter(({ name }) => results.some((result) => result.name === name && result.model));
  const compared = entries.some((entry) => {
    const needed = neededBy(entry, entries);
    return models.every((model) => needed.includes(model));
  });
  return models.length < 2 || compared ? [] : models.map(({ name }) => name);
}

async function choose(names: string[]): Promise<string[]> {
  if (names.length <= 2) return names;
  const items = names.map((name) => ({ label: literal(name), name, picked: true }));
  const picked = await vscode.window.showQuickPick(items, {
    canPickMany: true,
    placeHolder: 'Which models stand side by side?',
  });
  return (picked ?? []).map(({ name }) => name);
}

/** Returns the name of the new analysis. */
export async function addComparison(state: PanelState): Promise<string> {
  const document = await documentOf(state.origin);
  if (!document) throw new Cancelled();
  const current = (): Config => {
    const { config, problems } = parseConfig(nameOf(document.uri), document.getText());
    if (!config) throw InputError.from(problems[0]);
    return config;
  };
  const models = await choose(modelsToCompare(state, current()));
  if (models.length === 0) throw new Cancelled();
  const index = current().entries.length;
  await rewrite(document, setValue(document.getText(), ['analyses', index], { method: 'compare', models }));
  return current().entries[index].name;
}
