/** Puts one table's rows below another's. Columns are matched by name and levels by their text. */
import { quoted } from '../words';
import { textColumn, unreadableColumn } from './formats/typed';
import { tidyText } from './formats/typing';
import { type Column, type Table, textAt, type TextColumn } from './table';

function joinColumns(a: Column, b: Column, rows: [number, number], file: string): Column {
  const labelled = a.type === 'number' && b.type === 'number' && a.labels && b.labels;
  const sameLabels =
    !labelled || [...(a.labels ?? [])].every(([value, label]) => (b.labels?.get(value) ?? label) === label);
  const notes = [...(a.notes ?? []), ...(b.notes ?? [])];
  if (a.unit !== b.unit && a.unit && b.unit) {
    const cause = `The two files count a column in different units: ${a.unit} and ${b.unit}.`;
    return unreadableColumn(rows[0] + rows[1], cause, 'Save both in one unit.', file);
  }
  const about = { label: a.label ?? b.label, unit: a.unit ?? b.unit, notes };
  const texts = (): TextColumn =>
    textColumn(rows[0] + rows[1], file, (row) => (row < rows[0] ? textAt(a, row) : textAt(b, row - rows[0])));
  if (a.type === 'number' && b.type === 'number' && sameLabels) {
    const values = new Float64Array(rows[0] + rows[1]);
    values.set(a.values);
    values.set(b.values, rows[0]);
    return {
      ...about,
      type: 'number',
      values,
      spelling: a.spelling || b.spelling ? texts() : undefined,
      labels: a.labels || b.labels ? new Map([...(b.labels ?? []), ...(a.labels ?? [])]) : undefined,
    };
  }
  return {
    ...about,
    ...tidyText(texts()),
    decimal: (a as TextColumn).decimal ?? (b as TextColumn).decimal,
    problem: (a as TextColumn).problem ?? (b as TextColumn).problem,
  };
}

export function stackTables(first: Table, second: Table, wanted: (name: string) => boolean): Table {
  const rowCount = first.rowCount + second.rowCount;
  const columns = new Map<string, Column>();
  for (const [name, column] of first.columns) {
    if (!wanted(name) && ![...first.duplicates.values()].flat().includes(name)) continue;
    const alike = second.names.filter((other) => other.toLowerCase() === name.toLowerCase());
    const match = second.columns.get(alike.length === 1 ? alike[0] : name);
    const problem = {
      cause: `The second file has ${second.duplicates.has(name) ? 'more than one' : 'no'} column ${quoted(name)}.`,
      remedy: `Give it the same name as in ${first.file}.`,
      file: second.file,
    };
    columns.set(
      name,
      match
        ? joinColumns(column, match, [first.rowCount, second.rowCount], first.file)
        : { type: 'text', codes: new Int32Array(), levels: [], problem },
    );
  }
  const notes = second.notes.map(({ level, message }) => ({ level, message: `${second.file}: ${message}` }));
  return {
    ...first,
    rowCount,
    columns,
    lines: undefined,
    parts: [first, second],
    notes: [...first.notes, ...notes],
  };
}
