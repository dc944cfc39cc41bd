import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { TableStore } from '../../core/runtime/tables';
import { censtat, CLI, configText, runJson, scratch } from './censtat';

test('an .rds is read through its gzip, and described with its labels', () => {
  const { stdout } = censtat('describe', 'test/unit/data/files/people.rds.gzip');
  expect(stdout).toMatch(/4 rows and 7 columns[^]*wage +Hourly wage/);
});

test('long identifiers do not keep the rest of their file in memory', () => {
  const rows = Array.from(
    { length: 20_000 },
    (_, k) => `participant-${1e6 + k},${k % 97},${k % 2},${'x'.repeat(4000)}`,
  );
  const at = scratch({
    'data.csv': `patient_id,t,e,filler\n${rows.join('\n')}\n`,
    'c.json': configText('data.csv', {
      method: 'kaplan-meier',
      time: 't',
      event: 'e',
      where: '!missing(patient_id)',
    }),
  });
  // The file has 80 MB.
  const { stdout } = spawnSync(process.execPath, ['--max-old-space-size=50', CLI, 'run', at('c.json')], {
    encoding: 'utf8',
  });
  expect(stdout).toContain('20,000 of 20,000 rows used');
});

test('a large file gives the same result and hash on one thread and on two, and a fault deep in it has its line', () => {
  const lines = Array.from({ length: 700_000 }, (_, k) =>
    [
      k,
      ((k * 7919) % 100_003) / 8,
      k % 11 ? 'Zürich' : 'NA',
      k % 90_001 ? 'plain text' : '"two\nlines"',
    ].join(),
  );
  const text = `id,x,city,note\n${lines.join('\n')}\n`;
  const file = scratch({
    'large.csv': text,
    'ragged.csv': `${text}1,2\n${text}`,
    'large.json': configText('large.csv', { method: 'describe' }),
  });
  const [one, two] = ['1', '2'].map(
    (workers) => runJson(file('large.json'), '--workers', workers).results[0],
  );
  expect(two).toEqual(one);
  expect(two.provenance.sha256).toBe(createHash('sha256').update(text).digest('hex'));
  expect(two.columns.map(({ distinct, missing }) => [distinct, missing])).toEqual([
    [700_000, 0],
    [100_003, 0],
    [1, 63_637],
    [2, 0],
  ]);
  const { status, stderr } = censtat('describe', file('ragged.csv'));
  expect([status, stderr]).toEqual([2, expect.stringContaining('line 700010: This row has 2 fields')]);
});

test('without its bytecode, or with that of another Node, the command line still runs', () => {
  const file = scratch();
  for (const name of ['cli.js', 'command.js']) fs.copyFileSync(`dist/${name}`, file(name));
  const { stdout } = censtat('describe', 'examples/hours.csv');
  const copied = () =>
    execFileSync(process.execPath, [file('cli.js'), 'describe', 'examples/hours.csv'], { encoding: 'utf8' });
  expect(copied()).toBe(stdout);
  // The bytecode's second word is a hash of V8's version.
  fs.writeFileSync(file('command.cache'), fs.readFileSync('dist/command.cache').fill(1, 4, 8));
  expect(copied()).toBe(stdout);
});

test('a file that grows between the two passes over it is refused for that', async () => {
  const rows = '1,2\n'.repeat(500);
  const file = scratch({ 'log.csv': `x,y\n${rows}` });
  const appending = () => (fs.appendFileSync(file('log.csv'), rows), true);
  await expect(new TableStore().load('log.csv', { folder: file() }, appending)).rejects.toThrow(
    'The file changed while it was being read.',
  );
});
