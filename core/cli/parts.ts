/** The tables and charts of results, each with a name of its own by which it can be chosen. */
import { InputError } from '../errors';
import { tableId } from '../report/layout';
import type { Chart, DisplayTable, Result } from '../report/result';
import { fileStem } from '../report/writers/chart-files';
import { tableStem } from '../report/writers/fragments';
import { listed, nearest, quoted } from '../words';

export interface Part<Item> {
  result: Result;
  item: Item;
  id: string;
  /** The analysis's name and the id. It names the part's file. */
  stem: string;
}

function chosen<Item>(all: Part<Item>[], kind: string, wanted?: string[]): Part<Item>[] {
  const taken = new Set<string>();
  const parts = all.map(({ stem: first, ...part }) => {
    let stem = first;
    while (taken.has(stem.toLowerCase())) stem += '_';
    taken.add(stem.toLowerCase());
    return { ...part, stem };
  });
  const stems = parts.map(({ stem }) => stem);
  const picked = wanted?.flatMap((name) => {
    const found = parts.filter(({ id, stem }) => stem === name || id === name);
    if (found.length > 0) return found;
    const close = nearest(name, stems);
    throw new InputError(
      `There is no ${kind} ${quoted(name)}.`,
      close
        ? `Did you mean ${quoted(close)}?`
        : stems.length > 0
          ? `The results have ${listed(stems.map(quoted), 40)}.`
          : 'The results have none.',
    );
  });
  return [...new Set(picked ?? parts)];
}

export function chartsOf(results: Result[], wanted?: string[]): Part<Chart>[] {
  const all = results.flatMap((result) =>
    result.charts.map((item) => ({ result, item, id: item.id, stem: fileStem(result.name, item.id) })),
  );
  return chosen(all, 'chart', wanted);
}

export function tablesOf(results: Result[], wanted?: string[]): Part<DisplayTable>[] {
  const all = results.flatMap((result) =>
    result.tables.map((item) => ({ result, item, id: tableId(item), stem: tableStem(result, item) })),
  );
  return chosen(all, 'table', wanted);
}
