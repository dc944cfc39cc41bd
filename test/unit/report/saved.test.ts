/** Users' text in charts, and saved results that were edited. */
import fc from 'fast-check';
import { compile } from 'vega-lite';
import { expect, test } from 'vitest';
import { InputError } from '../../../core/errors';
import { PAPER, styledSpec } from '../../../core/report/chart-style';
import { chart, curveLayers, panels } from '../../../core/report/charts';
import { parseResults } from '../../../core/report/saved';
import { drawSvg } from '../../../core/report/svg';
import { renderReport } from '../../../core/runtime/exports';
import { run } from '../../support';

function curves(text) {
  const rows = [text, 'a'].flatMap((panel) =>
    [text, 'b'].flatMap((series) => [0, 1].map((x) => ({ panel, series, x, y: x }))),
  );
  return chart('c', 'Curves', '', panels(rows, curveLayers(rows, { x: text, y: text, legend: text })));
}

function expressionsIn(value, key = '') {
  if (typeof value === 'string') return /^(signal|expr|update|test)$/.test(key) ? [value] : [];
  return Object.entries(value ?? {}).flatMap(([name, item]) => expressionsIn(item, name));
}

test.each([
  'dose\\',
  'a\\" + warn(1) + \\"',
  'two\nlines',
  'bell\x07\uffff',
  'constructor',
  '__proto__',
  "it's {x}",
])('a chart draws the text %j, and keeps it out of its expressions', async (text) => {
  const { spec } = compile(styledSpec(curves(text), PAPER, 720));
  for (const expression of expressionsIn(spec))
    for (const written of [text, JSON.stringify(text).slice(1, -1)])
      expect(expression).not.toMatch(new RegExp(`${written.replace(/\W/g, '\\$&')}(?!\u2060)`));
  const svg = await drawSvg(curves(text));
  expect(svg).not.toMatch(/[\p{Cc}\uffff]/u);
  expect(svg.match(/class="mark-line role-mark/g)).toHaveLength(4);
  expect(svg.replaceAll('\u2060', '')).toContain(`>${text.replace(/[\p{Cc}\uffff]/gu, ' ').trim()}</text>`);
});

test.each([
  { height: 1e9 },
  { transform: [{ calculate: 'sequence(0, 1e9)', as: 'x' }] },
  { transform: [{ density: 'x', steps: 1000 }] },
  { params: [{ name: 'p', expr: 'pad("", 1e9)' }] },
  { encoding: { x: { field: 'x', type: 'quantitative', axis: { tickCount: '1e9' } } } },
  { encoding: { x: { field: 'x', type: 'quantitative', axis: { format: '999999999d' } } } },
  { encoding: { x: { field: 'x', bin: { step: 1e-9 } } } },
  { encoding: { row: { field: 'x' }, column: { field: 'x' } } },
  { mark: { type: 'text', text: { expr: 'pad("", 1e9)' } } },
])('a spec with %j is refused', (edit) => {
  const spec = { data: { values: [{ x: 1 }] }, mark: 'point', ...edit };
  expect(() => styledSpec({ spec }, PAPER, 720)).toThrow(/no chart of Censtat's has/);
});

test('a spec cannot generate data', () => {
  const spec = { data: { sequence: { start: 0, stop: 1e10 } }, mark: 'point' };
  expect(styledSpec({ spec }, PAPER, 720).data).toEqual({ values: [] });
});

test('an edited result is exported or refused, and never crashes', async () => {
  const result = await run({ t: [1, 2, 3, 4], e: [1, 0, 1, 1] }, { method: 'describe' });
  const text = JSON.stringify({ version: 1, results: [{ ...result, charts: [] }] });
  const places = (node) =>
    Object.keys(node).flatMap((key) => [
      [node, key],
      ...(typeof node[key] === 'object' && node[key] ? places(node[key]) : []),
    ]);
  const replacement = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(
      [],
      [null],
      ['text'],
      [[1, { estimate: 1, stdError: 1 }]],
      [{ constructor: 1 }, {}],
      1e308,
    ),
  );
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat()), replacement, async (place, value) => {
      const saved = JSON.parse(text);
      const all = places(saved);
      const [node, key] = all[place % all.length];
      node[key] = value;
      try {
        const results = parseResults('r.json', JSON.stringify(saved));
        for (const format of ['text', 'markdown', 'latex', 'csv', 'json', 'html'])
          await renderReport('dist', results, format);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { numRuns: 400 },
  );
  expect(() => parseResults('r.json', `${'['.repeat(1e5)}${']'.repeat(1e5)}`)).toThrow(
    /nested over 60 levels/,
  );
});
