import fc from 'fast-check';
import { compile } from 'vega-lite';
import { describe, expect, test } from 'vitest';
import { parseSize } from '../../../core/report/chart-size';
import { PAPER, styledSpec } from '../../../core/report/chart-style';
import { layOut, spaced } from '../../../core/report/layout';
import { drawSpec } from '../../../core/report/svg';
import { writeFragment } from '../../../core/report/writers/fragments';
import { expectClose, notesOf, row, run, runConfig, simulate } from '../../support';

const tableOf = (rows, label = 'Value') => ({
  title: 'T',
  columns: [{ label: 'Term', format: 'text' }, ...rows[0].slice(1).map(() => ({ label, format: 'number' }))],
  rows,
});

describe('a table', () => {
  test('has the decimal points of a column in one place, and a true minus', () => {
    const number = fc.double({ min: -1e6, max: 1e6, noNaN: true });
    const cell = fc.record({
      estimate: number,
      stdError: number.map(Math.abs),
      decimals: fc.integer({ min: 0, max: 5 }),
      stars: fc.nat(3),
    });
    const property = fc.property(fc.array(cell, { minLength: 1 }), (cells) => {
      const { rows } = layOut(tableOf(cells.map((own) => ['a-1', own])));
      const texts = rows.map(({ cells: [, own] }) => spaced(own, (room) => ' '.repeat(room.length)));
      expect(new Set(texts.map((text) => `${/^ *[(−]*\d+/.exec(text)[0].length} ${text.length}`)).size).toBe(
        1,
      );
      expect([texts.join('').includes('-'), rows[0].cells[0]]).toEqual([false, ['a-1']]);
    });
    fc.assert(property, { seed: 1 });
  });

  test('in LaTeX spans both columns only if it is wide, and continues if it is long', () => {
    const floats = (rows) =>
      writeFragment(tableOf(rows), 'latex', 't').match(/\\begin\{table\*?\}|\\label\{.*\}/g);
    expect(floats([['x', 1.5]])).toEqual(['\\begin{table}', '\\label{tab:t}']);
    expect(floats([['x', ...Array(10).fill(1234.5)]])[0]).toBe('\\begin{table*}');
    expect(floats(Array(70).fill(['x', 1]))).toEqual(['\\begin{table}', '\\label{tab:t}', '\\begin{table}']);
  });
});

describe('the survival figure', () => {
  const data = {
    t: [1, 2, 2, 4, 6, 1, 3, 4, 5, 6],
    d: [1, 0, 1, 1, 0, 0, 1, 1, 1, 1],
    g: [...'aaaaabbbbb'],
    in: [0, 0, 0, 3, 2, 0, 0, 0, 0, 4],
  };
  const analysis = { method: 'kaplan-meier', time: 't', event: 'd', by: 'g', at: [2, 4, 6] };
  const figure = async (options) => (await run(data, { ...analysis, ...options })).charts[0];
  const valuesOf = ({ spec }, type) =>
    spec.layer.filter(({ mark }) => mark.type === type).map((layer) => layer.data.values);
  const counts = (chart) =>
    valuesOf(chart, 'text')
      .filter(({ length }) => length > 1)
      .map((values) => values.map(({ label }) => Number(label)));

  test('counts those at risk at each tick, right under it', async () => {
    const chart = await figure({});
    expect(counts(chart)).toEqual([
      [5, 4, 2, 1],
      [5, 4, 3, 1],
    ]);
    const svg = await drawSpec(styledSpec(chart, PAPER, 400));
    const places = [
      ...svg.matchAll(/<text[^>]*text-anchor="middle" transform="translate\(([\d.]+),[^>]*>\d<\/text>/g),
    ].map(([, x]) => Number(x));
    expect(places).toHaveLength(12);
    expectClose(places.slice(4), [...places.slice(0, 4), ...places.slice(0, 4)], 0, 1);
    expect(
      new Set(
        svg.match(/aria-roledescription="line mark"[^>]*/g).map((line) => /dasharray="[^"]*"/.exec(line)[0]),
      ).size,
    ).toBe(2);
  });

  test('keeps every tick in a narrow figure', async () => {
    const svg = await drawSpec(styledSpec(await figure({ at: [1, 2, 3, 4, 5, 6] }), PAPER, 300));
    expect(svg.match(/<text[^>]*text-anchor="middle"[^>]*>\d<\/text>/g)).toHaveLength(21);
  });

  test('with late entry, counts a row only once it has entered', async () => {
    expect(counts(await figure({ entry: 'in' }))).toEqual([
      [3, 2, 2, 1],
      [4, 3, 2, 1],
    ]);
  });

  test('marks censored rows on the curve, also as 1 − S, and draws medians and the p-value on request', async () => {
    const [plain, full] = [
      await figure({}),
      await figure({ figure: { cumulative: true, medians: true, pValue: true } }),
    ];
    const marks = (chart) => valuesOf(chart, 'tick')[0].flatMap(({ x, y }) => [x, y]);
    // In group a, S(2) = 4/5 × 3/4 and S(4) is half of that.
    expectClose(marks(plain), [2, 0.6, 6, 0.3, 1, 1]);
    expectClose(marks(full), [2, 0.4, 6, 0.7, 1, 0]);
    expect(full.spec.data.values.every(({ lower, y, upper }) => lower <= y && y <= upper)).toBe(true);
    expect(
      valuesOf(full, 'rule')[0]
        .slice(1)
        .map(({ x }) => x),
    ).toEqual([4, 4.5]);
    expect([plain, full].map((chart) => /Log-rank p = 0\.\d+/.test(JSON.stringify(chart)))).toEqual([
      false,
      true,
    ]);
    expect(valuesOf(await figure({ figure: { atRisk: false } }), 'text')).toEqual([]);
  });

  test('warns of many groups', async () => {
    const many = simulate(300, (random, k) => ({ t: random.uniform(), d: 1, g: k % 15 }));
    expect(notesOf(await run(many, { ...analysis, at: undefined }))).toMatch(
      /"g" makes 15 groups.*only the first 12 are drawn/,
    );
  });
});

test('a column of 0 and 1 is two bars', async () => {
  const { charts } = await run({ yes: [0, 1, 1, ''], x: [0, 1, 2, 3] }, { method: 'describe' });
  expect(row(charts, { id: 'levels' }).spec.data.values.map(({ level, count }) => [level, count])).toEqual([
    ['0', 1],
    ['1', 2],
  ]);
  expect(JSON.stringify(row(charts, { id: 'histograms' }))).not.toContain('yes');
});

test('an unfilled last row of panels has no axis under its empty places', async () => {
  const values = [...'abcd'].map((panel) => ({ panel, x: 1 }));
  const spec = {
    data: { values },
    facet: { field: 'panel' },
    spec: { mark: 'point', encoding: { x: { field: 'x', type: 'quantitative' } } },
  };
  const svg = await drawSpec(styledSpec({ spec }, PAPER, 900));
  expect([svg.match(/aria-label="X-axis/g).length, svg.includes('column-footer')]).toEqual([4, false]);
});

test('a size is read in any unit', () => {
  for (const text of ['2x1.5in', '50.8 × 38.1 mm', '144ptx108pt', '192X144px', '5.08cm x 1.5in'])
    expectClose(Object.values(parseSize(text)), [192, 144]);
  for (const text of ['85x60', '85mm', '1.2.3x60mm', '85x60em'])
    expect(() => parseSize(text)).toThrow(/is not a size/);
  expect(() => parseSize('85x6mm')).toThrow(/cannot be/);
});

test.each(['dose\\" + warn(1) + "', 'constructor'])(
  'the label %j is drawn, and enters no expression',
  async (text) => {
    const data = simulate(90, (random, k) => ({
      t: 3 * random.uniform(),
      d: 1,
      x: random.normal(),
      g: k % 2,
    }));
    const cox = { method: 'cox', time: 't', event: 'd', regressors: ['x', 'g'] };
    const models = [{ name: 'cox', label: text }, 'cox'];
    const analyses = [
      { method: 'compare', models },
      { method: 'compare', models, ratios: false },
      { method: 'kaplan-meier', time: 't', event: 'd', by: 'g' },
      cox,
    ];
    const { results } = await runConfig({ labels: { x: text, 'g=1': text }, analyses }, { 'data.csv': data });
    for (const { charts } of results.slice(0, 3)) {
      const spec = styledSpec(charts[0], PAPER, 720);
      const expressions = JSON.stringify(compile(spec).spec).match(
        /"(signal|expr|update|test)":"(\\.|[^"])*"/g,
      );
      expect(expressions.join()).not.toMatch(/dose|constructor(?!\u2060)/);
      expect((await drawSpec(spec)).replaceAll('\u2060', '').split(`>${text}</text>`).length).toBe(3);
    }
  },
);
