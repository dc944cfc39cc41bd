import path from 'node:path';

/** The path from a folder to a file, as a config writes it. */
export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, '/');
}

/** A copy of a config's content in which every data path leads from another folder to the same file. */
export function relocate<Value>(value: Value, from: string, to: string): Value {
  const move = (file: string): string => relativePath(to, path.resolve(from, file));
  const visit = (item: unknown, key?: string): unknown => {
    if (typeof item === 'string') return key === 'data' || key === 'file' ? move(item) : item;
    if (Array.isArray(item)) return item.map((inner) => visit(inner));
    // The keys of "derive" are the user's own names, and its values are never paths.
    if (typeof item !== 'object' || item === null || key === 'derive') return item;
    return Object.fromEntries(Object.entries(item).map(([name, inner]) => [name, visit(inner, name)]));
  };
  return visit(value) as Value;
}
