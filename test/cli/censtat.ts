import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { onTestFinished } from 'vitest';

export const CLI = path.resolve('dist/cli.js');

export function censtat(...args) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28 });
}

export function runJson(config, ...args) {
  const { status, stdout, stderr } = censtat('run', config, '--format', 'json', ...args);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

export const configText = (data, ...analyses) => JSON.stringify({ version: 1, data, analyses }, null, 2);

/** A folder with these files, for the length of one test. Returns the function that gives a path in it. */
export function scratch(files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'censtat-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
  return (name = '') => path.join(folder, name);
}
