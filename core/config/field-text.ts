/** An option's value as the text of a field, and back, so that nobody need type JSON. */
import { branches, type JsonSchema } from './schema';

export const branchOf = (schema: JsonSchema, ...types: string[]): JsonSchema | undefined =>
  branches(schema).find(({ type }) => [type].flat().some((name) => types.includes(name ?? '')));

const isNumeric = (text: string): boolean => /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
export const isRange = ({ minItems, maxItems }: JsonSchema = {}): boolean => minItems === 2 && maxItems === 2;
const parts = (text: string, separator: RegExp): string[] => text.split(separator).filter(Boolean);

/** Lists read "0.25, 0.5", ranges "0 to 0.2, 0 to 0.5", and lists of lists "1, 2; 3, 4". */
export function showValue(schema: JsonSchema, value: unknown): string {
  if (value === undefined || value === null) return '';
  const items = branchOf(schema, 'array')?.items;
  if (!Array.isArray(value) || !items) return typeof value === 'string' ? value : JSON.stringify(value);
  if (isRange(schema)) return [...new Set(value)].join(' to ');
  return value.map((item) => showValue(items, item)).join(items.items && !isRange(items) ? '; ' : ', ');
}

/** Text that is no value of the schema is handed on as it is, for validation to say what is wrong. */
export function readValue(schema: JsonSchema, typed: string): unknown {
  // A delimiter may be a blank.
  const text = schema.maxLength === 1 ? typed.replace('\\t', '\t') : typed.trim();
  if (text === '') return undefined;
  const plain = text.replace('−', '-');
  if (isNumeric(plain) && branchOf(schema, 'number', 'integer')) return Number(plain);
  if (/^(true|false)$/.test(text) && branchOf(schema, 'boolean')) return text === 'true';
  const items = branchOf(schema, 'array')?.items;
  const takesText = branchOf(schema, 'string');
  if (items && !/^[[{]/.test(text) && (!takesText || text.includes(','))) {
    if (isRange(schema)) {
      const [from, to = from, ...more] = parts(text, /\s*to\s*/).map((end) => readValue(items, end));
      return [from, to, ...more];
    }
    const separator = items.items && !isRange(items) ? /;/ : items.type === 'number' ? /[,;\s]+/ : /[,;]/;
    return parts(text, separator).flatMap((part) => (part.trim() ? [readValue(items, part)] : []));
  }
  if (takesText) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
