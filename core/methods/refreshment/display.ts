import { INSIDE } from '../../estimators/moments/kinds';
import { assumptionsOf, describeModel } from '../../model/regression/description';
import type { Display, Report } from '../../model/method';
import { ESTIMATOR_LABELS } from '../../model/limited/normal-fit';
import { quantile } from '../../numeric/sorted';
import { chart, curveLayers, type CurveRow, panels, qqChart, thinned } from '../../report/charts';
import { coefficientChart } from '../../report/coefficient-chart';
import { formatNumber, statedP } from '../../report/format';
import { columnsOf } from '../../report/model-columns';
import { modelTable } from '../../report/model-table';
import { named } from '../../report/names';
import type { Chart, ModelDescription } from '../../report/result';
import { sideBySide } from '../../report/side-by-side';
import { nameColumn, table, testsTable } from '../../report/tables';
import type { RefreshmentFit } from './fit';
import type { Options } from './options';
import type { Comparison } from './populations';
import { describeSet } from './strength';

const LABELS = new Map(
  Object.entries({
    gmm: 'GMM',
    el: 'EL',
    naive: 'Naive',
    tobit: 'Tobit',
    'truncated-normal': 'Truncated normal',
    'refreshment-only': 'Refreshment only',
  }),
);

function modelOf(
  { frame, terms, samples, estimates, tests, hansen, comparisons }: RefreshmentFit,
  rows: Report['rows'] = {},
  options: Options,
): ModelDescription {
  const present = new Set(estimates.map(({ estimator }) => estimator));
  // With no spare moments the two estimators are one.
  const identical = !tests.some(({ name }) => name === 'el-ratio') && present.delete('el');
  const assumptions = assumptionsOf([
    hansen,
    ...comparisons.map(({ test }) => ({
      ...test,
      label: comparisons.length > 1 ? test.label : 'Same population',
    })),
  ]);
  const master = samples.counts[0] + samples.counts[INSIDE];
  const ownRows: Record<string, number | undefined> = {
    naive: master,
    tobit: samples.labelled ? master : frame.size,
    'truncated-normal': master,
    'refreshment-only': frame.size - master,
  };
  const fits = [...LABELS]
    .filter(([estimator]) => present.has(estimator))
    .map(([estimator, label]) => ({
      estimator,
      rows: ownRows[estimator],
      label: estimator === 'gmm' && identical ? 'GMM = EL' : label,
      errors: estimator in ESTIMATOR_LABELS && !options.weight && !options.cluster ? 'model-based' : 'robust',
      ...(estimator === 'gmm' ? { name: label, assumptions } : { secondary: true }),
    }));
  return describeModel({ frame, terms, rows, outcome: options.outcome, fits }, options);
}

function samplesChart({ source, master, refreshment, test }: Comparison, index: number): Chart {
  const count = Math.min(master.length, refreshment.length);
  return qqChart(
    `samples-${index + 1}`,
    `The two samples inside the limits: ${named(source)}`,
    `If they share a population, the points lie on the line (${test.df === undefined ? 'Kolmogorov–Smirnov ' : ''}${statedP(test.pValue)}).`,
    thinned(count, 200).map((k) => ({
      x: quantile(master, (k + 0.5) / count),
      y: quantile(refreshment, (k + 0.5) / count),
    })),
    { x: 'Quantiles of the master sample', y: 'Quantiles of the refreshment sample' },
  );
}

export function display(fit: RefreshmentFit, rows: Report['rows'], options: Options): Display {
  const { estimates, tests, intervals, gains, cdfs, cdf, comparisons, strengths } = fit;
  const model = modelOf(fit, rows, options);
  const columns = columnsOf(model, estimates);
  const end = (value: number | null, unbounded?: boolean): number | string =>
    value ?? (unbounded ? 'unbounded' : 'not found');
  const curves: CurveRow[] = cdfs.map(({ distribution, value, estimate, lower, upper }) => ({
    series: distribution === 'target' ? 'Target' : 'Realised',
    x: value,
    y: estimate,
    lower,
    upper,
  }));
  const tables = [
    modelTable(columns, 'GMM estimates'),
    sideBySide(columns, {
      id: 'estimators',
      title: 'The estimators side by side',
      remark:
        `${estimates.some(({ estimator }) => estimator === 'el') ? 'EL is empirical likelihood.' : ''}${gains.length > 0 ? ' The naive fit takes the master sample at face value.' : ''}`.trim(),
    }),
    testsTable(
      tests.map((test) => (test.inconclusive ? { ...test, label: `${test.label} (inconclusive)` } : test)),
    ),
    table(
      `Intervals from inverting the ${options.intervals} test`,
      intervals.filter(({ name }) => name === options.intervals),
      [
        nameColumn('Term', (row) => row.term),
        ['Lower', 'number', (row) => end(row.lower, row.unboundedBelow)],
        ['Upper', 'number', (row) => end(row.upper, row.unboundedAbove)],
      ],
    ),
    table(
      'Anderson–Rubin intervals',
      strengths.flatMap(({ robust }) => robust ?? []),
      [nameColumn('Term', (row) => row.term), ['Values not rejected', 'text', describeSet]],
      "They hold however weak the instruments are, provided that all are valid, and not too many for the rows beyond the limits. When Hansen's J is large, they can be narrow for that reason alone.",
    ),
    table(
      'What combining the samples gains',
      gains,
      [
        nameColumn('Term', (gain) => gain.term),
        ['Naive minus GMM', 'number', (gain) => gain.naiveError],
        ['In standard errors', 'number', (gain) => gain.naiveErrorInStdErrors?.toFixed(1)],
        ['Precision', 'number', (gain) => gain.precisionGain && `${formatNumber(gain.precisionGain, 3)}×`],
      ],
      'Precision is the standard error from the refreshment sample alone, over that of GMM.',
    ),
  ];
  const cdfChart = (source: string): Chart =>
    chart(
      'cdfs',
      `The distribution of ${named(source)}`,
      'The target is the whole population. The realised one is what the combined file holds. Bands are pointwise.',
      panels(
        curves,
        curveLayers(curves, { x: named(source), y: 'Share at or below', interpolate: 'linear' }),
      ),
    );
  return {
    model,
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      ...coefficientChart(columns),
      ...(cdf && curves.length > 0 ? [cdfChart(cdf)] : []),
      // Unweighted quantiles may differ by design.
      ...(options.weight === undefined ? comparisons.map(samplesChart) : []),
    ],
  };
}
