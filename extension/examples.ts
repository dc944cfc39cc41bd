import * as vscode from 'vscode';
import { Cancelled } from '../core/errors';
import type { Host } from './host';
import { CONFIG_SUFFIX, isConfig } from './workspace';

/** Opens a bundled example, from a copy that the user may edit and that an update does not replace. */
export async function openExample({ context }: Host, name?: string): Promise<vscode.Uri> {
  const { fs } = vscode.workspace;
  const bundled = vscode.Uri.joinPath(context.extensionUri, 'examples');
  const copies = vscode.Uri.joinPath(vscode.Uri.file(context.globalStorageUri.fsPath), 'examples');
  const files = (await fs.readDirectory(bundled)).map(([file]) => file);
  const chosen =
    name ??
    (await vscode.window.showQuickPick(
      [CONFIG_SUFFIX, '.csv'].flatMap((end) => files.filter((file) => file.endsWith(end))),
      { placeHolder: 'Which example? All use simulated data.' },
    ));
  if (chosen === undefined || !files.includes(chosen)) throw new Cancelled();
  await fs.createDirectory(copies);
  const present = (await fs.readDirectory(copies)).map(([file]) => file);
  for (const file of files)
    if (!present.includes(file))
      await fs.copy(vscode.Uri.joinPath(bundled, file), vscode.Uri.joinPath(copies, file));
  const uri = vscode.Uri.joinPath(copies, chosen);
  // The walkthrough names its data, and must stay in sight. Otherwise that side is left to the panel.
  const viewColumn = isConfig(uri) || name === undefined ? vscode.ViewColumn.One : vscode.ViewColumn.Beside;
  await vscode.window.showTextDocument(uri, { viewColumn, preview: false });
  return uri;
}
