/** What the formats that store their own types share. */
import type { Notes } from '../../notes';
import { DEFAULT_MISSING, POWERS_OF_TEN } from '../spelling';
import { type Column, type ReadOptions, relabel } from '../table';
import { blankCodes, typeColumn } from './typing';

/** The shortest decimal that a single-precision number stands for: 0.1, not 0.10000000149. */
export function widenFloat(value: number): number {
  if (Number.isInteger(value) || !Number.isFinite(value)) return value;
  const magnitude = Math.floor(Math.log10(Math.abs(value)));
  for (let decimals = Math.max(5 - magnitude, 0); decimals <= 8 - magnitude && decimals <= 22; decimals++) {
    const scale = POWERS_OF_TEN[decimals];
    const rounded = Math.round(value * scale) / scale;
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

/** Treats a stored column as it would be treated in a text file: codes for missing apply, and numbers kept as text are numbers. */
export function finishColumn(
  name: string,
  column: Column,
  file: string,
  options: ReadOptions,
  notes: Notes,
): Column {
  let typed = column;
  if (column.type === 'text' && !column.problem) {
    const missing = new Set(['', ...(options.missing ?? DEFAULT_MISSING)]);
    const present = relabel(column, (level) => (missing.has(level.trim()) ? undefined : level.trim()));
    typed = typeColumn(
      name,
      present,
      { file, stated: options.decimal, proven: new Set(), delimiter: ',' },
      notes,
    );
  }
  return typed.type === 'number' ? blankCodes(typed, options.missing, options.decimal) : typed;
}
