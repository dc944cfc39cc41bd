import { type ColumnSummary, summarise } from '../../data/summary';
import { type Column, pickCells } from '../../data/table';
import { type Context, defineMethod, type Report } from '../../model/method';
import { barLayer, chart, histogram, panels, quantitative, tip } from '../../report/charts';
import { formatNumber, formatPercent } from '../../report/format';
import type { Chart } from '../../report/result';
import { table } from '../../report/tables';
import { counted, listed, quoted } from '../../words';

/** A chart for each of thousands of columns would stall the panel. */
const MOST_CHARTED = 60;
const MOST_BARS = 8;

function numberCharts(columns: [string, Column][]): Chart[] {
  const rows = columns.flatMap(([name, column]) => {
    const finite = column.type === 'number' ? column.values.filter(Number.isFinite) : [];
    return finite.length > 0 ? histogram(finite, 30).bins.map((bin) => ({ panel: name, ...bin })) : [];
  });
  if (rows.length === 0) return [];
  return [
    chart(
      'histograms',
      'Histograms',
      'A tall bar at one end is the usual sign of censoring.',
      panels(
        rows,
        [barLayer(rows[0].panel === rows.at(-1)?.panel ? rows[0].panel : null, 'Rows')],
        ['x', 'y'],
        70,
      ),
    ),
  ];
}

function textCharts(columns: [string, Column][]): Chart[] {
  const rows = columns.flatMap(([name, column]) => {
    if (column.type !== 'text') return [];
    const counts = new Int32Array(column.levels.length);
    for (const code of column.codes) if (code >= 0) counts[code]++;
    const commonest = [...counts.keys()]
      .filter((code) => counts[code] > 0)
      .sort((a, b) => counts[b] - counts[a]);
    return commonest
      .slice(0, MOST_BARS)
      .map((code) => ({ panel: name, level: column.levels[code].slice(0, 60), count: counts[code] }));
  });
  if (rows.length === 0) return [];
  const encoding = {
    x: {
      field: 'level',
      type: 'nominal' as const,
      title: rows[0].panel === rows.at(-1)?.panel ? rows[0].panel : null,
      sort: null,
      axis: { labelAngle: -30, labelLimit: 80 },
    },
    y: quantitative('count', 'Rows'),
    tooltip: [{ field: 'level', title: 'Value' }, tip('count', 'Rows')],
  };
  return [
    chart(
      'levels',
      'Commonest values',
      `Up to ${MOST_BARS} for each text column.`,
      panels(rows, [{ mark: 'bar', encoding }], ['x', 'y'], 70),
    ),
  ];
}

const likelyLimits = ({ numbers }: ColumnSummary): string =>
  (numbers?.pileUps ?? [])
    .map(({ side, value, share }) => `${side} ${formatNumber(value)} (${formatPercent(share)})`)
    .join(', ');

function rangeOf({ numbers, range, samples, distinct }: ColumnSummary): string {
  const ends = numbers ? [numbers.min, numbers.max].map((value) => formatNumber(value)) : range;
  return ends
    ? ends.join(' to ')
    : listed(
        samples.map((text) => text.slice(0, 20)),
        3,
        distinct,
      );
}

function run(context: Context): Report {
  const { dataset, notes } = context;
  const { rows } = context.frame([]);
  const whole = rows.length === dataset.table.rowCount;
  const columns = dataset.names.map((name): [string, Column] => [
    name,
    whole ? dataset.stored(name) : pickCells(dataset.stored(name), rows),
  ]);
  const summaries = columns.map(([name, column]) => summarise(name, column, dataset.table.reading.dateOrder));
  for (const { name, flaw } of summaries)
    if (flaw) notes.warn(`${quoted(name)} cannot be used as it stands: ${flaw}.`);
  if (columns.length > MOST_CHARTED) notes.info(`Only the first ${MOST_CHARTED} columns are charted.`);
  const piled = summaries.filter(likelyLimits).map(({ name }) => name);
  const incomplete = summaries.filter(({ missing }) => missing > 0).length;
  const charted = columns.slice(0, MOST_CHARTED);
  return {
    conclusion: 'estimated',
    verdict: `There are ${counted(rows.length, 'row')} and ${counted(columns.length, 'column')}, and ${piled.length > 0 ? `values pile up at a likely limit in ${listed(piled, 5)}` : 'no column piles up at a limit'}.`,
    findings: [
      incomplete > 0
        ? `${counted(incomplete, 'column has', 'columns have')} missing values.`
        : 'No value is missing.',
    ],
    extras: { columns: summaries },
    nextSteps: [{ label: 'Check assumptions', analysis: { method: 'check-assumptions' } }],
    display: () => ({
      tables: [
        table('Columns', summaries, [
          ['Column', 'text', ({ name }) => name],
          ['Type', 'text', ({ type }) => type],
          ['Missing', 'count', ({ missing }) => missing],
          ['Distinct', 'count', ({ distinct }) => distinct],
          ['Range', 'text', rangeOf],
          ['Likely limit', 'text', (summary) => (piled.length > 0 ? likelyLimits(summary) : undefined)],
        ]),
      ],
      charts: [...numberCharts(charted), ...textCharts(charted)],
    }),
  };
}

export const describe = defineMethod({
  id: 'describe',
  title: 'Description of the data',
  command: { id: 'describeData', title: 'Describe Data' },
  summary: "Each column's type, missing count, range and histogram, and likely limits.",
  citation: '',
  reads: 'all-columns',
  options: {},
  run,
});
