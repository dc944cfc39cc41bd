/** Draws one result: the verdict first, then its numbers, charts and notes. */
import { CONCLUSIONS, describeRows, recordOf } from '../core/report/format';
import { modelLine } from '../core/report/model-line';
import type { Section } from '../core/report/protocol';
import type { Chart, Result, Slider } from '../core/report/result';
import { counted } from '../core/words';
import { ChartView } from './chart';
import { button } from './controls';
import { element } from './dom';
import { figure } from './figure';
import { send } from './host';
import { tableNode } from './table';

export function badge({ conclusion }: Result): HTMLElement {
  return element('span', { class: `badge ${conclusion}` }, CONCLUSIONS[conclusion]);
}

function sliderNode(
  result: Result,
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
    readout.replaceChildren(tableNode(table, result));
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

export function modelNode(model: Section['model']): HTMLElement {
  const parts = model.map(([phrase, text], k) =>
    element(
      'span',
      {},
      k > 0 ? ` · ${phrase} ` : `${phrase[0].toUpperCase()}${phrase.slice(1)} `,
      element('code', {}, text),
    ),
  );
  return element('p', { class: 'model' }, ...parts);
}

/** A result that another one ran. It starts folded, as the other sums it up. */
export function partNode(result: Result, body: HTMLElement): HTMLElement {
  const warnings = result.notes.filter(({ level }) => level === 'warning').length;
  return element(
    'details',
    { class: 'part', tabindex: '-1', 'data-fold': result.name },
    element(
      'summary',
      {},
      element('h2', {}, result.title),
      result.conclusion !== 'estimated' && badge(result),
      warnings > 0 && element('span', { class: 'caption' }, counted(warnings, 'warning')),
    ),
    modelNode(modelLine(result.options, result.provenance.where)),
    body,
  );
}

/** Tables by their titles, and charts by their ids, that show how a result came about and not what it is. */
const DIAGNOSTIC = /^(bootstrap|drift$|normal$|times$|joint$|Cells$|Strata$|Groups$|The fit$)/;

function split<Item>(
  items: Item[],
  most: number,
  nameOf: (item: Item) => string,
): [unfolded: Item[], folded: Item[]] {
  const unfolded = items.filter((item) => !DIAGNOSTIC.test(nameOf(item))).slice(0, most);
  return [unfolded, items.filter((item) => !unfolded.includes(item))];
}

/** A summary's rows lead to the results that they sum up. */
function linksOf({ assumptions }: Result, focus: (name: string) => void): Map<unknown, () => void> {
  const rows = (Array.isArray(assumptions) ? assumptions : []) as ({
    assumption?: unknown;
    result?: unknown;
  } | null)[];
  return new Map(
    rows.flatMap((row) =>
      typeof row?.result === 'string' ? [[row.assumption, () => focus(row.result as string)]] : [],
    ),
  );
}

export function resultNode(
  result: Result,
  { index, canRun, focus }: { index: number; canRun: boolean; focus(name: string): void },
): { node: HTMLElement; charts: ChartView[] } {
  const { slider, notes } = result;
  const charts = result.charts.map((chart) => new ChartView(chart));
  const chartOf = (view: ChartView): Chart => result.charts[charts.indexOf(view)];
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
  const [sample = '', ...findings] = result.findings;
  const links = linksOf(result, focus);
  const [tables, moreTables] = split(result.tables, slider ? 2 : 4, ({ title }) => title);
  const [plots, morePlots] = split(
    charts.filter((view) => !driven.includes(view)),
    slider ? 1 : 2,
    (view) => chartOf(view).id,
  );
  const titles = [...moreTables, ...morePlots.map(chartOf)].map(({ title }) => title);
  const node = element(
    'div',
    {},
    element(
      'div',
      { class: `verdict ${result.conclusion}` },
      result.conclusion !== 'estimated' && badge(result),
      element('p', {}, result.verdict),
    ),
    element(
      'div',
      { class: 'findings' },
      ...[`${describeRows(result)}. ${sample}`, ...findings].map((text) => element('p', {}, text)),
    ),
    // Warnings qualify the verdict, so they stand by it. The other notes can wait.
    notesNode(notes.filter(({ level }) => level === 'warning')),
    canRun && steps.length > 0 && element('div', { class: 'actions steps' }, ...steps),
    slider && sliderNode(result, slider, driven, figures(driven)),
    ...tables.slice(0, 2).map((table) => tableNode(table, result, links)),
    ...figures(plots),
    ...tables.slice(2).map((table) => tableNode(table, result)),
    notesNode(notes.filter(({ level }) => level === 'info')),
    titles.length > 0 &&
      element(
        'details',
        { class: 'diagnostics', 'data-fold': `${result.name} diagnostics` },
        element(
          'summary',
          {},
          'Diagnostics and details ',
          element('span', { class: 'caption' }, titles.join(' · ')),
        ),
        ...moreTables.map((table) => tableNode(table, result)),
        ...figures(morePlots),
      ),
    element(
      'details',
      { class: 'record', 'data-fold': `${result.name} record` },
      element('summary', {}, 'How the data were read, options and citation'),
      element('dl', {}, ...record),
    ),
  );
  return { node, charts };
}
