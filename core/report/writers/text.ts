import type { Results } from '../result';
import { type Block, blocksOf, printable } from './markup';

const WIDTH = 100;
/** A longer cell sticks out, and does not widen every row. */
const WIDEST_COLUMN = 120;

function wrap(text: string, indent = ''): string {
  const lines = [''];
  for (const word of printable(text).split(' ')) {
    const line = lines[lines.length - 1];
    if (line.trim() && line.length + word.length >= WIDTH) lines.push(indent + word);
    else lines[lines.length - 1] = line ? `${line} ${word}` : word;
  }
  return lines.join('\n');
}

function write(block: Block): string[] {
  switch (block.kind) {
    case 'heading':
      return [`${printable(block.text)}\n${'='.repeat(Math.min(block.text.length, WIDTH))}`];
    case 'verdict':
    case 'paragraph':
      return [wrap(block.text)];
    case 'notes':
    case 'record':
      return [block.items.map(([label, text]) => wrap(`${label}: ${text}`, '  ')).join('\n')];
    case 'chart':
      return [];
    case 'table': {
      const { title, caption, header, numeric, rows } = block;
      const widths = header.map((label, k) =>
        Math.min(
          rows.reduce((most, row) => Math.max(most, row[k].length), label.length),
          WIDEST_COLUMN,
        ),
      );
      const pad = (cell: string, k: number): string =>
        numeric[k] ? cell.padStart(widths[k]) : cell.padEnd(widths[k]);
      const lines = [header, widths.map((width) => '-'.repeat(width)), ...rows].map((cells) =>
        `  ${cells.map(pad).join('  ')}`.trimEnd(),
      );
      return [[...[title, ...lines].map(printable), ...(caption ? [wrap(caption)] : [])].join('\n')];
    }
  }
}

export function writeText(results: Results): string {
  return `${blocksOf(results).flatMap(write).join('\n\n')}\n`;
}
