import { driftCurves } from '../../estimators/survival/proportional-hazards';
import { assumptionsOf, describeModel } from '../../model/regression/description';
import type { Display, Report } from '../../model/method';
import { normalCritical } from '../../numeric/distributions';
import { cellOf, fromFunction } from '../../numeric/matrix';
import { chart, curveLayers, firstShown, MOST_PANELS, panels, quantitative } from '../../report/charts';
import { coefficientChart } from '../../report/coefficient-chart';
import { formatPercent } from '../../report/format';
import { columnsOf } from '../../report/model-columns';
import { modelTable } from '../../report/model-table';
import { named, namedLevel } from '../../report/names';
import type { Chart, ModelDescription } from '../../report/result';
import { testsTable } from '../../report/tables';
import type { Fitted } from './fit';
import type { Options } from './options';
import { standardisedCurves } from './standardised';

/** With weights it is no likelihood, and would depend on their scale. */
export const logLikelihoodOf = ({ sample, fit }: Fitted): number | undefined =>
  sample.weight ? undefined : fit.likelihood.value;

function modelOf(
  fitted: Fitted,
  { conclusion, rows = {} }: Pick<Report, 'conclusion' | 'rows'>,
  options: Options,
): ModelDescription {
  const { sample, design, robust, proportional } = fitted;
  const fit = {
    estimator: 'cox',
    label: 'Cox',
    errors: robust ? 'robust' : 'model-based',
    logLikelihood: logLikelihoodOf(fitted),
    assumptions: assumptionsOf([
      proportional && { ...proportional, inconclusive: conclusion === 'inconclusive' },
    ]),
  };
  return describeModel(
    { frame: sample.frame, terms: design.terms, rows, outcome: options.time, ratios: true, fits: [fit] },
    options,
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
    const { term, estimate, stdError } = estimates[shown[c]];
    const panel = named(term);
    const constant = Number(estimate);
    return [
      ...curve.map(({ time: x, value, inflation }) => {
        const [y, reach] = [constant + value, critical * Number(stdError) * Math.sqrt(inflation)];
        return { panel, series: 'Smooth', x, y, lower: y - reach, upper: y + reach, constant };
      }),
      ...points.map(({ time: x, value }) => ({ panel, series: 'Smooth', x, y: constant + value, dot: true })),
    ];
  });
  const title = shown.length > 1 ? 'Log hazard ratio' : `Log hazard ratio of ${named(terms[shown[0]].name)}`;
  const smooth = curveLayers(rows, { x: named(time), y: title, interpolate: 'linear' }).map((layer) => ({
    ...layer,
    transform: [{ filter: '!datum.dot' }],
  }));
  return chart(
    'drift',
    'Effects over time',
    `Under proportional hazards the curve stays near the dashed estimate. It smooths the scaled Schoenfeld residuals, with a pointwise ${formatPercent(level)} band; each dot averages a run of events.${firstShown(all.length, 'terms')}`,
    panels(
      rows,
      [
        ...smooth,
        {
          transform: [{ filter: 'datum.dot' }],
          mark: { type: 'point', filled: true, size: 16, opacity: 0.55 },
          encoding: { x: quantitative('x', named(time)), y: quantitative('y', title) },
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
  const { predictor } = curves;
  const rows = curves.rows.map((row) => ({ ...row, series: namedLevel(predictor.name, row.series) }));
  return [
    chart(
      'survival',
      `Survival by ${named(predictor.name)}, standardised`,
      "The model's curve if every row had that level and kept its other values, averaged over the sample. It takes the hazards to be proportional.",
      panels(rows, curveLayers(rows, { x: named(time), y: 'Survival', legend: named(predictor.name) })),
    ),
  ];
}

export function display(
  fitted: Fitted,
  found: Pick<Report, 'conclusion' | 'rows'>,
  doubtful: string[],
  options: Options,
): Display {
  const { proportional, byTerm, overall, joint } = fitted;
  const drift = [
    ...byTerm.map((test) => ({ ...test, label: named(test.term as string) })),
    ...(proportional ? [{ ...proportional, label: 'All together' }] : []),
  ];
  const effects = [...joint, ...(overall ? [{ ...overall, label: `${overall.label}: all regressors` }] : [])];
  const model = modelOf(fitted, found, options);
  const columns = columnsOf(model, fitted.estimates);
  const rule = options.ties === 'efron' ? 'Efron' : 'Breslow';
  const tables = [
    modelTable(
      columns,
      'Hazard ratios',
      `Ties follow ${rule}'s rule. A ratio above 1 means that the event comes sooner.`,
    ),
    testsTable(
      drift,
      'Are the hazards proportional?',
      'A small p-value says that the effect rises or falls with time. One that does both can be missed.',
    ),
    testsTable(effects, 'Do the regressors matter?'),
  ];
  return {
    model,
    tables: tables.filter(({ rows }) => rows.length > 0),
    charts: [
      ...coefficientChart(columns, { id: 'hazard-ratios' }),
      ...(byTerm.length > 0 ? [driftChart(fitted, doubtful, options)] : []),
      ...survivalCharts(fitted, options),
    ],
  };
}
