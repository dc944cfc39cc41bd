/** Evaluates an expression for every row at once. */
import { InputError, type Span } from '../../errors';
import { counted, listed, nearest, quoted } from '../../words';
import { truthValue } from '../spelling';
import { checkTableSize, type Column, type TextColumn } from '../table';
import { asDays, comparesDates } from './calendar';
import {
  asNumbers,
  isYesNo,
  type Numbers,
  type Operand,
  operandText,
  readNumbers,
  type Surroundings,
  type Value,
} from './coerce';
import { type FunctionDefinition, numberColumn } from './functions';
import { carry, decreasing, increasing, OPERATOR_RULES, type Rule, UNUSABLE } from './inexact';
import { type BinaryOperator, children, type Expression } from './parse';

export interface Scope extends Surroundings {
  functions: ReadonlyMap<string, FunctionDefinition>;
  /** The column of this name. `source` and `span` say where it was asked for, should there be none. */
  column(name: string, source: string, span: Span): Value;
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
function textKeys(left: Operand, right: Operand, { notes }: Surroundings): Float64Array[] | undefined {
  const againstText = left.column.type === 'text' || right.column.type === 'text';
  const [one, two] = [left, right].map((side) =>
    againstText && side.column.type === 'number'
      ? { ...side, column: side.column.spelling ?? side.column }
      : side,
  );
  const sides = [one.column, two.column];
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
  [one, two].forEach((literal, side) => {
    const other = side === 0 ? two : one;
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

function binary(operator: BinaryOperator, left: Operand, right: Operand, scope: Surroundings): Column {
  let sides: Float64Array[] | undefined;
  if (comparesDates(operator, left.column, right.column)) sides = [asDays(left, scope), asDays(right, scope)];
  else if (operator === '==' || operator === '!=') sides = textKeys(left, right, scope);
  if (operator === '&&' || operator === '||') {
    // One side can decide a row whatever the other holds, so an unusable cell must not make it missing.
    sides = [left, right].map((side) => {
      const { values, inexact } = readNumbers(side, scope.table);
      scope.defer?.(side, { values, inexact });
      return inexact ? values.map((value, row) => (inexact.kinds[row] === UNUSABLE ? 0 : value)) : values;
    });
  }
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

type Operation = Pick<FunctionDefinition, 'apply' | 'rule'>;

function unary(operator: '-' | '+' | '!'): Operation {
  const rules: Record<string, Rule> = { '-': decreasing, '+': increasing };
  const sign = operator === '-' ? -1 : 1;
  return {
    rule: rules[operator],
    apply([operand], surroundings) {
      const values = asNumbers(operand, surroundings);
      if (operator !== '!') return numberColumn(values.length, (row) => sign * values[row]);
      return numberColumn(values.length, (row) =>
        Number.isNaN(values[row]) ? NaN : Number(values[row] === 0),
      );
    },
  };
}

function operate({ apply, rule }: Operation, node: Expression, source: string, scope: Scope): Value {
  const { table, notes } = scope;
  checkTableSize(table.file, table.rowCount, children(node).length);
  const args = children(node).map((child) => evaluate(child, source, scope));
  const read = new Map<Operand, Numbers>();
  const column = apply(args, { table, notes, defer: (operand, numbers) => read.set(operand, numbers) });
  const taken = args.map((arg) => read.get(arg) ?? { inexact: arg.inexact });
  return { column, inexact: carry(taken, rule) };
}

function compute(node: Expression, source: string, scope: Scope): Value {
  const { rowCount } = scope.table;
  switch (node.kind) {
    case 'number':
      return { column: { type: 'number', values: new Float64Array(rowCount).fill(node.value) } };
    case 'text':
      return { column: { type: 'text', codes: new Int32Array(rowCount), levels: [node.value.normalize()] } };
    case 'name':
      return scope.column(node.name, source, node);
    case 'unary':
      return operate(unary(node.operator), node, source, scope);
    case 'binary': {
      const apply: Operation['apply'] = ([left, right], surroundings) =>
        binary(node.operator, left, right, surroundings);
      return operate({ apply, rule: OPERATOR_RULES[node.operator] }, node, source, scope);
    }
    case 'call':
      return operate(findFunction(node, source, scope), node, source, scope);
  }
}

export function evaluate(node: Expression, source: string, scope: Scope): Operand {
  const { column, inexact } = compute(node, source, scope);
  return { column, inexact, source, span: { start: node.start, end: node.end } };
}
