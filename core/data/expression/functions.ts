/** The functions of the expression language. */
import { InputError } from '../../errors';
import { limits } from '../../limits';
import { countAtMost, countBelow, quantile } from '../../numeric/sorted';
import { tabulate } from '../../numeric/vector';
import { quoted } from '../../words';
import { POWERS_OF_TEN } from '../spelling';
import { type Column, isMissing, type TextColumn, TextColumnBuilder } from '../table';
import { daysBetween } from './calendar';
import { asNumbers, type Operand, operandText, readNumbers, type Surroundings } from './coerce';
import { ABOVE, BELOW, branching, extreme, increasing, type Rule, settling } from './inexact';

export interface FunctionDefinition {
  /** How it is called and what it gives, for completion and the reference. */
  usage: string;
  summary: string;
  /** The fewest and the most arguments. */
  arity: [number, number];
  /** What it makes of a value at a detection limit. Without a rule, such a row cannot be used. */
  rule?: Rule;
  apply(args: Operand[], surroundings: Surroundings): Column;
}

export function numberColumn(length: number, valueAt: (row: number) => number): Column {
  return { type: 'number', values: tabulate(length, valueAt) };
}

export function elementwise(
  usage: string,
  summary: string,
  compute: (x: number) => number,
): FunctionDefinition {
  return {
    usage,
    summary,
    arity: [1, 1],
    apply: ([x], surroundings) => ({ type: 'number', values: asNumbers(x, surroundings).map(compute) }),
  };
}

function across(name: string, summary: string, side: number): FunctionDefinition {
  const pick = side === BELOW ? Math.min : Math.max;
  return {
    rule: extreme(side),
    usage: `${name}(a, b, …)`,
    summary,
    arity: [2, Infinity],
    apply: (args, surroundings) => ({
      type: 'number',
      values: args
        .map((arg) => asNumbers(arg, surroundings))
        .reduce((a, b) => a.map((value, row) => pick(value, b[row]))),
    }),
  };
}

function beyond(usage: string, summary: string, side: number): FunctionDefinition {
  return {
    usage,
    summary,
    arity: [1, 1],
    rule: settling,
    apply([x], { table, defer }) {
      const { values, inexact } = readNumbers(x, table);
      defer?.(x, { values, inexact });
      return numberColumn(values.length, (row) =>
        Number.isNaN(values[row]) ? NaN : Number(inexact?.kinds[row] === side),
      );
    },
  };
}

/** For a function of the whole file, where one row that is not exact would affect all the others. */
function wholeColumn(x: Operand, { table, notes }: Surroundings): Float64Array {
  return asNumbers(x, { table, notes });
}

/** As in R: the nearer of the two neighbours with that many decimals, and of two as near the even one. */
function round(x: number, digits: number): number {
  const places = Math.floor(digits + 0.5);
  // A negative power of ten is not exact, so the positive one divides instead.
  const scale = POWERS_OF_TEN[Math.abs(places)] ?? 10 ** Math.abs(places);
  const scaled = places < 0 ? x / scale : x * scale;
  if (!(Math.abs(scaled) < 2 ** 52)) return Number.isNaN(places) ? NaN : x;
  const [down, up] = [Math.floor(scaled), Math.ceil(scaled)];
  const [low, high] = places < 0 ? [down && down * scale, up && up * scale] : [down / scale, up / scale];
  return (x - low < high - x || (x - low === high - x && down % 2 === 0) ? low : high) + 0;
}

function presentAscending(values: Float64Array): Float64Array {
  return values.filter((value) => !Number.isNaN(value)).sort();
}

function choose([condition, yes, no]: Operand[], surroundings: Surroundings): Column {
  const test = asNumbers(condition, surroundings);
  const branches = [yes, no];
  const isText = ({ column }: Operand): boolean =>
    column.type === 'text' || column.values.every((value) => Number.isNaN(value));
  if (!branches.every(isText) || branches.every(({ column }) => column.type === 'number')) {
    const [a, b] = branches.map((branch) => asNumbers(branch, surroundings));
    return numberColumn(test.length, (row) => (Number.isNaN(test[row]) ? NaN : test[row] ? a[row] : b[row]));
  }
  const builder = new TextColumnBuilder(test.length, surroundings.table.file);
  test.forEach((value, row) => {
    const column = (value ? yes : no).column as TextColumn;
    if (!Number.isNaN(value) && !isMissing(column, row)) builder.set(row, column.levels[column.codes[row]]);
  });
  return builder.finish(test.length);
}

function bin([x, k]: Operand[], surroundings: Surroundings): Column {
  const values = wholeColumn(x, surroundings);
  const counts = asNumbers(k, surroundings);
  const [count] = counts;
  if (
    !Number.isInteger(count) ||
    count < 1 ||
    count > limits.factorLevels ||
    counts.some((other) => other !== count)
  ) {
    throw new InputError(
      `bin() cannot make ${quoted(operandText(k))} groups.`,
      `Give a whole number from 1 to ${limits.factorLevels}.`,
      { expression: k.source, span: k.span },
    );
  }
  const ascending = presentAscending(values);
  const cuts = Array.from({ length: count - 1 }, (_, cut) => quantile(ascending, (cut + 1) / count));
  return numberColumn(values.length, (row) =>
    Number.isNaN(values[row]) ? NaN : 1 + countBelow(cuts, values[row]),
  );
}

/** The dataset unwraps these where they may stand, so a call that is evaluated stands elsewhere. */
function wholeRegressor(
  usage: string,
  makes: string,
  arity: [number, number],
  remedy: string,
): FunctionDefinition {
  return {
    usage,
    summary: `As a whole regressor: ${makes}.`,
    arity,
    apply([x]) {
      throw new InputError(
        `${usage.replace(/\(.*/, '()')} cannot be part of a larger expression.`,
        `${remedy} For an interaction write a:b.`,
        { expression: x.source },
      );
    },
  };
}

export const FUNCTIONS: ReadonlyMap<string, FunctionDefinition> = new Map(
  Object.entries<FunctionDefinition>({
    log: { ...elementwise('log(x)', 'Natural logarithm.', Math.log), rule: increasing },
    exp: { ...elementwise('exp(x)', 'e to the power x.', Math.exp), rule: increasing },
    sqrt: { ...elementwise('sqrt(x)', 'Square root.', Math.sqrt), rule: increasing },
    abs: elementwise('abs(x)', 'Absolute value.', Math.abs),
    floor: elementwise('floor(x)', 'Rounds down.', Math.floor),
    ceil: elementwise('ceil(x)', 'Rounds up.', Math.ceil),
    round: {
      usage: 'round(x, digits)',
      summary: 'Rounds to the given decimals, none by default. A half goes to the even side, as in R.',
      arity: [1, 2],
      apply(args, surroundings) {
        const [x, digits] = args.map((arg) => asNumbers(arg, surroundings));
        return numberColumn(x.length, (row) => round(x[row], digits ? digits[row] : 0));
      },
    },
    min: across('min', 'The least of its arguments in each row.', BELOW),
    max: across('max', 'The greatest of its arguments in each row.', ABOVE),
    if: {
      usage: 'if(condition, yes, no)',
      summary: 'Chooses in each row. A missing value in the branch not taken does no harm.',
      arity: [3, 3],
      rule: branching,
      apply: choose,
    },
    below: beyond(
      'below(x)',
      '1 where x is written as under a detection limit, such as "<0.5", else 0.',
      BELOW,
    ),
    above: beyond(
      'above(x)',
      '1 where x is written as over a detection limit, such as ">200", else 0.',
      ABOVE,
    ),
    recorded: {
      ...elementwise('recorded(x)', 'The number in x, which for "<0.5" or ">200" is the limit.', (x) => x),
      rule: settling,
    },
    missing: {
      usage: 'missing(x)',
      summary: '1 where x is missing, else 0.',
      arity: [1, 1],
      rule: settling,
      apply: ([x], { table }) => numberColumn(table.rowCount, (row) => Number(isMissing(x.column, row))),
    },
    days: {
      usage: 'days(from, to)',
      summary: 'Days from one date to another.',
      arity: [2, 2],
      apply: daysBetween,
    },
    bin: {
      usage: 'bin(x, k)',
      summary:
        "Cuts x at the whole file's quantiles into groups 1 to k. A value at a cut joins the lower group.",
      arity: [2, 2],
      apply: bin,
    },
    rownumber: {
      usage: 'rownumber()',
      summary: "The row's number in the whole file, from 1.",
      arity: [0, 0],
      apply: (_, { table }) => numberColumn(table.rowCount, (row) => row + 1),
    },
    ecdf: {
      usage: 'ecdf(x)',
      summary: "The share of the whole file's non-missing values that are at most x.",
      arity: [1, 1],
      apply([x], surroundings) {
        const values = wholeColumn(x, surroundings);
        const ascending = presentAscending(values);
        return numberColumn(values.length, (row) =>
          Number.isNaN(values[row]) ? NaN : countAtMost(ascending, values[row]) / ascending.length,
        );
      },
    },
    factor: wholeRegressor(
      "factor(x, 'base')",
      'one dummy for each level but the base, which is the first by default',
      [1, 2],
      'Use it as a whole regressor, or compare with a level, as in x == 2.',
    ),
    spline: wholeRegressor(
      'spline(x, k)',
      'a natural cubic spline of k terms, with knots at the quantiles of the rows used',
      [2, 2],
      'Use it as a whole regressor.',
    ),
  }),
);
