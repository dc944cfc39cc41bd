/** A Pratt parser for the expression language. Nothing here is ever run as JavaScript. */
import { InputError, type Span } from '../../errors';
import { limits } from '../../limits';
import { quoted } from '../../words';

export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';
export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type BinaryOperator = Arithmetic | Comparison | '&&' | '||';

export type Expression = Span &
  (
    | { kind: 'number'; value: number }
    | { kind: 'text'; value: string }
    | { kind: 'name'; name: string }
    | { kind: 'unary'; operator: '-' | '+' | '!'; operand: Expression }
    | { kind: 'binary'; operator: BinaryOperator; left: Expression; right: Expression }
    | { kind: 'call'; name: string; args: Expression[] }
  );

interface Token extends Span {
  kind: 'number' | 'text' | 'name' | 'quotedName' | 'symbol' | 'end';
  text: string;
}

/** R's precedence: `!a == b` is `!(a == b)`, `-x^2` is `-(x^2)`, and `%` binds tighter than `*`. */
const POWER = new Map(
  Object.entries({
    '||': 1,
    '&&': 2,
    '==': 4,
    '!=': 4,
    '<': 4,
    '<=': 4,
    '>': 4,
    '>=': 4,
    '+': 5,
    '-': 5,
    '*': 6,
    '/': 6,
    '%': 7,
    '^': 9,
  }),
);
const [NOT_POWER, COMPARISON_POWER, SIGN_POWER] = [3, 4, 8];

/** Spellings from Stata, R and Python, with the one to use here. */
const FOREIGN = new Map(
  Object.entries({
    '=': '==',
    '&': '&&',
    '|': '||',
    '<>': '!=',
    '~=': '!=',
    '**': '^',
    '%%': '%',
    '===': '==',
    and: '&&',
    or: '||',
  }),
);

const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_.]*/u;
const TOKEN = new RegExp(
  [
    '(?<number>(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)',
    `(?<name>${NAME.source})`,
    `(?<text>'(?:[^']|'')*'|"(?:[^"]|"")*")`,
    '(?<quotedName>`(?:[^`]|``)*`)',
    `(?<symbol>===|&&|\\|\\||<>|\\*\\*|%%|[=!<>~]=|\\S)`,
  ].join('|'),
  'gu',
);

function tokenize(source: string): Token[] {
  const tokens = [...source.matchAll(TOKEN)].map((match): Token => {
    const kind = Object.entries(match.groups ?? {}).find(([, text]) => text)?.[0] as Token['kind'];
    const [raw] = match;
    const text =
      kind === 'text' || kind === 'quotedName' ? raw.slice(1, -1).replaceAll(raw[0] + raw[0], raw[0]) : raw;
    return { kind, text, start: match.index, end: match.index + raw.length };
  });
  return [...tokens, { kind: 'end', text: '', start: source.length, end: source.length }];
}

/** A column's name as it must be written inside an expression. */
export function writeName(name: string): string {
  return NAME.exec(name)?.[0] === name ? name : `\`${name.replaceAll('`', '``')}\``;
}

export const textLiteral = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Whatever in the text could be a name, whether or not the text parses. */
export function possibleNames(source: string): string[] {
  return tokenize(source).flatMap(({ kind, text }) =>
    kind === 'name' || kind === 'quotedName' ? [text] : [],
  );
}

export function children(node: Expression): Expression[] {
  if (node.kind === 'unary') return [node.operand];
  if (node.kind === 'binary') return [node.left, node.right];
  return node.kind === 'call' ? node.args : [];
}

export function namesIn(node: Expression): string[] {
  return node.kind === 'name' ? [node.name] : children(node).flatMap(namesIn);
}

class Parser {
  private readonly tokens: Token[];
  private position = 0;

  constructor(
    private readonly source: string,
    private readonly equation: boolean,
  ) {
    this.tokens = tokenize(source);
    if (equation)
      for (const token of this.tokens) if (token.kind === 'symbol' && token.text === '=') token.text = '==';
  }

  whole(): Expression {
    const node = this.expression(0, 0);
    if (this.next.kind !== 'end') throw this.unexpected('an operator');
    if (this.equation && !(node.kind === 'binary' && node.operator === '==')) {
      throw this.fault('it is not an equation', 'Write it as left = right.', node);
    }
    return node;
  }

  /** The expressions between colons, if there are colons. */
  sides(): Expression[] | undefined {
    if (!this.tokens.some(({ kind, text }) => kind === 'symbol' && text === ':')) return undefined;
    const sides = [];
    do sides.push(this.expression(0, 0));
    while (this.accept(':'));
    if (this.next.kind !== 'end') throw this.unexpected('an operator');
    // In a formula of R, a + b:c is two terms, and here it would silently be (a + b):c.
    const sum = sides.find(
      (side) => side.kind === 'binary' && '+-'.includes(side.operator) && side.start === side.left.start,
    );
    if (!sum) return sides;
    throw this.fault(
      'a sum stands beside a colon',
      'List each regressor on its own, or put the sum in brackets.',
      sum,
    );
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(symbol: string): boolean {
    if (this.next.kind !== 'symbol' || this.next.text !== symbol) return false;
    this.position++;
    return true;
  }

  private expression(least: number, depth: number): Expression {
    let left = this.operand(depth);
    let compared = false;
    for (;;) {
      const token = this.next;
      const power = token.kind === 'symbol' ? POWER.get(token.text) : undefined;
      if (power === undefined || power <= least) return left;
      if (compared && power === COMPARISON_POWER) {
        throw this.fault('comparisons cannot be chained', 'Write a < b && b < c.', token);
      }
      compared = power === COMPARISON_POWER;
      this.position++;
      const right = this.expression(token.text === '^' ? power - 1 : power, ++depth);
      left = {
        kind: 'binary',
        operator: token.text as BinaryOperator,
        left,
        right,
        start: left.start,
        end: right.end,
      };
      if (heightOf(left) > limits.expressionDepth) throw this.tooDeep();
    }
  }

  private operand(depth: number): Expression {
    if (depth > limits.expressionDepth) throw this.tooDeep();
    const { kind, text, start, end } = this.next;
    if (kind === 'symbol' || kind === 'end') {
      if (this.accept('(')) return { ...this.expression(0, depth + 1), start, end: this.close() };
      if (!this.accept('-') && !this.accept('+') && !this.accept('!')) throw this.unexpected('a value');
      const operand = this.expression(text === '!' ? NOT_POWER : SIGN_POWER, depth + 1);
      return { kind: 'unary', operator: text as '-' | '+' | '!', operand, start, end: operand.end };
    }
    this.position++;
    if (kind === 'number') return { kind, value: Number(text), start, end };
    if (kind === 'text') return { kind, value: text, start, end };
    if (kind === 'quotedName' || !this.accept('(')) return { kind: 'name', name: text, start, end };
    const args: Expression[] = [];
    if (this.next.kind !== 'symbol' || this.next.text !== ')') {
      do args.push(this.expression(0, depth + 1));
      while (this.accept(','));
    }
    return { kind: 'call', name: text, args, start, end: this.close() };
  }

  private close(): number {
    const { end } = this.next;
    if (!this.accept(')')) throw this.unexpected('a closing bracket');
    return end;
  }

  private unexpected(wanted: string): InputError {
    const token = this.next;
    const { kind, text } = token;
    if (kind === 'end') return this.fault(`it ends where ${wanted} should follow`, 'Complete it.', token);
    if (kind === 'symbol' && `'"\``.includes(text))
      return this.fault('a quote is never closed', 'Close it.', token);
    const suggestion = FOREIGN.get(text);
    return this.fault(
      `${quoted(text)} stands at character ${token.start + 1}, where ${wanted} should`,
      suggestion
        ? `Write ${suggestion} instead.`
        : "If it is part of a column's name, put the name in `backticks`.",
      token,
      suggestion,
    );
  }

  private tooDeep(): InputError {
    const cause = `it is over ${limits.expressionDepth} levels deep, which is the limit`;
    return this.fault(cause, 'Build it in steps under "derive".', this.next);
  }

  private fault(cause: string, remedy: string, { start, end }: Span, suggestion?: string): InputError {
    return new InputError(`${quoted(this.source)} cannot be read: ${cause}.`, remedy, {
      expression: this.source,
      span: { start, end },
      suggestion,
    });
  }
}

const heights = new WeakMap<Expression, number>();

/** A chain such as a + b + c nests to the left without the parser going deeper, so the tree is measured too. */
function heightOf(node: Expression): number {
  const height =
    heights.get(node) ?? children(node).reduce((most, child) => Math.max(most, heightOf(child)), 0) + 1;
  heights.set(node, height);
  return height;
}

export function parseExpression(source: string): Expression {
  return new Parser(source, false).whole();
}

/** The sides of `a:b`; undefined for text without a colon. */
export function parseInteraction(source: string): Expression[] | undefined {
  return new Parser(source, false).sides();
}

/** Parses `left = right` and returns left − right. */
export function parseEquation(source: string): Expression {
  return { ...new Parser(source, true).whole(), operator: '-' } as Expression;
}
