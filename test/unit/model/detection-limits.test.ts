import { expect, test } from 'vitest';
import { Dataset } from '../../../core/data/dataset';
import { selectRows } from '../../../core/data/frame';
import { survey } from '../../../core/data/summary';
import { Notes } from '../../../core/notes';
import { expectClose, read } from '../../support';

const LAB = 'conc,k,kind\n2,1,a\n<0.5,2,a\n,3,a\n> 200,4,a\n4,5,a\n≤1,NA,a\n8,7,a\nclotted,8,b';

async function frameOf(used, { text = LAB, where = ["kind == 'a'"], derive = {} } = {}) {
  const dataset = new Dataset(await read(text), new Notes());
  for (const [name, source] of Object.entries(derive)) dataset.derive(name, source);
  return selectRows(dataset, where, used);
}

test.each([
  ['conc', [2, 0.5, 200, 4, 8], 1, 2],
  ['log(conc) / log(10)', [2, 0.5, 200, 4, 8].map(Math.log10), 1, 2],
  ['sqrt(conc * k) + 1', [2, 1, 800, 20, 56].map((x) => Math.sqrt(x) + 1), 1, 2],
  ['1 - conc', [-1, 0.5, -199, -3, -7], 2, 1],
  ['conc / -2', [-1, -0.25, -100, -2, -4], 2, 1],
  ['min(conc, 100)', [2, 0.5, 100, 4, 8], 1, -1],
  ['max(conc, 0.5)', [2, 0.5, 200, 4, 8], -1, 2],
  ['if(k == 2, 0, conc)', [2, 0, 200, 4, 8], -1, 2],
  ['logged', [2, 0.5, 200, 4, 8].map(Math.log), 1, 2],
])('%s keeps its limits, on the right side', async (source, expected, under, over) => {
  const frame = await frameOf([source, 'k'], { derive: { logged: 'log(conc)' } });
  const { values, below, above } = frame.measured(source);
  expectClose(values, expected, 1e-15);
  expect([...below]).toEqual(expected.map((_, i) => Number(i === under)));
  expect([...above]).toEqual(expected.map((_, i) => Number(i === over)));
});

test.each(['abs(conc)', 'conc ^ 2', '1 / conc', 'conc + conc', 'conc > 1', 'round(conc)', 'min(conc, 300)'])(
  '%s is not known to lie beyond a limit, and is refused',
  async (source) => {
    const frame = await frameOf([source]);
    expect(() => frame.measured(source)).toThrow(/on line [35], which is a value at a detection limit/);
  },
);

test('a value at a limit is refused as a plain number, a group or a condition', async () => {
  const frame = await frameOf(['conc']);
  expect(() => frame.numbers('conc')).toThrow(/"<0.5" on line 3.*below\(conc\)/);
  expect(() => frame.numbers('log(conc)')).toThrow(/detection limit/);
  expect(() => frame.groups('conc + 0', 'by')).toThrow(/detection limit/);
  expect(() => frame.numbers('bin(conc, 2)')).toThrow(/detection limit/);
  await expect(frameOf([], { where: ['conc > 0'] })).rejects.toThrow(/detection limit/);
});

test('below(), above() and recorded() are missing where the value is', async () => {
  const frame = await frameOf(['below(conc)']);
  expect([...frame.numbers('below(conc)')]).toEqual([0, 1, 0, 0, 1, 0]);
  expect([...frame.numbers('above(log(conc))')]).toEqual([0, 0, 1, 0, 0, 0]);
  expect([...frame.numbers('recorded(conc)')]).toEqual([2, 0.5, 200, 4, 1, 8]);
});

test('stray text is refused only in the rows that are used, and is never dropped as missing', async () => {
  const frame = await frameOf(['log(conc)'], { where: [] });
  expect(() => frame.measured('log(conc)')).toThrow(/"clotted" on line 9/);
  const text = 'x,kind\n1,a\n3,a\npositive,b';
  expect([...(await frameOf([], { text, where: ["kind == 'a' && x > 2"] })).rows]).toEqual([1]);
  await expect(frameOf([], { text, where: ["kind == 'a' || x > 2"] })).rejects.toThrow(
    /"positive" on line 4/,
  );
});

test('limits follow the decimal comma, and classes such as "<65" are no limits', async () => {
  const text = 'conc;age\n1,250;<65\n<0,5;65-80\n2,125;>80\n3;<65';
  const frame = await frameOf(['conc'], { text, where: [] });
  expect([...frame.measured('conc').values]).toEqual([1.25, 0.5, 2.125, 3]);
  const limits = (name) => survey(name, frame.dataset.stored(name)).summary.detectionLimits;
  expect([limits('conc'), limits('age')]).toEqual([{ below: 1, above: 0 }, undefined]);
});
