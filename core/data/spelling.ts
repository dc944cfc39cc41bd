/** How numbers, missing values and yes/no are spelt in files. */
import type { DecimalMark } from './table';

const STATA_MISSING = [...'abcdefghijklmnopqrstuvwxyz'].map((letter) => `.${letter}`);
export const DEFAULT_MISSING: readonly string[] = [
  '',
  'NA',
  'NaN',
  'N/A',
  'NULL',
  '#N/A',
  '.',
  ...STATA_MISSING,
];
const MISSING_IN_ANY_CASE = new Set([...DEFAULT_MISSING, '<NA>'].map((text) => text.toLowerCase()));

/** Among numbers these can mean nothing else, whatever their case. In text, "Na" may be sodium. */
export function isMissingAmongNumbers(text: string): boolean {
  return text.length <= 4 && MISSING_IN_ANY_CASE.has(text.toLowerCase());
}

const TRUTH = new Map([
  ['true', 1],
  ['yes', 1],
  ['1', 1],
  ['false', 0],
  ['no', 0],
  ['0', 0],
]);

/** 1 or 0 for true/false, yes/no and 1/0 in any case. */
export function truthValue(text: string): number | undefined {
  return TRUTH.get(text.toLowerCase());
}

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

function numberPattern(decimal: string, thousands: string): RegExp {
  // Groups of three, or India's 12,34,567.
  const grouped = `[1-9]\\d{0,2}(?<mark>[${thousands} '’\\u00a0\\u202f\\u2009])(?:(?:\\d{3}\\k<mark>)*|(?:\\d{2}\\k<mark>)*)\\d{3}`;
  return new RegExp(
    `^[-+−]?(?:(?:${grouped}|\\d+)(?:[${decimal}]\\d*)?|[${decimal}]\\d+)(?:[eE][-+]?\\d+)?$`,
  );
}
const NUMBER = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };

/** With a letter, and not as "inf" does. It spares a column of names or identifiers every other test. */
function startsAsWord(text: string): boolean {
  const letter = text.charCodeAt(0) | 32;
  return letter >= 97 && letter <= 122 && (letter !== 105 || (text.charCodeAt(1) | 32) !== 110);
}

/** The number that the text spells with this decimal mark, thousands separators allowed; else NaN. */
export function parseNumber(written: string, decimal: DecimalMark): number {
  if (startsAsWord(written)) return NaN;
  // East Asian keyboards give digits of full width.
  const text = /[０-９]/.test(written)
    ? written.replace(/[！-～]/g, (wide) => wide.normalize('NFKC'))
    : written;
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  if (text.length > 400 || !NUMBER[decimal].test(text)) return NaN;
  const bare = text.replace('−', '-').replace(decimal === '.' ? /[^-+\deE.]/g : /[^-+\deE,]/g, '');
  return Number(bare.replace(',', '.'));
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, '.')) || !Number.isNaN(parseNumber(text, ','));
}

/** A value at a detection limit, such as "<0.5" or "≥ 200": its side, -1 or 1, and the text of its number. */
export function splitLimit(text: string): [side: number, number: string] | undefined {
  const match = !startsAsWord(text) && /^(?:([<≤＜⩽])|[>≥＞⩾])=?\s*(.+)$/.exec(text);
  return match && isNumber(match[2]) ? [match[1] ? -1 : 1, match[2]] : undefined;
}

/** What laboratories write for a value too small or too large to measure, without saying the limit. */
export function isNonDetect(text: string): boolean {
  return /^([<>≤≥](?!NA>).*|n\.?\/?d\.?|bdl|[ab]lq|[ab]ql|[ab]?[lu]?lo[dq]|mdl|tntc|trace|(non?|not|un)[- ]?detect.*|(below|above|under|over) .*(limit|detect|range|lo[dq]).*)$/i.test(
    text,
  );
}

/** Stands for a formula that a workbook holds without its result. */
export const NO_VALUE = '#NOVALUE!';

/** What a spreadsheet shows for a formula that failed. "#N/A" is its way to say missing. */
export function isSheetError(text: string): boolean {
  return /^#([A-Z]+!|DIV\/0!|NAME\?)$/.test(text);
}

/** Whole numbers too long for a double are identifiers: as numbers, different ones would become equal. */
export function isLongIdentifier(text: string): boolean {
  return /^\d{16,}$/.test(text) && !Number.isSafeInteger(Number(text));
}

/** A number, perhaps with a currency or percent sign: a sign that a text column was meant as numbers. */
export function resemblesNumber(text: string): boolean {
  return !startsAsWord(text) && isNumber(text.replace(/[$€£¥%()]/g, '').trim());
}

/** Two texts that differ only in letter case, spacing, width or a last full stop, if there are any. */
export function lookAlikes(texts: readonly string[]): [string, string] | undefined {
  const seen = new Map<string, string>();
  for (const text of texts) {
    const key = text
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
    const earlier = seen.get(key);
    if (earlier !== undefined) return [earlier, text];
    seen.set(key, text);
  }
  return undefined;
}

/** As a delimiter: any run of spaces and tabs, as in columns that are aligned. */
export const WHITESPACE = 'whitespace';
