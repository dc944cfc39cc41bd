/** Carries a panel's form into the text behind it, and back again on Undo. */
import { type Config, type ConfigEntry, parseConfig } from '../../core/config/config';
import { valueIn } from '../../core/config/edit';
import { applyChange } from '../../core/config/form-edit';
import type { Analysis } from '../../core/model/method';
import type { Checked, FromPanel } from '../../core/report/protocol';
import type { Host } from '../host';
import { rewrite } from '../workspace';
import { checkChange } from './checking';
import { baseOf, blank, documentOf, type Origin, type PanelState, renamed, textOf } from './state';

type Message = FromPanel & { type: 'check' | 'change' | 'undo' };

interface Owner {
  state: PanelState;
  actions: { run(state: PanelState): Promise<void> };
  update(state: PanelState): Promise<void>;
  follow(): Promise<void>;
  post(message: { type: 'checked'; request: number; checked: Checked }): void;
}

/** One analysis of a config's text, as a palette run. */
function asPalette(
  text: string,
  { settings }: Config,
  index: number,
  folder: string,
): Origin & { kind: 'palette' } {
  const analysis = JSON.parse(JSON.stringify(valueIn(text, ['analyses', index]))) as Analysis;
  return { kind: 'palette', settings, analysis, folder };
}

export class FormEditor {
  private history: { before: string; after: string; entry: number }[] = [];
  private queue: Promise<unknown> = Promise.resolve();
  private checking?: AbortController;

  constructor(
    private readonly host: Host,
    private readonly owner: Owner,
  ) {}

  /** An edit by hand since then is the text editor's to undo. */
  canUndo(text: string): boolean {
    return this.history.at(-1)?.after === text;
  }

  forget(): void {
    this.history = [];
  }

  async receive(message: Message): Promise<void> {
    if (message.type === 'undo') {
      await this.inTurn(() => this.undo());
      return this.owner.follow();
    }
    const checked: Checked = { suggestions: [] };
    try {
      Object.assign(
        checked,
        await (message.type === 'check' ? this.check(message) : this.inTurn(() => this.change(message))),
      );
    } finally {
      this.owner.post({ type: 'checked', request: message.request, checked });
    }
    if (message.type === 'change') await this.owner.follow();
  }

  /** Each change starts from the text that the one before it left. */
  private inTurn<Value>(action: () => Promise<Value>): Promise<Value> {
    const done = this.queue.then(action);
    this.queue = Promise.allSettled([done]);
    return done;
  }

  private async subject(
    index: number,
  ): Promise<{ config: Config; entry: ConfigEntry; folder: string } | undefined> {
    const { state } = this.owner;
    const { config } = parseConfig('', await textOf(state));
    const entry = config?.entries[index];
    return config && entry && { config, entry, folder: baseOf(state.origin) };
  }

  private async check(message: Message & { type: 'check' }): Promise<Checked | undefined> {
    this.checking?.abort();
    const { signal } = (this.checking = new AbortController());
    const subject = await this.subject(message.entry);
    return (
      subject &&
      checkChange(this.host, subject, message, signal).catch((error) =>
        signal.aborted ? undefined : Promise.reject(error as Error),
      )
    );
  }

  private async change({
    entry: index,
    change,
  }: Message & { type: 'change' }): Promise<Pick<Checked, 'fault'>> {
    const subject = await this.subject(index);
    if (!subject) return { fault: 'The config has a fault that must be mended first.' };
    const { text, fault } = applyChange(subject.config, subject.entry, change);
    const before = subject.config.document.text;
    if (text !== undefined && text !== before) await this.adopt(text, index, before);
    return { fault };
  }

  private async undo(): Promise<void> {
    const last = this.canUndo(await textOf(this.owner.state)) && this.history.pop();
    if (last) await this.adopt(last.before, last.entry);
  }

  /** `before` is the text that Undo goes back to. */
  private async adopt(text: string, index: number, before?: string): Promise<void> {
    const { owner } = this;
    const { origin, title } = owner.state;
    const old = (await this.subject(index))?.entry.name ?? '';
    const config = parseConfig('', text).config as Config;
    const palette = asPalette(text, config, index, baseOf(origin));
    // A saved result stays as it was saved. The changed model gets a panel of its own.
    if (origin.kind === 'saved')
      return void this.host.guard(() => owner.actions.run(blank(palette, title.replace('Saved', 'From'))));
    const document = await documentOf(origin);
    if (document) await rewrite(document, text);
    const { name } = config.entries[index];
    const state = name === old ? owner.state : renamed(owner.state, old, name);
    const next = origin.kind === 'palette' ? { ...state, origin: { ...origin, ...palette } } : state;
    if (before !== undefined) this.history.push({ before, after: await textOf(next), entry: index });
    await owner.update(next);
  }
}
