import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectClose } from '../support';
import { censtat, CLI, runJson, scratch } from './censtat';

const EXAMPLE = 'examples/compare.censtat.json';
const lacks = (...programs) =>
  process.env.CI !== 'true' && programs.some((name) => spawnSync(name, ['--help']).error);
const call = (program, args, options = {}) => spawnSync(program, args, { encoding: 'utf8', ...options });
const codeIn = (page, language) =>
  fs.readFileSync(`docs/${page}.md`, 'utf8').split(`\`\`\`${language}\n`)[1].split('```')[0];

function compile(at, text) {
  fs.writeFileSync(at('paper.tex'), text);
  const args = ['-interaction=nonstopmode', '-halt-on-error', '-no-shell-escape', 'paper.tex'];
  const [, { status, stdout }] = [1, 2].map(() => call('pdflatex', args, { cwd: at() }));
  expect(status, stdout).toBe(0);
  expect(stdout).not.toMatch(/Overfull \\hbox|undefined|multiply.defined|too large/);
  return call('pdftotext', ['-layout', at('paper.pdf'), '-']).stdout;
}

function withLabels(labels) {
  const analyses = [
    { name: 'é & ü', method: 'cox', regressors: ['age', 'factor(stage)'] },
    { name: 'curves', method: 'kaplan-meier', by: 'stage' },
    { method: 'compare', models: ['é & ü'], title: labels.age, stars: true },
  ];
  const defaults = { time: 'days', event: "outcome == 'relapsed'" };
  return scratch({
    'c.json': JSON.stringify({
      version: 1,
      data: path.resolve('examples/trial.csv'),
      labels,
      defaults,
      analyses,
    }),
  });
}

describe.skipIf(lacks('pdflatex', 'pdftotext'))('in a two-column article', () => {
  test("the manual's example compiles, with the figure's text as text", () => {
    const at = scratch();
    const [, , , ...flags] = codeIn('papers', 'sh').trim().split(' ');
    expect(call(process.execPath, [CLI, 'run', path.resolve(EXAMPLE), ...flags], { cwd: at() }).stderr).toBe(
      '',
    );
    const text = compile(at, codeIn('papers', 'latex'));
    for (const part of [
      'See Table 1',
      'Hazard ratios for relapse',
      'Reference',
      'Number at risk',
      'Months since entry',
    ])
      expect(text).toContain(part);
  });

  test("the tutorial's config and command give what its LaTeX includes", () => {
    const at = scratch({
      'trial.csv': fs.readFileSync('examples/trial.csv'),
      'paper.censtat.json': codeIn('tutorial', 'json'),
    });
    const [, ...args] = codeIn('tutorial', 'sh').trim().split(' ');
    expect(call(process.execPath, [CLI, ...args], { cwd: at() }).stderr).toBe('');
    const preamble = '\\documentclass[twocolumn]{article}\\usepackage{booktabs,graphicx}\\begin{document}';
    const text = compile(at, `${preamble}See the tables.\n${codeIn('tutorial', 'latex')}\\end{document}`);
    for (const part of ['(0.58, 0.86)', 'Number at risk', '0.91 (0.77 to 1.08)'])
      expect(text).toContain(part);
  });

  test("every example's fragments compile and fit, with only booktabs, and so do odd labels", () => {
    const at = withLabels({
      age: '\\input{z} 5% #1 $x_2$ & ~^ "q" «þą» τ 漢',
      'stage=2': '[3] *',
      'stage=3': '}',
    });
    const names = fs.readdirSync('examples').filter((name) => name.endsWith('.censtat.json'));
    const results = [at('c.json'), ...names.map((name) => `examples/${name}`)].flatMap(
      (config) => runJson(config).results,
    );
    // Every name that was marked for a label has been given one.
    expect(JSON.stringify(results)).not.toMatch(/[\ufdd0-\ufdd2]/);
    fs.writeFileSync(at('all.json'), JSON.stringify({ version: 1, results }));
    expect(censtat('export', at('all.json'), '--tables', at('t')).status).toBe(0);
    const files = fs.readdirSync(at('t'));
    expect(files).toHaveLength(results.flatMap(({ tables }) => tables).length);
    const body = files.map((name) => `\\input{t/${name}}\\clearpage`).join('\n');
    const text = compile(
      at,
      `\\documentclass[twocolumn]{article}\\usepackage{booktabs}\\begin{document}\n${body}\n\\end{document}`,
    );
    expect(text).toMatch(/input\{z\} 5% #1/);
  });
});

test('one table can be had alone, with its warnings on standard error', () => {
  const { stdout } = censtat('run', EXAMPLE, '--only', 'models', '--fragment');
  expect(stdout.match(/\\(label\{.*\}|documentclass)/g)).toEqual(['\\label{tab:models-comparison}']);
  expect(censtat('run', EXAMPLE, '--table', 'models-comparison').stdout).toBe(stdout);
  expect(
    censtat('run', EXAMPLE, '--table', 'model', '--format', 'html').stdout.match(/<table|<html/g),
  ).toEqual(Array(3).fill('<table'));
  expect(censtat('run', EXAMPLE, '--table', 'Ful-model')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean "Full-model"'),
  });
  expect(censtat('run', EXAMPLE, '--fragment', '--format', 'csv').status).toBe(2);
  const at = withLabels({});
  fs.writeFileSync(at('c.json'), fs.readFileSync(at('c.json'), 'utf8').replace('"by":"stage"', '"by":"age"'));
  expect(censtat('run', at('c.json'), '--only', 'curves', '--fragment').stderr).toMatch(
    /curves: warning: "age" makes \d+ groups/,
  );
});

describe('a chart', () => {
  test.skipIf(lacks('pdfinfo'))(
    'has the size that was asked for, with nothing outside it, also if it has panels',
    () => {
      const at = scratch();
      for (const [config, name] of [
        [EXAMPLE, 'curves-survival'],
        ['examples/symmetry.censtat.json', 'coefficients'],
      ]) {
        fs.writeFileSync(at('r.json'), JSON.stringify(runJson(config)));
        const [svg, pdf, spec] = ['svg', 'pdf', 'vega-lite'].map((format) => {
          const folder = at(name + format);
          const flags = ['--chart', name, '--chart-format', format, '--chart-size', '85x70mm'];
          expect(censtat('export', at('r.json'), '--charts', folder, ...flags).stderr).toBe('');
          return path.join(folder, fs.readdirSync(folder)[0]);
        });
        expect(fs.readFileSync(svg, 'utf8')).toContain('width="85mm" height="70mm"');
        const page = /Page size: +([\d.]+) x ([\d.]+)/
          .exec(call('pdfinfo', [pdf]).stdout)
          .slice(1)
          .map(Number);
        expectClose(page, [(85 * 72) / 25.4, (70 * 72) / 25.4], 1e-5);
        const boxes = call('pdftotext', ['-bbox', pdf, '-']).stdout;
        [/xM\w\w="(\S+)"/g, /yM\w\w="(\S+)"/g].forEach((pattern, k) => {
          const ends = [...boxes.matchAll(pattern)].map(([, end]) => Number(end) / page[k]);
          expect([Math.min(...ends) >= 0, Math.max(...ends) <= 1, Math.max(...ends) > 0.85]).toEqual([
            true,
            true,
            true,
          ]);
        });
        expect(JSON.parse(fs.readFileSync(spec, 'utf8')).padding.left).toBeLessThan(3);
      }
    },
  );

  test('that cannot fit, or has a letter that the PDF cannot show, is refused', () => {
    const at = withLabels({ 'stage=2': 'τ 漢' });
    const draw = (...flags) =>
      censtat('run', at('c.json'), '--only', 'curves', '--charts', at('f'), ...flags);
    expect(draw('--chart-format', 'pdf')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('its font lacks "漢".'),
    });
    expect(draw('--chart-size', '30x30mm')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('does not fit'),
    });
    expect(fs.readdirSync(at('f'))).toEqual([]);
  });
});

describe('a config on standard input', () => {
  const piped = (input, ...args) =>
    call(process.execPath, [CLI, 'run', '-', ...args], { input, cwd: 'examples' });

  test('finds its data from the working folder, and has its faults placed', () => {
    expect(JSON.parse(piped(fs.readFileSync(EXAMPLE), '--format', 'json').stdout)).toEqual(runJson(EXAMPLE));
    expect(piped('{ "version": 1,\n"analyses": 2 }')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/standard input\D+2/),
    });
    expect(piped('')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no config on standard input'),
    });
  });

  test.skipIf(lacks('Rscript') || process.platform === 'win32')(
    'gives R a data frame, as the manual shows',
    () => {
      const script = codeIn('results', 'r');
      const at = scratch({ 'call.R': `${script}\ncat("\\n", format(estimates$estimate, digits = 15))` });
      fs.symlinkSync(CLI, at('censtat'));
      const env = {
        ...process.env,
        PATH: [at(), path.dirname(process.execPath), process.env.PATH].join(':'),
      };
      const { stdout, stderr } = call('Rscript', [at('call.R')], { cwd: 'examples', env });
      const { estimates } = JSON.parse(piped(script.split("'")[1], '--format', 'json').stdout).results[0];
      expect(stderr).toBe('');
      expectClose(
        stdout.split('\n').at(-1).trim().split(/ +/).map(Number),
        estimates.map(({ estimate }) => estimate),
        1e-12,
      );
    },
  );
});
