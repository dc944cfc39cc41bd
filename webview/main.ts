/** The panel's page. It draws whatever results it is sent, and knows no method. */
import type { PanelError, PanelView, ToPanel } from '../core/report/protocol';
import type { ChartView } from './chart';
import { button, spinner } from './controls';
import { element } from './dom';
import { remember, send } from './host';
import { badge, resultNode } from './result';

const main = document.querySelector('main') as HTMLElement;
let sections = new Map<string, HTMLElement>();
let charts: ChartView[] = [];

function toolbar({ results, canRun, canSaveConfig }: PanelView): HTMLElement {
  return element(
    'div',
    { class: 'actions toolbar' },
    spinner(),
    canRun && button('Run again', 'Recomputes what has changed', () => send({ type: 'run' })),
    canSaveConfig &&
      button('Save as config', 'Writes this run to a *.censtat.json file that repeats it', () =>
        send({ type: 'saveConfig' }),
      ),
    results.length > 0 &&
      button('Export…', 'HTML, LaTeX, Markdown, CSV or JSON', () => send({ type: 'export' })),
  );
}

function errorNode({ name, message, links }: PanelError, error: number): HTMLElement {
  const buttons = (['config', 'data'] as const).map(
    (place) =>
      links[place] &&
      button(links[place], 'Opens the file at the fault', () => send({ type: 'reveal', error, place })),
  );
  return element(
    'div',
    { class: 'error', role: 'alert' },
    element('h2', {}, `No result: ${name}`),
    element('p', {}, message),
    element('div', { class: 'actions' }, ...buttons),
  );
}

function focus(name: string): void {
  sections.get(name)?.focus({ preventScroll: true });
  sections.get(name)?.scrollIntoView();
}

function contents({ results }: PanelView): HTMLElement | false {
  const items = results.map((result) => {
    const link = element(
      'button',
      { class: 'link' },
      result.partOf || result.name === result.method ? result.title : result.name,
    );
    link.addEventListener('click', () => focus(result.name));
    return element('li', {}, link, result.conclusion !== 'estimated' && badge(result));
  });
  return (
    results.filter(({ partOf }) => !partOf).length > 1 &&
    element('nav', { 'aria-label': 'Analyses' }, element('ul', {}, ...items))
  );
}

function markStale(stale: PanelView['stale']): void {
  for (const [name, section] of sections) {
    const banner = section.querySelector('.stale') as HTMLElement;
    banner.hidden = !Object.hasOwn(stale, name);
    banner.textContent = banner.hidden ? '' : `Stale: ${stale[name]} Run again to update it.`;
  }
}

async function drawCharts(): Promise<void> {
  for (const chart of charts) {
    await chart.draw();
    // Lets the page paint and take input between charts.
    await new Promise((resolve) => setTimeout(resolve));
  }
}

function show(view: PanelView): void {
  for (const chart of charts) chart.dispose();
  const drawn = view.results.map((result, index) => resultNode(result, index, view.canRun));
  const top = view.errors.length > 0 ? 0 : window.scrollY;
  sections = new Map(drawn.map(({ node }, index) => [view.results[index].name, node]));
  charts = drawn.flatMap((result) => result.charts);
  main.replaceChildren(
    element('div', {}, toolbar(view), ...view.errors.map(errorNode), contents(view), ...sections.values()),
  );
  markStale(view.stale);
  window.scrollTo({ top });
  void drawCharts();
}

window.addEventListener('message', ({ data: message }: MessageEvent<ToPanel>) => {
  switch (message.type) {
    case 'show':
      remember({ ...(message.memento as object), results: message.view.results });
      return show(message.view);
    case 'stale':
      return markStale(message.stale);
    case 'busy':
      return main.setAttribute('aria-busy', String(message.busy));
    case 'focus':
      return focus(message.name);
  }
});

let pending: ReturnType<typeof setTimeout> | undefined;
const redraw = (): void => {
  clearTimeout(pending);
  pending = setTimeout(() => void drawCharts(), 100);
};
new ResizeObserver(redraw).observe(main);
new MutationObserver(redraw).observe(document.body, { attributes: true });
send({ type: 'ready' });
