import { formatNumber } from '../format';
import type { Cell, Results } from '../result';
import { type Block, blocksOf, printable } from './markup';

const GREEK =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega'.split(
    ' ',
  );
const MATH = { '∞': 'infty', '≤': 'le', '≥': 'ge', '√': 'surd', '≈': 'approx', Δ: 'Delta', Σ: 'Sigma' };

const REPLACEMENTS = new Map<string, string>([
  ...[...'&%$#_{}'].map((symbol): [string, string] => [symbol, `\\${symbol}`]),
  // After a line break, a bracket or a star would be read as an argument of it.
  ...[...'[]*'].map((symbol): [string, string] => [symbol, `{${symbol}}`]),
  ...Object.entries({
    '\\': 'backslash',
    '~': 'asciitilde',
    '^': 'asciicircum',
    '<': 'less',
    '>': 'greater',
    '|': 'bar',
    '"': 'quotedbl',
    '`': 'asciigrave',
  }).map(([symbol, name]): [string, string] => [symbol, `\\text${name}{}`]),
  ...GREEK.map((name, k): [string, string] => [
    String.fromCharCode(0x3b1 + k),
    name === 'o' ? 'o' : `$\\${name}$`,
  ]),
  ...Object.entries(MATH).map(([symbol, name]): [string, string] => [symbol, `$\\${name}$`]),
  ['−', '$-$'],
  ['′', "$'$"],
]);

/** What pdfLaTeX can set with T1 fonts: Latin-1, Latin Extended-A but for a few letters, and common punctuation. */
const SETTABLE = /[ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…€]/;

function escapeLatex(text: string): string {
  const escape = (symbol: string): string =>
    REPLACEMENTS.get(symbol) ??
    (SETTABLE.test(symbol) ? symbol : `\\codepoint{${symbol.codePointAt(0)?.toString(16).toUpperCase()}}`);
  return [...printable(text)]
    .map(escape)
    .join('')
    .replace(/([-,'])(?=\1)/g, '$1{}');
}

const PREAMBLE = String.raw`\documentclass{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  \newcommand{\codepoint}[1]{{[}U+#1{]}} % a character that pdfLaTeX has no font for
\else
  \usepackage{fontspec}
  \newcommand{\codepoint}[1]{\symbol{"#1}}
\fi
\usepackage[margin=2.2cm]{geometry}
\usepackage{booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\raggedright
\begin{document}`;

const hasError = (cell: Cell): cell is Extract<Cell, object> => typeof cell === 'object' && cell !== null;

function writeTable({ title, caption, header, numeric, rows, source }: Block & { kind: 'table' }): string {
  const line = (cells: string[]): string => `${cells.join(' & ')} \\\\`;
  const cell = (text: string, k: number): string =>
    numeric[k]
      ? escapeLatex(text)
          .replace(/(^|[ (])-(?=[\d$])/g, '$1$$-$$')
          .replaceAll('$$', '')
      : escapeLatex(text);
  // Standard errors go under their estimates, as journals print them.
  const body = source.rows.flatMap((cells, r) => {
    if (!cells.some(hasError)) return [rows[r]];
    return [
      cells.map((value, k) => (hasError(value) ? formatNumber(value.estimate) : rows[r][k])),
      cells.map((value) =>
        hasError(value) && value.stdError !== null ? `(${formatNumber(value.stdError)})` : '',
      ),
    ];
  });
  const lengths = header.map((label, k) =>
    body.reduce((most, row) => Math.max(most, row[k].length), label.length),
  );
  const total = lengths.reduce((sum, length) => sum + length + 2, 0);
  const column = (length: number, k: number): string =>
    numeric[k]
      ? 'r'
      : length > 30 && total > 100
        ? `p{${((0.9 * length) / total).toFixed(2)}\\linewidth}`
        : 'l';
  return [
    `{\\${total > 100 ? 'footnotesize' : 'small'}`,
    `\\begin{longtable}{${lengths.map(column).join('')}}`,
    `\\caption{${escapeLatex(title)}} \\\\`,
    '\\toprule',
    line(header.map(escapeLatex)),
    '\\midrule',
    '\\endhead',
    ...body.map((row) => line(row.map(cell))),
    '\\bottomrule',
    '\\end{longtable}',
    `${escapeLatex(caption ?? '')}\\par}`,
  ].join('\n');
}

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
      return [writeTable(block)];
  }
}

export function writeLatex(results: Results): string {
  return `${[PREAMBLE, ...blocksOf(results).flatMap(write), '\\end{document}'].join('\n\n')}\n`;
}
