/** The structure of a Stata file: where its variables, rows, long strings and value labels lie. */
import { InputError } from '../../errors';
import { type Cursor, latin, untilZero } from './cursor';

export type StorageType = 'byte' | 'int' | 'long' | 'float' | 'double' | 'str' | 'strL';

export interface StataVariable {
  name: Uint8Array;
  label: Uint8Array;
  type: StorageType;
  /** Its place and width in a row, in bytes. */
  offset: number;
  width: number;
  format: string;
  labelSet: string;
}

export interface StataLayout {
  release: number;
  littleEndian: boolean;
  variables: StataVariable[];
  rowCount: number;
  rowWidth: number;
  dataStart: number;
  /** By "variable row". */
  longStrings: Map<string, Uint8Array>;
  labelSets: Map<string, [value: number, text: Uint8Array][]>;
}

const WIDTHS = { byte: 1, int: 2, long: 4, float: 4, double: 8, strL: 8 };
const NUMERIC: StorageType[] = ['byte', 'int', 'long', 'float', 'double'];

function storage(code: number, release: number, cursor: Cursor): Pick<StataVariable, 'type' | 'width'> {
  const numeric =
    NUMERIC[
      release >= 117 ? 65530 - code : release > 110 ? code - 251 : 'bilfd'.indexOf(String.fromCharCode(code))
    ];
  const type = numeric ?? (code === 32768 ? 'strL' : 'str');
  const width = type === 'str' ? code - (release > 110 ? 0 : 127) : WIDTHS[type];
  if (width < 1 || width > 2045) throw cursor.damaged(`a variable has the unknown type ${code}`);
  return { type, width };
}

function readLabelSet(cursor: Cursor, nameWidth: number): [string, [number, Uint8Array][]] {
  const length = cursor.unsigned(4);
  const name = latin(cursor.take(nameWidth));
  cursor.take(3);
  const [count, textLength] = [cursor.unsigned(4), cursor.unsigned(4)];
  if (8 + 8 * count + textLength !== length || length - 8 > cursor.remaining)
    throw cursor.damaged('a table of value labels has the wrong length');
  const [offsets, values] = [0, 1].map(() => Array.from({ length: count }, () => cursor.unsigned(4)));
  const text = cursor.take(textLength);
  return [
    name,
    values.map((value, k) => [value | 0, untilZero(text.subarray(offsets[k], offsets[k] + 32_000))]),
  ];
}

function readHeader(cursor: Cursor): { release: number; variableCount: number; rowCount: number } {
  const tagged = cursor.accept('<stata_dta><header><release>');
  const release = tagged ? Number(latin(cursor.take(3))) : cursor.unsigned(1);
  if (!(tagged ? [117, 118, 119] : [110, 111, 113, 114, 115]).includes(release)) {
    throw new InputError(
      `This is a Stata file of release ${release}, and Censtat reads 110 to 119.`,
      'Save it again in Stata with "saveold, version(14)", without alias variables.',
      { file: cursor.file },
    );
  }
  if (!tagged) {
    cursor.littleEndian = cursor.take(3)[0] === 2;
    const counts = { variableCount: cursor.unsigned(2), rowCount: cursor.unsigned(4) };
    cursor.take(81 + 18);
    return { release, ...counts };
  }
  cursor.expect('</release><byteorder>');
  cursor.littleEndian = cursor.accept('LSF');
  if (!cursor.littleEndian) cursor.expect('MSF');
  cursor.expect('</byteorder><K>');
  const variableCount = cursor.unsigned(release === 119 ? 4 : 2);
  cursor.expect('</K><N>');
  const rowCount = cursor.unsigned(release === 117 ? 4 : 8);
  cursor.expect('</N><label>');
  cursor.take(cursor.unsigned(release === 117 ? 1 : 2));
  cursor.expect('</label><timestamp>');
  cursor.take(cursor.unsigned(1));
  cursor.expect('</timestamp></header><map>');
  cursor.take(14 * 8);
  cursor.expect('</map>');
  return { release, variableCount, rowCount };
}

export function readStataLayout(cursor: Cursor): StataLayout {
  const { release, variableCount, rowCount } = readHeader(cursor);
  const tagged = release >= 117;
  const section = <Value>(tag: string, read: () => Value): Value => {
    if (tagged) cursor.expect(`<${tag}>`);
    const value = read();
    if (tagged) cursor.expect(`</${tag}>`);
    return value;
  };
  const nameWidth = release >= 118 ? 129 : 33;
  if (variableCount * nameWidth > cursor.remaining) throw cursor.damaged('the list of variables is missing');
  const types = section('variable_types', () =>
    Array.from({ length: variableCount }, () => storage(cursor.unsigned(tagged ? 2 : 1), release, cursor)),
  );
  const names = section('varnames', () => cursor.list(variableCount, nameWidth));
  section('sortlist', () => cursor.take((variableCount + 1) * (release === 119 ? 4 : 2)));
  const formats = section('formats', () =>
    cursor.list(variableCount, release >= 118 ? 57 : release >= 114 ? 49 : 12),
  );
  const labelNames = section('value_label_names', () => cursor.list(variableCount, nameWidth));
  const labels = section('variable_labels', () => cursor.list(variableCount, release >= 118 ? 321 : 81));
  section('characteristics', () => {
    while (tagged ? cursor.accept('<ch>') : cursor.unsigned(1) !== 0) {
      cursor.take(cursor.unsigned(4));
      if (tagged) cursor.expect('</ch>');
    }
    if (!tagged) cursor.take(4);
  });

  let rowWidth = 0;
  const variables = types.map(({ type, width }, k) => ({
    name: untilZero(names[k]),
    label: untilZero(labels[k]),
    type,
    width,
    offset: (rowWidth += width) - width,
    format: latin(formats[k]),
    labelSet: latin(labelNames[k]),
  }));
  const dataStart = section('data', () => cursor.skip(rowCount * rowWidth));
  const longStrings: StataLayout['longStrings'] = new Map();
  section('strls', () => {
    while (tagged && cursor.accept('GSO')) {
      const key = `${cursor.unsigned(4)} ${cursor.unsigned(release === 117 ? 4 : 8)}`;
      cursor.take(1);
      longStrings.set(key, untilZero(cursor.take(cursor.unsigned(4))));
    }
  });
  const labelSets: StataLayout['labelSets'] = new Map();
  section('value_labels', () => {
    while (tagged ? cursor.accept('<lbl>') : cursor.remaining > 0) {
      labelSets.set(...readLabelSet(cursor, nameWidth));
      if (tagged) cursor.expect('</lbl>');
    }
  });
  return {
    release,
    littleEndian: cursor.littleEndian,
    variables,
    rowCount,
    rowWidth,
    dataStart,
    longStrings,
    labelSets,
  };
}
