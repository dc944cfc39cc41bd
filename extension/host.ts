/** What every command shares: the engine, the log, progress, and the showing of errors. */
import * as vscode from 'vscode';
import { Cancelled, describeProblem, InputError } from '../core/errors';
import { EngineClient } from '../core/runtime/engine-client';
import type { Progress, RunHooks } from '../core/runtime/runner';

/** Work that ends sooner shows no notification. */
const QUIET_MS = 500;

/** A notification would turn [text](target) into a link, and a quick pick $(name) into an icon. */
export function literal(text: string): string {
  return text.replaceAll('](', ']\u200b(').replaceAll('$(', '$\u200b(');
}

export function signalOf(token: vscode.CancellationToken): AbortSignal {
  const controller = new AbortController();
  if (token.isCancellationRequested) controller.abort();
  token.onCancellationRequested(() => controller.abort());
  return controller.signal;
}

export class Host {
  readonly log = vscode.window.createOutputChannel('Censtat', { log: true });
  readonly engine: EngineClient;

  constructor(readonly context: vscode.ExtensionContext) {
    this.engine = new EngineClient(context.asAbsolutePath('dist'), (message) => this.log.info(message));
    context.subscriptions.push(this.log, this.engine);
  }

  /** Runs the work, under a notification that can cancel it if it lasts. `controller` lets the caller cancel it too. */
  withProgress<Value>(
    title: string,
    work: (hooks: RunHooks) => Promise<Value>,
    controller = new AbortController(),
  ): Promise<Value> {
    let latest: Progress | undefined;
    let report: RunHooks['onProgress'];
    const done = work({
      signal: controller.signal,
      onProgress: (progress) => (latest = progress) && report?.(progress),
    });
    const notify = (): unknown =>
      vscode.window.withProgress(
        { location: vscode.ProgressLocation.Notification, title: literal(title), cancellable: true },
        (progress, token) => {
          token.onCancellationRequested(() => controller.abort());
          let shown = 0;
          report = ({ message, share }) => {
            progress.report({ message: literal(message), increment: 100 * Math.max(share - shown, 0) });
            shown = Math.max(share, shown);
          };
          if (latest) report(latest);
          return Promise.allSettled([done]);
        },
      );
    const timer = setTimeout(notify, QUIET_MS);
    return done.finally(() => clearTimeout(timer));
  }

  /** Runs an action, and shows what goes wrong as a message. A stack trace goes only to the log. */
  async guard(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      if (error instanceof Cancelled) return this.log.info('Cancelled');
      if (error instanceof InputError)
        return void vscode.window.showErrorMessage(literal(describeProblem(error.problem)));
      this.log.error(error as Error);
      void vscode.window
        .showErrorMessage(literal(`Censtat failed: ${(error as Error).message}`), 'Show Log')
        .then((choice) => choice && this.log.show());
    }
  }

  command<Args extends unknown[]>(id: string, action: (...args: Args) => unknown): void {
    this.context.subscriptions.push(
      vscode.commands.registerCommand(`censtat.${id}`, (...args: Args) => this.guard(() => action(...args))),
    );
  }
}
