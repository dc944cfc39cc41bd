import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { censtat, configText, runJson, scratch } from './censtat';

const spells = path.resolve('examples/spells.csv');
const curves = { name: 'curves', method: 'kaplan-meier', time: 'weeks', event: 'found' };
const examples = fs.readdirSync('examples').filter((name) => name.endsWith('.censtat.json'));

test.each(examples)('%s gives the very same output on one worker and on three', (name) => {
  const one = runJson(`examples/${name}`, '--workers', '1');
  expect(one.results.length).toBeGreaterThan(0);
  expect(runJson(`examples/${name}`, '--workers', '3')).toEqual(one);
});

test('a run that is long enough to be shared among workers does not depend on their number', () => {
  const at = scratch({
    'c.json': configText(spells, {
      method: 'censoring-independence',
      time: 'weeks',
      censoringPoint: 'followup',
      cluster: 'age',
      replications: 60_000,
    }),
  });
  expect(runJson(at('c.json'), '--workers', '4')).toEqual(runJson(at('c.json'), '--workers', '1'));
});

test('text output leads with the verdict, and standard error stays empty off a terminal', () => {
  const { status, stdout, stderr } = censtat(
    'run',
    'examples/censoring-independence.censtat.json',
    '--only',
    'all spells',
  );
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout.split('\n')[3]).toMatch(/^Independent censoring is rejected/);
  expect(stdout).not.toContain('within age groups');
});

test('a failed analysis exits with 2 and keeps the others', () => {
  const at = scratch({ 'c.json': configText(spells, { ...curves, name: 'bad', time: 'weks' }, curves) });
  const { status, stdout, stderr } = censtat('run', at('c.json'), '--format', 'json');
  expect(status).toBe(2);
  expect(stderr).toMatch(/c\.json:8:16: .*There is no column "weks"\. Did you mean "weeks"\?/);
  expect(JSON.parse(stdout)).toMatchObject({ results: [{ name: 'curves' }], errors: [{ name: 'bad' }] });
});

test.each([
  [['run', 'absent.censtat.json'], /no such file/],
  [['run', 'examples'], /a folder/],
  [['run', 'examples/spells.csv'], /not valid JSON/],
  [['run', 'examples/kaplan-meier.censtat.json', '--only', 'kaplan'], /no analysis named "kaplan"/],
  [['run', 'examples/kaplan-meier.censtat.json', '--workers', '0'], /whole number/],
  [['run', 'examples/kaplan-meier.censtat.json', '--format', 'pdf'], /choices/],
  [['run', 'examples/kaplan-meier.censtat.json', '--out', 'no/such/folder.txt'], /folder .* does not exist/],
  [['export', 'examples/kaplan-meier.censtat.json'], /not valid JSON/],
  [['export', 'package.json'], /not a Censtat result/],
])('%j is refused without a stack trace', (args, message) => {
  const { status, stderr } = censtat(...args);
  expect(status).toBe(2);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('a file is overwritten only with --force, and never by a run that failed', () => {
  const at = scratch({
    'good.json': configText(spells, curves),
    'bad.json': configText('absent.csv', curves),
    'out.md': 'old',
  });
  expect(censtat('run', at('good.json'), '--out', at('out.md')).stderr).toMatch(/exists already.*--force/);
  expect(censtat('run', at('bad.json'), '--out', at('out.md'), '--force').status).toBe(2);
  expect(fs.readFileSync(at('out.md'), 'utf8')).toBe('old');
  expect(censtat('run', at('good.json'), '--out', at('out.md'), '--force').status).toBe(0);
  expect(fs.readFileSync(at('out.md'), 'utf8')).toMatch(/^## curves/);
});

test.skipIf(process.platform === 'win32')('a write that fails half way leaves the old file whole', () => {
  const at = scratch({ 'c.json': configText(spells, curves), 'out.json': 'old' });
  const command = `trap '' XFSZ; ulimit -f 2; "$0" dist/cli.js run "$1" --out "$2" --force`;
  expect(() =>
    execFileSync('sh', ['-c', command, process.execPath, at('c.json'), at('out.json')], { stdio: 'pipe' }),
  ).toThrow(/cannot be written/);
  expect(fs.readFileSync(at('out.json'), 'utf8')).toBe('old');
  expect(fs.readdirSync(at()).sort()).toEqual(['c.json', 'out.json']);
});

test.skipIf(process.platform === 'win32')("the command works when installed from npm pack's tarball", () => {
  const at = scratch({ 'package.json': '{"private": true}' });
  execFileSync('npm', ['pack', '--ignore-scripts', '--pack-destination', at()], { stdio: 'ignore' });
  execFileSync('npm', ['install', '--offline', '--prefix', at(), at(`censtat-${version}.tgz`)], {
    stdio: 'ignore',
  });
  const example = at('node_modules/censtat/examples/censoring-independence.censtat.json');
  expect(
    execFileSync(at('node_modules/.bin/censtat'), ['run', example, '--format', 'html'], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    }),
  ).toContain('<svg');
});
