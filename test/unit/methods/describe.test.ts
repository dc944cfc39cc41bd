import { expect, test } from 'vitest';
import { notesOf, row, run } from '../../support';

test('the description gives types, missing counts, ranges, likely limits and flaws', async () => {
  const lines = Array.from(
    { length: 40 },
    (_, k) => `${Math.min(k + 1, 30)},${k === 3 ? 'ten' : k},${k % 5 ? 'yes' : 'NA'},${10 + (k % 9)}/02/2024`,
  );
  const result = await run(`pay,age,ok,day\n${lines.join('\n')}`, { method: 'describe' });
  expect(row(result.columns, { name: 'pay' }).numbers).toMatchObject({
    min: 1,
    max: 30,
    median: 20.5,
    pileUps: [{ side: 'upper', value: 30, share: 11 / 40 }],
  });
  expect(row(result.columns, { name: 'ok' })).toMatchObject({ type: 'yes/no', missing: 8 });
  expect(row(result.columns, { name: 'day' })).toMatchObject({
    type: 'date',
    range: ['10/02/2024', '18/02/2024'],
  });
  expect(notesOf(result)).toMatch(/"age" cannot be used as it stands.*"ten"/);
});
