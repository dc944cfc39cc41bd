/** What a change in the form does to a config's text. */
import { findMethod } from '../methods/registry';
import type { Change, Place } from '../report/protocol';
import { quoted } from '../words';
import type { Config, ConfigEntry } from './config';
import { defaultsFor, withDefaults } from './defaults';
import { renameKey, setValue, valueIn } from './edit';
import { branchOf, readValue } from './field-text';
import { entrySchema, settingsSchema, valuesOf } from './form';
import { configFile, type JsonSchema, type Path, schemasAt } from './schema';
import { validate, validateAnalysis } from './validate';

type Edited = { text: string; fault?: undefined } | { text?: undefined; fault: string };

export function schemaOf(entry: ConfigEntry, place: Place): JsonSchema {
  const own = place[0] === 'analyses';
  return schemasAt(own ? entrySchema(entry) : settingsSchema(), own ? place.slice(2) : place)[0] ?? {};
}

/** What a new key starts with. */
function startingValue(schema: JsonSchema): unknown {
  if (branchOf(schema, 'object')) return {};
  if (schema.items) return [startingValue(schema.items)];
  return schema.type === 'string' ? '0' : 0;
}

function changeKey(text: string, entry: ConfigEntry, { place, text: typed }: Change): Edited {
  const [map, old, name] = [place.slice(0, -1), place.at(-1), typed.trim()];
  if (name === '') return { text: setValue(text, place, undefined) };
  if (name !== old && valueIn(text, [...map, name]) !== undefined)
    return { fault: `${quoted(name)} is there already.` };
  if (old !== '') return { text: renameKey(text, place, name) };
  const values = valuesOf(branchOf(schemaOf(entry, map), 'object') ?? {}) ?? {};
  return { text: setValue(text, [...map, name], startingValue(values)) };
}

/** Writes out what the place lies in, where the form shows more than the text holds. */
function spelledOut(text: string, entry: ConfigEntry, place: Place): string {
  const option = place.slice(0, 3);
  if (place[0] === 'analyses' && place.length > 3 && (valueIn(text, option) ?? null) === null) {
    const inherited = entry.stated[place[2]] ?? schemaOf(entry, option).default;
    if (inherited !== undefined) text = setValue(text, option, inherited);
  }
  const at = place.lastIndexOf('data', -2);
  const file = at < 0 ? undefined : valueIn(text, place.slice(0, at + 1));
  return typeof file === 'string' ? setValue(text, place.slice(0, at + 1), { file }) : text;
}

const isEmpty = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Object.keys(value).length === 0;

/** Takes away an option that is left empty, unless a default would then come back. */
function tidied(text: string, { defaults }: Config, entry: ConfigEntry, place: Place): string {
  if (place[0] !== 'analyses') {
    const value = valueIn(text, [place[0]]) as { file?: string } | undefined;
    if (isEmpty(value)) return setValue(text, [place[0]], undefined);
    const onlyFile = place[0] === 'data' && Object.keys(value ?? {}).join() === 'file';
    return onlyFile ? setValue(text, ['data'], value?.file) : text;
  }
  const option = place.slice(0, 3);
  const value = valueIn(text, option);
  if (value !== undefined && !isEmpty(value)) return text;
  const inherits = place[2] in defaultsFor(findMethod(entry.stated.method), defaults);
  return setValue(text, option, inherits ? null : undefined);
}

function faultAt(text: string, { defaults }: Config, place: Place): string | undefined {
  const own = place[0] === 'analyses';
  const whole = valueIn(text, own ? place.slice(0, 2) : []) as Record<string, unknown>;
  const { faults = [] } = own
    ? validateAnalysis(withDefaults(whole, defaults).stated)
    : validate(configFile, whole);
  const inner = own ? place.slice(2) : place;
  const touches = (path: Path): boolean => path.every((key, k) => k >= inner.length || key === inner[k]);
  const fault = faults.find(({ path }) => touches(path));
  if (!fault) return undefined;
  return fault.cause.endsWith(' is missing.') ? 'This is required.' : `${fault.cause} ${fault.remedy}`;
}

/** The config's text after the change, or why the value cannot stand there. */
export function applyChange(config: Config, entry: ConfigEntry, change: Change): Edited {
  const { place } = change;
  const ready = spelledOut(config.document.text, entry, place);
  const edited = change.isKey
    ? changeKey(ready, entry, change)
    : { text: setValue(ready, place, readValue(schemaOf(entry, place), change.text)) };
  if (edited.text === undefined) return edited;
  const text = tidied(edited.text, config, entry, place);
  const fault = faultAt(text, config, place);
  return fault === undefined ? { text } : { fault };
}
