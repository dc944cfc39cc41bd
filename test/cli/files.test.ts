import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { censtat, CLI, configText, scratch } from './censtat';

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
