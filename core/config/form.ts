/** An analysis as a form, made from the same schemas that check its config. */
import type * as z from 'zod';
import type { Problem } from '../errors';
import { findMethod, METHODS } from '../methods/registry';
import { dataFile } from '../model/options';
import { optionLabel } from '../report/model-line';
import type { Field, Input, Place } from '../report/protocol';
import type { Config, ConfigEntry } from './config';
import { branchOf, isRange, showValue } from './field-text';
import { branches, configFile, type JsonSchema, toJsonSchema } from './schema';

const converted = new WeakMap<z.ZodType, JsonSchema>();

function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  if (!converted.has(schema)) converted.set(schema, toJsonSchema(schema));
  return converted.get(schema) as JsonSchema;
}

const SETTINGS = configFile
  .pick({ derive: true, where: true, labels: true, seed: true })
  .extend({ data: dataFile });
export const settingsSchema = (): JsonSchema => jsonSchemaOf(SETTINGS);

export function entrySchema({ stated }: ConfigEntry): JsonSchema {
  const method = findMethod(stated.method);
  const choice = { type: 'string', enum: METHODS.map(({ id }) => id) };
  return method ? jsonSchemaOf(method.options) : { properties: { method: choice }, required: ['method'] };
}

export const takesColumns = (schema: JsonSchema = {}): boolean =>
  branches(schema).some(({ censtatExpression }) => censtatExpression);

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The schema of each value of an object whose keys are the user's. */
export function valuesOf({ properties = {}, additionalProperties }: JsonSchema): JsonSchema | undefined {
  const open = Object.keys(properties).length === 0 && typeof additionalProperties === 'object';
  return open ? additionalProperties : undefined;
}

function inputOf(schema: JsonSchema, value: unknown, place: Place, label: string, required = false): Input {
  const common = { place, label, help: schema.description };
  const scalars = branches(schema).filter(({ type }) => type && type !== 'object');
  if (schema.type === 'boolean')
    return { ...common, kind: 'switch', text: showValue(schema, value ?? schema.default) };
  if (scalars.length === 1 && scalars[0].enum) {
    const text = showValue(schema, value ?? schema.default);
    const choices = [...(required || 'default' in schema ? [] : ['']), ...scalars[0].enum.map(String), text];
    return { ...common, kind: 'choice', text, choices: [...new Set(choices)] };
  }
  return {
    ...common,
    kind: takesColumns(schema) ? 'columns' : 'text',
    text: showValue(schema, value),
    placeholder: required
      ? 'required'
      : showValue(schema, schema.default) || (isRange(schema.items) ? 'as in 0 to 0.5' : ''),
  };
}

function propertiesOf(schema: JsonSchema, value: unknown, place: Place): Field[] {
  const given = isObject(value) ? value : {};
  // A key that does not belong gets a field too, so that it can be cleared.
  const strays = Object.keys(given).map((key): [string, JsonSchema] => [key, {}]);
  const known = Object.entries(schema.properties ?? {});
  return [...known, ...strays.filter(([key]) => !known.some(([other]) => other === key))].map(
    ([key, inner]) =>
      fieldOf(inner, given[key], [...place, key], optionLabel(key), schema.required?.includes(key)),
  );
}

function mapOf(schema: JsonSchema, values: JsonSchema, given: object, place: Place, label: string): Field {
  const row = ([key, value]: [string, unknown]): Field => {
    const at = [...place, key];
    const kind = takesColumns(schema.propertyNames) ? 'columns' : 'text';
    const name: Input = {
      kind,
      place: at,
      isKey: true,
      label: key ? 'For' : `Add to ${label.toLowerCase()}`,
      text: key,
      placeholder: key ? '' : 'Add…',
    };
    const rest = values.properties ? propertiesOf(values, value, at) : [fieldOf(values, value, at, 'Value')];
    return key ? { kind: 'row', place: at, label: key, fields: [name, ...rest] } : name;
  };
  const fields = [...Object.entries(given), ['', undefined] as [string, unknown]].map(row);
  return { kind: 'rows', place, label, help: schema.description, fields };
}

function fieldOf(schema: JsonSchema, value: unknown, place: Place, label: string, required = false): Field {
  const common = { place, label, help: schema.description };
  const { items } = schema;
  if (items && (items.properties || branchOf(items, 'string')) && Array.isArray(value ?? [])) {
    const given = [...((value ?? schema.default ?? []) as unknown[]), undefined];
    const fields = given.map((item, k): Field => {
      const name = item === undefined ? `Add to ${label.toLowerCase()}` : `${label} ${k + 1}`;
      const field = fieldOf(items, item, [...place, item === undefined ? -1 : k], name);
      return { ...field, removable: item !== undefined, ...(item === undefined && { placeholder: 'Add…' }) };
    });
    return { ...common, kind: items.properties ? 'rows' : 'list', fields };
  }
  const object = branchOf(schema, 'object');
  if (!object) return inputOf(schema, value, place, label, required);
  const values = valuesOf(object);
  const hasScalar = object !== schema;
  const nested = (name: string): Field =>
    values
      ? mapOf(object, values, isObject(value) ? value : {}, place, name)
      : {
          ...common,
          label: name,
          kind: 'group',
          open: isObject(value),
          fields: propertiesOf(object, value, place),
        };
  if (!hasScalar) return nested(label);
  if (isObject(value)) return { ...nested(label), removable: true };
  const scalar = inputOf(schema, value, place, label, required);
  // A file's name needs no second form until it is given.
  if (object.properties?.file && value === undefined) return scalar;
  const keys = Object.keys(object.properties ?? {});
  const other = nested(keys.length === 1 ? `Or give ${optionLabel(keys[0]).toLowerCase()}` : 'In detail');
  return { ...common, kind: 'either', fields: [scalar, other] };
}

/** Columns, limits and whatever is required state the model. The other options tune its method. */
function statesModel(key: string, root: JsonSchema): boolean {
  const schema = root.properties?.[key];
  if (!schema || root.required?.includes(key)) return true;
  if (['moments', 'cdf', 'at'].includes(key)) return false;
  const tuning = [
    'scheme',
    'quantiles',
    'tau',
    'copula',
    'grid',
    'samples',
    ...(root.properties?.grid ? ['parameters'] : []),
  ];
  return tuning.includes(key) || [schema, schema.items, schema.propertyNames].some(takesColumns);
}

export const inputsIn = (fields: Field[]): Input[] =>
  fields.flatMap((field) => ('fields' in field ? inputsIn(field.fields) : [field]));

/** Puts each fault beside the field that holds the expression, the option or the text that it blames. */
function blame(
  fields: Field[],
  { document }: Config,
  { index, problems }: ConfigEntry,
  failed: Problem[],
): void {
  const inputs = inputsIn(fields);
  const isMissing = (cause: string, { place }: Input): boolean => cause === `"${place.at(-1)}" is missing.`;
  const holds = ({ config }: Problem, { place }: Input): boolean => {
    const node = document.nodeAt(place);
    const { offset = 0, length = 0 } = (node?.parent?.type === 'property' ? node.parent : node) ?? {};
    return config !== undefined && offset <= config.start && config.start < offset + length;
  };
  for (const problem of problems.length > 0 ? problems : failed) {
    const { cause, remedy, expression, option } = problem;
    const input =
      problems.length > 0
        ? (inputs.find((other) => other.place[1] === index && isMissing(cause, other)) ??
          inputs.findLast((other) => holds(problem, other)))
        : (inputs.find(({ text }) => text === expression) ??
          inputs.find(({ place }) => place.at(-1) === option) ??
          inputs.find(({ place }) => place.at(-2) === option));
    // A long remedy is left to the error itself, which the panel shows too.
    const fault = remedy.length > 80 ? cause : `${cause} ${remedy}`;
    if (input) input.fault = isMissing(cause, input) ? 'This is required.' : fault;
  }
}

/** `failed` are the faults of the last run of the analysis as it now stands. */
export function formOf(config: Config, entry: ConfigEntry, failed: Problem[] = []): Field[] {
  const root = entrySchema(entry);
  const method = findMethod(entry.stated.method);
  const hidden = method ? ['method', ...(method.reads === 'no-data' ? ['where'] : [])] : [];
  const keyOf = ({ place }: Field): string => String(place.at(-1));
  const own = propertiesOf(root, entry.stated, ['analyses', entry.index]).filter(
    (field) => !hidden.includes(keyOf(field)),
  );
  for (const field of own) {
    if (keyOf(field) in entry.stated && !config.document.nodeAt(field.place)) field.note = 'from defaults';
  }

  const { data, derive, where, labels, seed } = config.settings;
  const { properties = {} } = settingsSchema();
  const setting = (key: string, value: unknown, label: string): Field =>
    fieldOf(properties[key], value, [key], label);
  const shared =
    method?.reads === 'no-data'
      ? []
      : [
          ...propertiesOf(properties.data, typeof data === 'string' ? { file: data } : data, ['data']),
          setting('derive', derive, 'Derived columns'),
          setting('where', where, 'Only rows where, in every analysis'),
        ];
  // Single fields share lines, so they stand together: those of the model above its lists, and those of the sample below.
  const rank = (field: Field): number =>
    ['entry', 'weight', 'cluster', 'where'].includes(keyOf(field))
      ? 3
      : keyOf(field) === 'regressors'
        ? 1
        : ['list', 'rows'].includes(field.kind)
          ? 2
          : 0;
  const others = own.filter((field) => !statesModel(keyOf(field), root));
  const fields: Field[] = [
    ...own.filter((field) => !others.includes(field)).sort((a, b) => rank(a) - rank(b)),
    {
      kind: 'group',
      place: ['more'],
      label: 'More options',
      fields: [
        ...others.slice(1),
        ...others.slice(0, 1),
        setting('labels', labels, 'Labels for readers'),
        setting('seed', seed, 'Seed'),
      ],
    },
  ];
  if (shared.length > 0) {
    const open = failed.some(({ file, expression }) => file !== undefined && expression === undefined);
    fields.push({ kind: 'group', place: ['data'], label: 'How the data are read', open, fields: shared });
  }
  blame(fields, config, entry, failed);
  return fields;
}
