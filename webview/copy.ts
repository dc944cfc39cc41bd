/** Puts one table on the clipboard. */
import type { DisplayTable } from '../core/report/result';
import { type FragmentFormat, writeFragment } from '../core/report/writers/fragments';
import { button } from './controls';
import { element } from './dom';

/** Word takes HTML. A program that takes only text gets the other. */
const COPIES: Record<string, Record<string, FragmentFormat>> = {
  LaTeX: { 'text/plain': 'latex' },
  Markdown: { 'text/plain': 'markdown' },
  Word: { 'text/html': 'html', 'text/plain': 'text' },
};

/** Unlike the clipboard's own interface, the copy event needs no permission and leaves HTML as it is. */
function copy(contents: [type: string, text: string][]): boolean {
  let copied = false;
  const fill = (event: ClipboardEvent): void => {
    for (const [type, text] of contents) event.clipboardData?.setData(type, text);
    event.preventDefault();
    copied = event.clipboardData !== null;
  };
  document.addEventListener('copy', fill);
  document.execCommand('copy');
  document.removeEventListener('copy', fill);
  return copied;
}

export function copyButtons(table: DisplayTable, stem: string): HTMLElement {
  const status = element('span', { class: 'caption', role: 'status' }, 'Copy');
  const buttons = Object.entries(COPIES).map(([label, formats]) => {
    const onClick = (): void => {
      const contents = Object.entries(formats).map(([type, format]): [string, string] => [
        type,
        `${writeFragment(table, format, stem)}\n`,
      ]);
      status.textContent = copy(contents) ? 'Copied' : 'The clipboard refused it';
      setTimeout(() => (status.textContent = 'Copy'), 2000);
    };
    return button(label, `Copy "${table.title}" for ${label}`, onClick, 'icon');
  });
  return element('div', { class: 'chart-actions' }, status, ...buttons);
}
