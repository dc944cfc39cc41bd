import type { Term } from '../../data/terms';
import { driftCurves } from '../../estimators/survival/proportional-hazards';
import type { Report } from '../../model/method';
import { chiSquareTail, normalCritical } from '../../numeric/distributions';
import { cellOf, fromFunction } from '../../numeric/matrix';
import { standardDeviation } from '../../numeric/vector';
import {
  chart,
  curveLayers,
  MOST_PANELS,
  panels,
  PLAIN_TICKS,
  quantitative,
  referenceLine,
  tip,
} from '../../report/charts';
import { formatPercent } from '../../report/format';
import type { Chart, DisplayTable, EstimateRow } from '../../report/result';
import { table, testsTable } from '../../report/tables';
import { formatCount } from '../../words';
import { hazardRatio } from './findings';
import type { Fitted } from './fit';
import type { Options } from './options';
import { levelsOf, standardisedCurves } from './standardised';

function ratiosTable({ estimates, robust }: Fitted, { level, cluster, ties }: Options): DisplayTable {
  const ifFinite =
    <Value>(value: (row: EstimateRow) => Value) =>
    (row: EstimateRow): Value | null =>
      row.estimate === null ? null : value(row);
  const errors = cluster ? `clustered by ${cluster}` : robust ? 'robust' : 'from the information';
  return table(
    'Hazard ratios',
    estimates,
    [
      ['Term', 'text', ({ term }) => term],
      [
        'Hazard ratio',
        'number',
        (row) => (row.estimate === null ? 'no finite estimate' : hazardRatio(row).ratio),
      ],
      [`${formatPercent(level)} interval`, 'number', ifFinite((row) => hazardRatio(row).interval)],
      [
        'p-value',
        'p',
        ifFinite(({ estimate, stdError }) => chiSquareTail((Number(estimate) / Number(stdError)) ** 2, 1)),
      ],
      ['Log ratio', 'number', ({ estimate }) => estimate],
      ['Std. error', 'number', ({ stdError }) => stdError],
    ],
    `A ratio above 1 means that the event comes sooner. Errors are ${errors}, and ties follow ${ties === 'efron' ? 'Efron' : 'Breslow'}'s rule.`,
  );
}

/** The power of ten nearest a number's spread: per single unit, its ratio could be too near 1 to be seen. */
function stepOf({ name, source, parts, values }: Term): number {
  if (name !== source || parts.length > 1 || levelsOf(parts[0].predictor)) return 1;
  const all = values();
  const step = 10 ** Math.round(Math.log10(standardDeviation(all)) - 0.3);
  return all.every(Number.isInteger) ? Math.max(step, 1) : step;
}

const MOST_RATIOS = 40;

function ratiosChart({ estimates, design }: Fitted, level: number): Chart {
  const rows = estimates.slice(0, MOST_RATIOS).flatMap(({ term, estimate, lower, upper }, k) => {
    const step = stepOf(design.terms[k]);
    const [ratio, from, to] = [estimate, lower, upper].map((value) => Math.exp(step * Number(value)));
    const label =
      step === 1 ? term : `${term}, per ${step > 1 ? formatCount(step) : Number(step.toPrecision(1))}`;
    return estimate === null || !(from > 0 && to < Infinity) ? [] : [{ label, ratio, from, to }];
  });
  const x = (field: string): object => ({
    ...quantitative(field, 'Hazard ratio'),
    scale: { type: 'log', nice: false, padding: 12 },
    axis: { format: PLAIN_TICKS },
  });
  const y = {
    field: 'label',
    type: 'nominal' as const,
    title: null,
    sort: null,
    axis: { labelLimit: 200, labelFlush: false },
  };
  const tooltip = [
    { field: 'label', title: 'Term' },
    tip('ratio', 'Hazard ratio'),
    tip('from', 'Lower'),
    tip('to', 'Upper'),
  ];
  const cut =
    estimates.length > MOST_RATIOS ? ` The first ${MOST_RATIOS} of ${estimates.length} terms are shown.` : '';
  return chart(
    'hazard-ratios',
    'Hazard ratios',
    `With ${formatPercent(level)} intervals, on a log axis. The dashed line at 1 is no effect.${cut}`,
    {
      data: { values: rows },
      height: 24 * rows.length + 10,
      layer: [
        {
          mark: { type: 'rule', style: 'emphasis' },
          encoding: { x: x('from'), x2: { field: 'to' }, y, tooltip },
        },
        {
          mark: { type: 'point', filled: true, size: 60, opacity: 1 },
          encoding: { x: x('ratio'), y, tooltip },
        },
        referenceLine('x', 1),
      ],
    },
  );
}

/** The doubtful regressors, or the first if there are none. */
function driftChart(
  { design: { terms, toUser }, fit, estimates, infinite }: Fitted,
  doubtful: string[],
  { time, level }: Options,
): Chart {
  const finite = [...terms.keys()].filter((k) => !infinite.has(k));
  const sources = doubtful.length > 0 ? doubtful : [terms[finite[0]].source];
  const all = sources.flatMap((source) => finite.filter((k) => terms[k].source === source));
  const shown = all.slice(0, MOST_PANELS);
  const critical = normalCritical(level);
  const curves = driftCurves(
    fit,
    fromFunction(shown.length, terms.length, (c, j) => cellOf(toUser, shown[c], j)),
  );
  const rows = curves.flatMap(({ curve, points }, c) => {
    const { term: panel, estimate, stdError } = estimates[shown[c]];
    const constant = Number(estimate);
    return [
      ...curve.map(({ time: x, value, inflation }) => {
        const [y, reach] = [constant + value, critical * Number(stdError) * Math.sqrt(inflation)];
        return { panel, series: 'Smooth', x, y, lower: y - reach, upper: y + reach, constant };
      }),
      ...points.map(({ time: x, value }) => ({ panel, series: 'Smooth', x, y: constant + value, dot: true })),
    ];
  });
  const title = shown.length > 1 ? 'Log hazard ratio' : `Log hazard ratio of ${terms[shown[0]].name}`;
  const smooth = curveLayers(rows, { x: time, y: title, interpolate: 'linear' }).map((layer) => ({
    ...layer,
    transform: [{ filter: '!datum.dot' }],
  }));
  const cut = all.length > shown.length ? ` The first ${shown.length} of ${all.length} terms are shown.` : '';
  return chart(
    'drift',
    'Effects over time',
    `Under proportional hazards the curve stays near the dashed estimate. It smooths the scaled Schoenfeld residuals, with a pointwise ${formatPercent(level)} band; each dot averages a run of events.${cut}`,
    panels(
      rows,
      [
        ...smooth,
        {
          transform: [{ filter: 'datum.dot' }],
          mark: { type: 'point', filled: true, size: 16, opacity: 0.55 },
          encoding: { x: quantitative('x', time), y: quantitative('y', title) },
        },
        {
          transform: [{ aggregate: [{ op: 'max', field: 'constant', as: 'constant' }] }],
          mark: { type: 'rule', style: 'reference' },
          encoding: { y: quantitative('constant', title) },
        },
      ],
      ['x', 'y'],
    ),
  );
}

function survivalCharts(fitted: Fitted, { time }: Options): Chart[] {
  const curves = standardisedCurves(fitted);
  if (!curves) return [];
  const { predictor, rows } = curves;
  return [
    chart(
      'survival',
      `Survival by ${predictor.name}, standardised`,
      "The model's curve if every row had that level and kept its other values, averaged over the sample. It takes the hazards to be proportional.",
      panels(rows, curveLayers(rows, { x: time, y: 'Survival', legend: predictor.name })),
    ),
  ];
}

export function display(fitted: Fitted, doubtful: string[], options: Options): ReturnType<Report['display']> {
  const { proportional, byTerm, overall, joint } = fitted;
  const drift = [
    ...byTerm.map((test) => ({ ...test, label: test.term as string })),
    ...(proportional ? [{ ...proportional, label: 'All together' }] : []),
  ];
  const effects = [...joint, ...(overall ? [{ ...overall, label: `${overall.label}: all regressors` }] : [])];
  const tables = [
    ratiosTable(fitted, options),
    {
      ...testsTable(drift, 'Are the hazards proportional?'),
      caption:
        'A small p-value says that the effect rises or falls with time. One that does both can be missed.',
    },
    testsTable(effects, 'Do the regressors matter?'),
  ];
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      ratiosChart(fitted, options.level),
      ...(byTerm.length > 0 ? [driftChart(fitted, doubtful, options)] : []),
      ...survivalCharts(fitted, options),
    ],
  };
}
