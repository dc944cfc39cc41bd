import type { ColumnSummary } from '../../data/summary';
import type { Display } from '../../model/method';
import { barLayer, chart, panels, quantitative, tip } from '../../report/charts';
import { formatNumber, formatPercent } from '../../report/format';
import type { Chart } from '../../report/result';
import { table } from '../../report/tables';
import { formatCount, listed } from '../../words';
import { type Description, MOST_BARS, type Shape } from './fit';

function numberCharts(shapes: Shape[]): Chart[] {
  const rows = shapes.flatMap(({ name, bins }) => bins.map((bin) => ({ panel: name, ...bin })));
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

function barCharts(shapes: Shape[]): Chart[] {
  const rows = shapes.flatMap(({ name, bars }) =>
    bars.map(({ value, label, count }) => ({
      panel: name,
      level: [value, label ?? []].flat().join(': ').slice(0, 60),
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

export function display({ shapes, summaries }: Description): Display {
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
    charts: [...numberCharts(shapes), ...barCharts(shapes)],
  };
}
