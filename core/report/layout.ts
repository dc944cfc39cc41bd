/** A table as every view sets it: errors under their estimates, decimals aligned, and a true minus. */
import { formatCell, formatEnds, formatFixed } from './format';
import type { Cell, CellFormat, DisplayTable, RowStyle } from './result';

/** Text, or the room that such text would take. */
export type Piece = string | { room: string };

export interface LaidRow {
  style: RowStyle;
  cells: Piece[][];
  /** It holds the errors or intervals of the row above. */
  under: boolean;
  /** A rule is drawn above it. */
  ruled: boolean;
  source: Cell[];
}

export interface LaidTable {
  title: string;
  caption?: string;
  header: string[];
  /** The cells of such a column are padded to one width, and centred. */
  numeric: boolean[];
  rows: LaidRow[];
}

const NUMBER = String.raw`(\(?(?:< )?[−+]?(?:\d[\d,]*|∞))((?:\.\d+)?(?:e[−+]\d+)?[%×)*]*)`;
const SHAPES = [new RegExp(`^${NUMBER}$`), new RegExp(`^${NUMBER} to ${NUMBER}$`)];

const withMinus = (text: string): string => text.replace(/(?<=^|[\s([]|\de)-(?=[\d∞])/g, '−');

/** The cell's own line, and the one under it. */
function linesOf(cell: Cell, format: CellFormat): [string, string] {
  if (typeof cell !== 'object' || cell === null) return [formatCell(cell, format), ''];
  const { estimate, stdError, interval, decimals, stars = 0 } = cell;
  const under = interval
    ? formatEnds(interval, decimals).join(', ')
    : stdError !== null && formatFixed(stdError, decimals);
  return [formatFixed(estimate, decimals) + '*'.repeat(stars), under ? `(${under})` : ''];
}

/** For each text, the characters that it lacks of those that any has. All digits are of one width. */
function shortfalls(texts: string[]): string[] {
  const tallies = texts.map((text) => {
    const tally = new Map<string, number>();
    for (const symbol of text.replace(/\d/g, '0')) tally.set(symbol, (tally.get(symbol) ?? 0) + 1);
    return tally;
  });
  const most = new Map<string, number>();
  for (const tally of tallies)
    for (const [symbol, count] of tally) most.set(symbol, Math.max(count, most.get(symbol) ?? 0));
  return tallies.map((tally) =>
    [...most].map(([symbol, count]) => symbol.repeat(count - (tally.get(symbol) ?? 0))).join(''),
  );
}

/** Pads numbers, and both ends of intervals, on either side of the decimal point. */
function alignColumn(rows: LaidRow[], k: number): void {
  for (const shape of SHAPES) {
    const found = rows.flatMap(({ cells }) => {
      const match = shape.exec(cells[k][0] as string);
      return match && cells[k].length === 1 ? { cells, slots: match.slice(1) } : [];
    });
    const rooms = (found[0]?.slots ?? []).map((_, s) => shortfalls(found.map(({ slots }) => slots[s])));
    found.forEach(({ cells, slots }, r) => {
      const number = (s: number): Piece[] => [
        { room: rooms[s][r] },
        slots[s] + slots[s + 1],
        { room: rooms[s + 1][r] },
      ];
      cells[k] = slots.length > 2 ? [...number(0), ' to ', ...number(2)] : number(0);
    });
  }
}

export function layOut({ title, caption, columns, rows, styles = [] }: DisplayTable): LaidTable {
  const numeric = columns.map(({ format }) => format !== 'text');
  const signed = (text: string, k: number): string =>
    numeric[k] || SHAPES.some((shape) => shape.test(withMinus(text))) ? withMinus(text) : text;
  const laid = rows.flatMap((source, r): LaidRow[] => {
    const style = styles[r] ?? null;
    const lines = columns.map(({ format }, k) => linesOf(source[k], format));
    const row = (line: number): LaidRow => ({
      style,
      cells: lines.map((texts, k) => [signed(texts[line], k)]),
      under: line > 0,
      ruled:
        line === 0 &&
        r > 0 &&
        (style === 'section' ||
          (style === 'summary' && styles[r - 1] !== style && styles[r - 1] !== 'section')),
      source,
    });
    return lines.some(([, under]) => under) ? [row(0), row(1)] : [row(0)];
  });
  const body = laid.filter(({ style }) => style !== 'summary');
  numeric.forEach((aligned, k) => aligned && alignColumn(body, k));
  return { title, caption, header: columns.map(({ label }) => label), numeric, rows: laid };
}

/** Spaces as wide as a digit, a star, or a point or a bracket. */
const figureSpaces = (room: string): string =>
  room.replace(/./g, (symbol) => (/[.,() ]/.test(symbol) ? '\u2008' : symbol === '*' ? '\u2004' : '\u2007'));

/** A cell as plain text, by default for a font whose letters differ in width. */
export function spaced(cell: Piece[], fill = figureSpaces): string {
  return cell.map((piece) => (typeof piece === 'string' ? piece : fill(piece.room))).join('');
}

/** The words of a title up to its first comma or colon. */
export function tableId({ id, title }: DisplayTable): string {
  const words = (id ?? title.replace(/[,:].*| up to .*| at τ.*/s, ''))
    .replaceAll('τ', 'tau')
    .toLowerCase()
    .match(/[a-z0-9]+/g);
  return words?.slice(0, 8).join('-') ?? 'table';
}
