/** Which value of a column means that the event was seen. Where nothing tells, there is no guess. */
import { textLiteral, writeName } from '../../data/expression/parse';
import { truthValue } from '../../data/spelling';
import { counted, formatCount } from '../../words';
import type { ColumnProfile, Level } from './profile';
import { isTelling, ranked, ROLES } from './roles';

const NO_EVENT = /censor|alive|living|surviv|ongoing|\b(no|not|non|none)\b|free/i;
const EVENT = /dead|death|died|deceased|event|fail|relapse|recur|progress|uncensor/i;

/** Names under which 1 is a censored row. "cens" and "censor" are used both ways, so they are not among them. */
const NAMES_CENSORING = /cnsr|(?<!un|not.?)censored|alive|survived/i;
const NAMES_EITHER = /cens/i;

export interface EventCandidate {
  source: string;
  description: string;
  /** Why it is taken for the event, if it is. */
  reason?: string;
  /** The column with the event's date, where that is what tells. */
  date?: string;
}

export function equals(column: string, { value }: Level): string {
  return `${writeName(column)} == ${typeof value === 'number' ? value : textLiteral(value)}`;
}

const wordsOf = ({ value, label }: Level): string => label ?? String(value);

function byWords(levels: Level[]): Level | undefined {
  const says = (level: Level): boolean | undefined => {
    const words = wordsOf(level);
    if (truthValue(words) !== undefined) return undefined;
    return NO_EVENT.test(words) && !/uncensor|not censor/i.test(words)
      ? false
      : EVENT.test(words) || undefined;
  };
  const events = levels.filter((level) => says(level) === true);
  const rest = levels.filter((level) => says(level) !== false);
  return events.length === 1 ? events[0] : levels.length === 2 && rest.length === 1 ? rest[0] : undefined;
}

/** The levels, with the meanings that a variable label such as "1 = censored, 2 = dead" gives them. */
function labelledLevels({ label = '', levels = [] }: ColumnProfile): Level[] {
  const told = new Map(
    [...label.matchAll(/(\d+)\s*[=:]\s*([\p{L} -]+)/gu)].map(([, code, words]) => [
      Number(code),
      words.trim(),
    ]),
  );
  return levels.map((level) => ({ ...level, label: level.label ?? told.get(level.value as number) }));
}

function likelyEvent(column: ColumnProfile): { level: Level; reason: string } | undefined {
  const { name, label = '', levels = [] } = column;
  const worded = byWords(levels);
  // "none" beside "chemotherapy" is no event, so without a telling name the word must be one for an event.
  if (worded && (isTelling(column, ROLES.event) || EVENT.test(wordsOf(worded))))
    return { level: worded, reason: worded.label ? 'by its label' : 'by its wording' };
  if (levels.length !== 2 || !isTelling(column, ROLES.event)) return undefined;
  const reversed = NAMES_CENSORING.test(name);
  if (!reversed && (NAMES_EITHER.test(name) || NAMES_EITHER.test(label))) return undefined;
  const truths = levels.map((level) => truthValue(wordsOf(level)));
  if (truths.includes(0) && truths.includes(1))
    return { level: levels[truths.indexOf(reversed ? 0 : 1)], reason: 'by its name' };
  const asInR = !reversed && levels.every(({ value, label }, k) => value === k + 1 && label === undefined);
  return asInR ? { level: levels[1], reason: 'as R reads 1 and 2' } : undefined;
}

const counts = (events: number, rows: number): string =>
  `${counted(events, 'event')}, ${formatCount(rows - events)} censored`;

function candidatesIn(column: ColumnProfile): EventCandidate[] {
  const { name, type, missing, rowCount = 0 } = column;
  if (type === 'date' && missing > 0) {
    const reason = EVENT.test(name) ? 'by its name' : undefined;
    const description = counts(rowCount - missing, rowCount);
    return [{ source: `!missing(${writeName(name)})`, description, reason, date: name }];
  }
  if (ROLES.event.fits(column) === 0) return [];
  const levels = labelledLevels(column);
  const likely = likelyEvent({ ...column, levels });
  return levels.toReversed().map((level) => {
    const plain = type === 'yes/no' && truthValue(String(level.value)) === 1 && !NAMES_EITHER.test(name);
    return {
      source: plain && !NAMES_CENSORING.test(name) ? name : equals(name, level),
      description: [level.label, counts(level.count, rowCount - missing)].filter(Boolean).join(' · '),
      reason: level === likely?.level ? likely.reason : undefined,
    };
  });
}

/** Every way to read the event, the likely ones first. `sure` says that the first has no rival. */
export function eventCandidates(
  columns: readonly ColumnProfile[],
  answers: Record<string, unknown>,
): { candidates: EventCandidate[]; sure: boolean } {
  const free = ranked(columns, ROLES.event, answers);
  const named = free.filter((column) => isTelling(column, ROLES.event)).flatMap(candidatesIn);
  const all = [...named, ...free.filter((column) => !isTelling(column, ROLES.event)).flatMap(candidatesIn)];
  const likely = all.filter(({ reason }) => reason);
  // A flag beside the date of the same event is no rival to it.
  const flags = likely.filter(({ date }) => !date);
  return {
    candidates: [...new Set([...flags, ...likely, ...named, ...all.filter(({ date }) => date), ...all])],
    sure: (flags.length || likely.length) === 1,
  };
}
