/** The config file's shape, for validation and as JSON Schema. */
import * as z from 'zod';
import { dataSource, expression } from '../model/options';

export const CONFIG_VERSION = 1;

/** Each analysis is checked on its own afterwards, so that a fault in one does not cost the others. */
export const configFile = z.strictObject({
  $schema: z.string().optional().describe('For editors that need to be told where the JSON Schema is.'),
  version: z.literal(CONFIG_VERSION).describe("The config format's version."),
  data: dataSource
    .optional()
    .describe(
      'The data file, relative to this one, or an object that also says how to read it. Only a simulation needs none.',
    ),
  derive: z
    .record(z.string(), expression)
    .optional()
    .describe('New columns, by name. Each may use those before it.'),
  where: expression.optional().describe('Keeps the rows where this is true, for every analysis.'),
  labels: z
    .record(z.string(), z.string().min(1))
    .optional()
    .describe(
      'Words for readers, in tables, charts and verdicts: for a column, an expression, or a level such as "grade=2".',
    ),
  seed: z.int().default(1).describe('Fixes every random draw.'),
  defaults: z
    .looseObject({})
    .optional()
    .describe(
      'Keys for every analysis that takes them and does not set them. An analysis turns one down with null.',
    ),
  analyses: z.array(z.looseObject({})).min(1).max(1000).describe('The analyses to run, in order.'),
});

export type ConfigSettings = Omit<z.output<typeof configFile>, 'analyses' | 'defaults'>;

/** The part of JSON Schema that the options use. */
export interface JsonSchema {
  type?: string | string[];
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  propertyNames?: JsonSchema;
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  maxLength?: number;
  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  censtatExpression?: boolean;
}

export type Path = readonly PropertyKey[];

export function toJsonSchema(schema: z.ZodType): JsonSchema {
  const json = z.toJSONSchema(schema, { io: 'input', target: 'draft-7' });
  delete json.$schema;
  return json as JsonSchema;
}

export const branches = (schema: JsonSchema): JsonSchema[] => [
  schema,
  ...(schema.anyOf ?? []).flatMap(branches),
];

/** Every schema that could apply at a path, the branches of unions among them. */
export function schemasAt(root: JsonSchema, path: Path): JsonSchema[] {
  const step = (
    { items, properties = {}, additionalProperties }: JsonSchema,
    key: PropertyKey,
  ): JsonSchema[] => {
    const child =
      typeof key === 'number'
        ? items
        : Object.hasOwn(properties, key)
          ? properties[key as string]
          : additionalProperties;
    return typeof child === 'object' ? branches(child) : [];
  };
  return path.reduce((schemas, key) => schemas.flatMap((schema) => step(schema, key)), branches(root));
}

function describeRange({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: JsonSchema): string {
  const bounds = Object.entries({
    'at least': minimum,
    above: exclusiveMinimum,
    'at most': maximum,
    below: exclusiveMaximum,
  });
  const stated = bounds.filter(
    ([, bound]) => bound !== undefined && Math.abs(bound) < Number.MAX_SAFE_INTEGER,
  );
  return stated.length > 0 ? ` (${stated.map((words) => words.join(' ')).join(', ')})` : '';
}

/** What a value may be, in words. Messages and the reference share it. */
export function describeSchema(schema: JsonSchema): string {
  if (schema.anyOf) return schema.anyOf.map(describeSchema).join(', or ');
  if (Array.isArray(schema.type)) return schema.type.map((type) => describeSchema({ type })).join(' or ');
  if (schema.enum || 'const' in schema)
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(' or ');
  if (schema.censtatExpression) return 'a column or an expression, in quotes';
  const { minItems = 0, maxItems, properties } = schema;
  switch (schema.type) {
    case 'array': {
      const length =
        minItems === maxItems
          ? ` of ${minItems}`
          : maxItems
            ? ` of ${minItems ? `${minItems} to` : 'up to'} ${maxItems}`
            : minItems
              ? ` of ${minItems} or more`
              : '';
      return `a list${length}, each ${describeSchema(schema.items ?? {})}`;
    }
    case 'object':
      if (properties && Object.keys(properties).length > 0)
        return `an object with ${Object.keys(properties).join(', ')}`;
      return typeof schema.additionalProperties === 'object' &&
        Object.keys(schema.additionalProperties).length > 0
        ? `an object whose values are each ${describeSchema(schema.additionalProperties)}`
        : 'an object';
    case 'integer':
      return `a whole number${describeRange(schema)}`;
    case 'number':
      return `a number${describeRange(schema)}`;
    case 'boolean':
      return 'true or false';
    default:
      return schema.maxLength === 1 ? 'one character' : 'text';
  }
}
