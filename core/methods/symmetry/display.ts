import { assumptionsOf, describeModel } from '../../model/regression/description';
import { estimatorName } from '../../model/regression/estimator-names';
import type { Display, Report } from '../../model/method';
import { normalFits } from '../../model/limited/normal-fit';
import { normalQuantile } from '../../numeric/distributions';
import { standardDeviation } from '../../numeric/vector';
import { bootstrapChart, qqChart, thinned } from '../../report/charts';
import { coefficientChart } from '../../report/coefficient-chart';
import { formatNumber } from '../../report/format';
import { columnsOf } from '../../report/model-columns';
import { modelTable } from '../../report/model-table';
import type { Chart, ModelDescription } from '../../report/result';
import { sideBySide } from '../../report/side-by-side';
import { testsTable } from '../../report/tables';
import type { SymmetryFit } from './fit';
import type { Options } from './options';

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

function modelOf(
  { regression, powell, marginal, newey, logLikelihood }: SymmetryFit,
  inconclusive: boolean,
  options: Options,
): ModelDescription {
  const { frame, design, rows, clusters, weight } = regression;
  const [{ estimator }] = powell.rows;
  const [normal, leastSquares] = normalFits(regression, Boolean(clusters || weight), logLikelihood);
  const assumptions = assumptionsOf([
    { ...marginal.test, label: 'Symmetry', inconclusive },
    newey && { ...newey, label: 'Symmetry (Newey)' },
  ]);
  const fits = [
    { estimator, label: estimatorName(estimator), errors: powell.errors, assumptions },
    ...(logLikelihood === undefined ? [] : [{ ...normal, secondary: true }]),
    leastSquares,
  ];
  return describeModel({ frame, terms: design.terms, rows, outcome: options.outcome, fits }, options);
}

export function display(fit: SymmetryFit, conclusion: Report['conclusion'], options: Options): Display {
  const { tests, marginal, joint, estimates, residuals, objective } = fit;
  const model = modelOf(fit, conclusion === 'inconclusive', options);
  const columns = columnsOf(model, estimates);
  return {
    model,
    tables: [
      testsTable(tests),
      modelTable(columns, "Powell's estimates", `His objective is ${formatNumber(objective, 7)}.`),
      sideBySide(columns, { id: 'estimators', title: 'The estimators side by side' }),
    ],
    charts: [
      ...coefficientChart(columns),
      ...residualCharts(residuals),
      ...[marginal, joint ?? []].flat().map(({ test, draws }) => bootstrapChart(test, draws)),
    ],
  };
}
