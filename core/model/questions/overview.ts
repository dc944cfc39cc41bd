/** A table as the data viewer shows it. */
import { type Column, isMissing } from '../../data/table';
import { histogram } from '../../report/charts';
import { formatPercent } from '../../report/format';
import type { ViewedCell, ViewedColumn } from '../../report/protocol';
import { counted } from '../../words';
import { type ColumnProfile, type Level, levelsOf, preview } from './profile';

const BARS = 20;
const MOST_CHARACTERS = 500;

const nameOf = ({ value, label }: Level): string => preview(label ?? value);

export function viewColumn(profile: ColumnProfile, column: Column): ViewedColumn {
  const { name, label, numbers, range, distinct, missing, rowCount = 0, flaw } = profile;
  const levels = profile.levels ?? (column.type === 'text' ? levelsOf(column) : undefined);
  const commonest = levels?.toSorted((a, b) => b.count - a.count).slice(0, BARS);
  const bars =
    (profile.levels ?? commonest)?.map((level) => ({ label: nameOf(level), count: level.count })) ??
    (column.type === 'number' && numbers
      ? histogram(column.values, BARS, [numbers.min, numbers.max]).bins.map(({ from, to, count }) => ({
          label: `${preview(from)} to ${preview(to)}`,
          count,
        }))
      : []);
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
        ...(range ? [`from ${range[0]}`, `to ${range[1]}`] : [0, 1].map((k) => share(commonest?.[k]))),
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
