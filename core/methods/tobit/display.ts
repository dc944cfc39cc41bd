import type { Report } from '../../model/method';
import { ESTIMATOR_LABELS } from '../../model/normal-fit';
import { coefficientsChart } from '../../report/charts';
import { coefficientsTable, testsTable } from '../../report/tables';
import type { TobitFit } from './fit';
import type { Options } from './options';

export function display(
  { estimates, tests }: TobitFit,
  { cluster, vcov }: Options,
): ReturnType<Report['display']> {
  const kind = cluster
    ? `clustered by ${cluster}`
    : vcov === 'robust'
      ? 'robust'
      : 'from the observed information';
  return {
    tables: [
      coefficientsTable(
        estimates,
        ESTIMATOR_LABELS,
        `They are ${kind}. Least squares ignores the limit, and is there for comparison.`,
      ),
      testsTable(tests),
    ].filter(({ rows }) => rows.length > 0),
    charts: [coefficientsChart(estimates, ESTIMATOR_LABELS)],
  };
}
