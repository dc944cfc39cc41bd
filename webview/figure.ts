/** A chart with its title, its caption, and the buttons that save it. */
import { parseSize, type Size } from '../core/report/chart-size';
import { CHART_FORMATS, type ChartFormat } from '../core/report/export-formats';
import type { Result } from '../core/report/result';
import type { ChartView } from './chart';
import { button } from './controls';
import { element } from './dom';
import { send } from './host';

export function figure(
  { charts }: Result,
  view: ChartView,
  place: { result: number; chart: number },
): HTMLElement {
  const { title, caption } = charts[place.chart];
  const size = element('input', {
    class: 'size',
    placeholder: 'Size: 85x60mm',
    spellcheck: 'false',
    'aria-label': `The size at which "${title}" is saved`,
  }) as HTMLInputElement;
  const fault = element('p', { class: 'chart-error', role: 'alert', hidden: '' });
  const saver = (label: string, save: (chosen?: Size) => void | Promise<void>): HTMLElement => {
    const onClick = async (): Promise<void> => {
      fault.hidden = true;
      try {
        await save(size.value.trim() ? parseSize(size.value) : undefined);
      } catch (error) {
        fault.textContent = (error as Error).message;
        fault.hidden = false;
      }
    };
    return button(label, `Save "${title}" as ${label}`, () => void onClick(), 'icon');
  };
  const buttons = [
    saver('PNG', async (chosen) =>
      send({ type: 'exportPng', ...place, base64: await view.toPng(chosen), size: chosen }),
    ),
    ...Object.entries(CHART_FORMATS).map(([format, { label }]) =>
      saver(label, (chosen) =>
        send({ type: 'exportChart', ...place, format: format as ChartFormat, size: chosen }),
      ),
    ),
  ];
  return element(
    'figure',
    {},
    element(
      'div',
      { class: 'figure-head' },
      element('h3', {}, title),
      element('div', { class: 'chart-actions' }, size, ...buttons),
    ),
    fault,
    view.node,
    element('figcaption', { class: 'caption' }, caption),
  );
}
