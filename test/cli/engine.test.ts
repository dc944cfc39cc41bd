/** How the editor's work is shared among engines. */
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Cancelled } from '../../core/errors';
import { EngineClient } from '../../core/runtime/engine-client';
import { scratch } from './censtat';

function engineIn(bundles) {
  const log = [];
  const engine = new EngineClient(bundles, (line) => log.push(line));
  onTestFinished(() => engine.dispose());
  return { engine, log };
}

/** An engine that logs its process, and then answers after a while, never, or by filling its heap. */
function standIn() {
  const script = `process.on('message', ({ input }) => {
    process.send({ log: String(process.pid) });
    if (input.fill) for (const all = []; ; ) all.push(new Array(1e6).fill(0.5));
    if (input.wait) setTimeout(() => process.send({ value: process.pid }), input.wait);
  });`;
  return engineIn(scratch({ 'engine.js': script })());
}

const lives = (pid) => {
  try {
    return process.kill(Number(pid), 0);
  } catch {
    return false;
  }
};

test('questions about one file share one reading of it, also when the first is cancelled', async () => {
  const at = scratch({ 'd.csv': fs.readFileSync('examples/spells.csv') });
  const { engine, log } = engineIn(path.resolve('dist'));
  const first = new AbortController();
  const ask = (signal) => engine.call('profile', { data: 'd.csv', folder: at() }, { signal });
  const [cancelled, ...others] = [ask(first.signal), ask(), ask(), ask(), ask()];
  first.abort();
  await expect(cancelled).rejects.toThrow(Cancelled);
  expect((await Promise.all(others)).map(({ length }) => length)).toEqual([6, 6, 6, 6]);
  expect(log).toEqual([expect.stringMatching(/^d\.csv: read/)]);
});

test('a reading that nobody waits for any longer is ended', async () => {
  const { engine, log } = standIn();
  const hover = new AbortController();
  const asked = engine.call('profile', {}, { signal: hover.signal });
  await vi.waitFor(() => expect(log).toHaveLength(1), { timeout: 30_000 });
  hover.abort();
  await expect(asked).rejects.toThrow(Cancelled);
  await vi.waitFor(() => expect(lives(log[0])).toBe(false), { timeout: 30_000 });
});

test('many runs at once wait for a few engines, and a question does not wait for them', async () => {
  const { engine } = standIn();
  const pids = await Promise.all(Array.from({ length: 9 }, () => engine.call('run', { wait: 50 })));
  expect(new Set(pids).size).toBe(3);
  for (let k = 0; k < 4; k++) engine.call('run', {}).catch(() => {});
  expect(await engine.call('profile', { wait: 1 })).toBeTypeOf('number');
});

test('a run waits a moment for the warm engine to answer a question, but not for long', async () => {
  const { engine } = standIn();
  const warm = await engine.call('run', { wait: 1 });
  vi.useFakeTimers({ toFake: ['setTimeout'] });
  onTestFinished(() => vi.useRealTimers());
  expect(await Promise.all([engine.call('examine', { wait: 1 }), engine.call('run', { wait: 1 })])).toEqual([
    warm,
    warm,
  ]);
  engine.call('profile', {}).catch(() => {});
  const run = engine.call('run', { wait: 1 });
  vi.advanceTimersByTime(200);
  expect(await run).not.toBe(warm);
});

test('a run that exhausts the heap ends alone', async () => {
  vi.stubEnv('NODE_OPTIONS', '--max-old-space-size=64');
  onTestFinished(() => vi.unstubAllEnvs());
  const { engine } = standIn();
  const beside = engine.call('run', { wait: 1000 });
  await expect(engine.call('run', { fill: true })).rejects.toThrow(/may have run out of memory/);
  expect(await beside).toBeTypeOf('number');
  expect(await engine.call('run', { wait: 1 })).toBeTypeOf('number');
});
