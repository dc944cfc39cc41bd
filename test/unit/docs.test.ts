import fs from 'node:fs';
import { expect, test } from 'vitest';
import { METHODS } from '../../core/methods/registry';

test.each(['validation', 'performance'])('every measured table in docs/%s.md has its figures', (page) => {
  const text = fs.readFileSync(`docs/${page}.md`, 'utf8');
  const tables = [...text.matchAll(/<!-- measured: (\S+) -->([^]*?)<!-- end -->/g)];
  expect(tables.length).toBeGreaterThan(0);
  expect(tables.filter(([, , table]) => !/\d/.test(table)).map(([, name]) => name)).toEqual([]);
});

test('the table of what each method takes is that of their options', () => {
  const text = fs.readFileSync('docs/choosing.md', 'utf8');
  const keys = ['weight', 'cluster', 'entry', 'strata'];
  const rows = METHODS.filter(({ options }) => ['time', 'outcome'].some((key) => key in options.shape)).map(
    ({ id, options }) =>
      `| \`${id}\` | ${keys.map((key) => (key in options.shape ? 'yes' : 'no')).join(' | ')} |`,
  );
  expect(text).toContain(rows.join('\n'));
});
