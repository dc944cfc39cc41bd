/** One results panel, from its creation to its end. */
import * as vscode from 'vscode';
import { parseConfig, type Settings } from '../../core/config/config';
import { findMethod } from '../../core/methods/registry';
import type { Analysis } from '../../core/model/method';
import type { FromPanel, PanelView, ToPanel } from '../../core/report/protocol';
import type { Result } from '../../core/report/result';
import { locate } from '../../core/runtime/tables';
import { showHelp } from '../help';
import type { Host } from '../host';
import { loadPage } from '../page';
import { revealLine, setting, watchFiles } from '../workspace';
import { saveConfig } from './binding';
import { addComparison } from './comparing';
import { FormEditor } from './form-editor';
import { exportChart, exportReport } from './saving';
import { changedData, inputsOf } from './staleness';
import { type PanelState, textOf } from './state';
import { dueToRun, viewOf } from './view';

/** How long typing in a config must pause before its panel follows. */
const PAUSE_MS = 500;

export interface RunOptions {
  only?: string[];
  preserveFocus?: boolean;
  /** The panel that takes the results. By default the one of the same origin, or a new one. */
  panel?: ResultsPanel;
}

export interface PanelActions {
  run(state: PanelState, options?: RunOptions): Promise<void>;
  /** Asks for what the analysis still lacks, and runs it. */
  continueWith(analysis: Analysis, settings: Settings, folder: string, untitled?: boolean): Promise<void>;
  /** Gives a panel the config that it was saved to. */
  bind(panel: ResultsPanel, state: PanelState): Promise<void>;
}

export class ResultsPanel {
  private readonly form: FormEditor;
  private view?: PanelView;
  private sent?: Result[];
  private changed = new Map<string, string>();

  private busy = false;
  /** The run under way is one that a change called for, and the next change may end it. */
  private following = false;
  private followed?: string;
  private closed = false;
  private watcher?: vscode.Disposable;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly host: Host,
    readonly panel: vscode.WebviewPanel,
    public state: PanelState,
    readonly actions: PanelActions,
  ) {
    const { extensionUri } = host.context;
    this.form = new FormEditor(host, this);
    panel.iconPath = vscode.Uri.joinPath(extensionUri, 'extension/media/icon.png');
    panel.webview.onDidReceiveMessage((message: FromPanel) => host.guard(() => this.receive(message)));
    loadPage(panel.webview, extensionUri, 'webview');
    panel.onDidDispose(() => {
      this.closed = true;
      clearTimeout(this.timer);
      this.watcher?.dispose();
    });
    this.watch();
  }

  async update(state: PanelState): Promise<void> {
    if (this.closed) return;
    if (state.origin.kind !== this.state.origin.kind) this.form.forget();
    // New results were computed from the data as they are, but for a change in the last moments.
    if (state.results !== this.state.results) this.changed = new Map();
    this.state = state;
    this.panel.title = state.title;
    this.watch();
    await this.show();
    void this.host.guard(() => this.checkData());
  }

  setBusy(busy: boolean): void {
    this.busy = busy;
    this.post({ type: 'busy', busy });
  }

  post(message: ToPanel): void {
    if (!this.closed) void this.panel.webview.postMessage(message);
  }

  /** Runs again what has changed and is quick. A run that the user asked for is not interrupted. */
  async follow(): Promise<void> {
    const text = await textOf(this.state);
    const { config } = parseConfig('', text);
    if (!config || text === this.followed || (this.busy && !this.following) || this.closed) return;
    const only = dueToRun(this.state, config, setting<number>('quickSeconds'));
    this.followed = text;
    if (only.length === 0) return;
    this.following = true;
    try {
      await this.actions.run(this.state, { only, panel: this });
    } finally {
      this.following &&= this.busy;
    }
  }

  /** Looks at the config and the data again, once they have been left alone for a moment. */
  catchUp(): void {
    const look = async (): Promise<void> => {
      await this.show();
      // In Restricted Mode an edit of a file runs nothing.
      await Promise.all([this.checkData(), vscode.workspace.isTrusted && this.follow()]);
    };
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.host.guard(look), PAUSE_MS);
  }

  private async show(): Promise<void> {
    const text = await textOf(this.state);
    const { state } = this;
    this.view = { ...viewOf(state, text, this.changed), canUndo: this.form.canUndo(text) };
    const isNew =
      state.results.length !== this.sent?.length ||
      state.results.some((result, k) => result !== this.sent?.[k]);
    this.sent = state.results;
    const results = isNew ? state.results : undefined;
    this.post({ type: 'show', view: this.view, results, memento: { ...state, results: undefined } });
    this.post({ type: 'busy', busy: this.busy });
  }

  private async checkData(): Promise<void> {
    const { results } = this.state;
    const changed = await changedData(this.host, this.state);
    if (results !== this.state.results || changed.size + this.changed.size === 0) return;
    this.changed = changed;
    await this.show();
  }

  private watch(): void {
    this.watcher?.dispose();
    this.watcher = watchFiles(inputsOf(this.state), () => this.catchUp());
  }

  private async receive(message: FromPanel): Promise<void> {
    const { host, state } = this;
    const { origin } = state;
    switch (message.type) {
      case 'ready':
        this.sent = undefined;
        await this.show();
        return this.checkData();
      case 'run':
        this.following = false;
        return this.actions.run(state, { only: message.only ? [message.only] : undefined, panel: this });
      case 'check':
      case 'change':
      case 'undo':
        return this.form.receive(message);
      case 'help':
        return showHelp(
          host,
          parseConfig('', await textOf(state)).config?.entries[message.entry]?.stated.method,
        );
      case 'saveConfig':
        return origin.kind === 'palette'
          ? this.actions.bind(this, await saveConfig(state, origin))
          : undefined;
      case 'compare': {
        const name = await addComparison(state);
        await this.actions.run(this.state, { only: [name], panel: this });
        return this.post({ type: 'focus', name });
      }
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
    if (!this.view?.sections.some(({ stale }) => stale)) return true;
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
    const { config } = parseConfig('', await textOf(this.state));
    return config
      ? this.actions.continueWith(
          analysis,
          config.settings,
          origin.folder,
          'untitled' in origin && origin.untitled,
        )
      : this.actions.run(this.state, { panel: this });
  }
}
