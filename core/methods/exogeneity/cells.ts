/** Lays the rows out by cell, as the paper's test takes them. */
import type { RankLayout } from '../../estimators/survival/conditional-ranks';
import type { Grouping } from '../../data/frame';
import { denseRanks, splitByCode } from '../../numeric/sorted';
import { order } from '../../numeric/radix';
import { gather, tabulate } from '../../numeric/vector';
import type { Options } from './options';
import type { Sample } from './sample';

export type CellSample = Pick<Sample, 'time' | 'event' | 'x' | 'w' | 'z'>;
export type RankOptions = Pick<Options, 'weights' | 'ranks' | 'trim'>;

interface Part {
  x: number;
  w: number;
  z: number;
  rows: number;
  events: number;
}

export interface Arrangement {
  layout: RankLayout;
  slots: Int32Array;
  parts: Part[];
  /** The rows of each cell (x, z), and the codes of each group (x, w). */
  cells: { x: number; z: number; rows: Int32Array }[];
  groups: { x: number; w: number }[];
}

export function arrangeCells({ time, event, x, w, z }: CellSample, options: RankOptions): Arrangement {
  const size = time.length;
  const cross = (inner: Grouping): ReturnType<typeof denseRanks> =>
    denseRanks(tabulate(size, (i) => x.codes[i] * inner.labels.length + inner.codes[i]));
  const [byCell, byGroup] = [cross(z), cross(w)];
  const groupSize = splitByCode(byGroup.ranks, byGroup.levels.length).map((rows) => rows.length);
  const [slots, partOf] = [new Int32Array(size), new Int32Array(size)];
  const parts: (Part & { group: number })[] = [];
  const layoutCells: RankLayout['cells'] = [];
  let firstRow = 0;

  const cells = splitByCode(byCell.ranks, byCell.levels.length).map((rows) => {
    const { levels, ranks } = denseRanks(gather(time, rows));
    const slotOf = (k: number): number => 2 * ranks[k] + 1 - event[rows[k]];
    const firstPart = parts.length;
    // In order of instrument and then of outcome, so that no draw depends on the file's order.
    order(tabulate(rows.length, (k) => w.codes[rows[k]] * 2 * levels.length + slotOf(k))).forEach(
      (k, position) => {
        const row = rows[k];
        if (position === 0 || parts[parts.length - 1].w !== w.codes[row]) {
          parts.push({
            x: x.codes[row],
            w: w.codes[row],
            z: z.codes[row],
            group: byGroup.ranks[row],
            rows: 0,
            events: 0,
          });
        }
        parts[parts.length - 1].rows++;
        parts[parts.length - 1].events += event[row];
        partOf[firstRow + position] = parts.length - 1;
        slots[firstRow + position] = slotOf(k);
      },
    );
    layoutCells.push({
      firstRow,
      rowCount: rows.length,
      firstPart,
      partCount: parts.length - firstPart,
      timeCount: levels.length,
    });
    firstRow += rows.length;
    return { x: x.codes[rows[0]], z: z.codes[rows[0]], rows };
  });

  const layout: RankLayout = {
    cells: layoutCells,
    partOf,
    partSize: Int32Array.from(parts, ({ rows }) => rows),
    partGroup: Int32Array.from(parts, ({ group }) => group),
    partShare: Float64Array.from(parts, ({ rows, group }) => rows / groupSize[group]),
    groupWeight: Float64Array.from(groupSize, (rows) => (options.weights === 'share' ? rows / size : 1)),
    ranks: options.ranks,
    highest: 1 - options.trim,
  };
  const groups = Array.from(byGroup.levels, (key) => ({
    x: Math.floor(key / w.labels.length),
    w: key % w.labels.length,
  }));
  return { layout, slots, parts, cells, groups };
}

export interface CellRow {
  group?: string;
  instrument: string;
  treatment: string;
  rows: number;
  events: number;
  eventRate: number | null;
  censoringRate: number | null;
}

/** Every combination, the empty ones too, unless there are too many to read. */
export function cellRows({ x, w, z, within }: Sample, { parts }: Arrangement): CellRow[] {
  const key = (part: { x: number; w: number; z: number }): number =>
    (part.x * w.labels.length + part.w) * z.labels.length + part.z;
  const present = new Map(parts.map((part) => [key(part), part]));
  const total = x.labels.length * w.labels.length * z.labels.length;
  const keys =
    total <= 200 ? Array.from({ length: total }, (_, k) => k) : [...present.keys()].sort((a, b) => a - b);
  return keys.map((k) => {
    const { rows = 0, events = 0 } = present.get(k) ?? {};
    const group = Math.floor(k / z.labels.length);
    return {
      group: within.length > 0 ? x.levels[Math.floor(group / w.labels.length)] : undefined,
      instrument: w.labels[group % w.labels.length],
      treatment: z.labels[k % z.labels.length],
      rows,
      events,
      eventRate: rows > 0 ? events / rows : null,
      censoringRate: rows > 0 ? 1 - events / rows : null,
    };
  });
}
