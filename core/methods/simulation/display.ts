import type { Display } from '../../model/method';
import {
  chart,
  curveChannels,
  curveLayers,
  type CurveRow,
  MOST_PANELS,
  panels,
  quantitative,
  referenceLine,
} from '../../report/charts';
import { formatPercent } from '../../report/format';
import type { Chart } from '../../report/result';
import { type ColumnSpec, table } from '../../report/tables';
import type { Parameters } from './draw';
import { describeCell, type Fit } from './fit';
import type { Options } from './options';

interface Curve {
  parameters: Parameters;
  series: string;
  estimator?: string;
  value: number;
  error: number;
}

/** Values along the first varied parameter, in a panel for each combination of the others. */
function curvesChart(
  id: string,
  title: string,
  what: string,
  curves: Curve[],
  varied: string[],
  target: number,
  caption: string,
): Chart[] {
  const [along = 'n', ...others] = varied;
  const first = (values: string[]): string[] => [...new Set(values)].slice(0, MOST_PANELS);
  const rows = curves.map(({ parameters, series, estimator, value, error }): CurveRow => ({
    panel: describeCell(parameters, others),
    series,
    estimator,
    x: parameters[along],
    y: value,
    lower: id === 'bias' ? value - 2 * error : Math.max(value - 2 * error, 0),
    upper: id === 'bias' ? value + 2 * error : Math.min(value + 2 * error, 1),
  }));
  const [shownPanels, shownSeries] = [
    first(rows.map(({ panel = '' }) => panel)),
    first(rows.map(({ series }) => series)),
  ];
  const shown = rows.filter(
    ({ panel = '', series }) => shownPanels.includes(panel) && shownSeries.includes(series),
  );
  if (shown.length === 0) return [];
  const layers = curveLayers(shown, { x: along, y: what, interpolate: 'linear' });
  const dots = {
    mark: { type: 'point' as const, filled: true, opacity: 1 },
    encoding: {
      x: quantitative('x', along),
      y: quantitative('y', what),
      color: curveChannels(shown).color,
    },
  };
  const cut = shown.length < rows.length ? ' The tables hold more than is drawn.' : '';
  return [
    chart(
      id,
      title,
      `${caption} Shading is two Monte Carlo errors.${cut}`,
      panels(shown, [dots, ...layers, referenceLine('y', target)]),
    ),
  ];
}

export function display(
  { rates, verdicts, accuracy, varied, sizes }: Fit,
  { level, bootstrap }: Options,
): Display {
  const all = [...rates, ...verdicts];
  const cellColumns = varied.map((name): ColumnSpec<{ parameters: Parameters }> => [
    name,
    'number',
    ({ parameters }) => String(parameters[name]),
  ]);
  const size = sizes.find((candidate) => Math.abs(candidate + level - 1) < 1e-9) ?? sizes[0];
  const curvesOf = (value: 'bias' | 'coverage'): Curve[] =>
    accuracy.flatMap((row) =>
      row[value] === undefined
        ? []
        : [
            {
              ...row,
              series: `${row.label}: ${row.term}`,
              value: row[value],
              error: row[`${value}Error`] ?? 0,
            },
          ],
    );
  const tables = [
    table(
      'Rejection rates',
      all.toSorted(
        (a, b) =>
          all.findIndex(({ label }) => label === a.label) - all.findIndex(({ label }) => label === b.label),
      ),
      [
        ['Test', 'text', (row) => row.label],
        ...cellColumns,
        ['Nominal', 'percent', (row) => (sizes.length > 1 ? row.size : undefined)],
        ['Rejects', 'percent', (row) => row.rate],
        ['Sim. error', 'percent', (row) => row.rateError],
      ],
      `The simulation error is a rate's standard error.${bootstrap === 'warp-speed' ? ' The warp-speed method draws one bootstrap replicate in each sample, and pools them into one critical value.' : ''}`,
    ),
    table('Bias and coverage', accuracy, [
      ['Estimator', 'text', (row) => row.label],
      ['Term', 'text', (row) => row.term],
      ...cellColumns,
      [
        'Bias (sim. error)',
        'number',
        ({ bias, biasError = null }) =>
          bias === undefined ? undefined : { estimate: bias, stdError: biasError },
      ],
      ['RMSE', 'number', (row) => row.rootMeanSquaredError],
      ['Covers', 'percent', (row) => row.coverage],
      ['Sim. error', 'percent', (row) => row.coverageError],
    ]),
  ];
  const power = all
    .filter((row) => row.size === size)
    .map(({ parameters, label, rate, rateError }) => ({
      parameters,
      series: label,
      value: rate,
      error: rateError,
    }));
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      ...curvesChart(
        'power',
        'Power curves',
        'Rejection rate',
        power,
        varied,
        size,
        `The dashed line is the nominal ${formatPercent(size)}.`,
      ),
      ...curvesChart(
        'coverage',
        'Coverage',
        'Coverage',
        curvesOf('coverage'),
        varied,
        level,
        `The dashed line is the nominal ${formatPercent(level)}.`,
      ),
      ...curvesChart(
        'bias',
        'Bias',
        'Bias',
        curvesOf('bias'),
        varied,
        0,
        'The mean estimate minus the truth.',
      ),
    ],
  };
}
