/** Draws the fields that it is sent, and keeps those that are still there when they are sent again. */
import type { Field, FieldSet, Input } from '../core/report/protocol';
import { checkbox, dropdown } from './controls';
import { arrange, element, link } from './dom';
import { apply } from './requests';
import { TextInput } from './text-input';

interface Drawn {
  node: HTMLElement;
  /** Its faults and hints, where they stand apart from it. */
  message?: HTMLElement;
  update(field: Field): void;
}

const hasFault = (field: Field): boolean =>
  'fields' in field ? field.fields.some(hasFault) : Boolean(field.fault);

/** A label that shows the option's key and meaning on hover. */
function caption(tag: string, attributes = {}): { node: HTMLElement; update(field: Field): void } {
  const node = element(tag, { class: 'label', ...attributes });
  const update = ({ label, note, help, place }: Field): void => {
    node.replaceChildren(label, note ? element('i', {}, ` ${note}`) : '');
    if (help) node.title = `${place.findLast((key) => typeof key === 'string')}: ${help}`;
  };
  return { node, update };
}

function drawText(first: Input, entry: () => number, bare: boolean): Drawn {
  const input = new TextInput(first, entry);
  if (bare)
    return { node: input.node, message: input.message, update: (field) => input.update(field as Input) };
  const label = caption('div', { 'aria-hidden': 'true' });
  label.node.addEventListener('click', () => input.focus());
  return {
    node: element('div', { class: 'field' }, label.node, input.node, input.message),
    update(field) {
      label.update(field);
      input.update(field as Input);
    },
  };
}

function drawPicker(first: Input, entry: () => number): Drawn {
  let { place } = first;
  const message = element('p', { class: 'message fault', 'aria-live': 'polite' });
  const choose = (value: unknown): void =>
    void apply(entry(), { place, text: String(value) }).then(
      ({ fault }) => (message.textContent = fault ?? ''),
    );
  const choices = first.choices?.map((value): [string, string] => [value, value || 'automatic']);
  const picker = choices ? dropdown(first.label, choices, choose) : checkbox(first.label, choose);
  const label = caption('div', { 'aria-hidden': 'true' });
  picker.node.title = first.help ?? '';
  return {
    node: element('div', { class: `field ${first.kind}` }, choices && label.node, picker.node, message),
    update(field) {
      ({ place } = field);
      label.update(field);
      picker.set((field as Input).text);
      message.textContent = (field as Input).fault ?? '';
    },
  };
}

function drawSet({ kind, label: name, open }: FieldSet, entry: () => number): Drawn {
  const body = new FieldsView(entry, kind === 'list' || kind === 'rows');
  const label = caption(kind === 'group' ? 'summary' : 'div');
  const titled = kind !== 'row' && kind !== 'either';
  const node = element(kind === 'group' ? 'details' : 'div', {
    class: `set ${kind}`,
    role: 'group',
    'aria-label': name,
  });
  node.toggleAttribute('open', open === true);
  let place: Field['place'] = [];
  let faulty = false;
  const remove = link(
    'Remove',
    `Takes ${name} out of the model`,
    () => void apply(entry(), { place, text: '' }),
  );
  return {
    node,
    update(field) {
      ({ place } = field);
      label.update(field);
      body.update((field as FieldSet).fields);
      arrange(node, [titled && label.node, body.node, ...body.messages, field.removable && remove]);
      const wanting = hasFault(field) || (field as FieldSet).open === true;
      if (wanting && !faulty) node.setAttribute('open', '');
      faulty = wanting;
    },
  };
}

export class FieldsView {
  readonly node = element('div', { class: 'fields' });
  messages: HTMLElement[] = [];
  private drawn = new Map<string, Drawn>();

  /** `bare` fields have no label of their own. */
  constructor(
    private readonly entry: () => number,
    private readonly bare = false,
  ) {}

  update(fields: Field[]): void {
    const hadFocus = this.node.matches(':focus-within');
    const old = this.drawn;
    this.drawn = new Map(
      fields.map((field) => {
        const key = JSON.stringify([field.kind, field.label, 'choices' in field && field.choices]);
        const drawn = old.get(key) ?? this.draw(field);
        drawn.update(field);
        return [key, drawn];
      }),
    );
    const all = [...this.drawn.values()];
    arrange(
      this.node,
      all.map(({ node }) => node),
    );
    this.messages = all.flatMap(({ message }) => message ?? []);
    // When the field that had the focus is gone, the keyboard goes on from the end of its list.
    if (hadFocus && !this.node.matches(':focus-within'))
      all.at(-1)?.node.querySelector<HTMLElement>('vscode-text-field')?.focus();
  }

  private draw(field: Field): Drawn {
    if ('fields' in field) return drawSet(field, this.entry);
    const typed = field.kind === 'text' || field.kind === 'columns';
    return typed ? drawText(field, this.entry, this.bare) : drawPicker(field, this.entry);
  }
}
