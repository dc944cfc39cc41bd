import * as vscode from 'vscode';
import { helpPage } from '../core/config/help';
import type { Host } from './host';

/** Shows a method's page of the manual, which ships with the extension. */
export async function showHelp({ context }: Host, method: unknown): Promise<void> {
  const page = vscode.Uri.joinPath(context.extensionUri, helpPage(method));
  await vscode.commands.executeCommand('markdown.showPreview', page);
}
