/** Expressions in parameters, with exact derivatives by the reverse mode. */
import { InputError } from '../../errors';
import { quoted } from '../../words';
import { OPERATIONS } from './evaluate';
import { children, type Expression, namesIn } from './parse';

/** A value for every row, and its derivative by each parameter that it depends on. */
export interface Differentiated {
  value: Float64Array;
  derivatives(): Map<number, Float64Array>;
}

/** A function of two arguments, and its derivatives by each, which may use its value. */
type Rule = [
  value: (a: number, b: number) => number,
  ...slopes: ((a: number, b: number, value: number) => number)[],
];

const RULES = new Map<string, Rule>(
  Object.entries<Rule>({
    'binary +': [OPERATIONS['+'], () => 1, () => 1],
    'binary -': [OPERATIONS['-'], () => 1, () => -1],
    'binary *': [OPERATIONS['*'], (_, b) => b, (a) => a],
    'binary /': [OPERATIONS['/'], (_, b) => 1 / b, (_, b, value) => -value / b],
    'binary ^': [
      OPERATIONS['^'],
      (a, b) => (b === 0 ? 0 : b * a ** (b - 1)),
      (a, _, value) => (value === 0 ? 0 : value * Math.log(a)),
    ],
    'unary -': [(a) => -a, () => -1],
    'unary +': [(a) => a, () => 1],
    'call log': [Math.log, (a) => 1 / a],
    'call exp': [Math.exp, (_, __, value) => value],
    'call sqrt': [Math.sqrt, (_, __, value) => 0.5 / value],
    'call abs': [Math.abs, Math.sign],
    'call min': [Math.min, (a, b) => Number(a <= b), (a, b) => Number(a > b)],
    'call max': [Math.max, (a, b) => Number(a >= b), (a, b) => Number(a < b)],
  }),
);

/** Values are arrays of one number where they are the same in every row. */
interface Trace {
  value: Float64Array;
  /** Passes on the whole expression's derivative by this value. Absent where no parameter is involved. */
  back?(adjoint: Float64Array, into: Map<number, Float64Array>): void;
}

type Step = (parameters: Float64Array) => Trace;

/** `i & mask` is i for a full array and 0 for an array of one. */
const maskOf = (values: Float64Array): number => (values.length > 1 ? -1 : 0);

function applyRule([compute, ...slopes]: Rule, args: Trace[]): Trace {
  const [a, b = a] = args.map(({ value }) => value);
  const [ma, mb] = [maskOf(a), maskOf(b)];
  const value = new Float64Array(Math.max(a.length, b.length));
  for (let i = 0; i < value.length; i++) value[i] = compute(a[i & ma], b[i & mb]);
  const back: Trace['back'] = (adjoint, into) =>
    args.forEach((arg, k) => {
      if (!arg.back) return;
      const passed = new Float64Array(adjoint.length);
      const slope = slopes[k];
      for (let i = 0; i < passed.length; i++)
        if (adjoint[i] !== 0) passed[i] = adjoint[i] * slope(a[i & ma], b[i & mb], value[i & (ma | mb)]);
      arg.back(passed, into);
    });
  return { value, back };
}

function choose(test: Float64Array, branches: Trace[]): Trace {
  const taken = (i: number): Trace => branches[test[i & maskOf(test)] ? 0 : 1];
  const length = Math.max(test.length, ...branches.map(({ value }) => value.length));
  return {
    value: new Float64Array(length).map((_, i) => taken(i).value[i & maskOf(taken(i).value)]),
    back: (adjoint, into) =>
      branches.forEach((branch) =>
        branch.back?.(
          adjoint.map((value, i) => (taken(i) === branch ? value : 0)),
          into,
        ),
      ),
  };
}

/** The largest parts of an expression that hold no parameter. */
export function fixedParts(node: Expression, parameters: readonly string[]): Expression[] {
  return namesIn(node).some((name) => parameters.includes(name))
    ? children(node).flatMap((child) => fixedParts(child, parameters))
    : [node];
}

/** `fixed` gives the values of each of `fixedParts`. */
export function differentiable(
  root: Expression,
  source: string,
  parameters: readonly string[],
  rowCount: number,
  fixed: (part: Expression) => Float64Array,
): (values: Float64Array) => Differentiated {
  const isFixed = (node: Expression): boolean => fixedParts(node, parameters)[0] === node;
  const compile = (node: Expression): Step => {
    if (isFixed(node)) {
      const value = fixed(node);
      return () => ({ value });
    }
    if (node.kind === 'name') {
      const index = parameters.indexOf(node.name);
      const back: Trace['back'] = (adjoint, into) =>
        into.set(index, into.get(index)?.map((value, i) => value + adjoint[i]) ?? adjoint);
      return (values) => ({ value: values.slice(index, index + 1), back });
    }
    const operation = node.kind === 'call' ? node.name : 'operator' in node ? node.operator : '';
    const args = children(node);
    if (operation === 'if' && args.length === 3 && isFixed(args[0])) {
      const [test, branches] = [fixed(args[0]), args.slice(1).map(compile)];
      return (values) =>
        choose(
          test,
          branches.map((branch) => branch(values)),
        );
    }
    const rule = RULES.get(`${node.kind} ${operation}`);
    if (!rule || (rule.length === 2 ? args.length !== 1 : args.length < 2)) {
      throw new InputError(
        `${quoted(source.slice(node.start, node.end))} cannot be differentiated by its parameters.`,
        'Parameters may stand in + - * / ^, in log(x), exp(x), sqrt(x), abs(x), min() and max(), and in the branches of if().',
        { expression: source, span: { start: node.start, end: node.end } },
      );
    }
    const steps = args.map(compile);
    return (values) => {
      const traces = steps.map((step) => step(values));
      return traces.length === 1 ? applyRule(rule, traces) : traces.reduce((a, b) => applyRule(rule, [a, b]));
    };
  };

  const step = compile(root);
  return (values) => {
    const { value, back } = step(values);
    let known: Map<number, Float64Array> | undefined;
    return {
      value: value.length === rowCount ? value : new Float64Array(rowCount).fill(value[0]),
      derivatives() {
        if (!known) {
          known = new Map();
          back?.(new Float64Array(rowCount).fill(1), known);
        }
        return known;
      },
    };
  };
}
