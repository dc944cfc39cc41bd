/** Decides what a column of text holds, and with which decimal mark. */
import type { Notes } from '../../notes';
import { quoted } from '../../words';
import { isMostlyNumbers, STATE_DECIMAL } from '../expression/coerce';
import { writeName } from '../expression/parse';
import {
  isLongIdentifier,
  isMissingAmongNumbers,
  isNumber,
  parseNumber,
  splitLimit,
  truthValue,
  WHITESPACE,
} from '../spelling';
import { type Column, type DecimalMark, relabel, spread, type TextColumn, withNotes } from '../table';
import { blankCodes, keptDefaults, type MissingCodes, numericCodes } from './missing';

/** The marks under which every one of the texts is a number or is missing. */
export function fittingMarks(texts: readonly string[]): DecimalMark[] {
  return (['.', ','] as const).filter((mark) =>
    texts.every((text) => isMissingAmongNumbers(text) || !Number.isNaN(parseNumber(text, mark))),
  );
}

export interface Convention {
  file: string;
  /** The mark that the config states. It is the only one allowed. */
  stated?: DecimalMark;
  /** The marks that the file's columns prove to be decimal. */
  proven: ReadonlySet<DecimalMark>;
  delimiter: string;
  lines?: Uint32Array;
}

/** The mark for a column such as 1.234, which either would fit; none if the file gives no ground for one. */
export function settledMark({ stated, proven, delimiter }: Convention): DecimalMark | undefined {
  if (stated) return stated;
  if (proven.size === 1) return [...proven][0];
  return proven.size === 0 && [',', ' ', WHITESPACE].includes(delimiter) ? '.' : undefined;
}

/** Makes yes/no one spelling each, so that "Yes" and "yes" are not two groups. */
export function tidyText(column: TextColumn): TextColumn {
  if (column.levels.every((level) => truthValue(level) !== undefined || isMissingAmongNumbers(level))) {
    const spelling = new Map<string, string>();
    return relabel(column, (level) => {
      const key = level.toLowerCase();
      if (!spelling.has(key)) spelling.set(key, level);
      return truthValue(level) === undefined ? undefined : spelling.get(key);
    });
  }
  return column.levels.some((level) => level !== level.normalize())
    ? relabel(column, (level) => level.normalize())
    : column;
}

/** What is known of a column beside its cells. */
export interface Origin {
  codes: MissingCodes;
  /** The file stores it as text, or puts it in quotes. */
  markedAsText: boolean;
}

/** The numbers in a column that also holds other text, without the signs of any detection limits. */
function numbersAmong(levels: readonly string[]): string[] {
  return levels.map((level) => splitLimit(level)?.[1] ?? level).filter(isNumber);
}

const hasMark = (text: string): boolean => /\d[.,]\d/.test(text);

/** Numbers among non-detects or stray text get the codes for missing, and the mark, that they would get alone. */
function mixedColumn(name: string, column: TextColumn, { codes }: Origin, convention: Convention): Column {
  const numbers = numbersAmong(column.levels);
  if (numbers.length === 0 || !isMostlyNumbers(column)) {
    const tidy = tidyText(column);
    return withNotes(tidy, keptDefaults(name, tidy.levels, codes));
  }
  const fitting = fittingMarks(numbers);
  const settled = settledMark(convention) ?? (fitting.length > 1 && numbers.some(hasMark) ? 'unknown' : '.');
  const decimal = convention.stated ?? (fitting.length === 1 ? fitting[0] : settled);
  const mark = decimal === 'unknown' ? '.' : decimal;
  const blanks = numericCodes(codes, mark);
  const isBlank = (level: string): boolean =>
    isMissingAmongNumbers(level) || (blanks.length > 0 && blanks.includes(parseNumber(level, mark)));
  return { ...tidyText(relabel(column, (level) => (isBlank(level) ? undefined : level))), decimal };
}

function numberColumn(name: string, column: TextColumn, mark: DecimalMark, origin: Origin): Column {
  const numbers = column.levels.map((level) => parseNumber(level, mark));
  const labels = column.ordered ? new Map(numbers.map((value, k) => [value, column.levels[k]])) : undefined;
  // Unless it is marked as text, 1.0 is just another program's way to write 1.
  const bare = (level: string): string =>
    origin.markedAsText ? level : level.replace(mark === '.' ? /\.0*$|^\+|[, ']/g : /,0*$|^\+|[. ']/g, '');
  const first = new Map<number, string>();
  const twin = column.levels.findIndex((level, k) => {
    if (!first.has(numbers[k])) first.set(numbers[k], level);
    return !Number.isNaN(numbers[k]) && bare(first.get(numbers[k]) as string) !== bare(level);
  });
  const spelling =
    twin < 0
      ? undefined
      : relabel(column, (level) => (isMissingAmongNumbers(level) ? undefined : bare(level)));
  const typed = blankCodes(
    { type: 'number', values: spread(column, numbers), labels, spelling, notes: column.notes },
    numericCodes(origin.codes, mark),
  );
  if (twin < 0) return typed;
  const message = `${quoted(name)} holds both ${quoted(first.get(numbers[twin]) as string)} and ${quoted(column.levels[twin])}. As categories, in "by" or factor(), they are kept apart; as numbers they are equal. To join them as categories too, write +${writeName(name)}.`;
  return withNotes(typed, [{ level: origin.markedAsText || first.size <= 50 ? 'warning' : 'info', message }]);
}

export function typeColumn(
  name: string,
  column: TextColumn,
  origin: Origin,
  convention: Convention,
  notes: Notes,
): Column {
  const { levels } = column;
  const fitting = fittingMarks(levels).filter((mark) => mark === (convention.stated ?? mark));
  if (fitting.length === 0) return mixedColumn(name, column, origin, convention);
  if (levels.some(isLongIdentifier)) return tidyText(column);
  const unclear = fitting.length === 1 ? -1 : levels.findIndex(hasMark);
  if (unclear < 0) return numberColumn(name, column, fitting[0], origin);

  const example = levels[unclear];
  const mark = settledMark(convention);
  if (mark) {
    notes.info(
      `In ${quoted(name)}, ${example} is read as ${parseNumber(example, mark)}. If that is wrong, set "decimal" under "data".`,
    );
    return numberColumn(name, column, mark, origin);
  }
  const problem = {
    cause: `In the column ${quoted(name)}, ${quoted(example)} could be ${parseNumber(example, '.')} or ${parseNumber(example, ',')}, and nothing in the file tells which.`,
    remedy: STATE_DECIMAL,
    file: convention.file,
    line: convention.lines?.[column.codes.indexOf(unclear)],
  };
  return { ...column, problem };
}
