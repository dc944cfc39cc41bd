/** The open panels: one for each config, palette run or saved result, so that a re-run updates in place. */
import * as vscode from 'vscode';
import type { Host } from '../host';
import { type PanelActions, ResultsPanel } from './panel';
import { keyOf, type Origin, type PanelState, upgraded } from './state';

const VIEW_TYPE = 'censtat.results';

export class Panels {
  private readonly open = new Set<ResultsPanel>();

  constructor(
    private readonly host: Host,
    private readonly actions: PanelActions,
  ) {
    const deserializeWebviewPanel = async (
      panel: vscode.WebviewPanel,
      state: PanelState | undefined,
    ): Promise<void> => {
      if (state?.version === 1 && !this.find(state.origin)) this.adopt(panel, upgraded(state));
      else panel.dispose();
    };
    host.context.subscriptions.push(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, { deserializeWebviewPanel }),
    );
  }

  find(origin: Origin): ResultsPanel | undefined {
    return [...this.open].find(({ state }) => keyOf(state.origin) === keyOf(origin));
  }

  async show(state: PanelState, preserveFocus = false): Promise<ResultsPanel> {
    const existing = this.find(state.origin);
    if (existing) {
      existing.panel.reveal(undefined, preserveFocus);
      await existing.update(state);
      return existing;
    }
    // Beside the editor, and in the same group as other panels, however many there are.
    const others = vscode.window.tabGroups.all.find(({ tabs }) =>
      tabs.some(({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith(VIEW_TYPE)),
    );
    const place = { viewColumn: others?.viewColumn ?? vscode.ViewColumn.Beside, preserveFocus };
    return this.adopt(
      vscode.window.createWebviewPanel(VIEW_TYPE, state.title, place, {
        retainContextWhenHidden: true,
        enableFindWidget: true,
      }),
      state,
    );
  }

  /** A panel that the config had already gives way, and hands on its results. */
  async bind(panel: ResultsPanel, state: PanelState): Promise<void> {
    const other = this.find(state.origin);
    const [[name]] = state.signatures;
    const { results = [], errors = [], signatures = [], seconds = [] } = other?.state ?? {};
    other?.panel.dispose();
    await panel.update({
      ...state,
      results: [...results.filter((result) => (result.partOf ?? result.name) !== name), ...state.results],
      errors: [...errors, ...state.errors],
      signatures: [...signatures, ...state.signatures],
      seconds: [...seconds, ...(state.seconds ?? [])],
    });
    await panel.follow();
  }

  private adopt(webviewPanel: vscode.WebviewPanel, state: PanelState): ResultsPanel {
    const panel = new ResultsPanel(this.host, webviewPanel, state, this.actions);
    this.open.add(panel);
    webviewPanel.onDidDispose(() => this.open.delete(panel));
    return panel;
  }
}
