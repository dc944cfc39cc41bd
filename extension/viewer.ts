/** The data viewer: a read-only editor for every format that Censtat reads. */
import * as vscode from 'vscode';
import { describeProblem, InputError } from '../core/errors';
import { COMMANDS } from '../core/methods/registry';
import type { FromViewer, ToViewer } from '../core/report/protocol';
import type { DataRequest } from '../core/runtime/inspector';
import type { Host } from './host';
import { recallSource } from './memory';
import { loadPage } from './page';
import { folderOf, nameOf, pathOf, requireAnalysable, watchFiles, whence } from './workspace';

/** The first opens by itself, for formats that the editor cannot show. The second opens on request. */
const VIEW_TYPES = ['censtat.data', 'censtat.textData'];

const METHODS = COMMANDS.filter(({ method }) => method?.reads !== 'no-data').map(({ id, title }) => ({
  id,
  title,
}));

export async function viewData(uri: vscode.Uri): Promise<void> {
  await vscode.commands.executeCommand('vscode.openWith', uri, VIEW_TYPES[1]);
}

function serve(host: Host, uri: vscode.Uri, panel: vscode.WebviewPanel): void {
  const closing = new AbortController();
  const hooks = { signal: closing.signal };
  const request = (): DataRequest => {
    const folder = folderOf(pathOf(requireAnalysable(uri))).fsPath;
    return { data: recallSource(host, nameOf(uri), folder), ...whence(folder) };
  };
  const answer = (reply: () => Promise<ToViewer>): Promise<void> =>
    host.guard(async () => {
      const message = await reply().catch((error: unknown): ToViewer => {
        if (error instanceof InputError) return { type: 'error', message: describeProblem(error.problem) };
        throw error;
      });
      if (!closing.signal.aborted) await panel.webview.postMessage(message);
    });
  const load = (): Promise<void> =>
    answer(async () => {
      const asked = request();
      const { notes, ...table } = await host.engine.call('overview', asked, hooks);
      const reading = JSON.stringify({ ...Object(asked.data), file: undefined });
      if (typeof asked.data !== 'string')
        notes.unshift(`It is read as in its last analysis, with ${reading}.`);
      return { type: 'table', ...table, notes, commands: METHODS };
    });

  panel.webview.onDidReceiveMessage((message: FromViewer): unknown => {
    switch (message.type) {
      case 'ready':
        return load();
      case 'cells': {
        const { block } = message;
        return answer(async () => ({
          type: 'cells',
          block,
          cells: await host.engine.call('cells', { ...request(), block }, hooks),
        }));
      }
      case 'command':
        return (
          METHODS.some(({ id }) => id === message.id) &&
          vscode.commands.executeCommand(`censtat.${message.id}`, uri)
        );
    }
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const watcher = watchFiles([uri], () => {
    clearTimeout(timer);
    timer = setTimeout(() => void load(), 500);
  });
  panel.onDidDispose(() => {
    clearTimeout(timer);
    watcher.dispose();
    closing.abort();
  });
  loadPage(panel.webview, host.context.extensionUri, 'viewer');
}

export function registerViewer(host: Host): void {
  const provider: vscode.CustomReadonlyEditorProvider = {
    openCustomDocument: (uri) => ({ uri, dispose: () => {} }),
    resolveCustomEditor: ({ uri }, panel) => serve(host, uri, panel),
  };
  const options = {
    webviewOptions: { retainContextWhenHidden: true },
    supportsMultipleEditorsPerDocument: true,
  };
  host.context.subscriptions.push(
    ...VIEW_TYPES.map((type) => vscode.window.registerCustomEditorProvider(type, provider, options)),
  );
}
