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
import type { Chart, DisplayTable } from '../../report/result';
import { table, testsTable } from '../../report/tables';
import type { Replicate } from './bootstrap';
import type { Fit, Fitted } from './fit';
import type { Options } from './options';

function cdfChart(shown: Fitted[], options: Options, remark: string): Chart {
  const rows = shown.flatMap(({ stratum: { label, layout }, cdfs }) => {
    const steps = [
      ...new Set([...visibleSteps(layout.times, cdfs.kaplanMeier, 120), ...thinned(layout.times.length, 60)]),
    ].sort((a, b) => a - b);
    return Object.entries({ 'Kaplan-Meier': cdfs.kaplanMeier, 'Reduced sample': cdfs.reducedSample }).flatMap(
      ([series, cdf]) =>
        steps
          .filter((k) => !Number.isNaN(cdf[k]))
          .map((k) => ({ panel: label, series, x: layout.times[k], y: cdf[k], bound: layout.bound })),
    );
  });
  return chart(
    'cdfs',
    'Two estimates of the distribution',
    `Under independence both curves estimate the same thing. The test compares them to the left of the dashed line.${remark}`,
    panels(rows, [
      ...curveLayers(rows, { x: options.time, y: 'Share with the event' }),
      {
        transform: [{ aggregate: [{ op: 'max', field: 'bound', as: 'bound' }] }],
        mark: { type: 'rule', style: 'reference' },
        encoding: { x: quantitative('bound', options.time), tooltip: [tip('bound', 'Upper bound')] },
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
    `Kaplan-Meier minus reduced sample, with a pointwise ${formatPercent(options.level)} bootstrap band. Above zero points to positive dependence, below zero to negative.${remark}`,
    panels(rows, [...curveLayers(rows, { x: options.time, y: 'Gap' }), referenceLine('y', 0)]),
  );
}

export function display(
  { fitted, replicates, judged: { tests, charts }, estimates }: Fit,
  options: Options,
): { tables: DisplayTable[]; charts: Chart[] } {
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
      testsTable(tests),
      table(`Quantiles of ${options.time}`, pairs, [
        [options.strata.join(', '), 'text', ([row]) => row.group],
        ['Quantile', 'percent', ([row]) => row.quantile],
        ['Kaplan-Meier', 'number', ([row]) => row.estimate ?? 'not reached'],
        ['Reduced sample', 'number', ([, row]) => row.estimate ?? 'not reached'],
      ]),
      ...(fitted.length > 1 ? [strata] : []),
    ],
    charts: [cdfChart(shown, options, remark), gapChart(shown, replicates, options, remark), charts()[0]],
  };
}
