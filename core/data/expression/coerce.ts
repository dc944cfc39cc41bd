/** Turns a column into what an operation needs, or says which value stands in the way. */
import { InputError, type Span } from '../../errors';
import type { Notes } from '../../notes';
import { quoted } from '../../words';
import { hasShortYear, isDate, readDates } from '../dates';
import { isMissingAmongNumbers, parseNumber, resemblesNumber, truthValue } from '../spelling';
import { type Column, locateRow, nameRows, spread, type Table, type TextColumn } from '../table';

/** A value with the part of an expression that it came from. */
export interface Operand {
  column: Column;
  source: string;
  span: Span;
}

export interface Surroundings {
  table: Table;
  notes: Notes;
}

export function operandText({ source, span }: Operand): string {
  return source.slice(span.start, span.end);
}

function levelFault(
  operand: Operand,
  level: number,
  table: Table,
  complaint: string,
  remedy: string,
): InputError {
  const { codes, levels } = operand.column as TextColumn;
  const where = { expression: operand.source, span: operand.span };
  if (/^['"]/.test(operandText(operand)))
    return new InputError(`${quoted(levels[level])} ${complaint}.`, remedy, where);
  const row = Math.max(codes.indexOf(level), 0);
  return new InputError(
    `${quoted(operandText(operand))} holds ${quoted(levels[level])} on ${nameRows(table, [row])}, which ${complaint}.`,
    remedy,
    { ...where, ...locateRow(table, row) },
  );
}

export function isYesNo({ levels }: TextColumn): boolean {
  return levels.every((level) => truthValue(level) !== undefined);
}

/** Whether most rows of a text column hold numbers, so that the text in it is likely a slip. */
export function isMostlyNumbers({ codes, levels }: TextColumn): boolean {
  const numeric = levels.map((level) => resemblesNumber(level) || isMissingAmongNumbers(level));
  let balance = 0;
  for (const code of codes) if (code >= 0) balance += numeric[code] ? 1 : -1;
  return balance >= 0 && levels.length > 0;
}

export function asNumbers(operand: Operand, { table }: Surroundings): Float64Array {
  const { column } = operand;
  if (column.type === 'number') return column.values;
  const { levels } = column;
  if (isYesNo(column)) return spread(column, levels.map(truthValue) as number[]);
  const mark = table.reading.decimal ?? '.';
  const numbers = levels.map((level) => parseNumber(level, mark));
  const fails = (level: string, k: number): boolean =>
    Number.isNaN(numbers[k]) && !isMissingAmongNumbers(level);
  // In a yes/no column the odd value is to blame, not the first "yes".
  const odd = levels.findIndex((level, k) => fails(level, k) && truthValue(level) === undefined);
  const stray = odd >= 0 ? odd : levels.findIndex(fails);
  if (stray < 0) return spread(column, numbers);

  const text = levels[stray];
  let remedy = `Correct it, or if it means missing, add "missing": [${quoted(text)}] under "data".`;
  if (isDate(text)) remedy = 'Use days(from, to) to turn two dates into a duration.';
  else if (!Number.isNaN(parseNumber(text, mark === '.' ? ',' : '.'))) {
    remedy = `The file was read with "${mark}" as its decimal mark. Use one mark throughout, or set "decimal" under "data".`;
  } else if (resemblesNumber(text))
    remedy = 'Save the column as plain numbers, without signs for currency or percent.';
  else if (!isMostlyNumbers(column))
    remedy = `Choose a column of numbers, or compare this one with a value, as in == '${text.slice(0, 40)}'.`;
  throw levelFault(operand, stray, table, 'is not a number', remedy);
}

/** Days since 1970. */
export function asDays(operand: Operand, { table, notes }: Surroundings): Float64Array {
  const { column } = operand;
  if (column.type === 'number') {
    const parsed = new Map<number, number>();
    return column.values.map((value, row) => {
      if (Number.isNaN(value)) return NaN;
      if (!parsed.has(value)) {
        const reading = readDates([String(value)]);
        if ('fault' in reading) {
          throw new InputError(
            `${quoted(operandText(operand))} holds the number ${value} on ${nameRows(table, [row])}, where days() needs a date.`,
            'Write dates as 2024-01-31 or 20240131. If the numbers count days already, subtract one from the other.',
            { expression: operand.source, span: operand.span, ...locateRow(table, row) },
          );
        }
        parsed.set(value, reading.days[0]);
      }
      return parsed.get(value) as number;
    });
  }
  const reading = readDates(column.levels, table.reading.dateOrder);
  if ('days' in reading) {
    if (column.levels.some(hasShortYear)) {
      notes.warn(`${quoted(operandText(operand))} has years of two digits. They were read as 1969 to 2068.`);
    }
    return spread(column, reading.days);
  }
  if (reading.fault === 'invalid') {
    throw levelFault(
      operand,
      reading.at,
      table,
      'is not a date, or not in the same order as the others',
      'Correct it; 2024-01-31 is always understood.',
    );
  }
  const remedy =
    'Say which under "data" in the config: "dateOrder": "day-first" or "dateOrder": "month-first".';
  throw levelFault(
    operand,
    reading.at,
    table,
    'is an ambiguous date: it could be day-first or month-first',
    remedy,
  );
}
