import { UNUSABLE } from '../../data/expression/inexact';
import { type ColumnSummary, survey, type Surveyed } from '../../data/summary';
import { type Column, pickCells } from '../../data/table';
import type { Context } from '../../model/method';
import { binsOf, commonest, type Level, levelsOf } from '../../model/questions/profile';
import { Counter } from '../../numeric/tally';
import type { Bin } from '../../report/charts';
import { quoted } from '../../words';

/** A chart for each of thousands of columns would stall the panel. */
export const MOST_CHARTED = 60;
export const MOST_BARS = 8;

/** A column's distribution, as a histogram or as a bar for each of some values. */
export interface Shape {
  name: string;
  bins: Bin[];
  bars: Level[];
}

/** A number column with just two values, as yes and no are coded, gets a bar for each. */
function shapeOf(column: Column, surveyed: Surveyed): Shape {
  const { name } = surveyed.summary;
  if (column.type === 'text') return { name, bins: [], bars: commonest(column, surveyed, MOST_BARS) };
  if (surveyed.counts.length !== 2) return { name, bins: binsOf(surveyed, 30), bars: [] };
  return {
    name,
    bins: [],
    bars: levelsOf(column, surveyed).sort((a, b) => Number(a.value) - Number(b.value)),
  };
}

export interface Description {
  rowCount: number;
  summaries: ColumnSummary[];
  /** Of the first columns. */
  shapes: Shape[];
}

export function describeColumns(context: Context): Description {
  const { dataset, notes } = context;
  const { table } = dataset;
  const { rows } = context.frame([]);
  const whole = rows.length === table.rowCount;
  const columns = dataset.names.map((name): [string, Column] => [
    name,
    whole ? dataset.stored(name) : pickCells(dataset.stored(name), rows),
  ]);
  for (const [name, column] of columns) {
    dataset.tell(name, column);
    if (table.columns.get(name) === dataset.stored(name)) continue;
    const { inexact } = dataset.variable(name);
    const row =
      rows.find((at) => inexact?.kinds[at] === UNUSABLE) ?? rows.find((at) => Boolean(inexact?.kinds[at]));
    if (inexact && row !== undefined)
      notes.warn(`The summary of ${quoted(name)} is only approximate: ${inexact.fault(row).problem.cause}`);
  }
  const counter = new Counter();
  const shapes: Shape[] = [];
  const summaries = columns.map(([name, column], k) => {
    const surveyed = survey(name, column, table.reading.dateOrder, counter);
    if (k < MOST_CHARTED) shapes.push(shapeOf(column, surveyed));
    return surveyed.summary;
  });
  return { rowCount: rows.length, summaries, shapes };
}
