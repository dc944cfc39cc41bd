/**
 * Cells that give no exact number: a value at a detection limit, such as "<0.5", and stray text. They are carried
 * through an expression row by row, and refused only if a row that holds one is used.
 */
import type { InputError } from '../../errors';
import type { BinaryOperator } from './parse';

/** With BELOW and ABOVE the row's number is a limit, and its true value lies on that side of it. */
export const [BELOW, EXACT, ABOVE, UNUSABLE] = [-1, 0, 1, 2];

export interface Inexact {
  kinds: Int8Array;
  /** The refusal to use a row that is not exact as a plain number. */
  fault(row: number): InputError;
}

/** One argument of an operation, in a row where it is not exact. */
export interface Passage {
  kind: number;
  position: number;
  value: number;
  /** Every argument's value in that row; NaN where it is not exact. */
  exact: number[];
}

/** What such an argument makes of the result. */
export type Rule = (passage: Passage) => number;

export const increasing: Rule = ({ kind }) => kind;
export const decreasing: Rule = ({ kind }) => (kind === UNUSABLE ? kind : -kind);
/** For a function that asks about the limit itself. */
export const settling: Rule = ({ kind }) => (kind === UNUSABLE ? kind : EXACT);

export const branching: Rule = ({ kind, position, exact: [test] }) =>
  position === 0 ? UNUSABLE : Number.isNaN(test) || position !== (test ? 1 : 2) ? EXACT : kind;

/** `side` is BELOW for a minimum and ABOVE for a maximum. */
export function extreme(side: number): Rule {
  return ({ kind, value, exact }) => {
    const rivals = exact.filter((other) => !Number.isNaN(other)).map((other) => side * (other - value));
    if (kind === side) return rivals.every((lead) => lead <= 0) ? kind : UNUSABLE;
    return kind === -side && rivals.some((lead) => lead >= 0) ? EXACT : UNUSABLE;
  };
}

const scaled = (passage: Passage, factor: number): number =>
  factor > 0 ? passage.kind : factor < 0 ? decreasing(passage) : UNUSABLE;

export const OPERATOR_RULES: Partial<Record<BinaryOperator, Rule>> = {
  '+': increasing,
  '-': (passage) => scaled(passage, passage.position === 0 ? 1 : -1),
  '*': (passage) => scaled(passage, passage.exact[1 - passage.position]),
  '/': (passage) => scaled(passage, passage.exact[1]),
  '^': ({ kind, position, value, exact: [base, power] }) => {
    // An even power falls again below zero, where a value under a limit may lie.
    const rises = position === 1 ? base > 1 : power > 0 && value >= 0 && (kind === ABOVE || power % 2 !== 0);
    return rises ? kind : UNUSABLE;
  },
  '&&': ({ position, exact }) => (exact[1 - position] === 0 ? EXACT : UNUSABLE),
  '||': ({ position, exact }) => (Math.abs(exact[1 - position]) > 0 ? EXACT : UNUSABLE),
};

export interface Argument {
  /** Absent for text that was not taken as numbers. */
  values?: Float64Array;
  inexact?: Inexact;
}

/** What is inexact in an operation's result. Without a rule, any such argument makes its row unusable. */
export function carry(args: readonly Argument[], rule: Rule = () => UNUSABLE): Inexact | undefined {
  const sources = args.map(({ inexact }) => inexact);
  const first = sources.find((inexact) => inexact !== undefined);
  if (!first) return undefined;
  const kinds = new Int8Array(first.kinds.length);
  const blamed = new Uint16Array(kinds.length);
  let any = false;
  sources.forEach((inexact, position) => {
    inexact?.kinds.forEach((kind, row) => {
      if (kind === EXACT) return;
      const exact = args.map((arg) => (arg.inexact?.kinds[row] ? NaN : (arg.values?.[row] ?? NaN)));
      const passed = rule({ kind, position, value: args[position].values?.[row] ?? NaN, exact });
      if (passed === EXACT) return;
      if (kinds[row] === EXACT || kind === UNUSABLE) blamed[row] = position;
      kinds[row] = kinds[row] === EXACT ? passed : UNUSABLE;
      any = true;
    });
  });
  return any ? { kinds, fault: (row) => (sources[blamed[row]] as Inexact).fault(row) } : undefined;
}

/** Refuses the first of the rows, by default of all, that is not exact or, with `limitsAllowed`, unusable. */
export function requireExact(inexact: Inexact | undefined, rows?: Int32Array, limitsAllowed = false): void {
  if (!inexact) return;
  const fails = (kind: number): boolean => (limitsAllowed ? kind === UNUSABLE : kind !== EXACT);
  const row = rows ? (rows.find((at) => fails(inexact.kinds[at])) ?? -1) : inexact.kinds.findIndex(fails);
  if (row >= 0) throw inexact.fault(row);
}
