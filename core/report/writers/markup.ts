/** What the writers of documents share: a result as a plain sequence of blocks, and escaping. */
import { describeRows, recordOf } from '../format';
import { type LaidTable, layOut } from '../layout';
import type { Chart, Results } from '../result';

export type Block =
  | { kind: 'heading' | 'verdict' | 'paragraph'; text: string }
  | { kind: 'table'; table: LaidTable }
  | { kind: 'chart'; chart: Chart }
  | { kind: 'notes' | 'record'; items: [label: string, text: string][] };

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
    ...result.tables.map((table): Block => ({ kind: 'table', table: layOut(table) })),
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
