/** Times each method against R in the same run. It needs Rscript and GNU time. */
import { execFile, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { EngineClient } from '../../core/runtime/engine-client';
import { formatCount } from '../../core/words';
import { chosen, publish, show } from '../validation/page';
import { PLAIN_R } from '../validation/sources';
import { CASES, SCALING } from './cases';
import { FOLDER } from './data';
import { timeEditor } from './editor';

const PAGE = 'docs/performance.md';
const median = (runs) => runs.toSorted((a, b) => a.seconds - b.seconds)[runs.length >> 1];
const round = (value) => formatCount(Number(value.toPrecision(2)));
const brief = (value) => (value >= 10 ? round(value) : value.toPrecision(2));

function measure(command, args, env = {}) {
  const started = performance.now();
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', 'peak %M', command, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
  });
  if (status !== 0) throw error ?? new Error(stderr);
  return {
    seconds: (performance.now() - started) / 1000,
    megabytes: Number(/peak (\d+)\s*$/.exec(stderr)[1]) / 1024,
    stdout,
    stderr,
  };
}

/** Writes the job's config, and returns Node's arguments for running it. */
function commandFor({ data, derive, analyses }) {
  const config = path.join(FOLDER, 'bench.censtat.json');
  fs.writeFileSync(config, JSON.stringify({ version: 1, data: data(), derive, analyses }));
  return [process.env.CENSTAT_CLI ?? 'dist/cli.js', 'run', config, '--format', 'json'];
}

/** The median of three runs, or one run if it is long. */
function typical(once) {
  const started = performance.now();
  const first = once();
  return performance.now() - started > 8000 ? first : median([first, once(), once()]);
}

function timeCenstat(item) {
  const command = commandFor(item);
  return typical(() => {
    const run = measure(process.execPath, command, { CENSTAT_DEBUG: '1' });
    const logged = { fit: /computed in (\d+)/, read: /read in (\d+)/ }[item.part];
    return logged ? { ...run, seconds: Number(logged.exec(run.stderr)[1]) / 1000 } : run;
  });
}

function timeR({ data, r, draws = 999, part }) {
  const prelude = `elapsed <- function(job) system.time(job)[["elapsed"]]
    timed <- function(job) cat("fit", elapsed(job), "\\n")
    plain <- function(name) for (file in c("km", name)) source(file.path(${JSON.stringify(PLAIN_R ?? '')}, paste0(file, ".R")))
    bootstrap <- function(test, fewest = 1) if (${draws} == 999) invisible(test(999)) else {
      few <- elapsed(test(fewest)); many <- elapsed(test(${draws}))
      cat("adjust", (many - few) / (${draws} - fewest) * (999 - ${draws}) - few, "\\n")
    }
    library(data.table)
    cat("read", elapsed(d <- fread(${JSON.stringify(data())}, nThread = 2, data.table = FALSE)), "\\n")`;
  const script = path.join(FOLDER, 'bench.R');
  fs.writeFileSync(script, `${prelude}\n${r}\n`);
  return typical(() => {
    const run = measure('Rscript', [script]);
    const printed = (key) => Number(new RegExp(`^${key} (\\S+)`, 'm').exec(run.stdout)?.[1] ?? 0);
    const seconds = { all: printed('read') + printed('fit'), fit: printed('fit'), read: printed('read') }[
      part
    ];
    return { ...run, seconds: seconds ?? run.seconds + printed('adjust') };
  });
}

const hasPeer = (peer) => (peer !== 'plain R' || PLAIN_R) && !process.argv.includes('--no-r');

function compare(item) {
  const own = timeCenstat(item);
  const peer = item.peer && hasPeer(item.peer) ? timeR(item) : undefined;
  const scaled = item.draws < 999 ? `, from ${item.draws} draws` : '';
  const row = [
    item.name,
    formatCount(item.rows),
    item.part ?? 'process',
    brief(own.seconds),
    round(own.megabytes),
  ];
  row.push(
    ...(peer
      ? [
          item.peer + scaled,
          brief(peer.seconds),
          round(peer.megabytes),
          `**${brief(peer.seconds / own.seconds)}×**`,
        ]
      : ['', '', '', '']),
  );
  console.error(row.join('  '));
  return row;
}

/** Two processes side by side share nothing, so their gain shows what the machine's second core is worth. */
async function compareWorkers(item) {
  const command = commandFor(item);
  const time = async (workers) => {
    const started = performance.now();
    await promisify(execFile)(process.execPath, [...command, '--workers', workers], { maxBuffer: 2 ** 28 });
    return { seconds: (performance.now() - started) / 1000 };
  };
  const rounds = [];
  // In turns, so that a change in the machine's speed falls on all alike.
  for (let round = 0; round < 5; round++) {
    const [one, two] = [await time('1'), await time('2')];
    const [left, right] = await Promise.all([time('1'), time('1')]);
    rounds.push([one, two, { seconds: (left.seconds + right.seconds) / 2 }]);
  }
  const [one, two, sideBySide] = [0, 1, 2].map((k) => median(rounds.map((runs) => runs[k])).seconds);
  return [
    item.name,
    formatCount(item.rows),
    formatCount(item.analyses[0].replications),
    one.toFixed(1),
    two.toFixed(1),
    `**${(one / two).toFixed(2)}×**`,
    `${((2 * one) / sideBySide).toFixed(2)}×`,
  ];
}

/** As the editor runs them: on an engine thread that has run the example before, with a new seed so that nothing is reused. */
async function timeExamples() {
  const engine = new EngineClient(path.resolve('dist'));
  const rows = [];
  for (const name of fs.readdirSync('examples').filter((file) => file.endsWith('.censtat.json'))) {
    const runs = [];
    for (const seed of [1, 2, 3, 4]) {
      const text = fs
        .readFileSync(`examples/${name}`, 'utf8')
        .replace('"version": 1,', `"version": 1, "seed": ${seed},`);
      const started = performance.now();
      const { errors } = await engine.call('run', { text, folder: path.resolve('examples') });
      if (errors) throw new Error(errors[0].message);
      runs.push({ seconds: (performance.now() - started) / 1000 });
    }
    rows.push([
      name.replace('.censtat.json', ''),
      runs[0].seconds.toFixed(2),
      median(runs.slice(1)).seconds.toFixed(2),
    ]);
  }
  engine.dispose();
  return rows;
}

function compareAll(table, all) {
  const cases = all.filter(({ name, data }) => chosen(`${table} ${name}`) && data());
  if (cases.length === 0) return;
  const header = ['Job', 'Rows', 'Timed', 'Seconds', 'Peak MB', 'Peer', 'Its seconds', 'Its MB', 'Ratio'];
  const rows = cases.map(compare);
  // A table holds one whole run, so part of one must not replace it.
  if (cases.length === all.length && cases.every(({ peer }) => !peer || hasPeer(peer)))
    publish(PAGE, table, header, rows);
  else show(`${table} (in part, so not written)`, header, rows);
}

async function main() {
  fs.mkdirSync(FOLDER, { recursive: true });
  compareAll('peers', CASES);
  // Each file in tables/ exports the CASES of the table that has its name.
  for (const file of fs.readdirSync('test/bench/tables'))
    compareAll(path.parse(file).name, (await import(`./tables/${file}`)).CASES);
  if (chosen('workers')) {
    const header = ['Job', 'Rows', 'Replications', 'One worker', 'Two', 'Ratio', 'Two processes'];
    const rows = [];
    for (const item of SCALING) rows.push(await compareWorkers(item));
    publish(PAGE, 'workers', header, rows);
  }
  if (chosen('editor')) publish(PAGE, 'editor', ['Wait', 'Rows', 'First time', 'Again'], await timeEditor());
  if (chosen('examples')) publish(PAGE, 'examples', ['Example', 'First run', 'Warm'], await timeExamples());
}

void main();
