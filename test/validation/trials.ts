/** Runs an analysis on samples that a function draws, and keeps each report with its notes. */
import { requireAnalysis } from '../../core/config/validate';
import { Dataset } from '../../core/data/dataset';
import { emptyTable } from '../../core/data/table';
import { InputError } from '../../core/errors';
import { Notes } from '../../core/notes';
import { hashText, Random } from '../../core/numeric/random';
import { prepare, sourceOf } from '../../core/runtime/tasks';

export function drawColumns(size, draw, random) {
  const values = new Map();
  const shared = (key) => values.get(key) ?? values.set(key, random.normal()).get(key);
  const rows = Array.from({ length: size }, (_, row) => draw(random, row, shared));
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
}

async function trial(columns, analysis, seed) {
  const { method, options } = requireAnalysis(analysis);
  const names = Object.keys(columns);
  const table = {
    ...emptyTable(columns[names[0]].length),
    names,
    columns: new Map(
      names.map((name) => [name, { type: 'number', values: new Float64Array(columns[name]) }]),
    ),
  };
  const notes = new Notes();
  const tasks = async (kernel, input, count) => {
    const work = prepare({ kernel, input, count, seed });
    return Promise.all(Array.from({ length: count }, (_, task) => work(task)));
  };
  const context = { ...sourceOf(new Dataset(table, notes), []), seed, notes, tasks, stage() {} };
  const { conclusion, decidedBy, tests, estimates, extras } = await method.run(context, options);
  return {
    conclusion,
    decidedBy,
    tests,
    estimates,
    extras,
    warned: notes.all.some(({ level }) => level === 'warning'),
  };
}

/** Samples depend on the name alone. One that is refused is left out. */
export async function trials(name, count, size, draw, analysis) {
  const all = [];
  for (let sample = 0; sample < count; sample++) {
    const columns = drawColumns(size, draw, new Random(hashText(name), sample));
    try {
      all.push(await trial(columns, analysis, sample));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return all;
}
