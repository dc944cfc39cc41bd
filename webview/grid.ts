/** A grid that holds only the cells in sight, and asks for more as it is scrolled. */
import type { Block, ViewedCell, ViewedColumn } from '../core/report/protocol';
import { formatCount } from '../core/words';
import { element } from './dom';
import { send } from './host';

const [ROW, COLUMN, GUTTER, HEADER] = [22, 132, 76, 150];

/** Browsers cap an element's height, so past this a pixel of the scroll bar stands for more than a pixel of rows. */
const MOST_PIXELS = 4e6;

/** Rows and columns that are fetched beyond those in sight. */
const [SPARE_ROWS, SPARE_COLUMNS] = [100, 8];

function headerNode({ name, label, facts, bars }: ViewedColumn, labelled: boolean): HTMLElement {
  const most = Math.max(...bars.map(({ count }) => count));
  const drawn = bars.map(({ label: range, count }) => {
    const bar = element('span', { title: `${range}: ${formatCount(count)}` });
    bar.style.height = count > 0 ? `max(1px, ${(100 * count) / most}%)` : '0';
    return bar;
  });
  const line = (text: string): HTMLElement => element('div', { class: 'fact', title: text }, text);
  return element(
    'th',
    { scope: 'col' },
    element('div', { class: 'column-name', title: name }, name),
    labelled && line(label ?? ''),
    element('div', { class: 'bars', role: 'img', 'aria-label': `Distribution of ${name}` }, ...drawn),
    ...facts.map(line),
  );
}

function cellNode(cell: ViewedCell | undefined, numeric: boolean): HTMLElement {
  const kind = numeric ? 'number' : 'text';
  if (cell === undefined) return element('td');
  if (cell === null) return element('td', { class: `${kind} absent`, 'aria-label': 'missing' }, '–');
  if (Array.isArray(cell))
    return element('td', { title: cell[1] }, element('span', { class: 'code' }, `${cell[0]} `), cell[1]);
  // Seven digits are all that a single-precision number has.
  const shown = typeof cell === 'number' && Math.abs(cell) < 1e7 ? Number(cell.toPrecision(7)) : cell;
  return element('td', { class: kind, title: String(cell) }, String(shown));
}

export class Grid {
  readonly node = element('div', { class: 'grid', tabindex: '0', role: 'region', 'aria-label': 'Rows' });
  private readonly extent = element('div');
  private readonly window = element('div', { class: 'window' });
  private readonly head = element('thead');
  private readonly body = element('tbody');
  private rowCount = 0;
  private columns: ViewedColumn[] = [];
  /** The first row in sight, with the fraction that a wheel has turned beyond it. */
  private top = 0;
  /** Where the scroll bar was last put, by which the user's own scrolling is told. */
  private placed = 0;
  private headed = '';
  private held?: { block: Block; cells: ViewedCell[][] };
  private asking = false;

  constructor() {
    for (const [name, size] of Object.entries({ row: ROW, column: COLUMN, gutter: GUTTER }))
      this.node.style.setProperty(`--${name}`, `${size}px`);
    this.window.append(element('table', {}, this.head, this.body));
    this.extent.append(this.window);
    this.node.append(this.extent);
    this.node.addEventListener('scroll', () => {
      const { scrollTop } = this.node;
      if (scrollTop !== this.placed) this.top = (this.lastTop * scrollTop) / this.travel;
      this.placed = scrollTop;
      this.draw();
    });
    this.node.addEventListener('wheel', (event) => this.turned(event), { passive: false });
    this.node.addEventListener('keydown', (event) => this.pressed(event));
    new ResizeObserver(() => this.goTo(this.top)).observe(this.node);
  }

  load(rowCount: number, columns: ViewedColumn[]): void {
    Object.assign(this, { rowCount, columns, held: undefined, headed: '', asking: false });
    this.head.closest('table')?.setAttribute('aria-rowcount', String(rowCount + 1));
    this.goTo(this.top);
  }

  receive(block: Block, cells: ViewedCell[][]): void {
    [this.held, this.asking] = [{ block, cells }, false];
    this.draw();
  }

  goTo(row: number): void {
    const { clientWidth, clientHeight } = this.node;
    const hidden = Math.max(
      this.columns.length - Math.max(Math.floor((clientWidth - GUTTER) / COLUMN), 1),
      0,
    );
    Object.assign(this.window.style, { width: `${clientWidth}px`, height: `${clientHeight}px` });
    Object.assign(this.extent.style, {
      width: `${clientWidth + hidden * COLUMN}px`,
      height: `${clientHeight + Math.min(this.lastTop * ROW, MOST_PIXELS)}px`,
    });
    this.top = Math.min(Math.max(row, 0), this.lastTop);
    this.node.scrollTop = (this.top / Math.max(this.lastTop, 1)) * this.travel;
    this.placed = this.node.scrollTop;
    this.draw();
  }

  private get page(): number {
    return Math.max(Math.floor((this.node.clientHeight - (this.head.clientHeight || HEADER)) / ROW), 1);
  }

  private get lastTop(): number {
    return Math.max(this.rowCount - this.page, 0);
  }

  private get travel(): number {
    return Math.max(this.node.scrollHeight - this.node.clientHeight, 1);
  }

  private turned(event: WheelEvent): void {
    if (event.shiftKey || event.ctrlKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) return;
    event.preventDefault();
    this.goTo(this.top + event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? ROW : 1));
  }

  private pressed(event: KeyboardEvent): void {
    const { page, rowCount } = this;
    const down = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: rowCount, Home: -rowCount }[
      event.key
    ];
    const across = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (down) this.goTo(Math.round(this.top) + down);
    else if (across) this.node.scrollLeft += across * COLUMN;
    else return;
    event.preventDefault();
  }

  private draw(): void {
    const top = Math.round(this.top);
    const left = Math.round(this.node.scrollLeft / COLUMN);
    const bottom = Math.min(top + this.page + 1, this.rowCount);
    const shown = this.columns.slice(left, left + Math.ceil(this.node.clientWidth / COLUMN));
    if (this.headed !== `${left} ${shown.length}`) {
      this.headed = `${left} ${shown.length}`;
      const labelled = this.columns.some(({ label }) => label);
      const corner = element('th', { 'aria-label': 'Row' });
      this.head.replaceChildren(
        element('tr', {}, corner, ...shown.map((column) => headerNode(column, labelled))),
      );
    }
    const { block, cells = [] } = this.held ?? {};
    const cellAt = (row: number, k: number): ViewedCell | undefined =>
      block && cells[row - block.rows[0]]?.[left + k - block.columns[0]];
    const rows = Array.from({ length: bottom - top }, (_, offset) => top + offset);
    this.body.replaceChildren(
      ...rows.map((row) =>
        element(
          'tr',
          { 'aria-rowindex': String(row + 2) },
          element('th', { scope: 'row' }, formatCount(row + 1)),
          ...shown.map(({ numeric }, k) => cellNode(cellAt(row, k), numeric)),
        ),
      ),
    );
    const covers = ([start, end]: Block['rows'], from: number, to: number): boolean =>
      start <= from && to <= end;
    const complete =
      block && covers(block.rows, top, bottom) && covers(block.columns, left, left + shown.length);
    // One question at a time: a dragged scroll bar passes far more rows than are worth fetching.
    if (complete || this.asking || rows.length === 0) return;
    this.asking = true;
    send({
      type: 'cells',
      block: {
        rows: [Math.max(top - SPARE_ROWS, 0), bottom + SPARE_ROWS],
        columns: [Math.max(left - SPARE_COLUMNS, 0), left + shown.length + SPARE_COLUMNS],
      },
    });
  }
}
