/** The only module that knows the toolkit. It was retired upstream, and can be replaced here alone. */
import {
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeProgressRing,
  vsCodeTextField,
} from '@vscode/webview-ui-toolkit';
import { element } from './dom';

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodeProgressRing(),
  vsCodeTextField(),
);

export function button(
  label: string,
  tooltip: string,
  onClick: () => void,
  appearance: 'primary' | 'secondary' | 'icon' = 'secondary',
): HTMLElement {
  const control = element(
    'vscode-button',
    { appearance, title: tooltip, ...(appearance === 'icon' && { 'aria-label': tooltip }) },
    label,
  );
  control.addEventListener('click', onClick);
  return control;
}

export function spinner(): HTMLElement {
  return element('vscode-progress-ring', { class: 'spinner', 'aria-label': 'Running' });
}

export type TextBox = HTMLElement & { value: string; control?: HTMLInputElement };

/** The toolkit names it for a screen reader by its content. `end` stands inside it, after the text. */
export function textBox(label: string, ...end: HTMLElement[]): TextBox {
  const box = element('vscode-text-field', { spellcheck: 'false' }, label) as TextBox;
  box.addEventListener('focusin', () => box.control?.setAttribute('autocomplete', 'off'), { once: true });
  for (const node of end) node.slot = 'end';
  // Its name is taken when it joins the page, so the rest follows.
  queueMicrotask(() => box.append(...end));
  return box;
}

/** The toolkit would pass the text on only with the next frame, over whatever is typed by then. */
export function setText(box: TextBox, text: string): void {
  box.value = text;
  if (box.control && box.control.value !== text) box.control.value = text;
}

/** The element that has the focus while a text box does, for what a screen reader must know of it. */
export const inputOf = (box: TextBox): HTMLElement => box.control ?? box;

export interface Picker {
  node: HTMLElement;
  set(value: string): void;
}

export function dropdown(
  label: string,
  choices: [value: string, text: string][],
  onChange: (value: string) => void,
): Picker {
  const options = choices.map(([value, text]) => element('vscode-option', { value }, text));
  const node = element('vscode-dropdown', { 'aria-label': label }, ...options) as HTMLElement & {
    value: string;
  };
  node.addEventListener('change', () => onChange(node.value));
  const set = (value: string): void => {
    for (const option of options) option.toggleAttribute('selected', option.getAttribute('value') === value);
    if (node.isConnected) node.value = value;
  };
  return { node, set };
}

export function checkbox(label: string, onChange: (checked: boolean) => void): Picker {
  const node = element('vscode-checkbox', {}, label) as HTMLElement & { checked: boolean };
  let known = false;
  // The toolkit also reports a change that the page made itself.
  node.addEventListener('change', () => node.checked !== known && onChange((known = node.checked)));
  return { node, set: (value) => void (node.checked = known = value === 'true') };
}
