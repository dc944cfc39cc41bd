import { type LaidRow, type LaidTable, spaced } from '../layout';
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

export function writeMarkdownTable({ title, caption, header, numeric, rows }: LaidTable): string {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  const row = ({ style, cells }: LaidRow): string => {
    // Escaping trims its text, which the room around a number must be spared.
    const [first, ...others] = cells.map((cell) =>
      spaced(
        cell.map((piece) => (typeof piece === 'string' && piece !== ' to ' ? escapeMarkdown(piece) : piece)),
      ),
    );
    const styled = style === 'section' ? `*${first}*` : style === 'level' ? `\u2003${first}` : first;
    return line([first && styled, ...others]);
  };
  const rule = line(numeric.map((centred) => (centred ? ':---:' : '---')));
  return [
    `### ${escapeMarkdown(title)}`,
    [line(header.map(escapeMarkdown)), rule, ...rows.map(row)].join('\n'),
    ...(caption ? [escapeMarkdown(caption)] : []),
  ].join('\n\n');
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
    case 'table':
      return [writeMarkdownTable(block.table)];
  }
}

export function writeMarkdown(results: Results): string {
  return `${blocksOf(results).flatMap(write).join('\n\n')}\n`;
}
