import { INTERCEPT } from '../../data/terms';
import type { Report } from '../../model/method';
import {
  chart,
  coefficientsChart,
  curveLayers,
  MOST_PANELS,
  panels,
  referenceLine,
} from '../../report/charts';
import { formatInterval, formatPercent } from '../../report/format';
import type { Chart, DisplayTable, EstimateRow, TestRow } from '../../report/result';
import { table, testsTable } from '../../report/tables';
import type { DurationFit } from './fit-duration';
import type { LimitedModel } from './fit-limited';
import type { Options } from './options';

type Display = ReturnType<Report['display']>;

function estimatesTable(
  estimates: EstimateRow[],
  { level, quantiles, cluster, replications }: Options,
): DisplayTable {
  return table(
    'Estimates',
    estimates,
    [
      ['Quantile', 'text', ({ quantile }) => (quantiles.length > 1 ? String(quantile) : undefined)],
      ['Term', 'text', ({ term }) => term],
      ['Estimate', 'number', ({ estimate }) => estimate ?? 'no fit'],
      ['Std. error', 'number', ({ stdError }) => stdError],
      [
        `${formatPercent(level)} interval`,
        'number',
        ({ lower, upper }) => (lower === null ? null : formatInterval(lower, upper)),
      ],
    ],
    `Errors are from ${replications} refits with random weights for the ${cluster ? `clusters of ${cluster}` : 'rows'}.`,
  );
}

function jointTables(tests: TestRow[], { quantiles }: Options): DisplayTable[] {
  const labelled = tests.map((test) =>
    quantiles.length > 1 ? { ...test, label: `${test.label}, quantile ${test.quantile}` } : test,
  );
  return tests.length > 0 ? [testsTable(labelled)] : [];
}

/** Nothing for fewer than two quantiles. */
function acrossQuantiles(estimates: EstimateRow[], level: number, remark = ''): Chart[] {
  const fitted = estimates.filter(({ estimate }) => estimate !== null);
  if (new Set(fitted.map(({ quantile }) => quantile)).size < 2) return [];
  const all = [...new Set(fitted.map(({ term }) => term))];
  const terms = all.length > 1 ? all.filter((term) => term !== INTERCEPT) : all;
  const rows = terms.slice(0, MOST_PANELS).flatMap((panel) =>
    fitted
      .filter(({ term }) => term === panel)
      .map(({ quantile, estimate, lower, upper }) => ({
        panel,
        series: 'Estimate',
        x: Number(quantile),
        y: Number(estimate),
        lower,
        upper,
      })),
  );
  const y = terms.length > 1 ? 'Coefficient' : `Coefficient of ${terms[0]}`;
  const cut =
    terms.length > MOST_PANELS ? ` The first ${MOST_PANELS} of ${terms.length} terms are shown.` : '';
  return [
    chart(
      'quantiles',
      'Coefficients across quantiles',
      `With pointwise ${formatPercent(level)} intervals${remark}. A flat line means that the regressor shifts the whole distribution alike.${cut}`,
      panels(
        rows,
        [...curveLayers(rows, { x: 'Quantile', y, interpolate: 'linear' }), referenceLine('y', 0)],
        ['x', 'y'],
        120,
      ),
    ),
  ];
}

export function durationDisplay(
  path: Pick<Required<Report>, 'display' | 'estimates'>,
  across: EstimateRow[],
  { plan, joint }: DurationFit,
  options: Options,
): Display {
  const shared = path.display();
  const tables = plan.taus.length > 1 ? shared.tables : [estimatesTable(path.estimates, options)];
  return {
    ...shared,
    tables: [...tables, ...jointTables(joint, options)],
    charts: [
      ...shared.charts,
      ...acrossQuantiles(
        across,
        options.level,
        plan.anchor === 0 ? ', under independent censoring' : `, at τ = ${plan.anchor}`,
      ),
    ],
  };
}

export function limitedDisplay(
  estimates: EstimateRow[],
  tests: TestRow[],
  sound: LimitedModel[],
  options: Options,
): Display {
  const fitted = estimates.filter(({ estimate }) => estimate !== null);
  const support = table(
    'The fit',
    sound,
    [
      ['Quantile', 'text', ({ quantile }) => String(quantile)],
      ['Rows fitted inside the limit', 'count', ({ inside }) => inside],
      ['Objective', 'number', ({ objective }) => objective],
    ],
    'The objective has local minima. This is the least that a search from many starts found.',
  );
  return {
    tables:
      sound.length > 0 ? [estimatesTable(estimates, options), ...jointTables(tests, options), support] : [],
    charts:
      sound.length === 1
        ? [coefficientsChart(fitted, { powell: `Quantile ${sound[0].quantile}` })]
        : acrossQuantiles(estimates, options.level),
  };
}
