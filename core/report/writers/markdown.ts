import type { Results } from '../result';
import { type Block, blocksOf, printable } from './markup';

/** Whatever could start markup, a link, a list or mathematics is escaped. */
function escapeMarkdown(text: string): string {
  return printable(text)
    .replace(/[\\`*_[\]|#~$^@]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replace(/[&<>]/g, (symbol) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;' })[symbol] as string)
    .trim()
    .replace(/^([-+=])(?![\d.])/, '\\$1')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');
}

function write(block: Block): string[] {
  switch (block.kind) {
    case 'heading':
      return [`## ${escapeMarkdown(block.text)}`];
    case 'verdict':
      return [`**${escapeMarkdown(block.text)}**`];
    case 'paragraph':
      return [escapeMarkdown(block.text)];
    case 'notes':
    case 'record':
      return [
        block.items
          .map(([label, text]) => `- *${escapeMarkdown(label)}:* ${escapeMarkdown(text)}`)
          .join('\n'),
      ];
    case 'chart':
      return [];
    case 'table': {
      const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
      const [header, ...rows] = [block.header, ...block.rows].map((cells) => line(cells.map(escapeMarkdown)));
      const rule = line(block.numeric.map((numeric) => (numeric ? '---:' : '---')));
      return [
        `### ${escapeMarkdown(block.title)}`,
        [header, rule, ...rows].join('\n'),
        ...(block.caption ? [escapeMarkdown(block.caption)] : []),
      ];
    }
  }
}

export function writeMarkdown(results: Results): string {
  return `${blocksOf(results).flatMap(write).join('\n\n')}\n`;
}
