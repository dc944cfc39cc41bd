/** What the names and labels of columns say about their meaning. A name only ever leads to advice. */
import { truthValue } from './spelling';
import type { Column, NumberColumn } from './table';

/** "daysToDeath" and "days_to_death" as "days to death". */
const wordsOf = (name: string): string =>
  name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim()
    .toLowerCase();

const SUBJECT =
  'subj|subject|patient|pat|pt|person|participant|individual|respondent|case|animal|child|worker|employee|customer|user|record';
const SUBJECT_ID = new RegExp(
  `^(id|pid|idno|mrn|seqn|eid|usubjid|subject|patient|person|participant|(bcr |unique )?(${SUBJECT}) ?(id|no|nr|num|number|code|barcode|identifier))$`,
);

export const namesSubjects = (name: string): boolean => SUBJECT_ID.test(wordsOf(name));

export const namesNonDetects = (name: string): boolean =>
  /^(nd|bdl|blq|bql|(is )?(non ?|not )?detect(ed|s)?( flag)?|below (lod|loq|dl|limit)|(lab )?qualifier|censored)$/.test(
    wordsOf(name),
  );

/** Columns that are read although no analysis names them, because checks on the others need them. */
export const isWitness = (name: string): boolean => namesSubjects(name) || namesNonDetects(name);

export const namesFollowUp = (name: string): boolean =>
  /follow|last|contact|censor|\bfu\b/.test(wordsOf(name));

const NEGATED = /\b(not?|non|un) ?(right )?censor/;

/** Whether a value or its label says that no event was seen. */
export function meansCensored(text: string): boolean {
  const words = wordsOf(text);
  return /censor|^(\d+ )?(alive|living|no event|event free|ongoing)$/.test(words) && !NEGATED.test(words);
}

/** Whether a column's 1 seems to mean censored: by its value labels, else its own label, else its name. */
export function readsAsCensoring(name: string, column: Column): boolean {
  if (column.type === 'number' && column.labels) {
    const [zero, one] = [0, 1].map((code) => meansCensored(column.labels?.get(code) ?? ''));
    if (zero !== one) return one;
  }
  const label = column.label ?? '';
  const coded = /\b([01])\s*(?:=|:|if|for)\s*["']?(?:right.)?censor|censored["']?\s*[=:]\s*([01])\b/i.exec(
    label,
  );
  if (coded) return (coded[1] ?? coded[2]) === '1';
  if (/\b1\s*(=|:|if|for)\s*["']?(event|dea|died|fail|uncens)/i.test(label)) return false;
  return [name, label]
    .map(wordsOf)
    .some((words) => /cnsr|\bcens\d*\b|censor|^(is )?(alive|survived)$/.test(words) && !NEGATED.test(words));
}

const UNANSWERED =
  /refus|declin|\b(don ?t|do not|not) know|\b(dk|n a|na|niu)\b|unknown|missing|no (answer|response|data)|non ?response|inapplicable|not (applicable|available|asked|answered|ascertained|stated|reported|recorded|in universe|done)|skip|invalid\b/;

/** Of some values of a labelled column, those that are codes and no quantities: -9 "Refused", 999 "Not asked". */
export function codesAmong({ labels }: NumberColumn, present: Float64Array): number[] {
  if (!labels) return [];
  const plain = present.filter((value) => !labels.has(value));
  return [...present].filter((value) => {
    const label = labels.get(value);
    if (label === undefined) return false;
    if (UNANSWERED.test(wordsOf(label))) return true;
    // In any language: a label without a number, on a negative value or a row of nines outside the others' range.
    if (plain.length < 3 || /\d/.test(label)) return false;
    return value < 0 ? plain[0] >= 0 : /^9+[6-9]$/.test(String(value)) && value > plain[plain.length - 1] + 1;
  });
}

/** Stata codes such as 1 "no" and 2 "yes" mean what their labels say. */
export function byLabels(values: Float64Array, column: Column): Float64Array {
  const labels = column.type === 'number' ? column.labels : undefined;
  const truths = labels && values.map((value) => truthValue(labels.get(value) ?? '') ?? NaN);
  return truths && !truths.some(Number.isNaN) ? truths : values;
}

/** Of a column's values, as they are written in an expression, the likeliest to mean an event. */
export function likelyEvent(name: string, column: Column, codes: string[]): string | undefined {
  if (codes.includes('0') && readsAsCensoring(name, column)) return '0';
  const labelOf = (code: string): string =>
    (column.type === 'number' && column.labels?.get(Number(code))) || code;
  return codes.findLast((code) => !meansCensored(labelOf(code))) ?? codes.at(-1);
}
