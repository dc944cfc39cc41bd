import { formatCell, formatNumber } from '../core/report/format';
import type { Cell, CellFormat, DisplayTable } from '../core/report/result';
import { element, link } from './dom';

/** A longer table scrolls inside a box of its own. */
const LONG = 24;

function cellNode(cell: Cell, format: CellFormat, onClick?: () => void): HTMLElement {
  if (onClick)
    return element('td', { class: 'text' }, link(formatCell(cell, format), 'Shows this test', onClick));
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

/** `links` says what a click does on a row's first cell, by that cell's text. */
export function tableNode(
  { title, caption, columns, rows }: DisplayTable,
  links?: Map<unknown, () => void>,
): HTMLElement {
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
    body.append(
      element(
        'tr',
        {},
        ...columns.map(({ format }, k) => cellNode(row[k], format, k === 0 ? links?.get(row[0]) : undefined)),
      ),
    );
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
