/** Adds the table of hazard ratios and the map of two arms to the shared tables and chart. */
import { describeModel } from '../../model/regression/description';
import type { Display } from '../../model/method';
import { describePieces, formatTau, type Sensitivity, varies } from '../../model/sensitivity/sets';
import { distinct } from '../../numeric/sorted';
import { chart, type Layer, PLAIN_TICKS, quantitative, seriesColor } from '../../report/charts';
import { formatPercent } from '../../report/format';
import { named } from '../../report/names';
import type { Chart, DisplayTable, ModelDescription, TestRow } from '../../report/result';
import { type ColumnSpec, nameColumn, table, testsTable } from '../../report/tables';
import type { Fitted } from './fit';
import type { ArmMap, MapCell } from './map';
import type { Options } from './options';

function withInterval(estimate: number, lower: number, upper: number): string {
  if (Number.isNaN(estimate)) return 'no fit';
  return `${describePieces([[estimate, estimate]], true, [[lower, upper]])} (${describePieces([[lower, upper]], true)})`;
}

/** The positions of the least τ, the anchor and the greatest. */
function landmarks({ plan: { taus, anchor } }: Sensitivity): number[] {
  return [...distinct([0, taus.indexOf(anchor), taus.length - 1])];
}

function ratiosTable(found: Sensitivity): DisplayTable {
  const { terms, plan, level } = found;
  const [{ single }] = found.models;
  const columns = landmarks(found).map((j): ColumnSpec<number> => [
    `τ = ${plan.taus[j]}`,
    'number',
    (k) => {
      const [[estimate], [lower, upper]] = [single[j].identified, single[j].confidence].map(
        (sets) => sets[k][0] ?? [NaN],
      );
      return withInterval(estimate, lower, upper);
    },
  ]);
  return table(
    'Hazard ratios',
    [...terms.keys()],
    [nameColumn('Term', (k) => terms[k].name), ...columns],
    `With ${formatPercent(level)} intervals. At τ = 0 they are those of Cox's model. A number's ratio is for one unit of it.`,
  );
}

function armsTable({ cells, labels, term }: ArmMap, found: Sensitivity): DisplayTable {
  const shown = landmarks(found);
  const { taus } = found.plan;
  const columns = shown.map((j): ColumnSpec<number> => [
    `τ = ${taus[j]} for ${named(labels[1])}`,
    'number',
    (i) => withInterval(cells[i][j].estimate, cells[i][j].lower, cells[i][j].upper),
  ]);
  const byArm = table(`The hazard ratio of ${named(term)}, with a τ for each arm`, shown, [
    [`τ for ${named(labels[0])}`, 'text', (i) => String(taus[i])],
    ...columns,
  ]);
  return { ...byArm, id: 'arms' };
}

const KINDS = ['Interval below 1', 'Takes in 1', 'Above 1'];

function mapChart(
  { cells, labels, term, line, nearest }: ArmMap,
  { plan: { taus, anchor } }: Sensitivity,
): Chart {
  const edge = (j: number, side: number): number =>
    (taus[j] + (taus[j + side] ?? 2 * taus[j] - taus[j - side])) / 2;
  const domain = [edge(0, -1), edge(taus.length - 1, 1)];
  const describe = ({ taus: [x, y], estimate, lower, upper, failure }: MapCell): string =>
    `At τ = ${x} and ${y}: ${failure ? `no fit, as ${failure}` : withInterval(estimate, lower, upper)}`;
  const tiles = cells.flatMap((row, i) =>
    row.map((cell, j) => ({
      x: edge(i, -1),
      x2: edge(i, 1),
      y: edge(j, -1),
      y2: edge(j, 1),
      atX: taus[i],
      atY: taus[j],
      ratio: Math.exp(cell.estimate),
      label: cell.failure ? '×' : Math.exp(cell.estimate).toFixed(cell.estimate > 2.3 ? 1 : 2),
      series: KINDS[cell.upper < 0 ? 0 : cell.lower > 0 ? 2 : 1],
      text: describe(cell),
    })),
  );
  const axis = (field: string, arm: number): object => ({
    ...quantitative(field, `τ for ${named(labels[arm])}`),
    scale: { domain, nice: false, zero: false },
    axis: { format: PLAIN_TICKS, grid: false },
  });
  const span = { x: axis('x', 0), y: axis('y', 1), x2: { field: 'x2' }, y2: { field: 'y2' } };
  const ring = nearest
    ? [{ x: nearest[0], y: nearest[1], text: `τ = ${nearest.map(formatTau).join(' and ')}` }]
    : [];
  const layer: Layer[] = [
    {
      data: {
        values: tiles.filter(({ ratio }) => ratio > 0),
      },
      mark: { type: 'rect', opacity: 0.3 },
      encoding: { ...span, color: seriesColor(KINDS) },
    },
    {
      data: { values: tiles },
      mark: { type: 'text', style: 'emphasis', strokeWidth: 0, fontSize: taus.length > 13 ? 8 : 10 },
      encoding: {
        x: axis('atX', 0),
        y: axis('atY', 1),
        text: { field: 'label' },
        tooltip: { field: 'text' },
      },
    },
    {
      data: { values: line.map(([[x, y], [x2, y2]]) => ({ x, y, x2, y2 })) },
      mark: { type: 'rule', style: 'emphasis', strokeCap: 'round' },
      encoding: span,
    },
    {
      data: { values: ring },
      mark: { type: 'point', style: 'emphasis', size: 160 },
      encoding: { x: span.x, y: span.y, tooltip: { field: 'text' } },
    },
  ];
  const caption = `Each cell has the hazard ratio at that pair of τ. ${nearest ? `On the line its interval just touches 1, and the ring is the point of it nearest to τ = ${anchor} in both arms.` : 'No line is drawn, as its interval nowhere crosses 1.'}`;
  return chart('map', `The hazard ratio of ${named(term)}, with a τ for each arm`, caption, {
    height: 340,
    layer,
  });
}

/** The fit at the τ nearest zero. */
export function modelOf(
  { durations: { frame, rows }, terms, path }: Fitted,
  options: Options,
): ModelDescription {
  const { estimator, plan, dropouts } = path;
  const errors = options.weight || options.cluster ? 'robust' : 'model-based';
  const fits = [{ estimator, tau: plan.anchor, label: `Copula Cox (τ = ${plan.anchor})`, errors }];
  return describeModel(
    { frame, terms, rows: { ...rows, dropouts: dropouts.count }, outcome: options.time, ratios: true, fits },
    options,
  );
}

export function display(shared: Display, found: Sensitivity, joint: TestRow[], map?: ArmMap): Display {
  const rest = varies(found) ? shared.tables : shared.tables.slice(1);
  return {
    slider: shared.slider,
    tables: [
      ratiosTable(found),
      ...(map ? [armsTable(map, found)] : []),
      ...rest,
      ...(joint.length > 0 ? [testsTable(joint, `Joint tests at τ = ${found.plan.anchor}`)] : []),
    ],
    charts: [...shared.charts, ...(map ? [mapChart(map, found)] : [])],
  };
}
