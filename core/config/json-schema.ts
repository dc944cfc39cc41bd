/** The whole config's JSON Schema, from which an editor completes keys. */
import { METHODS } from '../methods/registry';
import { defaultsSchema } from './defaults';
import { CONFIG_VERSION, configFile, type JsonSchema, toJsonSchema } from './schema';

/** Beside "defaults", any key may be absent or null. */
function lenient({ properties = {}, ...schema }: JsonSchema): JsonSchema {
  const nullable = Object.entries(properties).map(([key, option]): [string, JsonSchema] => [
    key,
    { description: option.description, anyOf: [option, { type: 'null' }] },
  ]);
  return { ...schema, required: [], properties: Object.fromEntries(nullable) };
}

export function configJsonSchema(): object {
  const root = toJsonSchema(configFile);
  const methods = METHODS.map((method) => ({ ...method, schema: toJsonSchema(method.options) }));
  const snippet = ({ id, summary, schema }: (typeof methods)[number]): object => {
    const required = (schema.required ?? []).filter((key) => key !== 'method');
    const placeholder = (key: string, k: number): unknown =>
      schema.properties?.[key].type === 'array' ? [`$${k + 2}`] : `$${k + 2}`;
    const body = {
      name: `\${1:${id}}`,
      method: id,
      ...Object.fromEntries(required.map((key, k) => [key, placeholder(key, k)])),
    };
    return { label: id, description: summary, body };
  };
  const items = {
    type: 'object',
    required: ['method'],
    properties: {
      method: {
        description: 'What to run.',
        enum: METHODS.map(({ id }) => id),
        enumDescriptions: METHODS.map(({ summary }) => summary),
      },
    },
    defaultSnippets: methods.map(snippet),
  };
  /** An analysis is matched to its method's options by its "method". */
  const byMethod = (adapt: (schema: JsonSchema) => JsonSchema): object => {
    const allOf = methods.map(({ id, schema }) => ({
      if: { required: ['method'], properties: { method: { const: id } } },
      then: adapt(schema),
    }));
    return { properties: { analyses: { items: { allOf } } } };
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Censtat config',
    allowComments: true,
    allowTrailingCommas: true,
    ...root,
    properties: {
      ...root.properties,
      defaults: { ...root.properties?.defaults, ...toJsonSchema(defaultsSchema()) },
      analyses: { ...root.properties?.analyses, items },
    },
    if: { required: ['defaults'] },
    then: byMethod(lenient),
    else: byMethod((schema) => schema),
    defaultSnippets: [
      {
        label: 'Censtat config',
        body: { version: CONFIG_VERSION, data: '${1:data.csv}', analyses: ['^$2'] },
      },
    ],
  };
}
