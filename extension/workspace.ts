/** The editor's files and unsaved buffers, in the terms that the core takes. */
import * as vscode from 'vscode';
import { difference } from '../core/config/edit';
import { InputError, type Span } from '../core/errors';
import { pathKey } from '../core/runtime/paths';
import type { Whence } from '../core/runtime/tables';

export const CONFIG_LANGUAGE = 'censtat';
export const CONFIG_SUFFIX = '.censtat.json';
export const RESULT_SUFFIX = '.censtat-result.json';

export const folderOf = (uri: vscode.Uri): vscode.Uri => vscode.Uri.joinPath(uri, '..');
export const nameOf = (uri: vscode.Uri): string => uri.path.slice(uri.path.lastIndexOf('/') + 1);
export const isConfig = (uri: vscode.Uri): boolean => uri.path.endsWith(CONFIG_SUFFIX);

/** An untitled document has no path, so it is given one at the root. */
export function pathOf(uri: vscode.Uri): vscode.Uri {
  return vscode.Uri.file(
    uri.scheme === 'untitled' && !uri.path.startsWith('/') ? `/${uri.path}` : uri.fsPath,
  );
}

export const keyOfPath = (uri: vscode.Uri): string => pathKey(pathOf(uri).fsPath);

/** Any other document, such as an older version from Git, has the path of a file whose content it is not. */
export const isAnalysable = ({ scheme }: vscode.Uri): boolean => scheme === 'file' || scheme === 'untitled';

export function requireAnalysable(uri: vscode.Uri): vscode.Uri {
  if (isAnalysable(uri)) return uri;
  throw new InputError(
    `This ${nameOf(uri)} is a "${uri.scheme}:" document, and not the file on disk.`,
    'Open the file itself, or save this version under another name.',
  );
}

/** Unsaved text is analysed as it stands. */
export function whence(folder: string): Whence {
  const unsaved = vscode.workspace.textDocuments.filter(({ isDirty, uri }) => isDirty && isAnalysable(uri));
  return {
    folder,
    buffers: Object.fromEntries(unsaved.map((document) => [pathOf(document.uri).fsPath, document.getText()])),
  };
}

/** Tabs are asked, since a large or binary file has no text document. */
function filesIn(tabs: readonly (vscode.Tab | undefined)[]): vscode.Uri[] {
  return tabs.flatMap((tab) => {
    const { uri } = Object(tab?.input) as { uri?: vscode.Uri };
    return uri ? [uri] : [];
  });
}

/** The active one comes first. */
function shownFiles(): vscode.Uri[] {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  return filesIn([activeTabGroup, ...all].map(({ activeTab }) => activeTab));
}

/** A file on show that fits, or else the only one that does among the tabs behind. */
export function evidentFile(fits: (uri: vscode.Uri) => boolean): vscode.Uri | undefined {
  const open = filesIn(vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs)).filter(
    (uri) => fits(uri) && isAnalysable(uri),
  );
  return shownFiles().find(fits) ?? (open.length === 1 ? open[0] : undefined);
}

export async function pickFile(
  title: string,
  filters: Record<string, string[]>,
): Promise<vscode.Uri | undefined> {
  const near = shownFiles().find(({ scheme }) => scheme === 'file');
  return (await vscode.window.showOpenDialog({ title, filters, defaultUri: near && folderOf(near) }))?.[0];
}

export function rangeOf(document: vscode.TextDocument, { start, end }: Span): vscode.Range {
  return new vscode.Range(document.positionAt(start), document.positionAt(end));
}

/** One edit, which the editor's Undo takes back. */
export async function rewrite(document: vscode.TextDocument, text: string): Promise<void> {
  const { insert, ...span } = difference(document.getText(), text);
  const edit = new vscode.WorkspaceEdit();
  edit.replace(document.uri, rangeOf(document, span), insert);
  if (!(await vscode.workspace.applyEdit(edit)))
    throw new InputError(
      `${nameOf(document.uri)} could not be edited.`,
      'Check that it is not read-only, and try again.',
    );
}

export async function exists(uri: vscode.Uri): Promise<boolean> {
  return vscode.workspace.fs.stat(uri).then(
    () => true,
    () => false,
  );
}

/** Calls back when one of the files changes, on disk or in an editor. */
export function watchFiles(files: vscode.Uri[], onChange: () => void): vscode.Disposable {
  const keys = new Set(files.map(keyOfPath));
  const touched = (uri: vscode.Uri): unknown => isAnalysable(uri) && keys.has(keyOfPath(uri)) && onChange();
  return vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument(({ document }) => touched(document.uri)),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => touched(uri)),
    ...files.map((uri) => {
      // Characters that mean something in a glob are matched by "?"; `touched` then checks the exact path.
      const watcher = vscode.workspace.createFileSystemWatcher(
        new vscode.RelativePattern(folderOf(pathOf(uri)), nameOf(uri).replace(/[[\]{}*]/g, '?')),
      );
      for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(touched);
      return watcher;
    }),
  );
}

export async function revealLine(uri: vscode.Uri, line = 1, column = 1): Promise<void> {
  const position = new vscode.Position(line - 1, column - 1);
  await vscode.commands.executeCommand('vscode.open', uri, {
    selection: new vscode.Range(position, position),
    viewColumn: vscode.ViewColumn.One,
  });
}

export function setting<Value>(key: string): Value {
  return vscode.workspace.getConfiguration('censtat').get(key) as Value;
}
