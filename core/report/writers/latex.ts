import type { Results } from '../result';
import { writeLongTable } from './latex-table';
import { CODEPOINT, escapeLatex } from './latex-text';
import { type Block, blocksOf } from './markup';

const PREAMBLE = String.raw`\documentclass{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
\else
  \usepackage{fontspec}
\fi
${CODEPOINT}
\usepackage[margin=2.2cm]{geometry}
\usepackage{booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\raggedright
\begin{document}`;

function write(block: Block): string[] {
  switch (block.kind) {
    case 'heading':
      return [`\\section*{${escapeLatex(block.text)}}`];
    case 'verdict':
      return [`\\textbf{${escapeLatex(block.text)}}`];
    case 'paragraph':
      return [escapeLatex(block.text)];
    case 'notes':
    case 'record':
      return block.items.map(
        ([label, text]) =>
          `{\\${block.kind === 'notes' ? 'small' : 'footnotesize'} \\emph{${escapeLatex(label)}:} ${escapeLatex(text)}\\par}`,
      );
    case 'chart':
      return [];
    case 'table':
      return [writeLongTable(block.table)];
  }
}

export function writeLatex(results: Results): string {
  return `${[PREAMBLE, ...blocksOf(results).flatMap(write), '\\end{document}'].join('\n\n')}\n`;
}
