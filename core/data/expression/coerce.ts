/** Turns a column into what an operation needs, or says which value stands in the way. */
import { InputError, type Span } from '../../errors';
import type { Notes } from '../../notes';
import { quoted } from '../../words';
import { isDate } from '../dates';
import {
  isMissingAmongNumbers,
  isNonDetect,
  isNumber,
  isSheetError,
  NO_VALUE,
  parseNumber,
  resemblesNumber,
  splitLimit,
  truthValue,
} from '../spelling';
import {
  type Column,
  type DecimalMark,
  levelCounts,
  locateRow,
  nameRows,
  spread,
  type Table,
  type TextColumn,
} from '../table';
import { carry, EXACT, increasing, type Inexact, requireExact, UNUSABLE } from './inexact';
import { textLiteral, writeName } from './parse';

export interface Value {
  column: Column;
  inexact?: Inexact;
}

/** A value with the part of an expression that it came from. */
export interface Operand extends Value {
  source: string;
  span: Span;
}

export interface Numbers {
  values: Float64Array;
  inexact?: Inexact;
}

export interface Surroundings {
  table: Table;
  notes: Notes;
  /** Takes over the rows of an argument that are not exact. Without it they are refused at once. */
  defer?(operand: Operand, numbers: Numbers): void;
}

export const STATE_DECIMAL =
  'State the decimal mark under "data" in the config: "decimal": "." or "decimal": ",".';

export function operandText({ source, span }: Operand): string {
  return source.slice(span.start, span.end);
}

export function cellFault(
  operand: Operand,
  row: number,
  table: Table,
  complaint: string,
  remedy: string,
): InputError {
  const { codes, levels } = operand.column as TextColumn;
  const text = quoted(levels[codes[row]]);
  const where = { expression: operand.source, span: operand.span };
  if (/^['"]/.test(operandText(operand))) return new InputError(`${text} ${complaint}.`, remedy, where);
  return new InputError(
    `${quoted(operandText(operand))} holds ${text} on ${nameRows(table, [row])}, which ${complaint}.`,
    remedy,
    { ...where, ...locateRow(table, row) },
  );
}

export function isYesNo({ levels }: TextColumn): boolean {
  return levels.every((level) => truthValue(level) !== undefined);
}

/** Whether most rows of a text column hold numbers, so that the text in it is likely a slip. */
export function isMostlyNumbers(column: TextColumn): boolean {
  const { levels } = column;
  const plain = levels.map(resemblesNumber);
  // Beside measurements "<5" is a non-detect, and beside "5-9" the name of a class.
  const measured = plain.filter(Boolean).length >= 3;
  const numeric = levels.map(
    (level, k) => plain[k] || isMissingAmongNumbers(level) || (measured && isNonDetect(level)),
  );
  if (!numeric.includes(true)) return false;
  return levelCounts(column).reduce((balance, count, k) => balance + (numeric[k] ? count : -count), 0) >= 0;
}

/** The operand as it must stand inside a larger expression. */
function embedded(operand: Operand, { names }: Table): string {
  const text = operandText(operand);
  return names.includes(text) ? writeName(text) : text;
}

/** The setting that makes these codes missing in one column. For the whole file, 99 would also remove a time of 99. */
export function missingSetting(name: string, { names }: Table, codes: readonly (string | number)[]): string {
  const column = names.find((other) => [other, writeName(other)].includes(name)) ?? '*';
  const shown = codes.map((code) => JSON.stringify(typeof code === 'string' ? code.slice(0, 60) : code));
  return `"missing": {${JSON.stringify(column)}: [${shown.join(', ')}]}`;
}

function notANumber(operand: Operand, row: number, table: Table, mark: DecimalMark): InputError {
  const column = operand.column as TextColumn;
  const text = column.levels[column.codes[row]];
  const name = embedded(operand, table);
  const literal = textLiteral(text.slice(0, 40));
  const limit = splitLimit(text);
  if (limit && !Number.isNaN(parseNumber(limit[1], mark))) {
    return cellFault(
      operand,
      row,
      table,
      'is a value at a detection limit, and not a number',
      `As the outcome of "tobit" it is taken as censored there, also inside log(). Elsewhere below(${name}) and above(${name}) flag such rows, and recorded(${name}) gives their limits: a duration such as ">12" is the time recorded(${name}) with the event !above(${name}). Calling them missing would bias the result.`,
    );
  }
  let remedy = `Correct it. If it means that the value is unknown, and not that it is too small or too large to record, add ${missingSetting(operandText(operand), table, [text])} under "data".`;
  if (isDate(text)) remedy = 'Use days(from, to) to turn two dates into a duration.';
  else if (limit || isNumber(text))
    remedy = `The file was read with "${mark}" as its decimal mark. Use one mark throughout, or set "decimal" under "data".`;
  else if (isSheetError(text))
    remedy = `It marks a formula that ${text === NO_VALUE ? 'was saved without its value: open the workbook in a spreadsheet program and save it again' : 'failed: mend it in the spreadsheet'}.`;
  else if (isNonDetect(text))
    remedy = `If it marks a value beyond a detection limit, put the limit in its place, as in if(${name} == ${literal}, '${/^([>≥a]|over|tntc|ulo)/i.test(text) ? '>200' : '<0.5'}', ${name}), which "tobit" takes as censored there. Calling such values missing would bias the result.`;
  else if (isNumber(text.replace(/\s*[+*]$/, '')))
    remedy = `If the mark means "at least", write such values as ">${text.replace(/\s*[+*]$/, '')}", which counts as censored there. Calling them missing would bias the result.`;
  else if (resemblesNumber(text))
    remedy = 'Save the column as plain numbers, without signs for currency or percent.';
  else if (!isMostlyNumbers(column))
    remedy = `Choose a column of numbers, or compare this one with a value, as in == ${literal}.`;
  return cellFault(operand, row, table, 'is not a number', remedy);
}

/** A text column's rows, given each level's number and kind. If no level can be used, it is refused at once. */
export function fromLevels(
  operand: Operand,
  numbers: number[],
  kinds: number[],
  fault: Inexact['fault'],
): Numbers {
  const column = operand.column as TextColumn;
  const values = spread(column, numbers);
  if (kinds.every((kind) => kind === EXACT)) return { values, inexact: operand.inexact };
  const own = { kinds: Int8Array.from(column.codes, (code) => (code < 0 ? EXACT : kinds[code])), fault };
  if (kinds.every((kind) => kind === UNUSABLE)) requireExact(own);
  return { values, inexact: carry([{ inexact: own }, { inexact: operand.inexact }], increasing) };
}

/** The numbers in a value, with a limit in place of "<0.5" and NaN in place of other text. */
export function readNumbers(operand: Operand, table: Table): Numbers {
  const { column, inexact } = operand;
  if (column.type === 'number') return { values: column.values, inexact };
  const { levels } = column;
  // A number in an expression's quotes is written as the file writes them.
  const mark = (column.decimal !== 'unknown' && column.decimal) || (table.reading.decimal ?? '.');
  if (column.decimal === 'unknown') {
    const row = column.codes.findIndex((code) => code >= 0 && /\d[.,]\d/.test(levels[code]));
    if (row >= 0)
      throw cellFault(
        operand,
        row,
        table,
        'could have a decimal mark or a thousands separator',
        STATE_DECIMAL,
      );
  }
  // In a yes/no column the odd value is to blame, not the first "yes".
  const yesNo = levels.every((level) => truthValue(level) !== undefined || !isNumber(level));
  const limits = levels.map(splitLimit);
  const numbers = levels.map(
    (level, k) => (yesNo ? truthValue(level) : undefined) ?? parseNumber(limits[k]?.[1] ?? level, mark),
  );
  const kinds = levels.map((level, k) =>
    Number.isNaN(numbers[k]) && !isMissingAmongNumbers(level) ? UNUSABLE : (limits[k]?.[0] ?? EXACT),
  );
  return fromLevels(operand, numbers, kinds, (row) => notANumber(operand, row, table, mark));
}

export function settle(operand: Operand, numbers: Numbers, { defer }: Surroundings): Float64Array {
  if (defer) defer(operand, numbers);
  else requireExact(numbers.inexact);
  return numbers.values;
}

export function asNumbers(operand: Operand, surroundings: Surroundings): Float64Array {
  return settle(operand, readNumbers(operand, surroundings.table), surroundings);
}
