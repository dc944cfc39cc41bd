import * as vscode from 'vscode';
import { DATA_EXTENSIONS, DATA_FILE } from '../core/data/extensions';
import { Cancelled } from '../core/errors';
import { COMMANDS } from '../core/methods/registry';
import { openExample } from './examples';
import { Host } from './host';
import { registerLanguage } from './language';
import { Diagnostics } from './language/diagnostics';
import { registerViewer, viewData } from './viewer';
import { Workbench } from './workbench';
import { evidentFile, isConfig, pickFile, requireAnalysable, RESULT_SUFFIX, setting } from './workspace';

/** The file that a menu passed, or else an open one that fits, or else one that the user picks. */
async function target(
  passed: unknown,
  fits: (uri: vscode.Uri) => boolean,
  title: string,
  filters: Record<string, string[]>,
): Promise<vscode.Uri> {
  const uri = passed instanceof vscode.Uri ? passed : (evidentFile(fits) ?? (await pickFile(title, filters)));
  if (!uri) throw new Cancelled();
  return requireAnalysable(uri);
}

const isData = ({ path, scheme }: vscode.Uri): boolean =>
  DATA_FILE.test(path) || /\.(txt|dat)$/i.test(path) || scheme === 'untitled';

export function activate(context: vscode.ExtensionContext): void {
  const host = new Host(context);
  const workbench = new Workbench(host, new Diagnostics(context));
  registerLanguage(host);
  registerViewer(host);

  for (const command of COMMANDS) {
    host.command(command.id, async (passed?: unknown) =>
      workbench.runCommand(
        command,
        command.method?.reads === 'no-data'
          ? undefined
          : await target(passed, isData, 'Choose a data file', { Data: DATA_EXTENSIONS }),
      ),
    );
  }
  host.command('viewData', async (passed?: unknown) =>
    viewData(await target(passed, isData, 'Choose a data file', { Data: DATA_EXTENSIONS })),
  );
  host.command('runConfig', async (passed?: unknown, only?: unknown) =>
    workbench.runConfig(
      await target(passed, isConfig, 'Choose a config', { Config: ['json'] }),
      typeof only === 'string' ? [only] : undefined,
    ),
  );
  host.command('openResult', async (passed?: unknown) =>
    workbench.openResult(
      await target(passed, (uri) => uri.path.endsWith(RESULT_SUFFIX), 'Choose a saved result', {
        Result: ['json'],
      }),
    ),
  );
  host.command('openExample', async (name?: string) => {
    const uri = await openExample(host, name);
    if (isConfig(uri)) await workbench.runConfig(uri);
  });
  host.command('showLog', () => host.log.show());

  context.subscriptions.push(
    vscode.workspace.onDidSaveTextDocument(({ uri }) => {
      // In Restricted Mode nothing runs unless the user asks for that very run.
      if (isConfig(uri) && vscode.workspace.isTrusted && setting<boolean>('runOnSave'))
        void host.guard(() => workbench.runConfig(uri, undefined, true));
    }),
  );
}
