import { formatCell, formatNumber } from '../core/report/format';
import type { Cell, CellFormat, DisplayTable } from '../core/report/result';
import { element } from './dom';

/** A longer table scrolls inside a box of its own. */
const LONG = 24;

function cellNode(cell: Cell, format: CellFormat): HTMLElement {
  if (typeof cell === 'object' && cell !== null) {
    const error =
      cell.stdError !== null && element('span', { class: 'std-error' }, `(${formatNumber(cell.stdError)})`);
    return element(
      'td',
      { class: 'number', title: String(cell.estimate) },
      formatNumber(cell.estimate),
      error,
    );
  }
  const attributes = {
    class: format === 'text' ? 'text' : 'number',
    ...(typeof cell === 'number' && { title: String(cell) }),
  };
  return element('td', attributes, formatCell(cell, format));
}

export function tableNode({ title, caption, columns, rows }: DisplayTable): HTMLElement {
  const header = columns.map(({ label, format }) =>
    element(
      'th',
      {
        scope: 'col',
        class: `${format === 'text' ? 'text' : 'number'}${label.includes(' ') ? '' : ' word'}`,
      },
      label,
    ),
  );
  const body = element('tbody');
  for (const row of rows)
    body.append(element('tr', {}, ...columns.map(({ format }, k) => cellNode(row[k], format))));
  return element(
    'div',
    { class: 'table' },
    element('h3', {}, title),
    element(
      'div',
      {
        class: rows.length > LONG ? 'scroll long' : 'scroll',
        tabindex: '0',
        role: 'region',
        'aria-label': title,
      },
      element('table', {}, element('thead', {}, element('tr', {}, ...header)), body),
    ),
    caption && element('p', { class: 'caption' }, caption),
  );
}
