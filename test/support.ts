import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Dataset } from '../core/data/dataset';
import { readTable } from '../core/data/read';
import { emptyTable } from '../core/data/table';
import { Notes } from '../core/notes';
import { Random } from '../core/numeric/random';
import { Runner } from '../core/runtime/runner';
import { analyse } from '../core/runtime/tasks';

/** The text of a file in examples/. */
export const example = (name) => fs.readFileSync(`examples/${name}`, 'utf8');

/** CSV text from columns of values. */
export function csv(columns) {
  const values = Object.values(columns);
  return [Object.keys(columns), ...Array.from(values[0], (_, row) => values.map((column) => column[row]))]
    .map((cells) => cells.join(','))
    .join('\n');
}

/** Runs a config, given as an object or as text, on files that are held in memory. */
export function runConfig(config, files = {}) {
  const folder = path.resolve('/study');
  const buffers = Object.fromEntries(
    Object.entries(files).map(([name, data]) => [
      path.join(folder, name),
      typeof data === 'string' ? data : csv(data),
    ]),
  );
  const text =
    typeof config === 'string'
      ? config
      : JSON.stringify({ version: 1, data: 'data.csv', ...config }, null, 2);
  return new Runner({ bundles: 'dist' }).run({
    text,
    file: 'study.censtat.json',
    folder,
    buffers,
    workers: 1,
  });
}

export async function run(data, analysis, settings = {}, files = {}) {
  const { results, errors } = await runConfig(
    { ...settings, analyses: [analysis] },
    { 'data.csv': data, ...files },
  );
  if (errors) throw new Error(errors[0].stack ?? errors[0].message);
  return results[0];
}

/** The message with which an analysis is refused. A result or a crash fails the test. */
export async function refusal(data, analysis, settings = {}, files = {}) {
  const { errors } = await runConfig({ ...settings, analyses: [analysis] }, { 'data.csv': data, ...files });
  expect(errors?.[0].problem, errors?.[0].stack ?? 'it was not refused').toBeDefined();
  return errors[0].message;
}

export const notesOf = (result) => result.notes.map(({ message }) => message).join('\n');

export const row = (rows, keys) =>
  rows.find((candidate) => Object.entries(keys).every(([key, value]) => candidate[key] === value));

/** One field of an estimator's rows, in order of terms. */
export const column = (result, estimator, field = 'estimate') =>
  result.estimates.filter((item) => item.estimator === estimator).map((item) => item[field]);

export function expectClose(actual, expected, relative = 1e-9, absolute = 0) {
  const [got, wanted] = [actual, expected].map((value) =>
    typeof value === 'object' && value !== null ? [...value] : [value],
  );
  expect(got).toHaveLength(wanted.length);
  wanted.forEach((value, k) => {
    expect(got[k]).toBeTypeOf('number');
    expect(Math.abs(got[k] - value), `${got[k]} against ${value} at ${k}`).toBeLessThanOrEqual(
      relative * Math.abs(value) + absolute,
    );
  });
}

/** Rows as columns. */
export const columnsOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((key) => [key, rows.map((row) => row[key])]));

/** Columns from a function that draws one row. */
export function simulate(count, draw, seed = 1) {
  const random = new Random(seed);
  return columnsOf(Array.from({ length: count }, (_, k) => draw(random, k)));
}

/** A method's report on columns of numbers, without files or display. */
export function report(columns, analysis, seed = 1) {
  const entries = Object.entries(columns).map(([name, values]) => [
    name,
    { type: 'number', values: Float64Array.from(values) },
  ]);
  const table = {
    ...emptyTable(entries[0][1].values.length),
    names: Object.keys(columns),
    columns: new Map(entries),
  };
  return analyse(analysis, new Dataset(table, new Notes()), seed);
}

/** The share of seeded samples in which the first test rejects at 5%, each with a full bootstrap. */
export async function rejectionRate(samples, size, draw, analysis) {
  let rejected = 0;
  for (let sample = 1; sample <= samples; sample++) {
    const { tests } = await report(simulate(size, draw, sample), analysis, sample);
    rejected += Number(tests[0].pValue <= 0.05);
  }
  return rejected / samples;
}

/** Holds a simulated rate to within three of its standard errors. */
export function expectRate(rate, expected, samples) {
  expectClose(rate, expected, 0, 3 * Math.sqrt((expected * (1 - expected)) / samples));
}

/** Reads text or bytes as a data file that arrives in pieces of the given size. */
export function read(
  content,
  options = {},
  { piece = 2 ** 16, keep = () => true, file = 'data.csv', second } = {},
) {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  async function* chunks(last = Infinity) {
    const held = [];
    // Formats are told from their first bytes, which every real source delivers together.
    for (let at = 0, end = Math.max(piece, 16); at < bytes.length; at = end, end += piece) {
      if (held.push(Uint8Array.from(bytes.subarray(at, end))) > last) held.shift().fill(0);
      yield held.at(-1);
    }
  }
  return readTable({ file, chunks }, { options, keep, second });
}

export function valuesOf(data) {
  if (data.type === 'number') return Array.from(data.values, (value) => (Number.isNaN(value) ? null : value));
  return Array.from(data.codes, (code) => data.levels[code] ?? null);
}

export const contentOf = (table) =>
  Object.fromEntries([...table.columns].map(([name, data]) => [name, valuesOf(data)]));
