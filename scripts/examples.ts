/** Draws the simulated data sets in examples/. The configs beside them say what is true in each. */
import fs from 'node:fs';
import { Random } from '../core/numeric/random';

type Row = Record<string, number | string>;

function write(name: string, count: number, draw: (random: Random, id: number) => Row): void {
  const random = new Random(1);
  const rows = Array.from({ length: count }, (_, k) => draw(random, k + 1));
  fs.writeFileSync(
    `examples/${name}`,
    `${[Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => cells.join(',')).join('\n')}\n`,
  );
}

write('spells.csv', 800, (random, id) => {
  const age = 20 + random.below(41);
  const shock = random.normal();
  const latent = Math.ceil(Math.exp(2.9 + 0.012 * (age - 40) + 0.8 * shock));
  const followup = Math.ceil(Math.exp(3.6 + 0.45 * (0.35 * shock + 0.94 * random.normal())));
  const region = random.uniform() < 0.5 ? 'north' : 'south';
  return { id, weeks: Math.min(latent, followup), followup, found: Number(latent < followup), age, region };
});
