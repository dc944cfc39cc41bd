/** Codes for a missing value: the defaults, the file's and a column's own. */
import { InputError } from '../../errors';
import type { Note } from '../../notes';
import { listed, nearest, quoted } from '../../words';
import { DEFAULT_MISSING, isNonDetect, parseNumber } from '../spelling';
import type { DecimalMark, NumberColumn, ReadOptions } from '../table';

const EVERY_COLUMN = '*';

export interface MissingCodes {
  /** Those that the config gives. */
  stated: readonly string[];
  /** Every text that is missing in a column of text. */
  texts: ReadonlySet<string>;
}

function namedBy(key: string, names: readonly string[]): string[] {
  const name = key.normalize().trim();
  return names.includes(name) ? [name] : names.filter((other) => other.toLowerCase() === name.toLowerCase());
}

/** Each column's codes. A list for the whole file replaces the defaults; one by column adds to them unless it is empty. */
export function missingCodes(
  { missing }: ReadOptions,
  names: readonly string[],
  file: string,
): (name: string) => MissingCodes {
  if (missing === undefined || Array.isArray(missing)) {
    const codes = { stated: missing ?? [], texts: new Set(missing ? ['', ...missing] : DEFAULT_MISSING) };
    return () => codes;
  }
  const own = new Map<string, string[]>();
  for (const [key, codes] of Object.entries(missing)) {
    const matches = key === EVERY_COLUMN ? [key] : namedBy(key, names);
    if (matches.length !== 1) {
      const close = nearest(key, names);
      throw new InputError(
        `"missing" has codes for ${quoted(key)}, and there is no such column.`,
        close ? `Did you mean ${quoted(close)}?` : `Choose one of ${listed(names.map(quoted), 12)}.`,
        { file, option: 'missing' },
      );
    }
    own.set(matches[0], [...(own.get(matches[0]) ?? []), ...codes]);
  }
  return (name) => {
    const none = (own.get(name) ?? own.get(EVERY_COLUMN))?.length === 0;
    const stated = none ? [] : [...(own.get(EVERY_COLUMN) ?? []), ...(own.get(name) ?? [])];
    return { stated, texts: new Set(none ? [''] : [...DEFAULT_MISSING, ...stated]) };
  };
}

export function numericCodes({ stated }: MissingCodes, mark: DecimalMark = '.'): number[] {
  // A number in the config has a point, whatever the file has.
  return stated
    .map((text) => (/^-?\d+\.(\d\d?|\d{4,})$/.test(text) ? Number(text) : parseNumber(text, mark)))
    .filter((code) => !Number.isNaN(code));
}

/** Applies numeric codes, such as "-99", however the file writes them. */
export function blankCodes(column: NumberColumn, codes: readonly number[]): NumberColumn {
  const { values, spelling } = column;
  if (codes.length === 0) return column;
  for (let i = 0; i < values.length; i++) {
    if (!codes.includes(values[i])) continue;
    values[i] = NaN;
    if (spelling) spelling.codes[i] = -1;
  }
  return column;
}

/** What to say of a column once `blanked`, texts or labels that it held, were made missing. */
export function lostNonDetects(name: string, blanked: Iterable<string>): Note[] {
  const lost = [...blanked].filter(isNonDetect);
  if (lost.length === 0) return [];
  const message = `In ${quoted(name)}, ${listed(lost.map(quoted), 4)} ${lost.length > 1 ? 'count' : 'counts'} as missing. If that marks values beyond a detection limit, dropping their rows biases the result: do not declare it missing, and give "tobit" such values as "<0.5" or ">200", which it takes as censored.`;
  return [{ level: 'warning', message }];
}

/** What to say of a text column in which codes for the whole file have displaced the defaults. */
export function keptDefaults(name: string, levels: readonly string[], { stated }: MissingCodes): Note[] {
  const kept = stated.length > 0 ? DEFAULT_MISSING.filter((text) => levels.includes(text)) : [];
  if (kept.length === 0) return [];
  const message = `In ${quoted(name)}, ${listed(kept.map(quoted))} is a level of its own, because a list under "missing" replaces the default codes in text. If it means missing, add to the defaults instead: "missing": ${JSON.stringify({ [EVERY_COLUMN]: stated })}.`;
  return [{ level: 'warning', message }];
}
