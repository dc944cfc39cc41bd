import type { Report } from '../../model/method';
import { ESTIMATOR_LABELS } from '../../model/normal-fit';
import { normalQuantile } from '../../numeric/distributions';
import { standardDeviation } from '../../numeric/vector';
import { bootstrapChart, coefficientsChart, qqChart, thinned } from '../../report/charts';
import { formatNumber } from '../../report/format';
import type { Chart } from '../../report/result';
import { coefficientsTable, testsTable } from '../../report/tables';
import type { SymmetryFit } from './fit';

const LABELS = { ...ESTIMATOR_LABELS, scls: 'Powell (SCLS)', stls: 'Powell (STLS)' };

function residualCharts(residuals: Float64Array): Chart[] {
  const ascending = residuals.toSorted();
  const count = ascending.length;
  const spread = standardDeviation(ascending);
  const shown = thinned(count);
  return [
    qqChart(
      'mirror',
      'Residuals against their mirror image',
      'Under symmetry the trimmed residuals and their negatives have the same quantiles, and the points lie on the line.',
      shown.map((k) => ({ x: ascending[k], y: -ascending[count - 1 - k] })),
      { x: 'Quantiles of the residuals', y: 'Quantiles of their negatives' },
    ),
    qqChart(
      'normal',
      'Residuals against the normal',
      'Trimming shortens both tails, so some bending at the ends is expected even for normal errors.',
      shown.map((k) => ({ x: spread * normalQuantile((k + 0.5) / count), y: ascending[k] })),
      { x: 'Normal quantiles', y: 'Quantiles of the residuals' },
    ),
  ];
}

export function display({
  tests,
  marginal,
  joint,
  powell,
  estimates,
  residuals,
  objective,
}: SymmetryFit): ReturnType<Report['display']> {
  return {
    tables: [
      testsTable(tests),
      coefficientsTable(
        estimates,
        LABELS,
        `Powell's are ${powell.errors}, and his objective is ${formatNumber(objective, 7)}.`,
      ),
    ],
    charts: [
      coefficientsChart(estimates, LABELS),
      ...residualCharts(residuals),
      ...[marginal, joint ?? []].flat().map(({ test, draws }) => bootstrapChart(test, draws)),
    ],
  };
}
