/** Draws one result: the verdict first, then its numbers, charts and notes. */
import { CHART_FORMATS, type ChartFormat } from '../core/report/export-formats';
import { CONCLUSIONS, describeRows, recordOf } from '../core/report/format';
import type { Result, Slider } from '../core/report/result';
import { ChartView } from './chart';
import { button } from './controls';
import { element } from './dom';
import { send } from './host';
import { tableNode } from './table';

export function badge({ conclusion }: Result): HTMLElement {
  return element('span', { class: `badge ${conclusion}` }, CONCLUSIONS[conclusion]);
}

function figure({ charts }: Result, view: ChartView, place: { result: number; chart: number }): HTMLElement {
  const { title, caption } = charts[place.chart];
  const exports = Object.entries(CHART_FORMATS).map(([format, { label }]) =>
    button(
      label,
      `Save "${title}" as ${label}`,
      () => send({ type: 'exportChart', ...place, format: format as ChartFormat }),
      'icon',
    ),
  );
  const png = button(
    'PNG',
    `Save "${title}" as PNG`,
    () => void view.toPng().then((base64) => send({ type: 'exportPng', ...place, base64 })),
    'icon',
  );
  return element(
    'figure',
    {},
    element(
      'div',
      { class: 'figure-head' },
      element('h3', {}, title),
      element('div', { class: 'chart-actions' }, png, ...exports),
    ),
    view.node,
    element('figcaption', { class: 'caption' }, caption),
  );
}

function sliderNode(
  { parameter, label, initial, stops }: Slider,
  driven: ChartView[],
  figures: HTMLElement[],
): HTMLElement {
  const input = element('input', {
    type: 'range',
    min: '0',
    max: String(stops.length - 1),
    step: '1',
  }) as HTMLInputElement;
  const output = element('output');
  const readout = element('div', { 'aria-live': 'polite' });
  const move = (): void => {
    const { value, table } = stops[input.valueAsNumber];
    output.textContent = String(value);
    input.setAttribute('aria-valuetext', String(value));
    readout.replaceChildren(tableNode(table));
    for (const view of driven) view.set(parameter, value);
  };
  input.value = String(
    Math.max(
      stops.findIndex(({ value }) => value === initial),
      0,
    ),
  );
  input.addEventListener('input', move);
  move();
  return element(
    'div',
    { class: 'slider' },
    element('label', {}, element('span', {}, label), input, output),
    readout,
    ...figures,
  );
}

function notesNode(notes: Result['notes']): HTMLElement | false {
  const item = ({ level, message }: Result['notes'][number]): HTMLElement =>
    element('li', { class: level }, element('b', {}, level === 'warning' ? 'Warning: ' : 'Note: '), message);
  return notes.length > 0 && element('ul', { class: 'notes' }, ...notes.map(item));
}

export function resultNode(
  result: Result,
  index: number,
  canRun: boolean,
): { node: HTMLElement; charts: ChartView[] } {
  const { slider, notes } = result;
  const charts = result.charts.map((chart) => new ChartView(chart));
  const figures = (views: ChartView[]): HTMLElement[] =>
    views.map((view) => figure(result, view, { result: index, chart: charts.indexOf(view) }));
  const driven = charts.filter((view) => slider && view.has(slider.parameter));
  const steps = result.nextSteps.map(({ label }, step) =>
    button(
      label,
      'Opens that analysis with these columns filled in',
      () => send({ type: 'nextStep', result: index, step }),
      step === 0 && result.conclusion === 'rejected' ? 'primary' : 'secondary',
    ),
  );
  const record = recordOf(result).flatMap(([label, text]) => [
    element('dt', {}, label),
    element('dd', {}, text),
  ]);
  const node = element(
    'section',
    { class: 'result', tabindex: '-1', 'aria-label': result.name },
    element(
      'h2',
      {},
      result.title,
      result.name !== result.method && !result.partOf && element('span', { class: 'name' }, result.name),
    ),
    element('p', { class: 'stale', role: 'status', hidden: '' }),
    element(
      'div',
      { class: `verdict ${result.conclusion}` },
      result.conclusion !== 'estimated' && badge(result),
      element('p', {}, result.verdict),
    ),
    element('p', { class: 'findings' }, [`${describeRows(result)}.`, ...result.findings].join(' ')),
    // Warnings qualify the verdict, so they stand by it. The other notes can wait.
    notesNode(notes.filter(({ level }) => level === 'warning')),
    canRun && steps.length > 0 && element('div', { class: 'actions steps' }, ...steps),
    slider && sliderNode(slider, driven, figures(driven)),
    ...result.tables.slice(0, 2).map(tableNode),
    ...figures(charts.filter((view) => !driven.includes(view))),
    ...result.tables.slice(2).map(tableNode),
    notesNode(notes.filter(({ level }) => level === 'info')),
    element(
      'details',
      {},
      element('summary', {}, 'How the data were read, options and citation'),
      element('dl', {}, ...record),
    ),
  );
  return { node, charts };
}
