import { type LaidRow, layOut, spaced } from '../core/report/layout';
import type { DisplayTable, Result } from '../core/report/result';
import { tableStem } from '../core/report/writers/fragments';
import { copyButtons } from './copy';
import { element, link } from './dom';

/** A longer table scrolls inside a box of its own. */
const LONG = 32;

function rowNode(
  { style, cells, under, ruled, source }: LaidRow,
  numeric: boolean[],
  onClick?: () => void,
): HTMLElement {
  const nodes = cells.map((cell, k) => {
    const value = source[k];
    const exact = typeof value === 'object' ? value?.estimate : value;
    const attributes = {
      class: numeric[k] ? 'number' : 'text',
      ...(typeof exact === 'number' && !under && { title: String(exact) }),
      ...(style === 'section' && { colspan: String(cells.length) }),
    };
    return element(
      'td',
      attributes,
      k === 0 && onClick ? link(spaced(cell), 'Shows this test', onClick) : spaced(cell),
    );
  });
  const classes = [style, under && 'under', ruled && 'ruled'].filter(Boolean).join(' ');
  return element('tr', { class: classes }, ...(style === 'section' ? nodes.slice(0, 1) : nodes));
}

/** `links` says what a click does on a row's first cell, by that cell's text. */
export function tableNode(
  table: DisplayTable,
  result: Result,
  links?: Map<unknown, () => void>,
): HTMLElement {
  const { title, caption, header: labels, numeric, rows } = layOut(table);
  const header = labels.map((label, k) =>
    element(
      'th',
      { scope: 'col', class: `${numeric[k] ? 'number' : 'text'}${label.includes(' ') ? '' : ' word'}` },
      label,
    ),
  );
  const body = element('tbody');
  for (const row of rows)
    body.append(rowNode(row, numeric, row.under ? undefined : links?.get(row.source[0])));
  return element(
    'div',
    { class: 'table' },
    element(
      'div',
      { class: 'figure-head' },
      element('h3', {}, title),
      copyButtons(table, tableStem(result, table)),
    ),
    element(
      'div',
      {
        class: table.rows.length > LONG ? 'scroll long' : 'scroll',
        tabindex: '0',
        role: 'region',
        'aria-label': title,
      },
      element('table', {}, element('thead', {}, element('tr', {}, ...header)), body),
    ),
    caption && element('p', { class: 'caption' }, caption),
  );
}
