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

write('hours.csv', 800, (random) => {
  const education = 8 + random.below(11);
  const children = random.below(3);
  const area = ['city', 'rural', 'town'][random.below(3)];
  const index = -300 + 90 * education - 350 * children + (area === 'rural' ? -200 : 0);
  const hours = Math.max(0, Math.round(index + (150 + 350 * children) * random.normal()));
  const spending = Math.max(0, Math.round(index - 500 + 400 * Math.exp(random.normal())));
  return { hours, spending, education, children, area };
});

write('training.csv', 1500, (random) => {
  const diploma = Number(random.uniform() < 0.45);
  const offered = Number(random.uniform() < 0.67);
  const luck = random.normal();
  const trained = Number(random.uniform() < 1 / (1 + Math.exp(2.2 - 2.8 * offered + 1.1 * luck)));
  const latent = Math.ceil(Math.exp(3.1 - 0.3 * diploma + 0.8 * luck));
  const followup = 30 + random.below(60);
  return {
    weeks: Math.min(latent, followup),
    found: Number(latent < followup),
    followup,
    trained,
    offered,
    diploma,
  };
});

write('earnings.csv', 3000, (random, id) => {
  const complete = Number(id > 2500);
  const distance = Math.round(400 * random.uniform()) / 10;
  const siblings = random.below(5);
  const ability = random.normal();
  const schooling = Math.round(15 - 0.1 * distance - 0.4 * siblings + 1.2 * ability + 1.5 * random.normal());
  const earnings =
    Math.round(100 * Math.exp(2.4 + 0.1 * schooling + 0.2 * ability + 0.3 * random.normal())) / 100;
  return { earnings: complete ? earnings : Math.min(earnings, 50), schooling, distance, siblings, complete };
});

write('patients.csv', 500, (random) => {
  const age = 45 + random.below(36);
  const treated = random.below(2);
  const frailty = random.normal();
  const death = 60 - 0.8 * (age - 45) + 4 * treated + 10 * frailty;
  const dropout = 56 + 16 * (0.4 * frailty + 0.92 * random.normal());
  return {
    months: Math.max(0.1, Math.round(10 * Math.min(death, dropout)) / 10),
    died: Number(death <= dropout),
    age,
    treated,
  };
});

write('trial.csv', 900, (random) => {
  const treated = random.below(2);
  const age = 45 + random.below(36);
  const stage = 1 + random.below(3);
  // Two survival probabilities from a Clayton copula with τ = 1/3.
  const u = random.uniform();
  const v = 1 / (1 + (random.uniform() ** -0.5 - 1) / u);
  const relapse = (-900 * Math.log(u)) / Math.exp(-0.2 * treated + 0.03 * (age - 60) + 0.5 * (stage - 2));
  const leaves = (-2200 * Math.log(v)) / Math.exp(0.9 * treated + 0.02 * (age - 60) + 0.3 * (stage - 2));
  const days = Math.min(relapse, leaves, 730 + 730 * random.uniform());
  const outcome = days === relapse ? 'relapsed' : days === leaves ? 'withdrew' : 'completed';
  return { days: Math.ceil(days), outcome, treated, age, stage };
});
