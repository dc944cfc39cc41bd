/** "Save as config": writes a palette run to a new config or an existing one, which then stands behind its panel. */
import * as vscode from 'vscode';
import { appendAnalysis } from '../../core/config/append';
import { type Config, parseConfig, writeConfig } from '../../core/config/config';
import { Cancelled, InputError } from '../../core/errors';
import { writeWhole } from '../../core/runtime/files';
import { pathKey } from '../../core/runtime/paths';
import { relocate } from '../../core/runtime/relocate';
import { locate } from '../../core/runtime/tables';
import { literal } from '../host';
import { CONFIG_SUFFIX, exists, folderOf, nameOf, pathOf, rewrite } from '../workspace';
import { chooseTarget, stemOf } from './saving';
import { blank, type Origin, type PanelState, renamed, signatureOf, textOf } from './state';

type Palette = Origin & { kind: 'palette' };

export function configState(uri: vscode.Uri): PanelState {
  return blank(
    { kind: 'config', uri: uri.toString(), folder: folderOf(pathOf(uri)).fsPath },
    `Results: ${nameOf(uri)}`,
  );
}

/** The configs beside the data that analyse the same file. */
async function neighbours(origin: Palette): Promise<vscode.Uri[]> {
  const { data } = origin.settings;
  if (!data) return [];
  const folder = vscode.Uri.file(origin.folder);
  const found: vscode.Uri[] = [];
  for (const [name, type] of await vscode.workspace.fs.readDirectory(folder)) {
    if (!name.endsWith(CONFIG_SUFFIX) || !(type & vscode.FileType.File)) continue;
    const uri = vscode.Uri.joinPath(folder, name);
    const theirs = parseConfig(name, Buffer.from(await vscode.workspace.fs.readFile(uri)).toString()).config
      ?.settings.data;
    if (theirs && pathKey(locate(theirs, origin)) === pathKey(locate(data, origin))) found.push(uri);
  }
  return found;
}

async function chooseConfig(origin: Palette): Promise<{ target: vscode.Uri; add: boolean }> {
  const items = (await neighbours(origin)).map((uri) => ({ label: literal(`Add to ${nameOf(uri)}`), uri }));
  if (items.length > 0) {
    const fresh = { label: 'A new config, or one elsewhere…', uri: undefined };
    const picked = await vscode.window.showQuickPick([fresh, ...items], { placeHolder: 'Save as config' });
    if (!picked) throw new Cancelled();
    if (picked.uri) return { target: picked.uri, add: true };
  }
  const chosen = await chooseTarget(origin, stemOf(origin) + CONFIG_SUFFIX, 'Save as config');
  const target = chosen.with({ path: chosen.path.replace(/(\.censtat)?(\.json)?$/, '') + CONFIG_SUFFIX });
  if (!(await exists(target))) return { target, add: false };
  const question = literal(`${nameOf(target)} exists already. Add this analysis to it, or replace it?`);
  const answer = await vscode.window.showWarningMessage(question, { modal: true }, 'Add', 'Replace');
  if (!answer) throw new Cancelled();
  return { target, add: answer === 'Add' };
}

async function write(origin: Palette, target: vscode.Uri, add: boolean): Promise<string> {
  const { settings, analysis } = relocate(origin, origin.folder, folderOf(target).fsPath);
  let text = writeConfig(settings, [analysis]);
  if (!(await exists(target))) {
    writeWhole(target.fsPath, text);
    return text;
  }
  const document = await vscode.workspace.openTextDocument(target);
  if (add) {
    const { config, problems } = parseConfig(nameOf(target), document.getText());
    if (!config) throw InputError.from(problems[0]);
    text = appendAnalysis(config, settings, analysis);
  }
  // Edits of the user's own that are not yet saved are theirs to save.
  const wasSaved = !document.isDirty;
  await rewrite(document, text);
  if (wasSaved || !add) await document.save();
  return text;
}

/** The panel's state once the file stands behind it. Its results hold unless the file has another seed. */
export async function saveConfig(state: PanelState, origin: Palette): Promise<PanelState> {
  if (origin.untitled) {
    throw new InputError(
      'The data have no file yet, so a config cannot name them.',
      'Save them, and run the command again.',
    );
  }
  const { config: before, problems } = parseConfig('', await textOf(state));
  if (!before) throw InputError.from({ ...problems[0], config: undefined });
  const { target, add } = await chooseConfig(origin);
  const after = parseConfig('', await write(origin, target, add)).config as Config;
  await vscode.window.showTextDocument(target, { viewColumn: vscode.ViewColumn.One, preview: false });

  const [old, entry] = [before.entries[0], after.entries[after.entries.length - 1]];
  const holds =
    state.signatures[0]?.[1] === signatureOf(before, old) && before.settings.seed === after.settings.seed;
  const { results, errors, seconds } = renamed(state, old.name, entry.name);
  const folder = folderOf(target).fsPath;
  return {
    ...configState(target),
    results: results.map((result) => ({
      ...result,
      provenance: relocate(result.provenance, origin.folder, folder),
    })),
    errors,
    seconds,
    signatures: [[entry.name, holds ? signatureOf(after, entry) : '']],
  };
}
