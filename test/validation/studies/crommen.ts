import { publish } from '../page';
import { against, PAGE, percent, rateOf, study } from '../study';

const TESTS = ['kolmogorov-smirnov', 'cramer-von-mises'];

const both = (result, parameters, size = 0.05) =>
  TESTS.map((test) => rateOf(result, test, parameters, size))
    .map((row) => (parameters.alpha === 0 ? against(row, size) : percent(row.rate)))
    .join(' / ');

/** The default test, with full bootstraps. */
async function exogeneitySize() {
  const rows = [];
  for (const censoring of [0.25, 0.6]) {
    for (const [times, unit] of Object.entries({ continuous: 0, weekly: 7, monthly: 30 })) {
      const run = (alpha, samples, ranks) =>
        study({
          design: 'crommen',
          parameters: { censoring, unit, alpha },
          samples,
          analysis: { replications: 199, ranks },
        });
      const cells = [
        both(await run(0, 2000), { alpha: 0 }),
        both(await run(2, 500), { alpha: 2 }),
        both(await run(2, 200, 'step'), { alpha: 2 }),
      ];
      rows.push([times, `${100 * censoring}%`, ...cells]);
    }
  }
  publish(PAGE, 'exogeneity-size', ['Times', 'Censored', 'Size', 'Power', 'Power with step ranks'], rows);
}

/** As in the paper: step ranks, and the warp-speed method on 1,000 samples. */
async function crommen() {
  const run = (bootstrap, grid, sizes) =>
    study({
      design: 'crommen',
      grid,
      sizes,
      samples: 1000,
      bootstrap: 'warp-speed',
      analysis: { ranks: 'step', bootstrap },
    });
  const alpha = [0, 2, 5];
  const rows = [];
  for (const [figure, name, values] of [
    ['1, 2', 'n', [500, 1000, 2000]],
    ['4', 'eta', [0.4, 0.9, 1.4, 1.9, 2.9, 3.4]],
    ['5', 'lambda', [-5.1, -4.6, -4.2, -3.8]],
  ]) {
    const types = [await run('A', { alpha, [name]: values }), await run('B', { alpha, [name]: values })];
    for (const value of values)
      rows.push([
        figure,
        `\`${name}\` = ${value}`,
        ...types.flatMap((result) => alpha.map((a) => both(result, { alpha: a, [name]: value }))),
      ]);
  }
  publish(
    PAGE,
    'crommen',
    ['Figure', 'Varied', ...['A', 'B'].flatMap((type) => alpha.map((a) => `${type}, α = ${a}`))],
    rows,
  );

  const sizes = [0.01, 0.05, 0.1, 0.25, 0.5, 0.75];
  const calibration = [];
  for (const type of ['A', 'B']) {
    const result = await run(type, { alpha: [0] }, sizes);
    calibration.push([type, ...sizes.map((size) => both(result, { alpha: 0 }, size))]);
  }
  publish(PAGE, 'crommen-calibration', ['Bootstrap', ...sizes.map((size) => `${100 * size}%`)], calibration);
}

export const PARTS = { 'exogeneity-size': exogeneitySize, crommen };
