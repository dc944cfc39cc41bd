/** Tables on their own, to go into a document of the user's. */
import { recordText, warningsOf } from '../format';
import { layOut, tableId } from '../layout';
import type { DisplayTable, Result } from '../result';
import { fileStem } from './chart-files';
import { writeHtmlTable } from './html';
import { writeFloat } from './latex-table';
import { writeMarkdownTable } from './markdown';
import { escapeXml, printable } from './markup';
import { writeTextTable } from './text';

export const FRAGMENT_FORMATS = ['latex', 'markdown', 'html', 'text'] as const;
export type FragmentFormat = (typeof FRAGMENT_FORMATS)[number];

/** The name of a table's file and of its label in LaTeX, which takes only plain letters there. */
export function tableStem({ name }: Result, table: DisplayTable): string {
  return fileStem(name.normalize('NFD').replace(/[^ -~]/g, ''), tableId(table));
}

export function writeFragment(table: DisplayTable, format: FragmentFormat, stem: string): string {
  const laid = layOut(table);
  switch (format) {
    case 'latex':
      return writeFloat(laid, stem);
    case 'markdown':
      return writeMarkdownTable(laid);
    case 'html':
      return writeHtmlTable(laid, stem);
    case 'text':
      return writeTextTable(laid);
  }
}

/** How the result came about, and its warnings, as a comment that no reader sees. */
export function writeRecord(result: Result, format: FragmentFormat): string {
  const lines = [...warningsOf(result).map((message) => `Warning: ${message}`), ...recordText(result)];
  if (format === 'text') return '';
  if (format === 'latex') return lines.map((line) => `% ${printable(line)}\n`).join('');
  return `<!--\n${lines.map(escapeXml).join('\n')}\n-->\n\n`;
}
