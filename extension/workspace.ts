/** The editor's files and unsaved buffers, in the terms that the core takes. */
import * as vscode from 'vscode';
import type { Span } from '../core/errors';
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

/** Unsaved text is analysed as it stands. */
export function whence(folder: string): Whence {
  const unsaved = vscode.workspace.textDocuments.filter(
    ({ isDirty, uri }) => isDirty && ['file', 'untitled'].includes(uri.scheme),
  );
  return {
    folder,
    buffers: Object.fromEntries(unsaved.map((document) => [pathOf(document.uri).fsPath, document.getText()])),
  };
}

/** Tabs are asked, since a large or binary file has no text document. */
function filesIn(tabs: readonly (vscode.Tab | undefined)[]): vscode.Uri[] {
  return tabs.flatMap((tab) => {
    const { uri } = Object(tab?.input) as { uri?: vscode.Uri };
    return uri && ['file', 'untitled'].includes(uri.scheme) ? [uri] : [];
  });
}

/** The active one comes first. */
function shownFiles(): vscode.Uri[] {
  const { all, activeTabGroup } = vscode.window.tabGroups;
  return filesIn([activeTabGroup, ...all].map(({ activeTab }) => activeTab));
}

/** A file on show that fits, or else the only one that does among the tabs behind. */
export function evidentFile(fits: (uri: vscode.Uri) => boolean): vscode.Uri | undefined {
  const open = filesIn(vscode.window.tabGroups.all.flatMap(({ tabs }) => tabs)).filter(fits);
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
