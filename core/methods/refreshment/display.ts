import { quantile } from '../../numeric/sorted';
import {
  chart,
  coefficientsChart,
  curveLayers,
  type CurveRow,
  panels,
  qqChart,
  thinned,
} from '../../report/charts';
import { formatNumber, statedP } from '../../report/format';
import type { Chart, DisplayTable } from '../../report/result';
import { coefficientsTable, table, testsTable } from '../../report/tables';
import type { RefreshmentFit } from './fit';
import type { Options } from './options';
import type { Comparison } from './populations';
import { describeSet } from './strength';

const LABELS = {
  gmm: 'GMM',
  el: 'EL',
  naive: 'Naive',
  tobit: 'Tobit',
  'truncated-normal': 'Truncated normal',
  'refreshment-only': 'Refreshment only',
};

function samplesChart({ source, master, refreshment, test }: Comparison, index: number): Chart {
  const count = Math.min(master.length, refreshment.length);
  return qqChart(
    `samples-${index + 1}`,
    `The two samples inside the limits: ${source}`,
    `If they share a population, the points lie on the line (${test.df === undefined ? 'Kolmogorov–Smirnov ' : ''}${statedP(test.pValue)}).`,
    thinned(count, 200).map((k) => ({
      x: quantile(master, (k + 0.5) / count),
      y: quantile(refreshment, (k + 0.5) / count),
    })),
    { x: 'Quantiles of the master sample', y: 'Quantiles of the refreshment sample' },
  );
}

export function display(
  { estimates, tests, intervals, gains, cdfs, cdf, comparisons, strengths }: RefreshmentFit,
  options: Options,
): { tables: DisplayTable[]; charts: Chart[] } {
  const identical =
    estimates.some(({ estimator }) => estimator === 'el') && !tests.some(({ name }) => name === 'el-ratio');
  const shown = estimates.filter(({ estimator }) => !identical || estimator !== 'el');
  const labels = { ...LABELS, ...(identical && { gmm: 'GMM = EL' }) };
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
    coefficientsTable(
      shown,
      labels,
      `${estimates.some(({ estimator }) => estimator === 'el') ? 'EL is empirical likelihood.' : ''}${gains.length > 0 ? ' The naive fit takes the master sample at face value.' : ''}`.trim(),
    ),
    testsTable(
      tests.map((test) => (test.inconclusive ? { ...test, label: `${test.label} (inconclusive)` } : test)),
    ),
    table(
      `Intervals from inverting the ${options.intervals} test`,
      intervals.filter(({ name }) => name === options.intervals),
      [
        ['Term', 'text', (row) => row.term],
        ['Lower', 'number', (row) => end(row.lower, row.unboundedBelow)],
        ['Upper', 'number', (row) => end(row.upper, row.unboundedAbove)],
      ],
    ),
    table(
      'Anderson–Rubin intervals',
      strengths.flatMap(({ robust }) => robust ?? []),
      [
        ['Term', 'text', (row) => row.term],
        ['Values not rejected', 'text', describeSet],
      ],
      "They hold however weak the instruments are, provided that all are valid, and not too many for the rows beyond the limits. When Hansen's J is large, they can be narrow for that reason alone.",
    ),
    table(
      'What combining the samples gains',
      gains,
      [
        ['Term', 'text', (gain) => gain.term],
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
      `The distribution of ${source}`,
      'The target is the whole population. The realised one is what the combined file holds. Bands are pointwise.',
      panels(curves, curveLayers(curves, { x: source, y: 'Share at or below', interpolate: 'linear' })),
    );
  return {
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      coefficientsChart(shown, labels),
      ...(cdf && curves.length > 0 ? [cdfChart(cdf)] : []),
      // Unweighted quantiles may differ by design.
      ...(options.weight === undefined ? comparisons.map(samplesChart) : []),
    ],
  };
}
