import { INTERCEPT } from '../../data/terms';
import type { Clusters } from '../../estimators/sampling';
import { type Described, describeModel } from '../../model/regression/description';
import type { Display, Report } from '../../model/method';
import { quantileLabel } from '../../model/sensitivity/sets';
import { chart, curveLayers, firstShown, MOST_PANELS, panels, referenceLine } from '../../report/charts';
import { coefficientChart } from '../../report/coefficient-chart';
import { formatPercent } from '../../report/format';
import { columnsOf, type ModelColumn } from '../../report/model-columns';
import { modelTable } from '../../report/model-table';
import { named } from '../../report/names';
import type { Chart, DisplayTable, EstimateRow, ModelDescription, TestRow } from '../../report/result';
import { sideBySide } from '../../report/side-by-side';
import { table, testLabel, testsTable } from '../../report/tables';
import { clusterDf } from './bootstrap';
import type { DurationFit } from './fit-duration';
import type { LimitedFit } from './fit-limited';
import type { Options } from './options';

interface Sample extends Pick<Described, 'frame' | 'terms' | 'rows'> {
  clusters?: Clusters;
}

/** A fit for each quantile. For a duration it is the one at the τ nearest zero. */
function modelOf({ clusters, ...sample }: Sample, options: Options, tau?: number): ModelDescription {
  const { time, outcome, quantiles, replications } = options;
  const [estimator, author] = time === undefined ? ['powell', 'Powell'] : ['peng-huang', 'Peng–Huang'];
  const dependence = tau ? `, τ = ${tau}` : '';
  const fits = quantiles.map((quantile) => ({
    estimator,
    quantile,
    tau,
    label: `Quantile ${quantile}`,
    name: `${author} (${quantile === 0.5 ? 'median' : `quantile ${quantile}`}${dependence})`,
    errors: `from ${replications} refits with random weights`,
    df: clusterDf(clusters),
  }));
  return describeModel({ ...sample, outcome: time ?? outcome, fits }, options);
}

/** The quantiles one under another, and if there are several, side by side. */
function estimatesTables(columns: ModelColumn[]): DisplayTable[] {
  const [{ fit, model }] = columns;
  const subject = columns.length > 1 ? 'the quantiles' : quantileLabel(fit.quantile as number);
  const proviso = fit.tau === undefined ? ' before censoring' : fit.tau === 0 ? '' : `, at τ = ${fit.tau}`;
  return [
    modelTable(
      columns,
      'Estimates',
      `Coefficients are effects on ${subject} of ${named(model.outcome)}${proviso}.`,
    ),
    ...(columns.length > 1 && columns.length <= MOST_PANELS
      ? [sideBySide(columns, { id: 'quantiles', title: 'The quantiles side by side' })]
      : []),
  ];
}

function jointTables(tests: TestRow[], { quantiles }: Options): DisplayTable[] {
  const labelled = tests.map((test) =>
    quantiles.length > 1 ? { ...test, label: `${testLabel(test)}, quantile ${test.quantile}` } : test,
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
        panel: named(panel),
        series: 'Estimate',
        x: Number(quantile),
        y: Number(estimate),
        lower,
        upper,
      })),
  );
  const y = terms.length > 1 ? 'Coefficient' : `Coefficient of ${named(terms[0])}`;
  return [
    chart(
      'quantiles',
      'Coefficients across quantiles',
      `With pointwise ${formatPercent(level)} intervals${remark}. A flat line means that the regressor shifts the whole distribution alike.${firstShown(terms.length, 'terms')}`,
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
  { sample, design, plan, joint }: DurationFit,
  options: Options,
): Display {
  const shared = path.display();
  const model = modelOf(
    { frame: sample.frame, terms: design.terms, rows: sample.rows, clusters: sample.clusters },
    options,
    plan.anchor,
  );
  const own = estimatesTables(columnsOf(model, path.estimates));
  const tables = plan.taus.length > 1 ? [...shared.tables, ...own] : own;
  return {
    ...shared,
    model,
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
  { regression, models }: LimitedFit,
  options: Options,
): Display {
  const sound = models.filter(({ failure }) => !failure);
  const { frame, design, rows, clusters } = regression;
  const model = modelOf({ frame, terms: design.terms, rows, clusters }, options);
  const columns = columnsOf(model, estimates);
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
    model,
    tables: sound.length > 0 ? [...estimatesTables(columns), ...jointTables(tests, options), support] : [],
    charts:
      sound.length === 1
        ? coefficientChart(columns.filter(({ fit }) => fit.quantile === sound[0].quantile))
        : acrossQuantiles(estimates, options.level),
  };
}
