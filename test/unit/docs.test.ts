import fs from 'node:fs';
import { expect, test } from 'vitest';

test.each(['validation', 'performance'])('every measured table in docs/%s.md has its figures', (page) => {
  const text = fs.readFileSync(`docs/${page}.md`, 'utf8');
  const tables = [...text.matchAll(/<!-- measured: (\S+) -->([^]*?)<!-- end -->/g)];
  expect(tables.length).toBeGreaterThan(0);
  expect(tables.filter(([, , table]) => !/\d/.test(table)).map(([, name]) => name)).toEqual([]);
});
