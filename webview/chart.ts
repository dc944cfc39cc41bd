/** One chart on the page, redrawn when the theme or the width changes. */
import embed, { type EmbedOptions, type Result as Embedded } from 'vega-embed';
import type { TopLevelSpec } from 'vega-lite';
import { type Size, sizedSpec } from '../core/report/chart-size';
import { type ChartTheme, PAPER, styledSpec } from '../core/report/chart-style';
import { OFFLINE_LOADER } from '../core/report/offline-loader';
import type { Chart } from '../core/report/result';
import { PAPER_WIDTH, sizeOfSvg } from '../core/report/writers/chart-files';
import { element } from './dom';

/** The page's policy forbids eval and inline styles, so Vega interprets its expressions and brings no CSS. */
const SAFE: EmbedOptions = {
  ast: true,
  actions: false,
  defaultStyle: false,
  renderer: 'svg',
  mode: 'vega-lite',
  loader: OFFLINE_LOADER,
  tooltip: { disableDefaultStyle: true },
};

function editorTheme(): ChartTheme {
  const style = getComputedStyle(document.body);
  const kind = document.body.dataset.vscodeThemeKind ?? '';
  const dark = !kind.includes('light');
  const strength = kind.includes('high-contrast') ? 0.3 : 0.12;
  return {
    dark,
    text: style.color,
    grid: dark ? `rgba(255,255,255,${strength})` : `rgba(0,0,0,${strength})`,
    background: 'transparent',
    font: style.fontFamily,
  };
}

async function measure(spec: TopLevelSpec): Promise<Size> {
  const { view, finalize } = await embed(element('div'), spec, SAFE);
  return view.toSVG().then(sizeOfSvg).finally(finalize);
}

export class ChartView {
  readonly node = element('div', { class: 'chart' });
  private embedded?: Embedded;
  private drawnAs = '';
  private queue = Promise.resolve();
  private readonly parameters = new Map<string, number>();

  constructor(private readonly chart: Chart) {}

  has(parameter: string): boolean {
    const { params } = this.chart.spec as { params?: ({ name?: string } | null)[] };
    return Array.isArray(params) && params.some((item) => item?.name === parameter);
  }

  set(parameter: string, value: number): void {
    this.parameters.set(parameter, value);
    try {
      this.embedded?.view
        .signal(parameter, value)
        .runAsync()
        .catch((error: unknown) => this.fail(error));
    } catch (error) {
      this.fail(error);
    }
  }

  draw(): Promise<void> {
    return (this.queue = this.queue.then(() => this.drawNow()));
  }

  /** On white, whatever the editor's theme: at twice the usual size, or at 600 dots to the inch of a chosen one. */
  async toPng(size?: Size): Promise<string> {
    const spec = size
      ? await sizedSpec(this.chart, size, measure)
      : styledSpec(this.chart, PAPER, PAPER_WIDTH);
    const { view, finalize } = await embed(element('div'), spec, SAFE);
    for (const [parameter, value] of this.parameters) view.signal(parameter, value);
    const address = await view.toImageURL('png', size ? 600 / 96 : 2);
    finalize();
    return address.slice(address.indexOf(',') + 1);
  }

  dispose(): void {
    this.embedded?.finalize();
    this.embedded = undefined;
  }

  /** The reason takes the chart's place, and the rest of the page goes on. */
  private fail(error: unknown): void {
    this.dispose();
    const reason = error instanceof Error ? error.message : String(error);
    this.node.replaceChildren(
      element('p', { class: 'chart-error' }, `This chart cannot be drawn: ${reason}`),
    );
  }

  private async drawNow(): Promise<void> {
    const [theme, width] = [editorTheme(), this.node.clientWidth];
    const key = JSON.stringify([theme, width]);
    if (width === 0 || key === this.drawnAs) return;
    this.drawnAs = key;
    this.dispose();
    // The box keeps its height meanwhile, or the page would jump.
    this.node.style.minHeight = `${this.node.clientHeight}px`;
    try {
      this.embedded = await embed(this.node, styledSpec(this.chart, theme, width), SAFE);
      for (const [parameter, value] of this.parameters) this.set(parameter, value);
    } catch (error) {
      this.fail(error);
    }
    this.node.style.minHeight = '';
  }
}
