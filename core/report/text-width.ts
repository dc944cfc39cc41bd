/** The widths of the characters from the space to the tilde, in hundredths of an em: in Arial, Helvetica and Arimo. */
const SANS = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28,
  28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72,
  67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56,
  56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
];

/** In Computer Modern, the font of LaTeX, at 10 points. */
export const ROMAN = [
  33, 28, 50, 83, 50, 83, 78, 28, 39, 39, 50, 78, 28, 33, 28, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 50, 28,
  28, 78, 78, 78, 47, 78, 75, 71, 72, 76, 68, 65, 78, 75, 36, 51, 78, 63, 92, 75, 78, 68, 78, 74, 56, 72, 75,
  75, 103, 75, 75, 61, 28, 50, 28, 50, 50, 28, 50, 56, 44, 56, 44, 31, 50, 56, 28, 31, 53, 28, 83, 56, 50, 56,
  53, 39, 39, 39, 56, 53, 72, 53, 53, 44, 50, 28, 50, 50,
];

/** In ems. Other letters are given a generous guess, and those of East Asia a whole em. */
export function textWidth(text: string, widths = SANS): number {
  let width = 0;
  for (const symbol of text.normalize('NFD').replace(/[\p{Mn}\u2060]/gu, '')) {
    const code = symbol.codePointAt(0) as number;
    width += widths[code - 32] ?? (code >= 0x2e80 ? 100 : /[\p{Lu}\p{Sm}]/u.test(symbol) ? 75 : 60);
  }
  return width / 100;
}
