/** Reads the columns, and lays the rows out by cell. */
import type { Cells, Frame, Grouping } from '../../data/frame';
import { InputError } from '../../errors';
import type { RankLayout } from '../../estimators/survival/conditional-ranks';
import { type Durations, readDurations, requireEvents } from '../../model/durations';
import type { Context } from '../../model/method';
import { denseRanks, order, splitByCode } from '../../numeric/sorted';
import { gather, tabulate } from '../../numeric/vector';
import { formatCount, quoted } from '../../words';
import type { Options } from './options';

export interface Part {
  x: number;
  w: number;
  z: number;
  rows: number;
  events: number;
}

export interface Sample {
  time: Float64Array;
  event: Uint8Array;
  x: Cells;
  w: Grouping;
  z: Grouping;
  layout: RankLayout;
  slots: Int32Array;
  parts: Part[];
  /** The rows of each cell (x, z), and the codes of each group (x, w). */
  cells: { x: number; z: number; rows: Int32Array }[];
  groups: { x: number; w: number }[];
}

function refuseContinuous(frame: Frame, source: string): void {
  const { column, factor } = frame.dataset.variable(source);
  if (factor || column.type === 'text' || column.labels) return;
  const { levels } = denseRanks(gather(column.values, frame.rows));
  const whole = levels.every(Number.isInteger);
  const wellFilled = frame.size >= 20 * levels.length;
  const numbered =
    whole &&
    (levels[0] === 0 || levels[0] === 1) &&
    levels[levels.length - 1] - levels[0] === levels.length - 1;
  if (levels.length <= (whole || wellFilled ? 20 : 10) || (numbered && wellFilled)) return;
  throw new InputError(
    `${quoted(source)} looks continuous: it has ${formatCount(levels.length)} distinct values, and this test needs categories.`,
    `Cut it into groups with bin(${source}, 3), or write factor(${source}) if its values are categories.`,
    { expression: source },
  );
}

function arrangeCells(sample: Pick<Sample, 'time' | 'event' | 'x' | 'w' | 'z'>, options: Options): Sample {
  const { time, event, x, w, z } = sample;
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
  return { ...sample, layout, slots, parts, cells, groups };
}

export function readSample(context: Context, options: Options): Sample & Pick<Durations, 'rows' | 'finding'> {
  const { treatment, instrument, covariates } = options;
  const durations = readDurations(context, options, [treatment, instrument, ...covariates]);
  const { frame, time, event, rows, finding } = durations;
  for (const source of [treatment, instrument, ...covariates]) refuseContinuous(frame, source);
  const [z, w] = (['treatment', 'instrument'] as const).map((option) => {
    const grouping = frame.groups(options[option], option);
    if (grouping.labels.length > 1) return grouping;
    throw new InputError(
      `The ${option} ${quoted(options[option])} never varies in the rows used.`,
      'Choose another column, or loosen "where".',
      { option },
    );
  });
  requireEvents(durations, 'there are no ranks to compare');
  const x = frame.cells(covariates, 'covariates');
  // The groups of covariates and instrument count against the same limit.
  if (x.labels.length * w.labels.length > 100) frame.cells([...covariates, instrument], 'covariates');

  const sample = arrangeCells({ time, event, x, w, z }, options);
  const treatmentVaries = sample.cells.length > x.labels.length;
  const comparable = sample.layout.cells.some(
    ({ partCount }, c) => partCount > 1 && sample.cells[c].rows.some((row) => event[row]),
  );
  if (!treatmentVaries) {
    throw new InputError(
      `The treatment ${quoted(treatment)} never varies once the covariates are held fixed.`,
      'Take it, or what determines it, out of "covariates".',
      { option: 'covariates' },
    );
  }
  if (!comparable) {
    throw new InputError(
      `There is nothing to test: among rows with the same treatment and covariates, the instrument ${quoted(instrument)} never varies where there are events.`,
      'With full compliance the treatment is as exogenous as the instrument. Otherwise check the columns.',
      { option: 'instrument' },
    );
  }
  return { ...sample, rows, finding };
}
