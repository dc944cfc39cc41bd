/** Simulated files for the benchmark. Each is drawn once and kept in the system's temporary folder. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { normalQuantile } from '../../core/numeric/distributions';
import { Random } from '../../core/numeric/random';

export const FOLDER = path.join(os.tmpdir(), 'censtat-bench');

export const normals = (random, names) => Object.fromEntries(names.map((name) => [name, random.normal()]));

const ROWS = {
  spells(random) {
    const t = Math.exp(1 + 0.5 * random.normal());
    const latent = Math.exp(random.normal());
    return { y: Math.min(latent, t), t, d: Number(latent < t), g: random.below(2) };
  },
  training(random) {
    const chance = (index) => Number(random.uniform() < 1 / (1 + Math.exp(-index)));
    const x = Number(random.uniform() < 0.45);
    const w = chance(0.9 - 0.3 * x);
    const z = chance(-2 + 0.2 * x + 2.4 * w);
    const t = Math.exp(4 - 0.5 * x - z + normalQuantile(random.uniform()));
    const c = -Math.log(random.uniform()) / Math.exp(-5.7 + 0.9 * x + 0.8 * z);
    return { y: Math.min(t, c), d: Number(t <= c), x, w, z };
  },
  hours(random) {
    const x = normals(random, ['x1', 'x2', 'x3', 'x4', 'x5']);
    return { y: Math.max(0, 1 + x.x1 - 0.5 * x.x2 + 0.3 * x.x3 + random.normal()), ...x };
  },
  earnings(random, k) {
    const { w1, w2, w3, e, shock } = normals(random, ['w1', 'w2', 'w3', 'e', 'shock']);
    const x = 0.6 * w1 + 0.4 * w2 + 0.3 * w3 + shock;
    const [latent, fresh] = [1 + x + 0.5 * e + 0.5 * shock + random.normal(), Number(k % 5 === 0)];
    return { y: fresh ? latent : Math.min(latent, 2), x, e, w1, w2, w3, fresh };
  },
  census(random, k) {
    const [state, cohort, x, fresh] = [
      random.below(50),
      random.below(27),
      random.normal(),
      Number(k % 5 === 0),
    ];
    const latent = 1 + x + state / 100 + cohort / 50 + random.normal();
    return { y: fresh ? latent : Math.min(latent, 2.5), x, state, cohort, fresh };
  },
  patients(random) {
    const x = random.uniform();
    const [t, c] = [5 + x + 0.5 * random.normal(), 5.3 + x + 0.5 * random.normal()];
    return { y: Math.min(t, c), d: Number(t <= c), x };
  },
};

/** `draw` gives one row from a random stream and the row's number. */
export function dataFile(kind, rowCount, draw = ROWS[kind]) {
  const file = path.join(FOLDER, `${kind}-${rowCount}.csv`);
  if (fs.existsSync(file)) return file;
  fs.mkdirSync(FOLDER, { recursive: true });
  const random = new Random(1);
  const cell = (value) => (typeof value === 'number' ? Math.round(value * 1e7) / 1e7 : value);
  fs.writeFileSync(`${file}.part`, `${Object.keys(draw(new Random(0), 0))}\n`);
  for (let from = 0; from < rowCount; from += 10_000) {
    const rows = Array.from({ length: Math.min(10_000, rowCount - from) }, (_, k) =>
      Object.values(draw(random, from + k)).map(cell),
    );
    fs.appendFileSync(`${file}.part`, `${rows.join('\n')}\n`);
  }
  fs.renameSync(`${file}.part`, file);
  return file;
}
