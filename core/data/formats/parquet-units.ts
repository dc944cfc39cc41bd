/** Parquet has no type for durations. pandas, Polars and Arrow store whole numbers, and their unit in the metadata. */
import type { FileMetaData, SchemaElement } from 'hyparquet';
import type { Duration } from '../units';
import { viewOf } from './cursor';

const ARROW_UNITS: Duration[] = ['seconds', 'milliseconds', 'microseconds', 'nanoseconds'];
const ARROW_DURATION = 18;

/** Arrow's schema is a FlatBuffer: a Message whose header lists Fields, each with a name and a type. */
function arrowUnits(base64: string): [string, Duration][] {
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const view = viewOf(bytes);
  const follow = (at: number): number => at + view.getUint32(at, true);
  /** Where a table holds its field of this number, or 0 if that has its default. */
  const field = (table: number, index: number): number => {
    const layout = table - view.getInt32(table, true);
    const offset =
      4 + 2 * index < view.getUint16(layout, true) ? view.getUint16(layout + 4 + 2 * index, true) : 0;
    return offset && table + offset;
  };
  const message = follow(view.getInt32(0) === -1 ? 8 : 4);
  const fields = follow(field(follow(field(message, 2)), 1));
  const units: [string, Duration][] = [];
  for (let k = 0; k < view.getUint32(fields, true); k++) {
    const column = follow(fields + 4 + 4 * k);
    if (bytes[field(column, 2)] !== ARROW_DURATION) continue;
    const [name, unit] = [follow(field(column, 0)), field(follow(field(column, 3)), 0)];
    const text = new TextDecoder().decode(bytes.subarray(name + 4, name + 4 + view.getUint32(name, true)));
    units.push([text, ARROW_UNITS[unit ? view.getUint16(unit, true) : 1]]);
  }
  return units;
}

export function unitsOf({
  key_value_metadata: pairs,
}: FileMetaData): (element: SchemaElement) => Duration | undefined {
  const schema = pairs?.find(({ key }) => key === 'ARROW:schema')?.value;
  const stated = new Map(schema ? arrowUnits(schema) : []);
  return ({ name, logical_type: logical, converted_type: converted }) => {
    const unit = logical?.type === 'TIME' ? logical.unit : /^TIME_(\w+)/.exec(converted ?? '')?.[1];
    return unit ? ARROW_UNITS[1 + ['MILLIS', 'MICROS', 'NANOS'].indexOf(unit)] : stated.get(name);
  };
}
