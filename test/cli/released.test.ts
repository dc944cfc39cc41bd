/** What was written against a release keeps working. test/released/ holds each release's configs, data and saved results. */
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { parseResults } from '../../core/report/saved';
import manifest from '../../package.json';
import { censtat, runJson, scratch } from './censtat';

/** Wording and display may change. */
const PROSE = [
  'title',
  'conclusion',
  'label',
  'verdict',
  'findings',
  'notes',
  'nextSteps',
  'citation',
  'tables',
  'charts',
  'slider',
  'provenance',
  'follows',
];
const KEYS = [
  'name',
  'estimator',
  'test',
  'term',
  'group',
  'time',
  'quantile',
  'tau',
  'range',
  'point',
  'parameters',
  'assumption',
];

/** Each value's path, in which a row is known by its keys and not by its place, since rows may be added. */
function flatten(value, at = '', into = new Map()) {
  if (typeof value !== 'object' || value === null) return into.set(at, value);
  const seen = new Map();
  for (const [key, item] of Object.entries(value)) {
    const known =
      Array.isArray(value) &&
      KEYS.filter((name) => item?.[name] !== undefined)
        .map((name) => JSON.stringify(item[name]))
        .join();
    seen.set(known, (seen.get(known) ?? 0) + 1);
    if (!PROSE.includes(key)) flatten(item, `${at}/${known ? `${known} ${seen.get(known)}` : key}`, into);
  }
  return into;
}

/** Values that were wrong and have been corrected: a rate near 0% had too small an error. They must still be there. */
const CORRECTED = /\/(coverageError|rateError)$/;

describe.each(fs.readdirSync('test/released'))('release %s', (release) => {
  const folder = path.join('test/released', release);
  const configs = fs.readdirSync(folder).filter((name) => name.endsWith('.censtat.json'));
  const savedText = (config) =>
    gunzipSync(fs.readFileSync(path.join(folder, config.replace('.json', '-result.json.gz')))).toString();

  test.each(configs)('%s gives the numbers that it gave', (config) => {
    const now = flatten(runJson(path.join(folder, config)));
    const changed = [...flatten(JSON.parse(savedText(config)))].filter(([at, was]) => {
      const is = now.get(at);
      if (CORRECTED.test(at)) return is === undefined;
      return typeof was === 'number' ? !(Math.abs(is - was) <= 1e-6 * Math.abs(was) + 1e-12) : is !== was;
    });
    expect(changed.slice(0, 10).map(([at, was]) => `${at}: ${was}, now ${now.get(at)}`)).toEqual([]);
  });

  test.each(configs)('the saved result of %s opens whole', (config) => {
    const saved = JSON.parse(savedText(config));
    const opened = parseResults('saved.censtat-result.json', savedText(config));
    expect(opened).toEqual(saved);
    const file = scratch({ 'saved.censtat-result.json': savedText(config) });
    const { status, stdout, stderr } = censtat(
      'export',
      file('saved.censtat-result.json'),
      '--format',
      'html',
    );
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout.split('<svg').length - 1).toBe(saved.results.flatMap(({ charts }) => charts).length);
  });

  test('its commands and settings are still offered', () => {
    const { commands, settings } = JSON.parse(fs.readFileSync(path.join(folder, 'manifest.json'), 'utf8'));
    expect(manifest.contributes.commands.map(({ command }) => command)).toEqual(
      expect.arrayContaining(commands),
    );
    expect(Object.keys(manifest.contributes.configuration.properties)).toEqual(
      expect.arrayContaining(settings),
    );
  });
});
