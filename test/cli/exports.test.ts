import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { censtat, configText, runJson, scratch } from './censtat';

const NAME = '<img src=x onerror=alert(1)> a_b & 100% #1 $x$ \\input{z} ~^ | *b* [l](http://x) τ 漢';
const LEVELS = ['=1+1', '</svg><script>alert(2)</script>', '[3] "q" `c`', '@cmd\x1b[31m'];

function hostile() {
  const quote = (text) => `"${text.replaceAll('"', '""')}"`;
  const rows = Array.from(
    { length: 80 },
    (_, k) => `${(k * 7) % 23},${k % 3 ? 1 : 0},${quote(LEVELS[k % 4])}`,
  );
  return scratch({
    'data.csv': `y,d,${quote(NAME)}\n${rows.join('\n')}\n`,
    'c.json': configText(
      'data.csv',
      { name: `../${NAME}`, method: 'kaplan-meier', time: 'y', event: 'd', by: NAME },
      { method: 'tobit', outcome: 'y', lower: 0, regressors: [NAME] },
    ),
  });
}

const output = (config, format) => censtat('run', config, '--format', format).stdout;
const pdflatex = spawnSync('pdflatex', ['--version']).status === 0;

describe("users' text stays text", () => {
  test('in HTML, which holds its charts and loads nothing', () => {
    const html = output(hostile()('c.json'), 'html');
    expect(html).not.toMatch(/<script|<img|<link|<a /);
    expect(html).toContain('&#60;img src=x onerror=alert(1)&#62;');
    expect(html.match(/<svg /g).length).toBe(html.match(/<figure>/g).length);
  });

  test('in Markdown, whose tables keep their columns', () => {
    const markdown = output(hostile()('c.json'), 'markdown');
    expect(markdown).not.toMatch(/<|[^\\]\]\(|[^\\]`/);
    const table = markdown.split('### Survival\n\n')[1].split('\n\n')[0].split('\n');
    expect(new Set(table.map((line) => line.split(/(?<!\\)\|/).length))).toEqual(new Set([8]));
  });

  test('in CSV, where no cell can start a formula and numbers keep all their digits', () => {
    const config = hostile()('c.json');
    const rows = parse(output(config, 'csv'), { columns: true });
    expect(
      rows.flatMap(Object.values).filter((cell) => /^[=+@-]/.test(cell) && Number.isNaN(Number(cell))),
    ).toEqual([]);
    expect(rows.map(({ group }) => group)).toContain("'=1+1");
    expect(
      rows
        .filter(({ table, estimator }) => table === 'estimates' && estimator === 'tobit')
        .map(({ estimate }) => Number(estimate)),
    ).toEqual(
      runJson(config)
        .results[1].estimates.filter(({ estimator }) => estimator === 'tobit')
        .map(({ estimate }) => estimate),
    );
  });

  test('on a terminal', () => {
    expect(output(hostile()('c.json'), 'text')).not.toContain('\x1b');
  });

  test("in charts' files, and their names", () => {
    const at = hostile();
    expect(censtat('run', at('c.json'), '--charts', at('charts')).status).toBe(0);
    const files = fs.readdirSync(at('charts'));
    expect(files).toEqual([expect.stringMatching(/^img-src.*-survival\.svg$/), 'tobit-coefficients.svg']);
    expect(fs.readFileSync(at(`charts/${files[0]}`), 'utf8')).not.toMatch(/<script|<img/);
  });
});

test.skipIf(!pdflatex && process.env.CI !== 'true')(
  'LaTeX compiles, with hostile text and with every method',
  () => {
    const at = hostile();
    const names = fs.readdirSync('examples').filter((name) => name.endsWith('.censtat.json'));
    const results = [at('c.json'), ...names.map((name) => `examples/${name}`)].flatMap(
      (config) => runJson(config).results,
    );
    fs.writeFileSync(at('all.json'), JSON.stringify({ version: 1, results }));
    expect(censtat('export', at('all.json'), '--out', at('all.tex')).status).toBe(0);
    const { status, stdout } = spawnSync(
      'pdflatex',
      ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', 'all.tex'],
      { cwd: at(), encoding: 'utf8' },
    );
    expect(status, stdout).toBe(0);
    expect(fs.readFileSync(at('all.tex'), 'utf8')).toMatch(
      /\\toprule\nTerm & Powell \(SCLS\) & Tobit & Least squares \\\\/,
    );
    // Every chart of every method draws, and Vega has nothing to warn of.
    const html = censtat('export', at('all.json'), '--format', 'html');
    expect([html.stderr, html.stdout.match(/<svg /g).length]).toEqual([
      '',
      results.flatMap(({ charts }) => charts).length,
    ]);
  },
);

test('every export records the version, seed, options, data hash and citation', () => {
  const at = scratch();
  const config = 'examples/kaplan-meier.censtat.json';
  const { sha256 } = runJson(config).results[0].provenance;
  const texts = ['text', 'markdown', 'latex', 'html', 'csv', 'json'].map((format) => output(config, format));
  for (const format of ['svg', 'vega-lite'])
    censtat('run', config, '--charts', at(), '--chart-format', format);
  texts.push(...fs.readdirSync(at()).map((name) => fs.readFileSync(at(name), 'utf8')));
  expect(texts).toHaveLength(8);
  for (const text of texts)
    for (const part of [version, 'seed', 'level', sha256, 'Meier, P.']) expect(text).toContain(part);
});

test('a saved result exports as the run did, and keeps keys that this version does not know', () => {
  const config = 'examples/tobit.censtat.json';
  const saved = { ...runJson(config), later: 1 };
  const at = scratch({ 'r.json': JSON.stringify(saved) });
  expect(censtat('export', at('r.json'), '--format', 'latex').stdout).toBe(output(config, 'latex'));
  expect(JSON.parse(censtat('export', at('r.json'), '--format', 'json').stdout)).toEqual(saved);
});

test('a chart in a saved result cannot read a file', () => {
  const at = scratch({ 'private.json': '[{"a": "not for the report"}]' });
  const saved = runJson('examples/tobit.censtat.json');
  saved.results[0].charts[0].spec = {
    data: { url: at('private.json') },
    mark: 'text',
    encoding: { text: { field: 'a' } },
  };
  fs.writeFileSync(at('r.json'), JSON.stringify(saved));
  const { stdout } = censtat('export', at('r.json'), '--format', 'html');
  expect([stdout.includes('<svg'), stdout.includes('not for the report')]).toEqual([true, false]);
});

test('a chart that fails costs only itself', () => {
  const saved = runJson('examples/tobit.censtat.json');
  const { charts } = saved.results[0];
  charts.unshift({ ...charts[0], id: 'broken', title: 'Broken', spec: { mark: 'unknown' } });
  const at = scratch({ 'r.json': JSON.stringify(saved) });
  const { status, stdout, stderr } = censtat(
    'export',
    at('r.json'),
    '--format',
    'html',
    '--charts',
    at('charts'),
  );
  expect(stdout).toMatch(/The chart &#34;Broken&#34; cannot be drawn/);
  expect([stdout.match(/<svg /g).length, fs.readdirSync(at('charts')).length]).toEqual([
    charts.length - 1,
    charts.length - 1,
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('The chart "Broken" cannot be drawn')]);
});

test('a CSV file has a byte-order mark, a pipe has none, and no format passes on a control character', () => {
  const at = hostile();
  fs.appendFileSync(at('data.csv'), '3,1,\x9b31m\x07\n4,0,\x9b31m\x07\n');
  censtat('run', at('c.json'), '--out', at('r.csv'));
  const piped = output(at('c.json'), 'csv');
  expect(fs.readFileSync(at('r.csv'), 'utf8')).toBe(`\ufeff${piped}`);
  expect(piped).toMatch(/^"analysis"/);
  for (const text of [piped, output(at('c.json'), 'json'), output(at('c.json'), 'html')])
    expect(text).not.toMatch(/[^\P{Cc}\r\n]/u);
});

test.skipIf(process.platform === 'win32')('overwriting keeps the mode of a file', () => {
  const at = scratch({ 'r.txt': '' });
  for (const mode of [0o666, 0o600]) {
    fs.chmodSync(at('r.txt'), mode);
    censtat('describe', 'examples/spells.csv', '--out', at('r.txt'), '--force');
    expect([fs.statSync(at('r.txt')).mode & 0o777, fs.statSync(at('r.txt')).size > 0]).toEqual([mode, true]);
  }
});
