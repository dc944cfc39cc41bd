import type { ColumnSummary } from '../../data/summary';
import type { Column, TextColumn } from '../../data/table';
import type { Report } from '../../model/method';
import { barLayer, chart, histogram, panels, quantitative, tip } from '../../report/charts';
import { formatNumber, formatPercent } from '../../report/format';
import type { Chart } from '../../report/result';
import { table } from '../../report/tables';
import { formatCount, listed } from '../../words';
import type { Description } from './fit';

/** A chart for each of thousands of columns would stall the panel. */
export const MOST_CHARTED = 60;
const MOST_BARS = 8;

interface Bar {
  level: string;
  count: number;
}

/** A bar for each value of a number column that has just two, as yes and no are coded. */
function yesNoBars(column: Column): Bar[] | undefined {
  if (column.type !== 'number') return undefined;
  const counts = new Map<number, number>();
  for (const value of column.values) {
    if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
    if (counts.size > 2) return undefined;
  }
  const bars = [...counts]
    .sort(([a], [b]) => a - b)
    .map(([value, count]) => ({ level: [value, column.labels?.get(value) ?? []].flat().join(': '), count }));
  return bars.length === 2 ? bars : undefined;
}

function commonest({ codes, levels }: TextColumn): Bar[] {
  const counts = new Int32Array(levels.length);
  for (const code of codes) if (code >= 0) counts[code]++;
  return [...counts.keys()]
    .filter((code) => counts[code] > 0)
    .sort((a, b) => counts[b] - counts[a])
    .slice(0, MOST_BARS)
    .map((code) => ({ level: levels[code], count: counts[code] }));
}

function numberCharts(columns: [string, Column][]): Chart[] {
  const rows = columns.flatMap(([name, column]) => {
    const finite =
      column.type === 'number' && !yesNoBars(column) ? column.values.filter(Number.isFinite) : [];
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

function barCharts(columns: [string, Column][]): Chart[] {
  const rows = columns.flatMap(([name, column]) =>
    ((column.type === 'text' ? commonest(column) : yesNoBars(column)) ?? []).map(({ level, count }) => ({
      panel: name,
      level: level.slice(0, 60),
      count,
    })),
  );
  if (rows.length === 0) return [];
  const encoding = {
    x: {
      field: 'level',
      type: 'nominal' as const,
      title: rows[0].panel === rows.at(-1)?.panel ? rows[0].panel : null,
      sort: null,
      axis: { labelAngle: rows.every(({ level }) => level.length < 6) ? 0 : -30, labelLimit: 80 },
    },
    y: quantitative('count', 'Rows'),
    tooltip: [{ field: 'level', title: 'Value' }, tip('count', 'Rows')],
  };
  return [
    chart(
      'levels',
      'Commonest values',
      `Up to ${MOST_BARS} for each text column, and both for each column of two numbers.`,
      panels(rows, [{ mark: 'bar', encoding }], ['x', 'y'], 70),
    ),
  ];
}

function likelyLimits({ numbers, detectionLimits }: ColumnSummary): string {
  const piles = (numbers?.pileUps ?? []).map(
    ({ side, value, share }) => `${side} ${formatNumber(value)} (${formatPercent(share)})`,
  );
  const written = Object.entries(detectionLimits ?? {})
    .filter(([, count]) => count > 0)
    .map(([side, count]) => `${formatCount(count)} ${side} a detection limit`);
  return [...piles, ...written].join(', ');
}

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

function valueLabels({ valueLabels: pairs = [] }: ColumnSummary): string {
  return listed(
    pairs.map(({ value, label }) => `${value} = ${label.slice(0, 40)}`),
    8,
  );
}

export function display({ columns, summaries }: Description): ReturnType<Report['display']> {
  const charted = columns.slice(0, MOST_CHARTED);
  const anyLimit = summaries.some(likelyLimits);
  const labelled = summaries.filter((summary) => summary.label || valueLabels(summary));
  const overview = table('Columns', summaries, [
    ['Column', 'text', ({ name }) => name],
    ['Type', 'text', ({ type, unit }) => (unit ? `${type} (${unit})` : type)],
    ['Missing', 'count', ({ missing }) => missing],
    ['Distinct', 'count', ({ distinct }) => distinct],
    ['Range', 'text', rangeOf],
    ['Likely limit', 'text', (summary) => (anyLimit ? likelyLimits(summary) : undefined)],
  ]);
  const labels = table('Labels', labelled, [
    ['Column', 'text', ({ name }) => name],
    ['Label', 'text', ({ label }) => label],
    ['Values', 'text', (summary) => valueLabels(summary) || undefined],
  ]);
  return {
    tables: labelled.length > 0 ? [overview, labels] : [overview],
    charts: [...numberCharts(charted), ...barCharts(charted)],
  };
}
