/** Decides what a column of text holds, and with which decimal mark. */
import type { Notes } from '../../notes';
import { quoted } from '../../words';
import { isLongIdentifier, isMissingAmongNumbers, parseNumber, truthValue } from '../spelling';
import { type Column, type DecimalMark, type NumberColumn, relabel, spread, type TextColumn } from '../table';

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
  return proven.size === 0 && (delimiter === ',' || delimiter === ' ') ? '.' : undefined;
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

export function typeColumn(name: string, column: TextColumn, convention: Convention, notes: Notes): Column {
  const { levels } = column;
  const fitting = fittingMarks(levels).filter((mark) => mark === (convention.stated ?? mark));
  if (fitting.length === 0 || levels.some(isLongIdentifier)) return tidyText(column);
  const read = (mark: DecimalMark): Column => ({
    type: 'number',
    values: spread(
      column,
      levels.map((level) => parseNumber(level, mark)),
    ),
  });
  const unclear = fitting.length === 1 ? -1 : levels.findIndex((level) => /\d[.,]\d/.test(level));
  if (unclear < 0) return read(fitting[0]);

  const example = levels[unclear];
  const mark = settledMark(convention);
  if (mark) {
    notes.info(
      `In ${quoted(name)}, ${example} is read as ${parseNumber(example, mark)}. If that is wrong, set "decimal" under "data".`,
    );
    return read(mark);
  }
  const problem = {
    cause: `In the column ${quoted(name)}, ${quoted(example)} could be ${parseNumber(example, '.')} or ${parseNumber(example, ',')}, and nothing in the file tells which.`,
    remedy: 'State the decimal mark under "data" in the config: "decimal": "." or "decimal": ",".',
    file: convention.file,
    line: convention.lines?.[column.codes.indexOf(unclear)],
  };
  return { ...column, problem };
}

/** Applies numeric codes for missing, such as "-99", however the file writes them. */
export function blankCodes(
  column: NumberColumn,
  missing: readonly string[] = [],
  mark: DecimalMark = '.',
): NumberColumn {
  const codes = missing.map((text) => parseNumber(text, mark)).filter((code) => !Number.isNaN(code));
  const { values } = column;
  if (codes.length > 0)
    for (let i = 0; i < values.length; i++) if (codes.includes(values[i])) values[i] = NaN;
  return column;
}
