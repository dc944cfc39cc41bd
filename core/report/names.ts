/**
 * A name in prose, a table or a chart is marked where it is written, and exchanged for its label afterwards. No
 * search of the text could do that, since a column may be called "time" or "a".
 */

// Unicode keeps these three code points free for a program's own use.
const [OPEN, CLOSE, BETWEEN] = ['\ufdd0', '\ufdd1', '\ufdd2'];
const MARKED = /\ufdd0([^\ufdd0-\ufdd2]*)(?:\ufdd2([^\ufdd0-\ufdd2]*))?\ufdd1/g;

/** A column, an expression or a term. Marks are for verdicts, findings, tables and charts, and not for notes or data. */
export const named = (name: string | undefined): string => (name ? OPEN + name + CLOSE : '');

/** One level of a column, where the column's name stands elsewhere, as over a legend. */
export const namedLevel = (name: string | undefined, level: string): string =>
  name ? OPEN + name + BETWEEN + level + CLOSE : level;

export type Labeller = (name: string, level?: string) => string;

/** A copy of plain data, with a label in place of each marked name. */
export function withLabels<Value>(value: Value, label: Labeller): Value {
  const copy = (item: unknown): unknown => {
    if (typeof item === 'string') return item.replace(MARKED, (_, name, level) => label(name, level));
    if (Array.isArray(item)) return item.map(copy);
    if (typeof item !== 'object' || item === null) return item;
    return Object.fromEntries(Object.entries(item).map(([key, inner]) => [key, copy(inner)]));
  };
  return copy(value) as Value;
}

/** A copy with the names as they are. */
export const withNames = <Value>(value: Value): Value => withLabels(value, (name, level) => level ?? name);
