/** A config's text, its syntax tree, and the places in it. */
import {
  createScanner,
  findNodeAtLocation,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import { InputError, type Problem, type Span } from '../errors';
import { limits } from '../limits';
import { formatCount, quoted } from '../words';
import type { Path } from './schema';
import type { Fault } from './validate';

const SYNTAX: Record<string, [cause: string, remedy: string]> = {
  CommaExpected: ['a comma is missing before this', 'Add it.'],
  ColonExpected: ['a colon is missing after the key', 'Add it.'],
  ValueExpected: ['a value is missing here', 'Add one, or remove the stray comma.'],
  PropertyNameExpected: ['a key is missing here', 'Write keys in double quotes.'],
  CloseBraceExpected: ['a closing } is missing', 'Add it.'],
  CloseBracketExpected: ['a closing ] is missing', 'Add it.'],
  EndOfFileExpected: [
    'there is more text after its end',
    'Remove that, or the bracket that closes too early.',
  ],
  UnexpectedEndOfString: ['this text has no closing quote', 'Add it on the same line.'],
  UnexpectedEndOfComment: ['this comment is never closed', 'End it with */.'],
  InvalidEscapeCharacter: ['this text has a stray backslash', 'Write a path with / or with \\\\.'],
};

const spanOf = ({ offset, length }: Pick<Node, 'offset' | 'length'>): Span => ({
  start: offset,
  end: offset + length,
});

function descendants(node: Node): Node[] {
  return [node, ...(node.children ?? []).flatMap(descendants)];
}

export const isKey = (node: Node): boolean =>
  node.parent?.type === 'property' && node.parent.children?.[0] === node;

export class ConfigDocument {
  readonly root: Node;

  /** Throws an InputError if the text is not JSON with comments. */
  constructor(
    readonly file: string,
    readonly text: string,
  ) {
    this.checkSize();
    const errors: ParseError[] = [];
    // The parser hands back what it could read of broken text, so its errors must be checked.
    const root = parseTree(text.replace(/^\ufeff/, ' '), errors, { allowTrailingComma: true });
    if (!root && !text.trim())
      throw this.error(
        'The config is empty.',
        'Start it with {"version": 1, "data": "…", "analyses": […]}.',
        { start: 0, end: 0 },
      );
    if (!root || errors.length > 0) {
      const [cause, remedy] = SYNTAX[printParseErrorCode(errors[0].error)] ?? [
        'this cannot be read',
        'Put keys and text in straight double quotes, and write numbers as in 0.5.',
      ];
      throw this.error(`The config is not valid JSON: ${cause}.`, remedy, spanOf(errors[0]));
    }
    this.root = root;
    for (const node of descendants(root)) if (node.type === 'object') this.checkKeys(node);
  }

  nodeAt(path: Path): Node | undefined {
    return findNodeAtLocation(this.root, path as (string | number)[]);
  }

  /** Places a fault from validation. A missing key is shown at the opening brace of its object. */
  placeFault({ path, inKey, ...problem }: Fault, within: Path = []): Problem {
    const whole = [...within, ...path];
    const node = this.nodeAt(whole);
    if (node) return this.place(problem, this.contentOf(inKey ? (node.parent?.children?.[0] ?? node) : node));
    const start = this.nodeAt(whole.slice(0, -1))?.offset ?? 0;
    return this.place(problem, { start, end: start + 1 });
  }

  /** Places a fault from a run, by the expression or the option that it names, in the first scope that has it. */
  placeProblem(problem: Problem, scopes: Path[]): Problem {
    const roots = scopes.flatMap((scope) => this.nodeAt(scope) ?? []);
    const strings = roots.flatMap(descendants).filter(({ type }) => type === 'string');
    const isLabel = (node: Node): boolean =>
      ['name', 'method'].includes(node.parent?.children?.[0].value as string);
    const holders = strings.filter((node) => node.value === problem.expression && !isLabel(node));
    const holder = holders.find((node) => !isKey(node)) ?? holders[0];
    if (holder) return this.place(problem, this.contentOf(holder, problem.span));
    const option = strings.find((node) => isKey(node) && node.value === problem.option)?.parent
      ?.children?.[1];
    const first = roots[0] ?? this.root;
    const fallback = (first.type === 'object' && findNodeAtLocation(first, ['method'])) || first;
    return this.place(
      { ...problem, suggestion: option && problem.suggestion },
      this.contentOf(option ?? fallback),
    );
  }

  /** The inside of a string, or the given part of its value; any other node whole. */
  private contentOf(node: Node, part?: Span): Span {
    if (node.type !== 'string') return spanOf(node);
    const start = node.offset + 1;
    const raw = this.text.slice(start, node.offset + node.length - 1);
    if (!part) return { start, end: start + raw.length };
    const offsets = [...raw.matchAll(/\\u.{4}|\\.|[^]/g)].map(({ index }) => index);
    return {
      start: start + (offsets[part.start] ?? raw.length),
      end: start + (offsets[part.end] ?? raw.length),
    };
  }

  private place(problem: Problem, span: Span): Problem {
    const lines = this.text.slice(0, span.start).split(/\r\n?|\n/);
    return {
      ...problem,
      config: { file: this.file, line: lines.length, column: lines[lines.length - 1].length + 1, ...span },
    };
  }

  private error(cause: string, remedy: string, span: Span): InputError {
    return InputError.from(this.place({ cause, remedy }, span));
  }

  private checkSize(): void {
    if (this.text.length > limits.configBytes) {
      throw this.error(
        `The config is over ${formatCount(limits.configBytes)} characters long, which is the limit.`,
        'Check that this is a config and not the data.',
        { start: 0, end: 0 },
      );
    }
    const scanner = createScanner(this.text, true);
    const open: string[] = [];
    for (scanner.scan(); scanner.getTokenOffset() < this.text.length; scanner.scan()) {
      const start = scanner.getTokenOffset();
      const symbol = this.text[start];
      if (symbol === '{' || symbol === '[') open.push(symbol === '{' ? '}' : ']');
      else if (symbol === open.at(-1)) open.pop();
      if (open.length > limits.configDepth)
        throw this.error(
          `The config nests over ${limits.configDepth} levels deep.`,
          'Look for brackets that are never closed.',
          { start, end: start + 1 },
        );
    }
  }

  private checkKeys(object: Node): void {
    const seen = new Set<string>();
    for (const key of (object.children ?? []).flatMap(({ children = [] }) => children.slice(0, 1))) {
      if (seen.has(key.value as string))
        throw this.error(
          `The key ${quoted(key.value as string)} stands twice.`,
          'Keep one of them.',
          spanOf(key),
        );
      seen.add(key.value as string);
    }
  }
}
