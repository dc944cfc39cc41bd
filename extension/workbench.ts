/** From a command to a panel. */
import * as vscode from 'vscode';
import { parseConfig } from '../core/config/config';
import type { ColumnSummary } from '../core/data/summary';
import { describeProblem, InputError } from '../core/errors';
import type { Analysis, Method } from '../core/model/method';
import type { DataSource } from '../core/model/options';
import type { Answers } from '../core/model/prompts';
import { sensitivityCommand } from '../core/model/sensitivity-command';
import { type Command, findMethod, promptsFor } from '../core/methods/registry';
import { parseResults } from '../core/report/saved';
import { readText } from '../core/runtime/files';
import { fileOf } from '../core/runtime/tables';
import type { Host } from './host';
import type { Diagnostics } from './language/diagnostics';
import { keyOf, Panels } from './panel/panels';
import { merge, type Origin, type PanelState, paletteText, type Settings } from './panel/state';
import { runWizard } from './wizard';
import { folderOf, nameOf, pathOf, setting, whence } from './workspace';

const blank = (origin: Origin, title: string): PanelState => ({
  version: 1,
  title,
  origin,
  results: [],
  errors: [],
  signatures: [],
});

export class Workbench {
  private readonly panels: Panels;
  private readonly running = new Map<string, AbortController>();

  constructor(
    private readonly host: Host,
    private readonly diagnostics: Diagnostics,
  ) {
    this.panels = new Panels(host, {
      run: (origin, title) => this.run(origin, title),
      continueWith: (analysis, settings, folder) => this.ask(analysis, settings, folder),
    });
  }

  runConfig(uri: vscode.Uri, only?: string[], preserveFocus = false): Promise<void> {
    return this.run(
      { kind: 'config', uri: uri.toString(), folder: folderOf(pathOf(uri)).fsPath },
      `Results: ${nameOf(uri)}`,
      only,
      preserveFocus,
    );
  }

  runCommand({ method }: Command, file: vscode.Uri | undefined): Promise<void> {
    const folder = file
      ? folderOf(pathOf(file))
      : (vscode.workspace.workspaceFolders?.[0].uri ?? this.host.context.globalStorageUri);
    const settings = { data: file && nameOf(file), seed: setting<number>('seed') };
    return this.ask(
      method ? { method: method.id } : {},
      settings,
      folder.fsPath,
      file?.scheme === 'untitled',
    );
  }

  async openResult(uri: vscode.Uri): Promise<void> {
    const { results, errors = [] } = parseResults(nameOf(uri), readText(uri.fsPath));
    const state = blank({ kind: 'saved', uri: uri.toString() }, `Saved: ${nameOf(uri)}`);
    await this.panels.show({
      ...state,
      results,
      errors: errors.map(({ name, message }) => ({ name, message })),
    });
  }

  /** Asks for the options that are not given, and runs the analysis. */
  private async ask(given: Answers, settings: Settings, folder: string, untitled?: boolean): Promise<void> {
    const asked = findMethod(given.method);
    const data = asked?.reads === 'no-data' ? undefined : settings.data;
    const title = data
      ? `${(asked?.command ?? sensitivityCommand).title.replace(/^Test /, '')}: ${fileOf(data).replace(/^.*\//, '')}`
      : (asked ?? sensitivityCommand).title;
    const originOf = (analysis: Analysis): Origin => ({
      kind: 'palette',
      settings: data ? settings : { seed: settings.seed },
      analysis,
      folder,
      untitled,
    });
    const prompts = promptsFor(given);
    let columns: ColumnSummary[] = [];
    try {
      if (data && prompts.length > 0) columns = await this.summarise(data, folder);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // In a panel, the fault links to its line, and "Save as config" leads to where the reading can be set.
      const { problem } = error;
      await this.panels.show({
        ...blank(originOf({ method: 'describe' }), title),
        errors: [{ name: fileOf(data ?? ''), message: describeProblem(problem), problem }],
      });
      return;
    }
    const answers = await runWizard(title, prompts, columns, given, folder);
    const method = findMethod(answers.method) as Method;
    // The editor's defaults are written into the analysis, so that its config gives the same numbers anywhere.
    const defaults = ['replications', 'level'].filter(
      (key) => key in method.options.shape && answers[key] === undefined,
    );
    await this.run(
      originOf({
        method: method.id,
        ...answers,
        ...Object.fromEntries(defaults.map((key) => [key, setting(key)])),
      }),
      title,
    );
  }

  private summarise(data: DataSource, folder: string): Thenable<ColumnSummary[]> {
    return this.host.withProgress(`Censtat: reading ${fileOf(data)}`, (hooks) =>
      this.host.engine.call('summarise', { data, ...whence(folder) }, hooks),
    );
  }

  private async run(origin: Origin, title: string, only?: string[], preserveFocus = false): Promise<void> {
    if (origin.kind === 'saved') return;
    const { host, panels, running } = this;
    const document =
      origin.kind === 'config'
        ? await vscode.workspace.openTextDocument(vscode.Uri.parse(origin.uri))
        : undefined;
    const text =
      origin.kind === 'palette' ? paletteText(origin) : (document as vscode.TextDocument).getText();
    const request = {
      text,
      file: document && nameOf(document.uri),
      only,
      workers: setting<number>('workers'),
      ...whence(origin.folder),
    };

    const key = keyOf(origin);
    const controller = new AbortController();
    running.get(key)?.abort();
    running.set(key, controller);
    panels.find(origin)?.setBusy(true);
    try {
      const output = await host.withProgress(
        'Censtat',
        (hooks) => host.engine.call('run', request, hooks),
        controller,
      );
      for (const { name, message, stack } of output.errors ?? [])
        host.log.error(`${name}: ${stack ?? message}`);
      const state = merge(
        panels.find(origin)?.state ?? blank(origin, title),
        output,
        parseConfig('', text).config,
        only,
      );
      if (document?.getText() === text) this.diagnostics.afterRun(document, state.errors);
      const panel = await panels.show(state, preserveFocus);
      if (only && !output.errors) panel.post({ type: 'focus', name: only[0] });
    } finally {
      if (running.get(key) === controller) {
        running.delete(key);
        panels.find(origin)?.setBusy(false);
      }
    }
  }
}
