import { UNUSABLE } from '../../data/expression/inexact';
import { type ColumnSummary, summarise } from '../../data/summary';
import { type Column, pickCells } from '../../data/table';
import type { Context } from '../../model/method';
import { Counter } from '../../numeric/tally';
import { quoted } from '../../words';

export interface Description {
  rowCount: number;
  columns: [string, Column][];
  summaries: ColumnSummary[];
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
  const summaries = columns.map(([name, column]) =>
    summarise(name, column, table.reading.dateOrder, counter),
  );
  return { rowCount: rows.length, columns, summaries };
}
