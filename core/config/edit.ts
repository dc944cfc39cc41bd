/** Changes one value in a config's text, and leaves its comments and its layout as they are. */
import { createScanner, findNodeAtLocation, getNodeValue, type Node, parseTree } from 'jsonc-parser';
import type { Span } from '../errors';
import type { Place } from '../report/protocol';
import { writeValue } from './config';

const endOf = ({ offset, length }: Node): number => offset + length;
const splice = (text: string, start: number, end: number, insert = ''): string =>
  text.slice(0, start) + insert + text.slice(end);
const lineStart = (text: string, offset: number): number => text.lastIndexOf('\n', offset - 1) + 1;
const indentAt = (text: string, offset: number): string =>
  /^[ \t]*/.exec(text.slice(lineStart(text, offset), offset))?.[0] ?? '';
const withLineEnds = (text: string, insert: string): string =>
  text.includes('\r\n') ? insert.replaceAll('\n', '\r\n') : insert;

function nodeAt(text: string, place: Place): Node | undefined {
  const root = parseTree(text.replace(/^\ufeff/, ' '), [], { allowTrailingComma: true });
  return root && findNodeAtLocation(root, place);
}

export function valueIn(text: string, place: Place): unknown {
  const node = nodeAt(text, place);
  return node && getNodeValue(node);
}

function commaAfter(text: string, node: Node): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(endOf(node));
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

/** Cuts a stretch out, with its line if nothing else stands on it. */
function cut(text: string, start: number, end: number): string {
  const first = lineStart(text, start);
  const [after, lineEnd] = /^[ \t]*(\r?\n)?/.exec(text.slice(end)) as RegExpExecArray;
  const before = text.slice(first, start);
  if (lineEnd && !before.trim()) return splice(text, first, end + after.length);
  return lineEnd || /^\s*[\]}]/.test(text.slice(end))
    ? splice(text, before.trim() ? first + before.trimEnd().length : start, end)
    : splice(text, start, end + after.length);
}

function remove(text: string, value: Node): string {
  const node = value.parent?.type === 'property' ? value.parent : value;
  const siblings = node.parent?.children ?? [];
  const own = commaAfter(text, node);
  if (own !== undefined) return cut(splice(text, own, own + 1), node.offset, endOf(node));
  const previous = siblings.length > 1 ? commaAfter(text, siblings[siblings.length - 2]) : undefined;
  const rest = cut(text, node.offset, endOf(node));
  return previous === undefined ? rest : splice(rest, previous, previous + 1);
}

function append(text: string, parent: Node, key: string | number, value: unknown): string {
  const last = parent.children?.at(-1);
  const indent = indentAt(text, (last ?? parent).offset);
  const item = (typeof key === 'string' ? `${JSON.stringify(key)}: ` : '') + writeValue(value, indent);
  if (!last) return splice(text, parent.offset + 1, parent.offset + 1, withLineEnds(text, item));
  if (lineStart(text, last.offset) + indent.length < last.offset)
    return splice(text, endOf(last), endOf(last), withLineEnds(text, `, ${item}`));
  // After the last line's comment, which speaks of that line.
  const end = text.slice(0, endOf(parent) - 1).trimEnd().length;
  const longer = splice(text, end, end, withLineEnds(text, `\n${indent}${item}`));
  return commaAfter(text, last) === undefined ? splice(longer, endOf(last), endOf(last), ',') : longer;
}

/** Sets the value at a place, and makes what leads to it. Without a value, removes what is there. */
export function setValue(text: string, place: Place, value: unknown): string {
  const node = nodeAt(text, place);
  if (value === undefined) return node ? remove(text, node) : text;
  if (node) {
    const written = writeValue(value, indentAt(text, node.offset));
    return splice(text, node.offset, endOf(node), withLineEnds(text, written));
  }
  const [above, key] = [place.slice(0, -1), place[place.length - 1]];
  const parent = nodeAt(text, above);
  return parent?.type === (typeof key === 'number' ? 'array' : 'object')
    ? append(text, parent, key, value)
    : setValue(text, above, typeof key === 'number' ? [value] : { [key]: value });
}

export function renameKey(text: string, place: Place, name: string): string {
  const key = nodeAt(text, place)?.parent?.children?.[0];
  return key ? splice(text, key.offset, endOf(key), JSON.stringify(name)) : text;
}

/** The one stretch of a text that must be replaced to give another. */
export function difference(before: string, after: string): Span & { insert: string } {
  let [start, tail] = [0, 0];
  const shorter = Math.min(before.length, after.length);
  while (start < shorter && before[start] === after[start]) start++;
  while (start + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  // An editor has no position inside a CRLF, or inside a character of two code units.
  const inside = /[\n\udc00-\udfff]/;
  if (start > 0 && inside.test(before[start] ?? '')) start--;
  if (tail > 0 && inside.test(before[before.length - tail])) tail--;
  return { start, end: before.length - tail, insert: after.slice(start, after.length - tail) };
}
