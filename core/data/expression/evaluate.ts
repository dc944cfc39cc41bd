/** Evaluates an expression for every row at once. */
import { InputError, type Span } from '../../errors';
import { counted, listed, nearest, quoted } from '../../words';
import { isDate } from '../dates';
import { truthValue } from '../spelling';
import type { Column, TextColumn } from '../table';
import { asDays, asNumbers, isYesNo, type Operand, operandText, type Surroundings } from './coerce';
import { type FunctionDefinition, numberColumn } from './functions';
import type { BinaryOperator, Expression } from './parse';

export interface Scope extends Surroundings {
  functions: ReadonlyMap<string, FunctionDefinition>;
  /** The column of this name. `source` and `span` say where it was asked for, should there be none. */
  column(name: string, source: string, span: Span): Column;
}

export const OPERATIONS: Record<BinaryOperator, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  // The result takes the divisor's sign, as in R and Stata.
  '%': (a, b) => (a % b !== 0 && a < 0 !== b < 0 ? (a % b) + b : a % b),
  '^': (a, b) => a ** b,
  '==': (a, b) => Number(a === b),
  '!=': (a, b) => Number(a !== b),
  '<': (a, b) => Number(a < b),
  '<=': (a, b) => Number(a <= b),
  '>': (a, b) => Number(a > b),
  '>=': (a, b) => Number(a >= b),
  '&&': (a, b) => Number(a !== 0 && b !== 0),
  '||': (a, b) => Number(a !== 0 || b !== 0),
};

function combine(operator: BinaryOperator, a: Float64Array, b: Float64Array): Column {
  const values = new Float64Array(a.length);
  // Arithmetic passes NaN on by itself, and a call for each row would cost several times the work.
  if (operator === '+') for (let row = 0; row < a.length; row++) values[row] = a[row] + b[row];
  else if (operator === '-') for (let row = 0; row < a.length; row++) values[row] = a[row] - b[row];
  else if (operator === '*') for (let row = 0; row < a.length; row++) values[row] = a[row] * b[row];
  else if (operator === '/') for (let row = 0; row < a.length; row++) values[row] = a[row] / b[row];
  else {
    const operation = OPERATIONS[operator];
    for (let row = 0; row < a.length; row++)
      values[row] = Number.isNaN(a[row]) || Number.isNaN(b[row]) ? NaN : operation(a[row], b[row]);
  }
  return { type: 'number', values };
}

/** Numbers that are equal where the two texts are, if both sides can be taken as text. */
function textKeys(left: Operand, right: Operand, { notes }: Scope): Float64Array[] | undefined {
  const sides = [left.column, right.column];
  if (
    sides.every((side) => side.type === 'number') ||
    sides.some((side) => side.type === 'number' && !side.labels)
  ) {
    return undefined;
  }
  const texts = sides.filter((side): side is TextColumn => side.type === 'text');
  const yesNo = texts.length === 2 && texts.every(isYesNo);
  const keys = new Map<string, number>();
  const keyOf = (text: string): number => {
    const key = yesNo ? String(truthValue(text)) : text;
    if (!keys.has(key)) keys.set(key, keys.size);
    return keys.get(key) as number;
  };
  // A misspelt level would match no row and say nothing.
  [left, right].forEach((literal, side) => {
    const other = side === 0 ? right : left;
    if (yesNo || literal.column.type !== 'text' || !/^['"]/.test(operandText(literal))) return;
    const [text] = literal.column.levels;
    const levels =
      other.column.type === 'text' ? other.column.levels : [...(other.column.labels?.values() ?? [])];
    if (levels.includes(text)) return;
    notes.warn(
      `${quoted(operandText(other))} is never ${quoted(text)}. Its values are ${listed(levels.slice(0, 8).map(quoted), 8, levels.length)}.`,
    );
  });
  return sides.map((side) => {
    if (side.type === 'number') {
      return side.values.map((value) =>
        Number.isNaN(value) ? NaN : keyOf(side.labels?.get(value) ?? String(value)),
      );
    }
    const byLevel = side.levels.map(keyOf);
    return Float64Array.from(side.codes, (code) => (code < 0 ? NaN : byLevel[code]));
  });
}

function binary(operator: BinaryOperator, left: Operand, right: Operand, scope: Scope): Column {
  const compares = /^([=!]=|[<>]=?)$/.test(operator);
  const dates = [left, right].every(({ column }) => column.type === 'text' && column.levels.every(isDate));
  let sides: Float64Array[] | undefined;
  if (compares && dates) sides = [asDays(left, scope), asDays(right, scope)];
  else if (operator === '==' || operator === '!=') sides = textKeys(left, right, scope);
  const [a, b] = sides ?? [asNumbers(left, scope), asNumbers(right, scope)];
  return combine(operator, a, b);
}

export function findFunction(
  node: Expression & { kind: 'call' },
  source: string,
  scope: Scope,
): FunctionDefinition {
  const where = { expression: source, span: { start: node.start, end: node.start + node.name.length } };
  const definition = scope.functions.get(node.name);
  if (!definition) {
    const known = [...scope.functions.keys()];
    const foreign = new Map(
      Object.entries({ ln: 'log', ifelse: 'if', cond: 'if', 'is.na': 'missing', pmin: 'min', pmax: 'max' }),
    );
    const suggestion = foreign.get(node.name) ?? nearest(node.name, known);
    throw new InputError(
      `There is no function ${quoted(node.name)}.`,
      suggestion ? `Did you mean ${suggestion}()?` : `The functions are ${listed(known, 30)}.`,
      { ...where, suggestion },
    );
  }
  const [fewest, most] = definition.arity;
  if (node.args.length < fewest || node.args.length > most) {
    throw new InputError(
      `${node.name}() cannot take ${counted(node.args.length, 'argument')}.`,
      `Write ${definition.usage}.`,
      where,
    );
  }
  return definition;
}

function compute(node: Expression, source: string, scope: Scope): Column {
  const { rowCount } = scope.table;
  const operand = (child: Expression): Operand => evaluate(child, source, scope);
  switch (node.kind) {
    case 'number':
      return { type: 'number', values: new Float64Array(rowCount).fill(node.value) };
    case 'text':
      return { type: 'text', codes: new Int32Array(rowCount), levels: [node.value.normalize()] };
    case 'name':
      return scope.column(node.name, source, node);
    case 'unary': {
      const values = asNumbers(operand(node.operand), scope);
      const sign = node.operator === '-' ? -1 : 1;
      if (node.operator !== '!') return numberColumn(rowCount, (row) => sign * values[row]);
      return numberColumn(rowCount, (row) => (Number.isNaN(values[row]) ? NaN : Number(values[row] === 0)));
    }
    case 'binary':
      return binary(node.operator, operand(node.left), operand(node.right), scope);
    case 'call':
      return findFunction(node, source, scope).apply(node.args.map(operand), scope);
  }
}

export function evaluate(node: Expression, source: string, scope: Scope): Operand {
  return { column: compute(node, source, scope), source, span: { start: node.start, end: node.end } };
}
