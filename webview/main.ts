/** The panel's page. It draws whatever it is sent, and knows no method. */
import type { PanelView, ToPanel } from '../core/report/protocol';
import type { Result } from '../core/report/result';
import type { ChartView } from './chart';
import { button, spinner } from './controls';
import { arrange, element, link } from './dom';
import { remember, send } from './host';
import { settle } from './requests';
import { badge, partNode, resultNode } from './result';
import { errorNode, SectionView } from './section';

const main = document.querySelector('main') as HTMLElement;
const toolbar = element('div', { class: 'actions toolbar' });
const overview = element('div');
const tools = {
  spinner: spinner(),
  undo: button('Undo', 'Takes back the last change in the form', () => send({ type: 'undo' })),
  run: button('Run again', 'Recomputes what has changed', () => send({ type: 'run' })),
  save: button('Save as config', 'Writes this model to a new or an existing *.censtat.json file', () =>
    send({ type: 'saveConfig' }),
  ),
  compare: button('Compare models', 'Adds a table and a plot of the models side by side to the config', () =>
    send({ type: 'compare' }),
  ),
  export: button('Export…', 'HTML, LaTeX, Markdown, CSV or JSON', () => send({ type: 'export' })),
};

let results: Result[] = [];
let sections = new Map<string, SectionView>();
let charts: ChartView[] = [];
/** Where each result stands, by its name. */
const places = new Map<string, HTMLElement>();

function focus(name: string): void {
  const place = places.get(name);
  place?.setAttribute('open', '');
  place?.focus({ preventScroll: true });
  place?.scrollIntoView();
}

function contents({ sections: all }: PanelView): HTMLElement | false {
  const items = all.map(({ name, title, subtitle }) => {
    const result = results.find((other) => other.name === name);
    const tested = result && result.conclusion !== 'estimated';
    return element(
      'li',
      {},
      link(subtitle ?? title, 'Goes to this analysis', () => focus(name)),
      tested && badge(result),
    );
  });
  return all.length > 1 && element('nav', { 'aria-label': 'Analyses' }, element('ul', {}, ...items));
}

async function drawCharts(): Promise<void> {
  for (const chart of charts) {
    await chart.draw();
    // Lets the page paint and take input between charts.
    await new Promise((resolve) => setTimeout(resolve));
  }
}

function drawResults(canRun: boolean): void {
  for (const chart of charts) chart.dispose();
  charts = [];
  for (const [name, { node, results: body }] of sections) {
    const folds = (): HTMLElement[] => [...body.querySelectorAll<HTMLElement>('details[data-fold]')];
    const unfolded = folds().flatMap((fold) => (fold.hasAttribute('open') ? [fold.dataset.fold] : []));
    const nodes = results.flatMap((result, index) => {
      if ((result.partOf ?? result.name) !== name) return [];
      const drawn = resultNode(result, { index, canRun, focus });
      charts.push(...drawn.charts);
      const part = result.partOf && partNode(result, drawn.node);
      places.set(result.name, part || node);
      return [part || drawn.node];
    });
    // It keeps its height until its charts are drawn, or the page would jump.
    body.style.minHeight = `${body.clientHeight}px`;
    body.replaceChildren(...nodes);
    for (const fold of folds()) fold.toggleAttribute('open', unfolded.includes(fold.dataset.fold));
  }
  void drawCharts().then(() => sections.forEach(({ results: body }) => (body.style.minHeight = '')));
}

function show(view: PanelView, fresh: Result[] | undefined): void {
  const old = sections;
  const isNew = fresh !== undefined || view.sections.some(({ name }) => !old.has(name));
  // The one analysis of a panel keeps its form when it gets another name.
  const [only] = old.size === 1 && view.sections.length === 1 ? old.values() : [];
  sections = new Map(
    view.sections.map((section) => [section.name, only ?? old.get(section.name) ?? new SectionView(section)]),
  );
  arrange(toolbar, [
    tools.spinner,
    view.canUndo && tools.undo,
    view.canRun && tools.run,
    view.canSaveConfig && tools.save,
    view.canCompare && tools.compare,
    results.length > 0 && tools.export,
  ]);
  overview.replaceChildren(...view.errors.map(errorNode), contents(view) || '');
  arrange(main, [toolbar, overview, ...[...sections.values()].map(({ node }) => node)]);
  for (const section of view.sections) sections.get(section.name)?.update(section, view.canRun);
  if (isNew) drawResults(view.canRun);
  if (fresh && view.errors.length > 0) window.scrollTo({ top: 0 });
}

window.addEventListener('message', ({ data: message }: MessageEvent<ToPanel>) => {
  switch (message.type) {
    case 'show':
      results = message.results ?? results;
      remember({ ...(message.memento as object), results });
      return show(message.view, message.results);
    case 'busy':
      return main.setAttribute('aria-busy', String(message.busy));
    case 'focus':
      return focus(message.name);
    case 'checked':
      return settle(message.request, message.checked);
  }
});

let pending: ReturnType<typeof setTimeout> | undefined;
const redraw = (): void => {
  clearTimeout(pending);
  pending = setTimeout(() => void drawCharts(), 100);
};
new ResizeObserver(redraw).observe(main);
new MutationObserver(redraw).observe(document.body, { attributes: true });
// A chart in a part that was folded has no width until it opens.
main.addEventListener('toggle', redraw, true);
send({ type: 'ready' });
