/** The data viewer's page. */
import type { ToViewer } from '../core/report/protocol';
import { counted } from '../core/words';
import { button, spinner, textBox } from './controls';
import { arrange, element, link } from './dom';
import { Grid } from './grid';
import { send } from './host';

/** The methods whose buttons show from the start. */
const BUTTONS = 4;

const main = document.querySelector('main') as HTMLElement;
const grid = new Grid();

function methodsNode(commands: { id: string; title: string }[]): HTMLElement {
  const buttons = commands.map(({ id, title }) =>
    button(title, 'Runs on this file', () => send({ type: 'command', id })),
  );
  const node = element('div', { class: 'actions' }, ...buttons.slice(0, BUTTONS));
  const more = link('More methods', 'Shows a button for every method', () => {
    arrange(node, buttons);
    buttons[BUTTONS].focus();
  });
  node.append(more);
  return node;
}

function extentNode(rowCount: number, columnCount: number): HTMLElement {
  const box = textBox('Go to row');
  box.addEventListener('input', () => {
    const row = Number(box.value.replace(/\D/g, ''));
    if (row > 0) grid.goTo(row - 1);
  });
  const size = `${counted(rowCount, 'row')} and ${counted(columnCount, 'column')}`;
  return element('div', { class: 'actions extent' }, element('b', {}, size), box);
}

window.addEventListener('message', ({ data: message }: MessageEvent<ToViewer>) => {
  main.removeAttribute('aria-busy');
  switch (message.type) {
    case 'table': {
      const { rowCount, columns, notes, commands } = message;
      const remarks =
        notes.length > 0 &&
        element('ul', { class: 'notes' }, ...notes.map((note) => element('li', {}, note)));
      arrange(main, [methodsNode(commands), extentNode(rowCount, columns.length), remarks, grid.node]);
      return grid.load(rowCount, columns);
    }
    case 'cells':
      return grid.receive(message.block, message.cells);
    case 'error':
      return arrange(main, [
        element('div', { class: 'error', role: 'alert' }, element('p', {}, message.message)),
      ]);
  }
});

main.setAttribute('aria-busy', 'true');
main.append(element('div', { class: 'actions' }, spinner(), 'Reading the data…'));
send({ type: 'ready' });
