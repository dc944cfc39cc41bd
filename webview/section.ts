/** One analysis on the page: its title, its model with the form that changes it, and its results. */
import type { PanelError, Section } from '../core/report/protocol';
import { button } from './controls';
import { arrange, element, link } from './dom';
import { FieldsView } from './form';
import { send } from './host';
import { modelNode } from './result';

export function errorNode({ index, message, links }: PanelError): HTMLElement {
  const buttons = (['config', 'data'] as const).map(
    (place) =>
      links[place] &&
      button(links[place], 'Opens the file at the fault', () =>
        send({ type: 'reveal', error: index, place }),
      ),
  );
  return element(
    'div',
    { class: 'error', role: 'alert' },
    element('b', {}, 'No result'),
    element('p', {}, message),
    element('div', { class: 'actions' }, ...buttons),
  );
}

export class SectionView {
  readonly node = element('section', { class: 'result', tabindex: '-1' });
  /** What its results are drawn in. */
  readonly results = element('div', { class: 'results' });
  private readonly head = element('header');
  private readonly errors = element('div', { class: 'errors' });
  private readonly banner = element('div');
  private readonly fields = new FieldsView(() => this.section.entry);
  private readonly form = element(
    'details',
    { class: 'form' },
    element('summary', {}, 'Change the model'),
    this.fields.node,
  );
  private readonly outcome = element('div', { class: 'outcome' }, this.banner, this.results);
  private shown = '';
  private failed = false;

  constructor(private section: Section) {}

  update(section: Section, canRun: boolean): void {
    const { entry, name, title, subtitle, model, form, errors, stale } = (this.section = section);
    if (form) this.fields.update(form);
    if (errors.length > 0 && !this.failed) this.form.setAttribute('open', '');
    this.failed = errors.length > 0;
    this.node.classList.toggle('outdated', stale !== undefined);
    arrange(this.node, [this.head, this.errors, form && this.form, this.outcome]);

    const shown = JSON.stringify({ ...section, form: Boolean(form) });
    if (shown === this.shown) return;
    this.shown = shown;
    this.node.setAttribute('aria-label', subtitle ?? title);
    this.head.replaceChildren(
      element('h2', {}, title, subtitle && element('span', { class: 'name' }, subtitle)),
      form ? link('Help', `Opens the manual at "${title}"`, () => send({ type: 'help', entry })) : '',
      modelNode(model),
    );
    const run = (): void => send({ type: 'run', only: form && name });
    const banner =
      stale &&
      element(
        'div',
        { class: 'stale', role: 'status' },
        element('span', {}, `Stale: ${stale}`),
        canRun && errors.length === 0 && button('Run', 'Computes it as it now stands', run, 'primary'),
      );
    this.errors.replaceChildren(...errors.map(errorNode));
    this.banner.replaceChildren(banner ?? '');
  }
}
