/** Simulated data in the shapes that well-known public data sets have. */
import { csv, simulate } from '../support';

const exponential = (random, rate) => -Math.log(random.uniform()) / rate;
const coin = (random, chance = 0.5) => Number(random.uniform() < chance);
const between = (random, least, most) => least + Math.floor(random.uniform() * (most - least + 1));
const day = (offset) => new Date(Date.UTC(1988, 3, 1) + offset * 864e5).toISOString().slice(0, 10);

/** A Stata 114 file of doubles. `labels` has the value labels of some columns. */
function stata(columns, labels) {
  const names = Object.keys(columns);
  const rows = columns[names[0]].length;
  const padded = (texts, width) =>
    Buffer.from(texts.map((text) => text.padEnd(width, '\0')).join(''), 'latin1');
  const integers = (...values) => Buffer.from(Int32Array.from(values).buffer);
  const tables = Object.entries(labels).flatMap(([name, table]) => {
    const texts = Object.values(table).map((text) => `${text}\0`);
    const offsets = texts.map((_, k) => texts.slice(0, k).join('').length);
    const body = [
      integers(texts.length, texts.join('').length, ...offsets, ...Object.keys(table)),
      padded(texts, 0),
    ];
    return [integers(Buffer.concat(body).length), padded([name], 36), ...body];
  });
  const values = Array.from({ length: rows }, (_, row) => names.map((name) => columns[name][row]));
  return Buffer.concat([
    Buffer.from([114, 2, 1, 0, names.length, 0]),
    integers(rows),
    Buffer.alloc(81 + 18),
    Buffer.alloc(names.length, 255),
    padded(names, 33),
    Buffer.alloc(2 * names.length + 2),
    padded(
      names.map(() => '%9.0g'),
      49,
    ),
    padded(
      names.map((name) => (name in labels ? name : '')),
      33,
    ),
    padded(
      names.map((name) => (name === 'time' ? 'Survival time in days' : '')),
      81,
    ),
    Buffer.alloc(5),
    Buffer.from(Float64Array.from(values.flat()).buffer),
    ...tables,
  ]);
}

/** The status is coded as in R, 1 censored and 2 dead. Women, whose sex is 2, live longer. */
const lung = simulate(300, (random) => {
  const sex = 1 + coin(random, 0.4);
  const [death, end] = [exponential(random, sex === 1 ? 1 / 300 : 1 / 600), between(random, 200, 1000)];
  const time = Math.ceil(Math.min(death, end));
  return {
    inst: between(random, 1, 33),
    time,
    status: 1 + Number(death <= end),
    age: between(random, 40, 80),
    sex,
  };
});

/** Dates only. The study closed on 1993-06-30, and some dropped out before. */
const udca = simulate(300, (random, k) => {
  const entry = between(random, 0, 1100);
  const death = entry + Math.ceil(exponential(random, 1 / 2500));
  const last = Math.min(death, entry + Math.ceil(exponential(random, 1 / 6000)), 1916);
  return {
    id: k + 1,
    trt: coin(random),
    'entry.dt': day(entry),
    'last.dt': day(last),
    'death.dt': death === last ? day(death) : '',
  };
});

const mroz = simulate(750, (random) => {
  const [educ, exper] = [between(random, 8, 17), between(random, 0, 35)];
  const wanted = -1500 + 80 * educ + 130 * exper - 2.5 * exper ** 2 + 1100 * random.normal();
  return { hours: Math.max(Math.round(wanted), 0), educ, exper, city: coin(random, 0.65) };
});

const gbsg = simulate(500, (random, k) => {
  const [hormon, meno, grade] = [coin(random), coin(random), between(random, 1, 3)];
  const [age, size, nodes] = [between(random, 25, 80), between(random, 5, 70), between(random, 1, 15)];
  // The grade matters only early on, so hazards are not proportional.
  const rate = Math.exp(-0.5 * hormon + 0.06 * nodes) / 3500;
  const early = exponential(random, rate * 4 ** (grade - 2));
  const relapse = early < 500 ? early : 500 + exponential(random, rate);
  const end = between(random, 300, 2600);
  const rfstime = Math.ceil(Math.min(relapse, end));
  return { pid: k + 1, age, meno, size, grade, nodes, hormon, rfstime, status: Number(relapse <= end) };
});

const cps = simulate(4000, (random, k) => {
  const [education, experience, complete] = [
    between(random, 8, 18),
    between(random, 0, 40),
    Number(k % 10 === 0),
  ];
  const wage = Math.exp(4.8 + 0.09 * education + 0.015 * experience + 0.5 * random.normal());
  return { wage: (complete ? wage : Math.min(wage, 1000)).toFixed(2), education, experience, complete };
});

export const STUDIES = {
  'lung.csv': csv(lung),
  'lung.dta': stata(lung, { status: { 1: 'Censored', 2: 'Dead' }, sex: { 1: 'Male', 2: 'Female' } }),
  'udca.csv': csv(udca),
  'mroz.csv': csv(mroz),
  'gbsg.csv': csv(gbsg),
  'cps.csv': csv(cps),
};
