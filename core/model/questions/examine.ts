/** What the data say of one value in the form, and what else could stand there. */
import type { Dataset } from '../../data/dataset';
import { buildDesign } from '../../data/design';
import { writeName } from '../../data/expression/parse';
import { type Frame, selectRows } from '../../data/frame';
import { InputError } from '../../errors';
import { tied } from '../../numeric/ties';
import { extent, sum, which } from '../../numeric/vector';
import type { Suggestion } from '../../report/protocol';
import { counted, formatCount, listed, quoted } from '../../words';
import { eventCandidates } from './event-coding';
import { type ColumnProfile, describeColumn, preview } from './profile';
import { describePile, pilesOf } from './limits';
import { ranked, roleOf, takenNames } from './roles';
import { readWeights } from '../sampling';

/** A value in its place. */
export interface Site {
  /** The option that it is or lies in, or the side of a limit. */
  option: string;
  text: string;
  /** The analysis as it stood before. */
  analysis: Record<string, unknown>;
  /** The conditions on the rows. */
  conditions: string[];
  /** For a limit: what it limits, and whether some rows are exempt from it. */
  limited?: { source: string; someRowsExempt: boolean };
}

const MOST_SUGGESTIONS = 200;
const FLAGS = ['dropout', 'censoredBelow', 'censoredAbove', 'refreshment'];

function describeLimit(frame: Frame, { option, limited }: Site, given: string | number): string {
  const limit = frame.limit(given);
  if (!limited) return '';
  const { values } = frame.measured(limited.source);
  const at = (i: number): boolean => tied(values[i], limit[i]);
  const beyond = which(frame.size, (i) => !at(i) && values[i] < limit[i] === (option === 'lower')).length;
  if (beyond > 0 && !limited.someRowsExempt) {
    throw new InputError(
      `${quoted(limited.source)} is beyond this limit on ${counted(beyond, 'row')}: it runs from ${extent(values).map(preview).join(' to ')}.`,
      'Give the limit on the scale of the outcome as written.',
    );
  }
  return `${counted(which(frame.size, at).length, 'row')} at the limit${beyond > 0 ? `, ${formatCount(beyond)} beyond` : ''}`;
}

function describeValue(frame: Frame, site: Site): string {
  const { option, text } = site;
  if (option === 'event') {
    const events = sum(frame.events(text));
    return `${counted(events, 'event')}, ${formatCount(frame.size - events)} censored`;
  }
  if (FLAGS.includes(option)) return `true on ${counted(sum(frame.flags(text, option, 'true')), 'row')}`;
  if (option === 'regressors' || option === 'instruments')
    return counted(buildDesign(frame, [text], 'absorbed', option).terms.length, 'term');
  if (['by', 'strata', 'treatment', 'instrument', 'cluster'].includes(option)) {
    const { labels } = frame.groups(text, option, option === 'cluster' ? Infinity : undefined);
    return `${counted(labels.length, 'group')}: ${listed(labels.map(preview), 4)}`;
  }
  if (option === 'weight') readWeights(frame, text);
  const isOutcome = option === 'outcome' || option === 'limits';
  if (!isOutcome && !['time', 'entry', 'censoringPoint', 'weight'].includes(option)) return '';
  const values = isOutcome ? frame.measured(text).values : frame.numbers(text);
  return `from ${extent(values).map(preview).join(' to ')}`;
}

/** A few words on what the value comes to. Throws an InputError where the data cannot give it. */
export function examine(dataset: Dataset, site: Site): string {
  const { option, text, conditions, limited } = site;
  if (option === 'where') {
    const { size } = selectRows(dataset, [...conditions, text], []);
    return `${formatCount(size)} of ${counted(dataset.table.rowCount, 'row')}`;
  }
  if (option === 'lower' || option === 'upper') {
    const given = Number.isFinite(Number(text)) ? Number(text) : text;
    const used = [given, limited?.source].filter((source) => typeof source === 'string');
    return describeLimit(selectRows(dataset, conditions, used), site, given);
  }
  const frame = selectRows(dataset, conditions, [text]);
  const lacking = selectRows(dataset, conditions, []).size - frame.size;
  const parts = [describeValue(frame, site), lacking > 0 && `missing on ${counted(lacking, 'row')}`];
  return parts.filter(Boolean).join(' · ');
}

/** Whole values that suit the option better than a bare column. */
function readyMade(columns: readonly ColumnProfile[], { option, analysis, limited }: Site): Suggestion[] {
  if (option === 'event') {
    const { candidates } = eventCandidates(columns, { ...analysis, event: undefined });
    return candidates.map(({ source, description }) => ({ label: source, description, text: source }));
  }
  const column = columns.find(({ name }) => name === limited?.source);
  return pilesOf(column, limited?.someRowsExempt)
    .filter(({ side }) => side === option)
    .map((pile) => ({
      label: preview(pile.value),
      description: describePile(pile),
      text: String(pile.value),
    }));
}

/** With `browse`, whatever could stand in the field; otherwise the columns that complete its last word. */
export function suggest(columns: readonly ColumnProfile[], site: Site, browse: boolean): Suggestion[] {
  const { option, text, analysis } = site;
  const [word] = browse ? [text] : (/`[^`]*$|[\p{L}\p{N}_.]*$/u.exec(text) as RegExpExecArray);
  const before = text.slice(0, text.length - word.length);
  const sought = browse ? '' : word.replace('`', '').toLowerCase();
  if (!browse && sought === '' && text !== '') return [];
  // A condition may be on any column, and an expression may use one again, as exper^2 does.
  const taken =
    option === 'where' || before
      ? new Set()
      : takenNames({ ...analysis, ...(browse && option !== 'regressors' && { [option]: undefined }) });
  const free = ({ name }: ColumnProfile): boolean => !taken.has(name.toLowerCase());
  const names = ranked(columns, roleOf(option))
    .filter(free)
    .map((column) => ({
      ...describeColumn(column),
      text: before ? before + writeName(column.name) : column.name,
    }));
  const all = new Map(
    [...(before ? [] : readyMade(columns, site)), ...names].reverse().map((item) => [item.text, item]),
  );
  const position = ({ label }: Suggestion): number => label.toLowerCase().indexOf(sought);
  return [...all.values()]
    .reverse()
    .filter((item) => position(item) >= 0 && (browse || item.text !== text))
    .sort((a, b) => Math.sign(position(a)) - Math.sign(position(b)))
    .slice(0, MOST_SUGGESTIONS);
}
