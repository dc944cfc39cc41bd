/** What an editor needs to know of a config that is still being typed. */
import { findNodeAtOffset, getNodePath, getNodeValue, type Node, parseTree } from 'jsonc-parser';
import type { Span } from '../errors';
import { findMethod } from '../methods/registry';
import { type DataSource, dataSource } from '../model/options';
import { defaultsSchema } from './defaults';
import { isKey } from './document';
import { configFile, schemasAt, toJsonSchema } from './schema';

export interface ExpressionSite {
  /** The name under the cursor, with its backticks. It may be empty. */
  word: Span;
  /** The name is the whole string, so it needs no backticks. */
  alone: boolean;
  data?: DataSource;
  derived: Record<string, string>;
}

function holdsExpression(node: Node, config: { analyses?: { method?: unknown }[] }): boolean {
  const path = getNodePath(node);
  const method =
    path[0] === 'analyses' ? findMethod(config.analyses?.[path[1] as number]?.method) : undefined;
  const [root, inner] = method
    ? [method.options, path.slice(2)]
    : path[0] === 'defaults'
      ? [defaultsSchema(), path.slice(1)]
      : [configFile, path];
  const inKey = isKey(node);
  const schemas = schemasAt(toJsonSchema(root), inKey ? inner.slice(0, -1) : inner);
  return schemas.some((schema) => (inKey ? schema.propertyNames : schema)?.censtatExpression);
}

/** Describes the place at `offset`, if a column's name could stand there. */
export function expressionAt(text: string, offset: number): ExpressionSite | undefined {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const node = root && findNodeAtOffset(root, offset);
  if (!root || node?.type !== 'string' || offset === node.offset) return undefined;
  const config = Object(getNodeValue(root)) as { data?: unknown; derive?: object; analyses?: [] };
  if (!holdsExpression(node, config)) return undefined;
  const [first, last] = [node.offset + 1, node.offset + node.length - 1];
  const match = [...text.slice(first, last).matchAll(/`[^`]*`?|'[^']*'?|[\p{L}\p{N}_.]+/gu)].find(
    ({ index, 0: word }) => first + index <= offset && offset <= first + index + word.length,
  );
  if (match?.[0].startsWith("'")) return undefined;
  const word = match
    ? { start: first + match.index, end: first + match.index + match[0].length }
    : { start: offset, end: offset };
  return {
    word,
    alone: word.start === first && word.end === last,
    data: dataSource.safeParse(config.data).data,
    derived: Object.fromEntries(
      Object.entries(Object(config.derive) as object).map(([name, source]) => [
        name,
        String(JSON.stringify(source)),
      ]),
    ),
  };
}
