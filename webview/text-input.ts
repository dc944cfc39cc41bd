/** A field that is typed in: checked against the data meanwhile, with a list of what could stand in it. */
import type { Change, Checked, Input, Suggestion } from '../core/report/protocol';
import { inputOf, setText, textBox, type TextBox } from './controls';
import { element } from './dom';
import { send } from './host';
import { apply, check } from './requests';

const PAUSE_MS = 150;

/** Changes reach the extension in the order in which they were made. */
let changes: Promise<unknown> = Promise.resolve();

function adornment(symbol: string, tooltip: string, onClick: () => void): HTMLElement {
  const node = element(
    'button',
    { class: 'adornment', type: 'button', tabindex: '-1', title: tooltip, 'aria-label': tooltip },
    symbol,
  );
  node.addEventListener('mousedown', (event) => event.preventDefault());
  node.addEventListener('click', onClick);
  return node;
}

export class TextInput {
  readonly node: HTMLElement;
  readonly message = element('p', { class: 'message', 'aria-live': 'polite' });
  private readonly box: TextBox;
  private readonly list = element('div', { class: 'suggestions', role: 'listbox', hidden: '' });
  private suggestions: Suggestion[] = [];
  private active = -1;
  /** Text has been typed that the model does not have yet. */
  private draft = false;
  /** Text that the data objected to. A second Enter takes it all the same. */
  private refused?: string;
  private checks = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private field: Input,
    private readonly entry: () => number,
  ) {
    const browse = (): void => {
      this.box.focus();
      if (this.list.hidden) void this.examine(true);
      else this.offer([]);
    };
    const end = field.removable
      ? [adornment('×', `Remove from the model`, () => this.commit('', true))]
      : field.kind === 'columns'
        ? [adornment('▾', 'Show the columns', browse)]
        : [];
    this.box = textBox(field.label, ...end);
    this.node = element('div', { class: 'text-input' }, this.box, this.list);
    this.box.addEventListener('input', () => this.typed());
    this.box.addEventListener('keydown', (event) => this.pressed(event));
    this.box.addEventListener('focusout', () => {
      this.offer([]);
      if (this.draft) this.commit(this.box.value, false);
    });
    this.list.addEventListener('mousedown', (event) => event.preventDefault());
  }

  update(field: Input): void {
    const moved = field.text !== this.field.text;
    const mended = field.fault !== this.field.fault;
    this.field = field;
    this.box.setAttribute('placeholder', field.placeholder ?? '');
    if (this.draft) return;
    this.show(field.text);
    if (field.fault || mended || (moved && !this.box.matches(':focus-within'))) this.say(field);
  }

  focus(): void {
    this.box.focus();
  }

  private get adds(): boolean {
    return this.field.place.at(-1) === -1 || (this.field.isKey === true && this.field.text === '');
  }

  private changeTo(text: string): Change {
    return { place: this.field.place, isKey: this.field.isKey, text };
  }

  private show(text: string): void {
    setText(this.box, text);
    this.node.style.setProperty('--characters', String(text.length));
    this.node.classList.toggle('long', this.field.text.length > 18);
  }

  private say({ fault, hint }: Pick<Checked, 'fault' | 'hint'>): void {
    this.message.textContent = fault ?? hint ?? '';
    this.message.classList.toggle('fault', fault !== undefined);
    this.node.classList.toggle('invalid', fault !== undefined);
    inputOf(this.box).setAttribute('aria-invalid', String(fault !== undefined));
  }

  private typed(): void {
    this.draft = true;
    this.active = -1;
    this.show(this.box.value);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.examine(false), PAUSE_MS);
  }

  private async examine(browse: boolean): Promise<void> {
    const turn = ++this.checks;
    const checked = await check(this.entry(), this.changeTo(this.box.value), browse);
    if (turn !== this.checks) return;
    const offered = this.box.matches(':focus-within') ? checked.suggestions : [];
    // A name that is only begun is no fault yet.
    this.say(offered.length > 0 && !browse ? { hint: checked.hint } : checked);
    this.offer(offered);
  }

  private offer(suggestions: Suggestion[]): void {
    this.suggestions = suggestions;
    this.list.hidden = suggestions.length === 0;
    this.list.replaceChildren(
      ...suggestions.map(({ label, description, text }) => {
        const item = element('div', { role: 'option' }, element('b', {}, label), ' ', description);
        item.addEventListener('click', () => this.commit(text, true));
        return item;
      }),
    );
    // It opens to the left where the page ends too soon on the right.
    this.list.classList.toggle('leftward', this.node.getBoundingClientRect().left > window.innerWidth / 2);
    this.activate(-1);
  }

  private activate(index: number): void {
    this.active = index;
    [...this.list.children].forEach((item, k) => item.setAttribute('aria-selected', String(k === index)));
    this.list.children[index]?.scrollIntoView({ block: 'nearest' });
    const input = inputOf(this.box) as HTMLElement & { ariaActiveDescendantElement?: Element | null };
    if (this.field.kind !== 'columns') return;
    input.setAttribute('role', 'combobox');
    input.setAttribute('aria-expanded', String(!this.list.hidden));
    input.ariaActiveDescendantElement = this.list.children[index] ?? null;
  }

  private pressed(event: KeyboardEvent): void {
    const count = this.suggestions.length;
    const taken = this.suggestions[this.active]?.text;
    if (event.key === 'ArrowDown' && count === 0) void this.examine(!this.draft);
    else if (event.key === 'ArrowDown') this.activate((this.active + 1) % count);
    else if (event.key === 'ArrowUp' && count > 0)
      this.activate((Math.max(this.active, 0) + count - 1) % count);
    else if (event.key === 'Enter') this.commit(taken ?? this.box.value, true);
    else if (event.key === 'Tab' && taken !== undefined) {
      // It completes the name, and leaves room to go on, as to exper^2.
      setText(this.box, taken);
      this.offer([]);
      this.typed();
    } else if (event.key === 'Escape' && count > 0) this.offer([]);
    else if (event.key === 'Escape') this.revert(this.field);
    else if (event.key === 'z' && (event.ctrlKey || event.metaKey) && !this.draft) send({ type: 'undo' });
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  private revert(said: Pick<Checked, 'fault' | 'hint'>): void {
    this.draft = false;
    this.show(this.field.text);
    this.say(said);
  }

  private commit(text: string, deliberate: boolean): void {
    clearTimeout(this.timer);
    this.checks++;
    this.offer([]);
    if (text === this.field.text) return this.revert(this.field);
    const change = this.changeTo(text);
    const insisted = deliberate && text === this.refused;
    // A field that adds is free at once for the next term.
    const left = this.adds ? '' : text;
    this.draft = !this.adds;
    this.show(left);
    changes = changes.then(async () => {
      const checked: Partial<Checked> = insisted || text === '' ? {} : await check(this.entry(), change);
      const { fault } = checked.fault === undefined ? await apply(this.entry(), change) : checked;
      if (this.box.value !== left) return;
      if (fault === undefined)
        return this.revert({ fault: this.field.fault, hint: this.adds ? undefined : checked.hint });
      [this.draft, this.refused] = [true, text];
      this.show(text);
      this.say({ fault });
    });
  }
}
