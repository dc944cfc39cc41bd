import { dataFile, normals } from '../data';

const fixed = (value, decimals) => Number(value.toFixed(decimals));

/** A dozen columns as a registry has them: counts, measurements, categories, a date, and some gaps. */
function patient(random, id) {
  const { a, b, c } = normals(random, ['a', 'b', 'c']);
  const arm = random.below(2);
  const [duration, censoring] = [400 * Math.exp(0.3 * arm - 0.2 * a), 900].map(
    (mean) => 0.01 - mean * Math.log(random.uniform()),
  );
  return {
    id: id + 1,
    time: fixed(Math.min(duration, censoring), 3),
    event: Number(duration <= censoring),
    arm,
    age: random.below(50) === 0 ? 'NA' : 18 + random.below(70),
    sex: 'FM'[random.below(2)],
    region: ['north', 'south', '"east, coast"', 'west'][random.below(4)],
    entered: new Date(Date.UTC(2015, 0, 1 + random.below(3000))).toISOString().slice(0, 10),
    income: fixed(Math.exp(10 + 0.6 * c), 2),
    bmi: fixed(26 + 4 * b, 1),
    score: fixed(a, 5),
    marker: fixed(Math.exp(b), 4),
  };
}

export const registry = (rows) => dataFile('registry', rows, patient);

const job = (name, analysis, peer, r) =>
  [1e5, 1e6].map((rows) => ({
    name,
    rows,
    part: 'all',
    data: () => registry(rows),
    analyses: [analysis],
    peer,
    r,
  }));

export const CASES = [
  ...job('describe', { method: 'describe' }, 'fread, summary', 'timed(summary(d))'),
  ...job(
    'kaplan-meier by group',
    { method: 'kaplan-meier', time: 'time', event: 'event', by: 'arm' },
    'fread, survfit, survdiff',
    'library(survival); timed({ survfit(Surv(time, event) ~ arm, d); survdiff(Surv(time, event) ~ arm, d) })',
  ),
  ...[1e6, 1e7].map((rows) => ({
    name: 'reading alone',
    rows,
    part: 'read',
    data: () => registry(rows),
    analyses: [{ method: 'describe' }],
    peer: 'fread',
    r: '',
  })),
];
