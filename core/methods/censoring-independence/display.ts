import { decisionTable, hazardRatio } from '../../model/duration-tests/adjusted-test';
import type { Display } from '../../model/method';
import { quantile } from '../../numeric/sorted';
import {
  chart,
  curveLayers,
  type CurveRow,
  panels,
  quantitative,
  referenceLine,
  thinned,
  tip,
  visibleSteps,
} from '../../report/charts';
import { formatPercent } from '../../report/format';
import { named } from '../../report/names';
import type { Chart } from '../../report/result';
import { table } from '../../report/tables';
import type { Replicate } from './bootstrap';
import type { Fit } from './fit';
import type { Options } from './options';
import type { Fitted, Paper } from './paper';

function cdfChart(shown: Fitted[], options: Options, remark: string): Chart {
  const rows = shown.flatMap(({ stratum: { label, layout }, cdfs }) => {
    const steps = [
      ...new Set([...visibleSteps(layout.times, cdfs.kaplanMeier, 120), ...thinned(layout.times.length, 60)]),
    ].sort((a, b) => a - b);
    return Object.entries({
      'Kaplan-Meier': cdfs.kaplanMeier,
      'Rows followed that long': cdfs.reducedSample,
    }).flatMap(([series, cdf]) =>
      steps
        .filter((k) => !Number.isNaN(cdf[k]))
        .map((k) => ({ panel: label, series, x: layout.times[k], y: cdf[k], bound: layout.bound })),
    );
  });
  return chart(
    'cdfs',
    'Two estimates of the distribution',
    `The second curve is the plain share with the event among the rows that could be followed that long. Under independence both curves estimate the same thing. The test compares them to the left of the dashed line.${remark}`,
    panels(rows, [
      ...curveLayers(rows, { x: named(options.time), y: 'Share with the event' }),
      {
        transform: [{ aggregate: [{ op: 'max', field: 'bound', as: 'bound' }] }],
        mark: { type: 'rule', style: 'reference' },
        encoding: { x: quantitative('bound', named(options.time)), tooltip: [tip('bound', 'Upper bound')] },
      },
    ]),
  );
}

function gapChart(shown: Fitted[], replicates: Replicate[], options: Options, remark: string): Chart {
  const kept = replicates.flatMap(({ deviations }) => deviations ?? []);
  let column = 0;
  const rows = shown.flatMap(({ stratum: { label, layout, gap, charted } }) =>
    Array.from(charted, (k): CurveRow => {
      const sizes = Float64Array.from(kept, (deviations) => Math.abs(deviations[column])).filter(
        (size) => !Number.isNaN(size),
      );
      column++;
      const reach = sizes.length > 0 ? quantile(sizes.sort(), options.level) : 0;
      return {
        panel: label,
        series: 'Gap',
        x: layout.times[k],
        y: gap[k],
        lower: gap[k] - reach,
        upper: gap[k] + reach,
      };
    }),
  );
  return chart(
    'gap',
    'The gap between them',
    `Kaplan-Meier minus the share among the rows followed that long, with a pointwise ${formatPercent(options.level)} bootstrap band. Above zero points to positive dependence, below zero to negative.${remark}`,
    panels(rows, [...curveLayers(rows, { x: named(options.time), y: 'Gap' }), referenceLine('y', 0)]),
  );
}

function hazardChart({ adjusted, scale }: Fit, { censoringPoint, level }: Options): Chart[] {
  const rows = [...new Set(Array.from({ length: 49 }, (_, k) => scale.pointAt((k + 1) / 50)))].map(
    (point): CurveRow => {
      const middle = scale.pointAt(0.5);
      const { estimate, lower, upper } =
        point === middle
          ? { estimate: 1, lower: 1, upper: 1 }
          : hazardRatio(adjusted, scale.contrast(point, middle), level);
      return { series: 'Hazard ratio', x: point, y: estimate ?? NaN, lower, upper };
    },
  );
  if (rows.length < 2 || rows.some(({ y }) => Number.isNaN(y))) return [];
  return [
    chart(
      'hazard-ratio',
      'Does the hazard depend on the censoring point?',
      `The hazard against that of a like row with the median censoring point, as the adjusted test fits it, with a pointwise ${formatPercent(level)} band. Under independence it is 1 throughout. A falling curve is positive dependence.`,
      panels(rows, [
        ...curveLayers(rows, { x: named(censoringPoint), y: 'Hazard ratio', interpolate: 'linear' }),
        referenceLine('y', 1),
      ]),
    ),
  ];
}

function paperViews(
  { fitted, replicates, judged: { charts }, estimates }: Paper,
  within: string[],
  options: Options,
): Display {
  const shown = fitted.filter(({ stratum }) => stratum.charted.length > 0);
  const remark =
    shown.length < fitted.length
      ? ` Of ${fitted.length} strata, the largest ${shown.length} with events are shown.`
      : '';
  const pairs = estimates.flatMap((row, k) => (k % 2 === 0 ? [[row, estimates[k + 1]]] : []));
  const strata = table(
    'Strata',
    fitted.map(({ stratum }) => stratum),
    [
      ['Stratum', 'text', ({ label }) => label],
      ['Rows', 'count', ({ layout }) => layout.rows.length],
      ['Compared below', 'number', ({ layout }) => layout.bound],
      ['Times compared', 'count', ({ gap }) => gap.length],
      [
        'Part of the statistic',
        'number',
        ({ gap, mass }) => gap.reduce((total, value, k) => total + mass[k] * value ** 2, 0),
      ],
    ],
  );
  return {
    tables: [
      table(`Quantiles of ${named(options.time)}`, pairs, [
        [within.map(named).join(', '), 'text', ([row]) => row.group],
        ['Quantile', 'percent', ([row]) => row.quantile],
        ['Kaplan-Meier', 'number', ([row]) => row.estimate ?? 'not reached'],
        ['Rows followed that long', 'number', ([, row]) => row.estimate ?? 'not reached'],
      ]),
      ...(fitted.length > 1 ? [strata] : []),
    ],
    charts: [cdfChart(shown, options, remark), gapChart(shown, replicates, options, remark), charts()[0]],
  };
}

export function display(fit: Fit, options: Options): Display {
  const { paper, decision, sample } = fit;
  const { tables, charts } = paper ? paperViews(paper, sample.within, options) : { tables: [], charts: [] };
  const hazard = hazardChart(fit, options);
  return {
    tables: [decisionTable(decision), ...tables],
    charts: decision.byPaper ? [...charts, ...hazard] : [...hazard, ...charts],
  };
}
