import { publish } from '../page';
import { against, PAGE, percent, rateOf, study } from '../study';

const full = { samples: 1000, analysis: { replications: 199 } };

async function frandsen() {
  const figures = [
    ['1', 'frandsen', 'n', [100, 200, 300, 500, 750, 1000]],
    ['2', 'frandsen', 'mu', [-1.5, -1, -0.5, 0, 0.5, 1.5]],
    ['3', 'frandsen', 'sigma', [0.1, 0.25, 0.75, 1, 1.5, 2]],
    ['4', 'frandsen-uniform', 'upper', [1, 2, 5, 10, 15, 20.1]],
  ];
  const rows = [];
  for (const [figure, design, name, values] of figures) {
    const result = await study({ ...full, design, grid: { [name]: values } });
    const rates = values.map((value) => against(rateOf(result, 'cramer-von-mises', { [name]: value }), 0.05));
    rows.push([figure, `\`${name}\` = ${values.join(', ')}`, 'near 5', rates.join(', ')]);
  }
  publish(PAGE, 'frandsen-size', ['Figure', 'Varied', 'Published', 'Censtat'], rows);

  const rho = [-0.9, -0.5, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.5, 0.9];
  const power = await study({ ...full, design: 'frandsen', grid: { rho } });
  const stated = (value) =>
    value === 0 ? 'about 5' : value === 0.2 ? 'over 80' : Math.abs(value) >= 0.3 ? 'near 100' : '';
  publish(
    PAGE,
    'frandsen-power',
    ['ρ', ...rho],
    [
      ['Published', ...rho.map(stated)],
      ['Censtat', ...rho.map((value) => percent(rateOf(power, 'cramer-von-mises', { rho: value }).rate))],
    ],
  );
}

export const PARTS = { frandsen };
