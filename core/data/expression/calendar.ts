/** Dates in expressions. */
import { InputError } from '../../errors';
import { tabulate } from '../../numeric/vector';
import { quoted } from '../../words';
import { hasShortYear, isDate, LATEST_YEAR, parsePeriod, readDates } from '../dates';
import { type Column, locateRow, nameRows, type Table, type TextColumn } from '../table';
import { DAY, inDays, isPeriod } from '../units';
import {
  cellFault,
  fromLevels,
  type Numbers,
  type Operand,
  operandText,
  settle,
  type Surroundings,
} from './coerce';
import { carry, EXACT, UNUSABLE } from './inexact';
import type { BinaryOperator } from './parse';

const SET_LATEST_YEAR = 'set "latestYear" under "data" to the last year that the file can hold';

/** Numbers such as 20240131, and those that the file marks as periods or as times of day. */
function numbersAsDays(operand: Operand, table: Table): Numbers {
  const { values: stored, unit } = operand.column as Column & { type: 'number' };
  const parsed = new Map<number, number>();
  const values = stored.map((value) => {
    if (unit) return inDays(value, unit);
    if (!parsed.has(value)) {
      const reading = readDates([String(value)]);
      parsed.set(value, 'days' in reading ? reading.days[0] : NaN);
    }
    return parsed.get(value) as number;
  });
  const kinds = Int8Array.from(values, (day, row) =>
    Number.isNaN(day) && !Number.isNaN(stored[row]) ? UNUSABLE : EXACT,
  );
  const fault = (row: number): InputError =>
    new InputError(
      `${quoted(operandText(operand))} holds the number ${stored[row]} on ${nameRows(table, [row])}, where days() needs a date.`,
      "Write dates as 2024-01-31 or 20240131. If the numbers count days already, subtract one from the other; if they count seconds, as SAS's date-times do, also divide by 86400.",
      { expression: operand.source, span: operand.span, ...locateRow(table, row) },
    );
  if (kinds.includes(UNUSABLE) && values.every(Number.isNaN)) throw fault(kinds.indexOf(UNUSABLE));
  return { values, inexact: carry([{ inexact: { kinds, fault } }, { inexact: operand.inexact }]) };
}

function textAsDays(operand: Operand, { table, notes }: Surroundings): Numbers {
  const { levels, codes } = operand.column as TextColumn;
  const name = quoted(operandText(operand));
  const invalid = (row: number): InputError =>
    cellFault(
      operand,
      row,
      table,
      'is not a date, or not in the same order as the others',
      'Correct it; 2024-01-31 is always understood.',
    );
  const dated = levels.flatMap((level, k) => (isDate(level) ? [k] : []));
  const reading = readDates(
    dated.map((k) => levels[k]),
    table.reading,
  );
  if ('fault' in reading) {
    const row = codes.indexOf(dated[reading.at]);
    if (reading.fault === 'invalid') throw invalid(row);
    throw cellFault(
      operand,
      row,
      table,
      'is an ambiguous date: it could be day-first or month-first',
      'Say which under "data" in the config: "dateOrder": "day-first" or "dateOrder": "month-first".',
    );
  }
  const days = levels.map(parsePeriod);
  if (levels.length > 1 && !days.every(Number.isNaN))
    notes.info(`Each period in ${name} is taken at its first day.`);
  dated.forEach((k, position) => (days[k] = reading.days[position]));
  if (dated.some((k) => hasShortYear(levels[k]))) {
    const { latestYear } = table.reading;
    const latest = latestYear ?? LATEST_YEAR;
    const message = `${name} has years of two digits. They were read as ${latest - 99} to ${latest}.`;
    if (latestYear) notes.info(message);
    else notes.warn(`${message} If some are earlier, ${SET_LATEST_YEAR}.`);
  }
  return fromLevels(
    operand,
    days,
    days.map((day) => (Number.isNaN(day) ? UNUSABLE : EXACT)),
    invalid,
  );
}

/** Days since 1970. */
export function asDays(operand: Operand, surroundings: Surroundings): Float64Array {
  const read =
    operand.column.type === 'number'
      ? numbersAsDays(operand, surroundings.table)
      : textAsDays(operand, surroundings);
  return settle(operand, read, surroundings);
}

/** Whether a comparison is one of dates. Equality with other text, such as 'unknown', is one of texts. */
export function comparesDates(operator: BinaryOperator, left: Column, right: Column): boolean {
  if (!/^([=!]=|[<>]=?)$/.test(operator)) return false;
  const dated = (level: string): boolean => isDate(level) || !Number.isNaN(parsePeriod(level));
  const wholly = (column: Column): boolean =>
    column.type === 'text' ? column.levels.every(dated) : isPeriod(column.unit);
  const partly = (column: Column): boolean => column.type === 'text' && column.levels.some(dated);
  if (wholly(left) && wholly(right)) return true;
  return /[<>]/.test(operator) && [left, right].every((column) => wholly(column) || partly(column));
}

export function daysBetween(args: Operand[], surroundings: Surroundings): Column {
  const { table } = surroundings;
  const [from, to] = args.map((arg) => asDays(arg, surroundings));
  const [first, second] = args.map(
    ({ column }) => column.type === 'number' && column.unit !== undefined && !isPeriod(column.unit),
  );
  if (first !== second) {
    const time = args[first ? 0 : 1];
    throw new InputError(
      `${quoted(operandText(time))} holds durations or times of day, and the other side of days() holds dates.`,
      'Give days() two dates, and add the time to its result.',
      { expression: time.source, span: time.span },
    );
  }
  const { column } = args[0];
  if (column.type === 'text' && table.reading.latestYear === undefined) {
    const short = column.levels.map(hasShortYear);
    const row = from.findIndex((day, k) => day > to[k] + 366 && short[column.codes[k]]);
    if (row >= 0) {
      const year = new Date(from[row] * DAY).getUTCFullYear();
      const complaint = `has a year of two digits that would be ${year}, long after ${quoted(operandText(args[1]))}`;
      throw cellFault(args[0], row, table, complaint, `Write the years in full, or ${SET_LATEST_YEAR}.`);
    }
  }
  // Whole milliseconds, so that equal durations with a time of day come out exactly equal.
  return {
    type: 'number',
    values: tabulate(from.length, (row) => Math.round((to[row] - from[row]) * DAY) / DAY),
  };
}
