/** R's serialised objects, as "R Internals" describes them. Code and environments are passed over, and nothing is run. */
import { InputError } from '../../errors';
import type { Cursor } from './cursor';

export const [SYMBOL, PAIRS, CHARACTERS, LOGICAL, INTEGER, REAL, STRINGS, LIST] = [
  1, 2, 9, 10, 13, 14, 16, 19,
];
const [ENVIRONMENT, BYTECODE, POINTER, WEAK, S4, COMPACT, NIL, REFERENCE] = [
  4, 21, 22, 23, 25, 238, 254, 255,
];
/** Pair lists, closures, promises and calls, which all have a tag, a head and a tail. */
const PAIR_TYPES = [PAIRS, 3, 5, 6, 17];
/** Standard environments and markers, which have no content. */
const MARKERS = [241, 242, 250, 251, 252, 253, NIL];
/** Namespaces and packages, which are saved by name. */
const NAMED = [247, 248, 249];
const WIDTHS = new Map([
  [LOGICAL, 4],
  [INTEGER, 4],
  [REAL, 8],
  [15, 16],
  [24, 1],
]);
const [HAS_ATTRIBUTES, HAS_TAG] = [1 << 9, 1 << 10];
const [DEEPEST, MOST_OBJECTS] = [200, 5e6];

export interface RObject {
  type: number;
  length: number;
  attributes: Map<string, RObject>;
  /** Where the elements of a vector of numbers or strings lie. They are read only if the column is wanted. */
  start?: number;
  /** A list's elements, and a pair list's with their tags. */
  items?: RObject[];
  tags?: string[];
  /** A symbol's. */
  name?: string;
  /** For 1:n and the like, which are saved as their first value and their step. */
  sequence?: [first: number, step: number];
  /** For as.character(x), which is saved as x. */
  numbers?: RObject;
}

const NO_ATTRIBUTES = new Map<string, RObject>();
const NOTHING: RObject = { type: NIL, length: 0, attributes: NO_ATTRIBUTES };

export class RReader {
  private readonly references: RObject[] = [];
  private count = 0;

  constructor(
    private readonly cursor: Cursor,
    /** Takes a string's bytes, and whether they are marked as Latin-1 or UTF-8. */
    private readonly decode: (bytes: Uint8Array, mark?: 'latin1' | 'utf-8') => string,
  ) {}

  /** Undefined for NA. */
  string(): string | undefined {
    const { cursor } = this;
    const [flags, length] = [cursor.int32(), cursor.int32()];
    if (length === -1) return undefined;
    return this.decode(
      cursor.take(length),
      flags & (4 << 12) ? 'latin1' : flags & (8 << 12) ? 'utf-8' : undefined,
    );
  }

  object(depth = 0, flags = this.cursor.int32()): RObject {
    const { cursor, references } = this;
    const type = flags & 255;
    if (depth > DEEPEST || ++this.count > MOST_OBJECTS)
      throw this.notData('lists that are too deep or too long');
    if (MARKERS.includes(type)) return NOTHING;
    if (type === REFERENCE) {
      const known = references[(flags >>> 8 || cursor.int32()) - 1];
      if (!known) throw cursor.damaged('a reference leads nowhere');
      return known;
    }
    if (PAIR_TYPES.includes(type)) return this.pairs(flags, depth);
    if (type === COMPACT) return this.compact(depth);
    const object: RObject = { type, length: 0, attributes: NO_ATTRIBUTES };
    const skipObjects = (count: number): unknown => cursor.repeat(count, 4, () => this.object(depth + 1));
    if ([SYMBOL, ENVIRONMENT, POINTER, WEAK, ...NAMED].includes(type)) references.push(object);
    if (type === SYMBOL) object.name = this.string();
    else if (NAMED.includes(type)) this.skipStrings(cursor.seek(cursor.at + 4).int32());
    else if (type === ENVIRONMENT) skipObjects((cursor.skip(4), 4));
    else if (type === POINTER) skipObjects(2);
    else if (type === 7 || type === 8 || type === CHARACTERS) cursor.skip(Math.max(cursor.int32(), 0));
    else if (type === BYTECODE) throw this.notData('compiled functions');
    else if (type !== WEAK && type !== S4) this.vector(object, depth);
    if (flags & HAS_ATTRIBUTES) object.attributes = this.attributes(depth);
    return object;
  }

  private notData(what: string): InputError {
    return new InputError(
      `The R file holds ${what}, and Censtat reads only a plain data frame.`,
      'In R, save just the columns: saveRDS(data.frame(x), file).',
      { file: this.cursor.file },
    );
  }

  private skipStrings(count: number): void {
    const { cursor } = this;
    for (let k = 0; k < count; k++) {
      if ((cursor.int32() & 255) !== CHARACTERS) throw cursor.damaged('a string is missing');
      const length = cursor.int32();
      cursor.skip(length === -1 ? 0 : length);
    }
  }

  private vector(object: RObject, depth: number): void {
    const { cursor } = this;
    const { type } = object;
    const width = WIDTHS.get(type);
    if (!width && type !== STRINGS && type !== LIST && type !== 20)
      throw cursor.damaged(`an object has the unknown type ${type}`);
    object.length = cursor.unsigned(4);
    object.start = cursor.at;
    if (width) cursor.skip(width * object.length);
    else if (type === STRINGS) this.skipStrings(object.length);
    else object.items = cursor.repeat(object.length, 4, () => this.object(depth + 1));
  }

  private attributes(depth: number): Map<string, RObject> {
    const { items = [], tags = [] } = this.object(depth + 1);
    return new Map(tags.map((tag, k) => [tag, items[k]]));
  }

  private pairs(first: number, depth: number): RObject {
    const [items, tags]: [RObject[], string[]] = [[], []];
    let flags = first;
    for (; PAIR_TYPES.includes(flags & 255); flags = this.cursor.int32()) {
      if (flags & HAS_ATTRIBUTES) this.object(depth + 1);
      tags.push((flags & HAS_TAG ? this.object(depth + 1).name : '') ?? '');
      items.push(this.object(depth + 1));
    }
    items.push(this.object(depth + 1, flags));
    return { type: PAIRS, length: 0, attributes: NO_ATTRIBUTES, items, tags };
  }

  /** R's own compact forms of a vector. One from a package stays unknown, and its column unreadable. */
  private compact(depth: number): RObject {
    const kind = this.object(depth + 1).items?.[0]?.name ?? '';
    const state = this.object(depth + 1);
    const attributes = this.attributes(depth);
    const [inner = NOTHING] = state.items ?? [];
    if (kind.startsWith('wrap_')) return { ...inner, attributes };
    if (kind === 'deferred_string')
      return { type: STRINGS, length: inner.length, attributes, numbers: inner };
    if (!/^compact_(int|real)seq$/.test(kind) || state.type !== REAL || state.length !== 3 || !state.start)
      return { type: COMPACT, length: 0, attributes };
    const { view, littleEndian } = this.cursor;
    const [length, from, step] = [0, 8, 16].map((at) =>
      view.getFloat64((state.start as number) + at, littleEndian),
    );
    if (!Number.isInteger(length) || length < 0) throw this.cursor.damaged('a sequence has no length');
    return { type: REAL, length, attributes, sequence: [from, step] };
  }
}
