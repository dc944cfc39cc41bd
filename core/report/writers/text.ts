import { type LaidTable, spaced } from '../layout';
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

export function writeTextTable({ title, caption, header, numeric, rows }: LaidTable): string {
  const texts = rows.map(({ style, cells }) =>
    cells.map(
      (cell, k) =>
        (k === 0 && style === 'level' ? '  ' : '') + spaced(cell, (room) => ' '.repeat(room.length)),
    ),
  );
  const sized = texts.filter((_, r) => rows[r].style !== 'section');
  const widths = header.map((label, k) =>
    Math.min(
      sized.reduce((most, row) => Math.max(most, row[k].length), label.length),
      WIDEST_COLUMN,
    ),
  );
  const pad = (cell: string, k: number): string =>
    (numeric[k] ? cell.padStart((widths[k] + cell.length + 1) >> 1) : cell).padEnd(widths[k]);
  const rule = widths.map((width) => '-'.repeat(width));
  const lines = [header, rule, ...texts.flatMap((cells, r) => (rows[r].ruled ? [rule, cells] : [cells]))].map(
    (cells) => `  ${cells.map(pad).join('  ')}`.trimEnd(),
  );
  return [...[title, ...lines].map(printable), ...(caption ? [wrap(caption)] : [])].join('\n');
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
    case 'table':
      return [writeTextTable(block.table)];
  }
}

export function writeText(results: Results): string {
  return `${blocksOf(results).flatMap(write).join('\n\n')}\n`;
}
