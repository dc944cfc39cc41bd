/** Adds the kernel method's own tables and charts to the shared ones. */
import type { Display } from '../../model/method';
import { modelColumns } from '../../model/sensitivity/tables';
import { describeRange } from '../../model/sensitivity/taus';
import { named } from '../../report/names';
import type { DisplayTable, TestRow } from '../../report/result';
import { type ColumnSpec, table } from '../../report/tables';
import type { BandRow, SurvivalBound } from './bounds';
import { bandChart, jointChart, survivalChart } from './charts';
import type { KernelFit } from './fit';
import type { Options } from './options';

const TEST_COLUMNS: ColumnSpec<TestRow>[] = [
  ['τ', 'text', ({ range = [] }) => describeRange(range)],
  ['Statistic', 'number', ({ statistic }) => statistic],
  ['p-value', 'p', ({ pValue }) => pValue],
  ['Sim. error', 'p', ({ simulationError }) => simulationError],
];

export function pointsTable(fit: KernelFit, tests: TestRow[], { points }: Options): DisplayTable {
  return table('Tests of given coefficients', tests, [
    ...modelColumns<TestRow>(fit),
    ['Coefficients', 'text', ({ point = 1 }) => points[point - 1].join(', ')],
    ...TEST_COLUMNS,
  ]);
}

interface Own {
  points: TestRow[];
  linearity: TestRow[];
  bounds: SurvivalBound[];
  bands: BandRow[][];
}

export function display(fit: KernelFit, shared: Display, own: Own, options: Options): Display {
  const { models, terms, joint, plan, sample } = fit;
  const { points, linearity, bounds, bands } = own;
  const names = terms.map(({ name }) => named(name));
  return {
    slider: shared.slider,
    tables: [
      ...shared.tables.slice(0, 2),
      table(
        'Does a linear model fit?',
        linearity,
        [...modelColumns<TestRow>(fit), ...TEST_COLUMNS],
        'The test of the best-fitting coefficients. It errs toward high p-values, so a low one is a real sign of misfit.',
      ),
      ...(points.length > 0 ? [pointsTable(fit, points, options)] : []),
      ...shared.tables.slice(2),
    ],
    charts: [
      ...shared.charts,
      ...jointChart(models, names, joint, plan),
      ...(bounds.length > 0
        ? [survivalChart(bounds, named(options.time), sample.chosenLabel, options.by, plan)]
        : []),
      bandChart(bands, models, named(options.time), sample.along && named(sample.along), plan.anchor),
    ],
  };
}
