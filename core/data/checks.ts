/** Warnings that the rows in use may not mean what an analysis takes them for. */
import { distinct } from '../numeric/sorted';
import { gather } from '../numeric/vector';
import { counted, formatCount, listed, quoted } from '../words';
import { type Dataset, lacks, type Variable } from './dataset';
import { missingSetting, type Value } from './expression/coerce';
import { writeName } from './expression/parse';
import { codesAmong, namesSubjects } from './meaning';
import { type Column, isMissing, nameRows, textAt } from './table';

/** The rows that are used, and those that passed every condition but lack a value in one of `used`. */
export interface Selection {
  dataset: Dataset;
  rows: Int32Array;
  dropped: Int32Array;
  used: readonly Variable[];
}

export interface Loss {
  level: string;
  /** "All 12" or "10 of the 12". */
  share: string;
  /** The columns that those rows lack. */
  lacking: string[];
}

const MOST_LEVELS = 20;

/** The levels of a column that missing values removed wholly, or for the most part and far more than the others. */
export function losses(
  { rows, dropped, used }: Selection,
  levelAt: (row: number) => string | undefined,
): Loss[] {
  const lost = new Map<string, number[]>();
  for (const row of dropped) {
    const level = levelAt(row);
    if (level !== undefined) (lost.get(level) ?? lost.set(level, []).get(level))?.push(row);
  }
  if (lost.size === 0) return [];
  const kept = new Map<string | undefined, number>();
  for (const row of rows) {
    const level = levelAt(row);
    if (kept.set(level, (kept.get(level) ?? 0) + 1).size > MOST_LEVELS) return [];
  }
  const allLost = [...lost.values()].reduce((total, { length }) => total + length, 0);
  return [...lost].flatMap(([level, at]) => {
    const left = kept.get(level) ?? 0;
    const elsewhere = (allLost - at.length) / (allLost - at.length + rows.length - left);
    const share = at.length / (at.length + left);
    if (left > 0 && !(at.length >= 5 && share >= 0.5 && elsewhere < share / 3)) return [];
    const lacking = used.flatMap((variable) => {
      if (!at.some((row) => lacks(variable, row))) return [];
      const absent = [...variable.inputs].filter(([, input]) => at.some((row) => isMissing(input, row)));
      return absent.length > 0 ? absent.map(([name]) => name) : [variable.source];
    });
    const whole = at.length === 1 ? 'The only' : `All ${formatCount(at.length)}`;
    return [
      {
        level,
        lacking: [...new Set(lacking)],
        share: left > 0 ? `${formatCount(at.length)} of the ${formatCount(at.length + left)}` : whole,
      },
    ];
  });
}

/** "All 12 rows where … were dropped, for missing values in "x"". */
export function describeLoss({ share, lacking }: Loss, adjective: string, clause = ''): string {
  const [noun, verb] = share === 'The only' ? ['row', 'was'] : ['rows', 'were'];
  return `${[share, adjective, noun, clause].filter(Boolean).join(' ')} ${verb} dropped, for missing values in ${listed(lacking.map(quoted))}`;
}

export function warnOfLostGroups(selection: Selection, source: string, { column }: Value): void {
  for (const loss of losses(selection, (row) => textAt(column, row)).slice(0, 3)) {
    const name = selection.dataset.embed(loss.lacking[0]);
    selection.dataset.notes.warn(
      `${describeLoss(loss, '', `where ${quoted(source)} is ${quoted(loss.level)}`)}, so the result does not speak for that group. If a blank there stands for a known value b, such as no dose or a detection limit, use if(missing(${name}), b, ${name}).`,
    );
  }
}

/** A code such as -9 "Refused" among the numbers. An expression that names the code has dealt with it. */
export function warnOfCodes({ dataset, rows }: Selection, { inputs, source }: Variable): void {
  for (const [name, column] of inputs) {
    if (column.type !== 'number' || !column.labels) continue;
    const values = gather(column.values, rows);
    const written: string[] = [source, ...dataset.definitionsFrom(name)].join(' ').match(/-?\d+/g) ?? [];
    const codes = codesAmong(column, distinct(values.filter((value) => !Number.isNaN(value)))).filter(
      (code) => !written.includes(String(code)),
    );
    if (codes.length === 0) continue;
    const named = codes.map((code) => `${code} ${quoted(column.labels?.get(code) ?? '')}`);
    const [count, own] = [values.filter((value) => codes.includes(value)).length, writeName(name)];
    dataset.notes.warn(
      `In ${counted(count, 'row')}, ${quoted(name)} holds a labelled code that was used as a number: ${listed(named, 4)}. If it means that the value is unknown, add ${missingSetting(name, dataset.table, codes)} under "data". If it stands for a known value b, such as zero, use if(${own} == ${codes[0]}, b, ${own}).`,
    );
  }
}

/** The rows whose value came before. */
function repeats(column: Column, rows: Int32Array): Int32Array {
  const keys = column.type === 'text' ? column.codes : (column.spelling?.codes ?? column.values);
  let rising = 1;
  while (rising < rows.length && keys[rows[rising]] > keys[rows[rising - 1]]) rising++;
  if (rising >= rows.length) return new Int32Array();
  const seen = new Set<number>();
  return rows
    .subarray(0, 1e7)
    .filter((row) => !isMissing(column, row) && seen.size === seen.add(keys[row]).size);
}

/** For an analysis that takes its rows as independent. One identifier that tells all rows apart settles it. */
export function warnOfRepeats({ dataset: { table, notes }, rows, used }: Selection): void {
  const found = [...table.columns]
    .filter(([name]) => namesSubjects(name))
    .map(([name, column]) => ({ name, again: repeats(column, rows) }))
    .filter(({ again }) => rows.length - again.length > 2);
  // ADaM's USUBJID is unique across sites, and its SUBJID only within one.
  const closest = found.reduce((a, b) => (b.again.length < a.again.length ? b : a), found[0]);
  if (!closest || closest.again.length === 0 || used.some(({ inputs }) => inputs.has(closest.name))) return;
  const { name, again } = closest;
  notes.warn(
    `${quoted(name)} repeats: ${counted(rows.length, 'row')} hold ${formatCount(rows.length - again.length)} of its values (see ${nameRows(table, again)}). Every row was counted as an independent subject. If the rows are copies, or different endpoints, keep one for each subject with "where", by a column that does not depend on the outcome. If a subject has several spells, set "cluster": ${JSON.stringify(name)}.`,
  );
}
