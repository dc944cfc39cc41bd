/** Studies whose designs are functions, and whose outcomes may be anything in a result, such as a warning. */
import { Dataset } from '../../core/data/dataset';
import { emptyTable } from '../../core/data/table';
import { InputError } from '../../core/errors';
import { Notes } from '../../core/notes';
import { hashText, Random } from '../../core/numeric/random';
import { analyse } from '../../core/runtime/tasks';

/** Keeps hold of the notes that an analysis makes. */
class Watched extends Dataset {
  fork(notes) {
    this.seen = notes;
    return super.fork(notes);
  }
}

/**
 * The reports on `samples` samples of `size` rows, each with its `warnings`; a refused sample gives none. `draw` gets a
 * random stream, the row's number and `once(key, draw)`, which gives a value that the rows of one sample share. It
 * may return nothing, for a row that is not observed.
 */
export async function reports(name, { size, samples, draw, analysis }) {
  const all = [];
  for (let sample = 0; sample < samples; sample++) {
    const random = new Random(hashText(name), sample);
    const shared = new Map();
    const once = (key, value) => shared.get(key) ?? shared.set(key, value()).get(key);
    const rows = [];
    while (rows.length < size) rows.push(...[draw(random, rows.length, once) ?? []].flat());
    const names = Object.keys(rows[0]);
    const columns = new Map(
      names.map((key) => [key, { type: 'number', values: Float64Array.from(rows, (row) => row[key]) }]),
    );
    const dataset = new Watched({ ...emptyTable(rows.length), names, columns }, new Notes());
    try {
      const report = await analyse(analysis, dataset, sample + 1);
      all.push({ ...report, warnings: dataset.seen.all.filter(({ level }) => level === 'warning') });
    } catch (error) {
      if (!(error instanceof InputError) || (all.length === 0 && sample === 19)) throw error;
    }
  }
  return all;
}

/** In percent. */
export const share = (all, outcome) =>
  all.length === 0 ? '–' : ((100 * all.filter(outcome).length) / all.length).toFixed(1);

export const find = (rows, keys) =>
  rows?.find((row) => Object.entries(keys).every(([key, value]) => row[key] === value));

export const covers = (keys, truth) => (report) => {
  const { lower, upper } = find(report.estimates, keys) ?? {};
  return (lower ?? NaN) <= truth && truth <= (upper ?? NaN);
};

export const warned = ({ warnings }) => warnings.length > 0;

export const exponential = (random, rate = 1) => -Math.log(random.uniform()) / rate;
export const coin = (random, chance = 0.5) => Number(random.uniform() < chance);
