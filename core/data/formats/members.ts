/** Chooses among a workbook's sheets, or a transport file's data sets. */
import { InputError } from '../../errors';
import type { Note } from '../../notes';
import { listed, nearest, quoted } from '../../words';

export interface Member {
  name: string;
  hasData: boolean;
  hidden?: boolean;
}

/** The one that "sheet" names, else the first with data that is not hidden. */
export function chooseMember<Item extends Member>(
  members: readonly Item[],
  wanted: string | number | undefined,
  kind: string,
  file: string,
): { chosen: Item; notes: Note[] } {
  const names = members.map(({ name }) => name);
  const filled = members.filter(({ hasData }) => hasData);
  const chosen =
    wanted === undefined
      ? (filled.find(({ hidden }) => !hidden) ?? filled[0] ?? members[0])
      : members[typeof wanted === 'number' ? wanted - 1 : names.indexOf(wanted)];
  if (!chosen) {
    throw new InputError(
      `The file has no ${kind} ${quoted(String(wanted ?? 1))}.`,
      names.length > 0 ? `Choose one of ${listed(names.map(quoted), 20)}.` : 'Save it with its data.',
      { file, option: 'sheet', suggestion: typeof wanted === 'string' ? nearest(wanted, names) : undefined },
    );
  }
  const describe = ({ name, hidden }: Item): string => `${quoted(name)}${hidden ? ' (hidden)' : ''}`;
  const others = filled.filter((other) => other !== chosen);
  if (wanted !== undefined || (others.length === 0 && !chosen.hidden)) return { chosen, notes: [] };
  const instead = ` To read ${listed(others.map(describe))} instead, set "sheet" under "data".`;
  const message = `The ${kind} ${describe(chosen)} was read.${others.length > 0 ? instead : ''}`;
  return { chosen, notes: [{ level: 'warning', message }] };
}
