/** From a command to a panel. */
import * as vscode from 'vscode';
import { parseConfig, type Settings } from '../core/config/config';
import { InputError } from '../core/errors';
import { type Command, findMethod, METHODS } from '../core/methods/registry';
import type { Analysis, Method } from '../core/model/method';
import type { ColumnProfile } from '../core/model/questions/profile';
import type { Answers } from '../core/model/questions/prompts';
import { questionsFor } from '../core/model/questions';
import { sensitivityCommand } from '../core/model/questions/sensitivity-command';
import { parseResults } from '../core/report/saved';
import { readText } from '../core/runtime/files';
import { fileOf } from '../core/runtime/tables';
import type { Host } from './host';
import type { Diagnostics } from './language/diagnostics';
import { memorise, recall, recallSource } from './memory';
import { configState } from './panel/binding';
import type { ResultsPanel, RunOptions } from './panel/panel';
import { Panels } from './panel/panels';
import { blank, documentOf, entryOf, keyOf, merge, type PanelState, textOf } from './panel/state';
import { runWizard } from './wizard';
import { folderOf, nameOf, pathOf, setting, whence } from './workspace';

const TYPED = [
  'time',
  'event',
  'censoringPoint',
  'outcome',
  'lower',
  'upper',
  'by',
  'treatment',
  'instrument',
  'dropout',
  'refreshment',
];

export class Workbench {
  private readonly panels: Panels;
  /** By panel, or by origin for a run whose panel is still to come. */
  private readonly running = new Map<ResultsPanel | string, AbortController>();

  constructor(
    private readonly host: Host,
    private readonly diagnostics: Diagnostics,
  ) {
    this.panels = new Panels(host, {
      run: (state, options) => this.run(state, options),
      continueWith: (...step) => this.ask(...step),
      bind: (panel, state) => this.panels.bind(panel, state),
    });
  }

  runConfig(uri: vscode.Uri, only?: string[], preserveFocus = false): Promise<void> {
    return this.run(configState(uri), { only, preserveFocus });
  }

  runCommand({ method }: Command, file: vscode.Uri | undefined): Promise<void> {
    const { fsPath: folder } = file
      ? folderOf(pathOf(file))
      : (vscode.workspace.workspaceFolders?.[0].uri ?? this.host.context.globalStorageUri);
    const data = file && recallSource(this.host, nameOf(file), folder);
    const settings = { data, seed: setting<number>('seed') };
    return this.ask(method ? { method: method.id } : {}, settings, folder, file?.scheme === 'untitled');
  }

  async openResult(uri: vscode.Uri): Promise<void> {
    const { results, errors = [] } = parseResults(nameOf(uri), readText(uri.fsPath));
    const state = blank({ kind: 'saved', uri: uri.toString() }, `Saved: ${nameOf(uri)}`);
    await this.panels.show({
      ...state,
      results,
      errors: errors.map(({ name, message }) => ({ name, message: `${name}: ${message}` })),
    });
  }

  /** Asks for the options that are not given, and runs the analysis. */
  private async ask(given: Answers, settings: Settings, folder: string, untitled?: boolean): Promise<void> {
    const { host } = this;
    const asked = findMethod(given.method);
    const data = asked?.reads === 'no-data' ? undefined : settings.data;
    const title = data
      ? `${(asked?.command ?? sensitivityCommand).title.replace(/^Test /, '')}: ${fileOf(data).replace(/^.*\//, '')}`
      : (asked ?? sensitivityCommand).title;
    const start = (analysis: Analysis): Promise<void> =>
      this.run(
        blank(
          {
            kind: 'palette',
            settings: data ? settings : { seed: settings.seed },
            analysis,
            folder,
            untitled,
          },
          title,
        ),
      );
    const prompts = questionsFor(METHODS, given, data ? recall(host, data, folder).roles : {});
    const profile = async (answers: Answers): Promise<ColumnProfile[]> => {
      if (!data || prompts.length === 0) return [];
      const expressions = TYPED.map((key) => answers[key]).filter((source) => typeof source === 'string');
      const request = { data, derive: settings.derive, expressions, ...whence(folder) };
      return host.withProgress(`Censtat: reading ${fileOf(data)}`, (hooks) =>
        host.engine.call('profile', request, hooks),
      );
    };
    let answers: Answers;
    let unreadable: unknown;
    try {
      // A command opens by asking for a column, which the first rows can offer. A next step may open with any question.
      const opening = data && prompts.length > 0 && Object.keys(given).every((key) => key === 'method');
      const head =
        opening && (await host.engine.call('glance', { data, ...whence(folder) }).catch(() => undefined));
      const whole = profile(given);
      // Its failure is met when the first answer is given, if one is.
      whole.catch((error: unknown) => (unreadable = error));
      answers = await runWizard({
        title,
        prompts,
        given,
        columns: head || (await whole),
        whole,
        profile,
        folder,
      });
    } catch (error) {
      if (!(error instanceof InputError && error === unreadable)) throw error;
      // Its panel links the fault to its line, and has a form in which the reading can be set.
      return start({ method: 'describe' });
    }
    const method = findMethod(answers.method) as Method;
    // The editor's defaults are written into the analysis, so that its config gives the same numbers anywhere.
    const defaults = ['replications', 'level'].filter(
      (key) => key in method.options.shape && answers[key] === undefined,
    );
    await start({
      method: method.id,
      ...answers,
      ...Object.fromEntries(defaults.map((key) => [key, preference(method, key)])),
    });
  }

  private async run(
    initial: PanelState,
    { only, preserveFocus, panel: own }: RunOptions = {},
  ): Promise<void> {
    const { origin } = initial;
    if (origin.kind === 'saved') return;
    const { host, panels, running } = this;
    const document = await documentOf(origin);
    const text = await textOf(initial);
    const request = {
      text,
      file: document && nameOf(document.uri),
      only,
      workers: setting<number>('workers'),
      ...whence(origin.folder),
    };

    const busy = own ?? panels.find(origin);
    const key = busy ?? keyOf(origin);
    const controller = new AbortController();
    running.get(key)?.abort();
    running.set(key, controller);
    busy?.setBusy(true);
    try {
      const seconds: [string, number][] = [];
      const output = await host.withProgress(
        'Censtat',
        (hooks) => host.engine.call('run', request, { ...hooks, onTimed: (...timed) => seconds.push(timed) }),
        controller,
      );
      for (const { name, message, stack } of output.errors ?? [])
        host.log.error(`${name}: ${stack ?? message}`);
      const { config } = parseConfig('', text);
      if (config) memorise(host, config, output.results.map(entryOf), origin.folder);
      const state = merge((own ?? panels.find(origin))?.state ?? initial, {
        text,
        config,
        only,
        output,
        seconds,
      });
      if (document?.getText() === text) this.diagnostics.afterRun(document, output.errors ?? []);
      await own?.update(state);
      const panel = own ?? (await panels.show(state, preserveFocus));
      // The model was changed while this ran.
      if ((await textOf(panel.state)) !== text) panel.catchUp();
      if (!own && only && !output.errors) panel.post({ type: 'focus', name: only[0] });
    } finally {
      if (running.get(key) === controller) {
        running.delete(key);
        busy?.setBusy(false);
      }
    }
  }
}

/** A setting that the user has left alone gives way to the method's own default. */
function preference({ options }: Method, key: string): unknown {
  const { globalValue, workspaceValue } = vscode.workspace.getConfiguration('censtat').inspect(key) ?? {};
  return (workspaceValue ?? globalValue) === undefined ? options.shape[key].parse(undefined) : setting(key);
}
