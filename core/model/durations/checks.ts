/** Warnings that a sample of durations is not what it seems. */
import { describeLoss, losses, warnOfRepeats } from '../../data/checks';
import { lacks } from '../../data/dataset';
import { readNumbers } from '../../data/expression/coerce';
import { textLiteral, writeName } from '../../data/expression/parse';
import type { Frame } from '../../data/frame';
import { meansCensored, namesFollowUp, readsAsCensoring } from '../../data/meaning';
import { truthValue } from '../../data/spelling';
import { textAt } from '../../data/table';
import { counted, quoted } from '../../words';

interface Sources {
  time: string;
  event?: string;
  entry?: string;
  cluster?: string;
}

/** ADaM's CNSR, and a column whose value on the rows with an event is labelled "Censored". */
export function suspectedReversal(
  { dataset, rows }: Frame,
  source: string,
  event: Uint8Array,
): { message: string; turned: string; confirmed?: string } | undefined {
  const first = rows[event.indexOf(1)];
  const bare = dataset.resolve(source);
  const { inputs, column: own } = dataset.variable(source);
  if (first === undefined || (bare === undefined && inputs.size !== 1)) return undefined;
  const [name, column] = bare === undefined ? [...inputs][0] : [bare, own];
  const text = textAt(column, first) ?? '';
  const value = column.type === 'number' ? column.values[first] : truthValue(text);
  const labelled = meansCensored(text);
  // Many data sets call their event "cens". Writing out its condition says that this is meant, except for CNSR.
  const named =
    (value === 1 || truthValue(text) === 1) &&
    readsAsCensoring(name, column) &&
    (bare !== undefined || /cnsr/i.test(name));
  if (!labelled && !named) return undefined;
  const embedded = dataset.embed(source);
  const zeroOne = column.type === 'number' && value === 1 && truthValue(text) !== 0;
  const other = textAt(column, rows[event.indexOf(0)] ?? first) ?? '';
  const turned =
    zeroOne && (bare !== undefined || /cnsr/i.test(name))
      ? `${writeName(name)} == 0`
      : bare !== undefined && column.type === 'number'
        ? `${embedded} == ${textLiteral(other)}`
        : `!${embedded}`;
  const confirmed = labelled || /cnsr/i.test(name) || !zeroOne ? undefined : `${embedded} == 1`;
  const message = `The rows where ${quoted(name)} is ${quoted(text)} were counted as events, but ${labelled ? 'that value' : 'its name or label'} suggests that they are censored. If so, every result here is inverted: use "event": ${JSON.stringify(turned)}.${confirmed ? ` If 1 does mean an event, write "${confirmed}".` : ''}`;
  return { message, turned, confirmed };
}

/** As where the time to death is blank for those who are alive. */
function warnOfLostRows(frame: Frame, { time, event: source }: Sources, event: Uint8Array): void {
  const { dataset, dropped } = frame;
  if (source === undefined || dropped.length === 0) return;
  const variable = dataset.variable(source);
  const { column } = variable;
  const { values } = readNumbers(variable, dataset.table);
  const seen = (row: number): number =>
    (column.type === 'number' ? truthValue(column.labels?.get(values[row]) ?? '') : undefined) ?? values[row];
  for (const loss of losses(frame, (row) => ['censored', 'uncensored'][seen(row)])) {
    const [lacking] = loss.lacking;
    const name = dataset.embed(lacking);
    const other = dataset.names.find((candidate) => candidate !== lacking && namesFollowUp(candidate));
    const remedy = dataset.variable(time).inputs.has(lacking)
      ? `If their time is in another column${other ? '' : ' b'}, join the two, as in if(missing(${name}), ${other ? writeName(other) : 'b'}, ${name}).`
      : `If ${quoted(lacking)} is recorded only for some outcomes, it cannot be used in this analysis.`;
    dataset.notes.warn(`${describeLoss(loss, loss.level)}. That biases every result. ${remedy}`);
  }
  const blank = dropped.filter((row) => lacks(variable, row)).length;
  if (blank === 0 || event.includes(0)) return;
  const name = dataset.embed(source);
  dataset.notes.warn(
    `No row is censored, and ${counted(blank, 'row was', 'rows were')} dropped because ${quoted(source)} is missing. If a blank means censored, use "event": ${JSON.stringify(`if(missing(${name}), 0, ${name})`)}.`,
  );
}

export function checkDurations(frame: Frame, sources: Sources, event: Uint8Array): void {
  const reversal = sources.event === undefined ? undefined : suspectedReversal(frame, sources.event, event);
  if (reversal) frame.dataset.notes.warn(reversal.message);
  warnOfLostRows(frame, sources, event);
  // With late entry a subject's time is split over rows, and clusters allow for repeats.
  if (sources.entry === undefined && sources.cluster === undefined) warnOfRepeats(frame);
}
