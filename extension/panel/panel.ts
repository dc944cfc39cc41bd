/** One results panel, from its creation to its end. */
import * as vscode from 'vscode';
import { parseConfig } from '../../core/config/config';
import type { Analysis } from '../../core/model/method';
import { findMethod } from '../../core/methods/registry';
import type { FromPanel, PanelError, PanelView, ToPanel } from '../../core/report/protocol';
import type { Result } from '../../core/report/result';
import type { Failure } from '../../core/runtime/runner';
import { locate } from '../../core/runtime/tables';
import type { Host } from '../host';
import { folderOf, nameOf, pathOf, revealLine } from '../workspace';
import { pageFor } from './page';
import { exportChart, exportReport, saveConfig } from './saving';
import { findStale, inputsOf } from './staleness';
import type { Origin, PanelState, Settings } from './state';

export interface PanelActions {
  run(origin: Origin, title: string): Promise<void>;
  /** Asks for what the analysis still lacks, and runs it. */
  continueWith(analysis: Analysis, settings: Settings, folder: string): Promise<void>;
}

function describeFailures(errors: Failure[]): PanelError[] {
  return errors.map(({ name, message, problem }) => ({
    name,
    message,
    links: {
      config: problem?.config && `Show in the config, line ${problem.config.line}`,
      data: problem?.line === undefined ? undefined : `Show in the data, line ${problem.line}`,
    },
  }));
}

export class ResultsPanel {
  private stale: PanelView['stale'] = {};
  private busy = false;
  private closed = false;
  private watchers: vscode.Disposable[] = [];
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly host: Host,
    readonly panel: vscode.WebviewPanel,
    public state: PanelState,
    private readonly actions: PanelActions,
  ) {
    const { extensionUri } = host.context;
    const bundles = vscode.Uri.joinPath(extensionUri, 'dist');
    panel.iconPath = vscode.Uri.joinPath(extensionUri, 'extension/media/icon.png');
    panel.webview.options = { enableScripts: true, localResourceRoots: [bundles] };
    panel.webview.onDidReceiveMessage((message: FromPanel) => host.guard(() => this.receive(message)));
    panel.webview.html = pageFor(panel.webview, bundles);
    panel.onDidDispose(() => {
      this.closed = true;
      clearTimeout(this.timer);
      this.watch([]);
    });
    this.watch(inputsOf(state));
  }

  async update(state: PanelState): Promise<void> {
    this.state = state;
    this.watch(inputsOf(state));
    await this.show();
  }

  setBusy(busy: boolean): void {
    this.busy = busy;
    this.post({ type: 'busy', busy });
  }

  post(message: ToPanel): void {
    if (!this.closed) void this.panel.webview.postMessage(message);
  }

  private async show(): Promise<void> {
    await this.checkStale();
    const { origin, results, errors } = this.state;
    const view = {
      results,
      errors: describeFailures(errors),
      stale: this.stale,
      canRun: origin.kind !== 'saved',
      canSaveConfig: origin.kind === 'palette',
    };
    this.post({ type: 'show', view, memento: { ...this.state, results: undefined } });
    this.post({ type: 'busy', busy: this.busy });
  }

  private async checkStale(): Promise<void> {
    const { state } = this;
    const stale = await findStale(this.host, state);
    if (state === this.state) this.stale = stale;
  }

  private watch(inputs: vscode.Uri[]): void {
    for (const watcher of this.watchers.splice(0)) watcher.dispose();
    if (inputs.length === 0 || this.closed) return;
    const touched = (uri: vscode.Uri): void => {
      if (!inputs.some(({ fsPath }) => fsPath === pathOf(uri).fsPath)) return;
      clearTimeout(this.timer);
      this.timer = setTimeout(
        () => void this.checkStale().then(() => this.post({ type: 'stale', stale: this.stale })),
        300,
      );
    };
    this.watchers = [
      vscode.workspace.onDidChangeTextDocument(({ document }) => touched(document.uri)),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => touched(uri)),
      ...inputs.map((uri) => {
        // Characters that mean something in a glob are matched by "?"; `touched` then checks the exact path.
        const watcher = vscode.workspace.createFileSystemWatcher(
          new vscode.RelativePattern(folderOf(uri), nameOf(uri).replace(/[[\]{}*]/g, '?')),
        );
        for (const event of [watcher.onDidChange, watcher.onDidCreate, watcher.onDidDelete]) event(touched);
        return watcher;
      }),
    ];
  }

  private async receive(message: FromPanel): Promise<void> {
    const { host, state } = this;
    const { origin } = state;
    switch (message.type) {
      case 'ready':
        return this.show();
      case 'run':
        return this.actions.run(origin, state.title);
      case 'saveConfig':
        return origin.kind === 'palette' ? saveConfig(origin) : undefined;
      case 'export':
        return (await this.confirmStale()) ? exportReport(host, state) : undefined;
      case 'exportChart':
      case 'exportPng':
        return (await this.confirmStale()) ? exportChart(host, state, message) : undefined;
      case 'nextStep':
        return this.takeStep(state.results[message.result], message.step);
      case 'reveal': {
        const { config, file, line } = state.errors[message.error].problem ?? {};
        if (message.place === 'config' && origin.kind === 'config')
          return revealLine(vscode.Uri.parse(origin.uri), config?.line, config?.column);
        return file && origin.kind !== 'saved'
          ? revealLine(vscode.Uri.file(locate(file, origin)), line)
          : undefined;
      }
    }
  }

  private async confirmStale(): Promise<boolean> {
    if (Object.keys(this.stale).length === 0) return true;
    const question =
      'Some results are stale: their data or config have changed since. Export them as they are?';
    return Boolean(await vscode.window.showWarningMessage(question, { modal: true }, 'Export'));
  }

  private async takeStep({ nextSteps, options }: Result, step: number): Promise<void> {
    const { origin } = this.state;
    if (origin.kind === 'saved') return;
    const { method } = nextSteps[step].analysis;
    const where = findMethod(method)?.reads === 'no-data' ? undefined : options.where;
    const analysis = { where, level: options.level, ...nextSteps[step].analysis };
    if (origin.kind === 'palette') return this.actions.continueWith(analysis, origin.settings, origin.folder);
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(origin.uri));
    const { config } = parseConfig('', document.getText());
    return config
      ? this.actions.continueWith(analysis, config.settings, origin.folder)
      : this.actions.run(origin, this.state.title);
  }
}
