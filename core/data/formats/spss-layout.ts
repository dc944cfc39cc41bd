/** The dictionary of an SPSS system file, as PSPP's developers' guide describes it. */
import { type Cursor, latin } from './cursor';

/** A value as the dictionary stores it: 8 bytes of a number, or text. */
export type StoredValue = Uint8Array;

export interface SpssVariable {
  shortName: string;
  name: Uint8Array;
  label: Uint8Array;
  /** The code of its print format. */
  format: number;
  /** In a row, in bytes. A number has no width, and a text of over 255 bytes has several segments. */
  segments: { offset: number; width: number }[];
  missing: StoredValue[];
  /** The first two of `missing` are the ends of a range. */
  missingRange: boolean;
  valueLabels: [StoredValue, Uint8Array][];
}

export interface SpssLayout {
  compression: number;
  bias: number;
  /** Below zero if the file does not say. */
  rowCount: number;
  rowWidth: number;
  variables: SpssVariable[];
  encoding?: string;
  weight?: SpssVariable;
}

const [VARIABLE, VALUE_LABELS, LABELLED_VARIABLES, DOCUMENT, EXTENSION, END] = [2, 3, 4, 6, 7, 999];
const [MACHINE, LONG_NAMES, LONG_TEXTS, ENCODING, LONG_TEXT_LABELS, LONG_TEXT_MISSING] = [
  3, 13, 14, 20, 21, 22,
];
const CODE_PAGES: Record<number, string> = {
  874: 'windows-874',
  932: 'shift_jis',
  936: 'gbk',
  949: 'euc-kr',
  950: 'big5',
};

/** Nothing for a record that only continues a text. */
function readVariable(cursor: Cursor, offset: number): SpssVariable | undefined {
  const [width, hasLabel, missingCount, print] = cursor.repeat(5, 4, () => cursor.int32());
  const name = cursor.take(8);
  if (width < -1 || width > 255 || Math.abs(missingCount) > 3 || missingCount === -1)
    throw cursor.damaged('a variable has an unknown type');
  const label = cursor.take(hasLabel ? cursor.int32() : 0);
  cursor.skip(-label.length & 3);
  const missing = cursor.list(Math.abs(missingCount), 8);
  if (width < 0) return undefined;
  return {
    shortName: keyOf(name),
    name,
    label,
    format: (print >> 16) & 255,
    segments: [{ offset, width }],
    missing,
    missingRange: missingCount < 0,
    valueLabels: [],
  };
}

const keyOf = (name: Uint8Array): string => latin(name).replace(/ +$/, '').toUpperCase();

function readValueLabels(cursor: Cursor, slots: (SpssVariable | undefined)[]): void {
  const labels = cursor.repeat(cursor.int32(), 16, (): [StoredValue, Uint8Array] => {
    const [value, label] = [cursor.take(8), cursor.take(cursor.unsigned(1))];
    cursor.skip(-(label.length + 1) & 7);
    return [value, label];
  });
  if (cursor.int32() !== LABELLED_VARIABLES) throw cursor.damaged('value labels have no variables');
  for (const slot of cursor.repeat(cursor.int32(), 4, () => cursor.int32())) {
    const variable = slots[slot - 1];
    if (!variable) throw cursor.damaged('value labels have no variable');
    variable.valueLabels = labels;
  }
}

/** The parts of "SHORT=value", with tabs between the pairs. */
function* pairs(bytes: Uint8Array): Generator<[string, Uint8Array]> {
  for (let at = 0; at < bytes.length;) {
    const tab = bytes.indexOf(9, at);
    const pair = bytes.subarray(at, tab < 0 ? bytes.length : tab);
    const sign = pair.indexOf(61);
    if (sign > 0) yield [keyOf(pair.subarray(0, sign)), pair.subarray(sign + 1)];
    at += pair.length + 1;
  }
}

/** A text of over 255 bytes is stored as several variables, one for every 252 bytes. */
function joinSegments(
  cursor: Cursor,
  variables: SpssVariable[],
  widths: Map<string, Uint8Array>,
): SpssVariable[] {
  const joined: SpssVariable[] = [];
  for (let k = 0; k < variables.length;) {
    const width = widths.get(variables[k].shortName);
    const count = width ? Math.ceil(Number(latin(width)) / 252) : 1;
    if (!(count >= 1 && k + count <= variables.length)) throw cursor.damaged('a long text is incomplete');
    joined.push(
      Object.assign(variables[k], {
        segments: variables.slice(k, (k += count)).flatMap(({ segments }) => segments),
      }),
    );
  }
  return joined;
}

/** Texts of over 8 bytes have their value labels and missing values in records of their own. */
function readLongTextRecord(cursor: Cursor, end: number, isLabels: boolean, variables: SpssVariable[]): void {
  const counted = (): Uint8Array => cursor.take(cursor.int32());
  const byName = new Map(
    variables.flatMap((variable) => [variable.shortName, keyOf(variable.name)].map((key) => [key, variable])),
  );
  while (cursor.at < end) {
    const variable: Partial<SpssVariable> = byName.get(keyOf(counted())) ?? {};
    if (isLabels) {
      cursor.skip(4);
      variable.valueLabels = cursor.repeat(cursor.int32(), 8, () => [counted(), counted()]);
    } else {
      const [count, width] = [cursor.unsigned(1), cursor.int32()];
      // Older writers repeat the width before each value.
      variable.missing = cursor.repeat(count, width, () => {
        if (cursor.int32() !== width) cursor.at -= 4;
        return cursor.take(width);
      });
    }
  }
}

/** Leaves the cursor at the data. */
export function readSpssLayout(cursor: Cursor): SpssLayout {
  cursor.littleEndian = cursor.seek(64).unsigned(1) !== 0;
  const [compression, weightSlot, rowCount] = cursor.seek(72).repeat(3, 4, () => cursor.int32());
  const bias = cursor.double();
  cursor.skip(84);
  const slots: (SpssVariable | undefined)[] = [];
  const extensions = new Map<number, { start: number; bytes: Uint8Array }>();
  for (let type = cursor.int32(); type !== END; type = cursor.int32()) {
    if (type === VARIABLE) slots.push(readVariable(cursor, 8 * slots.length));
    else if (type === VALUE_LABELS) readValueLabels(cursor, slots);
    else if (type === DOCUMENT) cursor.skip(80 * cursor.int32());
    else if (type === EXTENSION) {
      const [subtype, size, count] = cursor.repeat(3, 4, () => cursor.int32());
      extensions.set(subtype, { start: cursor.at, bytes: cursor.take(size * count) });
    } else throw cursor.damaged(`a record has the unknown type ${type}`);
  }
  const dataStart = cursor.skip(4) + 4;
  const rowWidth = 8 * slots.length;
  const stored = slots.filter((variable) => variable !== undefined);
  stored.forEach(({ segments: [{ offset, width }] }, k) => {
    if (offset + (Math.ceil(width / 8) || 1) * 8 !== (stored[k + 1]?.segments[0].offset ?? rowWidth))
      throw cursor.damaged('a variable has the wrong width');
  });
  if (stored.length === 0 || compression < 0 || compression > 2) throw cursor.damaged('the header is wrong');

  const pairsOf = (subtype: number): Map<string, Uint8Array> =>
    new Map(pairs(extensions.get(subtype)?.bytes ?? new Uint8Array()));
  const variables = joinSegments(cursor, stored, pairsOf(LONG_TEXTS));
  const longNames = pairsOf(LONG_NAMES);
  for (const variable of variables) variable.name = longNames.get(variable.shortName) ?? variable.name;
  for (const subtype of [LONG_TEXT_LABELS, LONG_TEXT_MISSING]) {
    const { start = 0, bytes = [] } = extensions.get(subtype) ?? {};
    readLongTextRecord(cursor.seek(start), start + bytes.length, subtype === LONG_TEXT_LABELS, variables);
  }
  const [machine, named] = [MACHINE, ENCODING].map((subtype) => extensions.get(subtype));
  const page = machine?.bytes.length === 32 ? cursor.seek(machine.start + 28).int32() : 0;
  const encoding = named
    ? latin(named.bytes)
    : page >= 1250 && page <= 1258
      ? `windows-${page}`
      : CODE_PAGES[page];
  cursor.seek(dataStart);
  return { compression, bias, rowCount, rowWidth, variables, encoding, weight: slots[weightSlot - 1] };
}
