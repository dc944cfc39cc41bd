/** A table as the data viewer shows it. */
import type { Surveyed } from '../../data/summary';
import { type Column, isMissing } from '../../data/table';
import { formatPercent } from '../../report/format';
import type { ViewedCell, ViewedColumn } from '../../report/protocol';
import { counted } from '../../words';
import { binsOf, type ColumnProfile, commonest, type Level, preview } from './profile';

const BARS = 20;
const MOST_CHARACTERS = 500;

const nameOf = ({ value, label }: Level): string => preview(label ?? value);

export function viewColumn(column: Column, surveyed: Surveyed, profile: ColumnProfile): ViewedColumn {
  const { name, label, numbers, range, distinct, missing, rowCount = 0, flaw } = profile;
  const common = profile.levels || column.type === 'text' ? commonest(column, surveyed, BARS) : undefined;
  const bars =
    (profile.levels ?? common)?.map((level) => ({ label: nameOf(level), count: level.count })) ??
    binsOf(surveyed, BARS).map(({ from, to, count }) => ({
      label: `${preview(from)} to ${preview(to)}`,
      count,
    }));
  const share = (level?: Level): string =>
    level ? `${formatPercent(level.count / (rowCount - missing))} ${nameOf(level)}` : '';
  const facts = numbers
    ? [
        `mean ${preview(numbers.mean)}`,
        `sd ${preview(numbers.sd)}`,
        `${preview(numbers.min)} to ${preview(numbers.max)}`,
      ]
    : [
        counted(distinct, 'value'),
        ...(range ? [`from ${range[0]}`, `to ${range[1]}`] : [0, 1].map((k) => share(common?.[k]))),
      ];
  const lacking = missing > 0 ? counted(missing, 'missing', 'missing') : '';
  return { name, label, numeric: column.type === 'number', facts: [...facts, flaw ?? lacking], bars };
}

export function viewCell(column: Column, row: number): ViewedCell {
  if (isMissing(column, row)) return null;
  if (column.type === 'text') return column.levels[column.codes[row]].slice(0, MOST_CHARACTERS);
  const value = column.values[row];
  const label = column.labels?.get(value);
  // JSON has no Infinity.
  return label !== undefined ? [value, label] : Number.isFinite(value) ? value : String(value);
}
