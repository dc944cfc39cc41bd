import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../core/errors';
import { EngineClient } from '../../core/runtime/engine-client';
import { WorkerPool } from '../../core/runtime/pool';
import { censtat, CLI, configText, runJson, scratch } from './censtat';

const curves = { name: 'curves', method: 'kaplan-meier', time: 't', event: 'd', at: [2] };
const csv = 't,d,other\n1,1,0\n2,1,0\n3,0,1\n4,1,1\n';

function engineIn(bundles = path.resolve('dist')) {
  const log = [];
  const engine = new EngineClient(bundles, (line) => log.push(line.replace(/ in \d+ ms/, '')));
  onTestFinished(() => engine.dispose());
  return { engine, log };
}

test('an unchanged file is not parsed again nor an unchanged analysis computed, and a changed file always is', async () => {
  const at = scratch({ 'd.csv': csv });
  const { engine, log } = engineIn();
  const run = (...analyses) => engine.call('run', { text: configText('d.csv', ...analyses), folder: at() });
  fs.utimesSync(at('d.csv'), 1e9, 1e9);
  await run(curves);
  await run(curves, { ...curves, name: 'groups', by: 'other' });
  expect(log.splice(0)).toEqual(['d.csv: read', 'curves: computed', 'curves: unchanged', 'groups: computed']);
  // The same size and the same date.
  fs.writeFileSync(at('d.csv'), csv.replace('1,1,0', '1,0,0'));
  fs.utimesSync(at('d.csv'), 1e9, 1e9);
  expect((await run(curves)).results[0].estimates[0].estimate).toBeCloseTo(2 / 3, 12);
  expect(log).toEqual(['d.csv: read', 'curves: computed']);
});

test('cancelling ends a run, and the next one works', async () => {
  const { engine } = engineIn();
  const controller = new AbortController();
  const text = configText('spells.csv', {
    method: 'censoring-independence',
    time: 'weeks',
    censoringPoint: 'followup',
    replications: 100_000,
  });
  const hooks = {
    signal: controller.signal,
    onProgress: ({ message }) => message.startsWith('Bootstrap') && controller.abort(),
  };
  await expect(engine.call('run', { text, folder: path.resolve('examples') }, hooks)).rejects.toThrow(
    Cancelled,
  );
  expect(
    (await engine.call('run', { text: text.replace('100000', '99'), folder: path.resolve('examples') }))
      .results,
  ).toHaveLength(1);
});

test('a worker that dies gives an error, and the next job has a new one', async () => {
  const at = scratch({
    'worker.js':
      "require('node:worker_threads').parentPort.on('message', ({ next }) => { Atomics.add(next, 0, 1); process.exit(3); });",
  });
  const pool = new WorkerPool(at('worker.js'), 2);
  onTestFinished(() => pool.stop());
  const slow = {
    id: 'slow',
    heavy: true,
    setup: () => (task) => new Promise((resolve) => setTimeout(resolve, 20, task)),
  };
  await expect(pool.run({ kernel: slow, input: {}, count: 1000, seed: 1 }, () => {})).rejects.toThrow(
    /A worker stopped unexpectedly \(exit code 3\)/,
  );
  fs.writeFileSync(
    at('worker.js'),
    "const { parentPort } = require('node:worker_threads'); parentPort.on('message', ({ id, next }) => parentPort.postMessage({ id, outputs: [[Atomics.add(next, 0, 1), 'new']] }));",
  );
  expect(await pool.run({ kernel: slow, input: {}, count: 150, seed: 1 }, () => {})).toContain('new');
});

test('an interrupted study resumes, and ends with the numbers of an unbroken one', async () => {
  const study = {
    method: 'simulation',
    design: 'frandsen',
    grid: { rho: [0, 0.2] },
    samples: 700,
    bootstrap: 'warp-speed',
    parameters: { n: 2000 },
  };
  const at = scratch({ 'c.json': configText(undefined, study) });
  vi.stubEnv('CENSTAT_CACHE', at('cache'));
  onTestFinished(() => vi.unstubAllEnvs());
  const saved = () =>
    fs.existsSync(at('cache/checkpoints'))
      ? fs.readdirSync(at('cache/checkpoints')).map((name) => at(`cache/checkpoints/${name}`))
      : [];
  const child = spawn(process.execPath, [CLI, 'run', at('c.json')]);
  await vi.waitFor(() => expect(fs.readFileSync(saved()[0], 'utf8')).toMatch(/\]\]$/), {
    timeout: 60_000,
    interval: 5,
  });
  child.kill('SIGKILL');
  await once(child, 'exit');
  fs.appendFileSync(saved()[0], '\n[[999,{"tes');

  const [resumed] = runJson(at('c.json')).results;
  expect(resumed.notes[0].message).toMatch(/resumed after an interruption/);
  expect(saved()).toEqual([]);
  expect({ ...resumed, notes: [] }).toEqual(runJson(at('c.json')).results[0]);
});

test('a gzipped file reads as the plain one, and a damaged one is refused', () => {
  const packed = gzipSync(csv);
  const at = scratch({ 'd.csv': csv, 'd.csv.gz': packed, 'cut.csv.gz': packed.subarray(0, 20) });
  const columnsOf = (name) =>
    JSON.parse(censtat('describe', at(name), '--format', 'json').stdout).results[0].columns;
  expect(columnsOf('d.csv.gz')).toEqual(columnsOf('d.csv'));
  expect(censtat('describe', at('cut.csv.gz'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/damaged or cut short/),
  });
});

test.each(['haven-14.dta', 'pandas.xlsx'])('%s is read by the built command', (name) => {
  expect(censtat('describe', `test/unit/data/files/${name}`).stdout).toContain(
    'There are 4 rows and 7 columns',
  );
});

test('a file past the size limit is refused without being read', () => {
  const at = scratch({ 'huge.csv': csv });
  fs.truncateSync(at('huge.csv'), 2.1e9);
  expect(censtat('describe', at('huge.csv'))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/over 2 GB/),
  });
});
