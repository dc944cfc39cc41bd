/** What the writers of documents share: a result as a plain sequence of blocks, and escaping. */
import { describeRows, formatCell, recordOf } from '../format';
import type { Chart, DisplayTable, Results } from '../result';

export type Block =
  | { kind: 'heading' | 'verdict' | 'paragraph'; text: string }
  | {
      kind: 'table';
      title: string;
      caption?: string;
      header: string[];
      numeric: boolean[];
      rows: string[][];
      source: DisplayTable;
    }
  | { kind: 'chart'; chart: Chart }
  | { kind: 'notes' | 'record'; items: [label: string, text: string][] };

function tableBlock(source: DisplayTable): Block & { kind: 'table' } {
  const { title, caption, columns, rows } = source;
  return {
    kind: 'table',
    title,
    caption,
    header: columns.map(({ label }) => label),
    numeric: columns.map(({ format }) => format !== 'text'),
    rows: rows.map((row) => columns.map(({ format }, k) => formatCell(row[k], format))),
    source,
  };
}

export function blocksOf({ results, errors = [] }: Results): Block[] {
  const blocks = results.flatMap((result): Block[] => [
    {
      kind: 'heading',
      text: result.name === result.method ? result.title : `${result.name}: ${result.title}`,
    },
    { kind: 'verdict', text: result.verdict },
    { kind: 'paragraph', text: [`${describeRows(result)}.`, ...result.findings].join(' ') },
    {
      kind: 'notes',
      items: result.notes.map(({ level, message }) => [level === 'warning' ? 'Warning' : 'Note', message]),
    },
    ...result.tables.map(tableBlock),
    ...result.charts.map((chart): Block => ({ kind: 'chart', chart })),
    { kind: 'record', items: recordOf(result) },
  ]);
  blocks.push({
    kind: 'notes',
    items: errors.map(({ name, message }) => [`${name} gave no result`, message]),
  });
  return blocks.filter((block) => !('items' in block) || block.items.length > 0);
}

/** Control characters in users' text would steer a terminal or break a line of markup. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/gu, ' ');
}

export function escapeXml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (symbol) => `&#${symbol.charCodeAt(0)};`);
}
