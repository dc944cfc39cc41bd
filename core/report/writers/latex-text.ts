/** Text as LaTeX sets it, in any document and under any engine. */
import { printable } from './markup';

const GREEK =
  'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon phi chi psi omega'.split(
    ' ',
  );
const MATH = {
  '∞': 'infty',
  '≤': 'le',
  '≥': 'ge',
  '√': 'surd',
  '≈': 'approx',
  Δ: 'Delta',
  Σ: 'Sigma',
  '×': 'times',
  '†': 'dagger',
};

/** A document's fonts have these only in the encoding T1, which it may not have chosen. */
const ONLY_IN_T1 = {
  '"': 'textquotedbl',
  '«': 'guillemotleft',
  '»': 'guillemotright',
  Ð: 'DH',
  ð: 'dh',
  Þ: 'TH',
  þ: 'th',
  Đ: 'DJ',
  đ: 'dj',
  Ŋ: 'NG',
  ŋ: 'ng',
  ...Object.fromEntries([...'AaEeIiUu'].map((letter) => [`${letter}\u0328`.normalize(), `k{${letter}}`])),
};

const REPLACEMENTS = new Map<string, string>([
  ...[...'&%#_{}'].map((symbol): [string, string] => [symbol, `\\${symbol}`]),
  // After a line break, a bracket or a star would be read as an argument of it.
  ...[...'[]*'].map((symbol): [string, string] => [symbol, `{${symbol}}`]),
  ...Object.entries({
    '\\': 'backslash',
    '~': 'asciitilde',
    '^': 'asciicircum',
    '<': 'less',
    '>': 'greater',
    '|': 'bar',
    '`': 'asciigrave',
  }).map(([symbol, name]): [string, string] => [symbol, `\\text${name}{}`]),
  ...GREEK.map((name, k): [string, string] => [
    String.fromCharCode(0x3b1 + k),
    name === 'o' ? 'o' : `$\\${name}$`,
  ]),
  ...Object.entries(MATH).map(([symbol, name]): [string, string] => [symbol, `$\\${name}$`]),
  ...Object.entries(ONLY_IN_T1).map(([symbol, name]): [string, string] => [
    symbol,
    `{\\fontencoding{T1}\\selectfont\\${name}}`,
  ]),
  ['\u00a0', '~'],
  // The dollar of text may come from a bitmap font, which journals refuse.
  ['$', '$\\$$'],
  ['²', '$^2$'],
  ['³', '$^3$'],
  ['−', '$-$'],
  ['′', "$'$"],
]);

/** What pdfLaTeX can set with T1 fonts: Latin-1, Latin Extended-A but for a few letters, and common punctuation. */
const SETTABLE = /[ -~¡-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”…€]/;

const codeOf = (symbol: string): string => (symbol.codePointAt(0) as number).toString(16).toUpperCase();

/** What pdfLaTeX prints for a text, to tell its width by. */
export function asPrinted(text: string): string {
  const print = (symbol: string): string =>
    REPLACEMENTS.has(symbol) || SETTABLE.test(symbol) ? symbol : `[U+${codeOf(symbol)}]`;
  return [...printable(text)].map(print).join('');
}

export function escapeLatex(text: string): string {
  const escape = (symbol: string): string =>
    REPLACEMENTS.get(symbol) ?? (SETTABLE.test(symbol) ? symbol : `\\codepoint{${codeOf(symbol)}}`);
  return [...printable(text)]
    .map(escape)
    .join('')
    .replace(/([-,'])(?=\1)/g, '$1{}');
}

/** Defines what stands for a character that pdfLaTeX has no font for. The other engines set the character itself. */
export const CODEPOINT = String.raw`\providecommand{\codepoint}[1]{\ifdefined\Umathchar\symbol{"#1}\else{[}U+#1{]}\fi}`;
