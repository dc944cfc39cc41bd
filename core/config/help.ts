import { findMethod } from '../methods/registry';

const PAGES = new Map(Object.entries({ describe: 'data', 'check-assumptions': 'editor' }));

/** The page of the manual that explains a method. */
export function helpPage(method: unknown): string {
  const id = findMethod(method)?.id;
  return `docs/${id === undefined ? 'config' : (PAGES.get(id) ?? `methods/${id}`)}.md`;
}
