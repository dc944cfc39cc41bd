/** Checks a value against its schema, and words each fault as a cause and a remedy. */
import type * as z from 'zod';
import { InputError, type Problem } from '../errors';
import { findMethod, METHODS } from '../methods/registry';
import type { Analysis, Method } from '../model/method';
import { listed, nearest, quoted } from '../words';
import { describeSchema, type JsonSchema, type Path, schemasAt, toJsonSchema } from './schema';

export interface Fault extends Problem {
  path: Path;
  /** The fault is in the last key of the path, not in its value. */
  inKey?: boolean;
}

type Checked<Value> = { value: Value; faults?: undefined } | { value?: undefined; faults: Fault[] };

const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce<unknown>((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);

function unknownKey(key: string, path: Path, root: JsonSchema): Fault {
  const known = schemasAt(root, path).flatMap(({ properties = {} }) => Object.keys(properties));
  const suggestion = nearest(key, known);
  return {
    cause: `${quoted(key)} is not a known key here.`,
    remedy: suggestion ? `Did you mean "${suggestion}"?` : `Remove it, or use one of ${listed(known, 40)}.`,
    suggestion,
    path: [...path, key],
    inKey: true,
  };
}

function explain(issue: z.core.$ZodIssue, within: Path, input: unknown, root: JsonSchema): Fault[] {
  const path = [...within, ...issue.path];
  if (issue.code === 'unrecognized_keys') return issue.keys.map((key) => unknownKey(key, path, root));
  if (issue.code === 'invalid_union') {
    const ofRightType = issue.errors.filter((issues) =>
      issues.every((inner) => inner.path.length > 0 || inner.code === 'unrecognized_keys'),
    );
    if (ofRightType.length === 1) return ofRightType[0].flatMap((inner) => explain(inner, path, input, root));
  }
  const [schema = {}] = schemasAt(root, path);
  const value = valueAt(input, path);
  const key = path.findLast((part) => typeof part === 'string');
  const subject =
    key === undefined
      ? 'The config'
      : `${typeof path.at(-1) === 'number' ? 'An entry of ' : ''}${quoted(key)}`;
  if (value === undefined) {
    return [
      {
        cause: `${subject} is missing.`,
        remedy: `Add it as ${describeSchema(schema)}. ${schema.description ?? ''}`.trim(),
        path,
      },
    ];
  }
  const written = typeof value === 'number' ? String(value) : JSON.stringify(value);
  const suggestion = typeof value === 'string' ? nearest(value, (schema.enum ?? []).map(String)) : undefined;
  return [
    {
      cause: `${subject} cannot be ${written.length > 60 ? `${written.slice(0, 59)}…` : written}.`,
      remedy: suggestion ? `Did you mean "${suggestion}"?` : `It must be ${describeSchema(schema)}.`,
      suggestion,
      path,
    },
  ];
}

export function validate<Schema extends z.ZodType>(
  schema: Schema,
  input: unknown,
): Checked<z.output<Schema>> {
  const parsed = schema.safeParse(input);
  if (parsed.success) return { value: parsed.data };
  const root = toJsonSchema(schema);
  const faults = parsed.error.issues.flatMap((issue) => explain(issue, [], input, root));
  // A misspelt key is one fault, not an unknown key and a missing one.
  const meant = faults.flatMap(({ inKey, suggestion }) => (inKey && suggestion ? [suggestion] : []));
  const isEcho = ({ path, inKey }: Fault): boolean =>
    !inKey && meant.includes(String(path.at(-1))) && valueAt(input, path) === undefined;
  return { faults: faults.filter((fault) => !isEcho(fault)) };
}

export function validateAnalysis(
  input: Record<string, unknown>,
): Checked<{ method: Method; options: Analysis }> {
  const method = findMethod(input.method);
  if (method) {
    const refused = Object.entries(method.refuses ?? {}).filter(([key]) => input[key] !== undefined);
    if (refused.length > 0) {
      const cause = (key: string): string => `The method "${method.id}" cannot honour "${key}".`;
      return {
        faults: refused.map(([key, remedy]) => ({ cause: cause(key), remedy, path: [key], inKey: true })),
      };
    }
    const { value, faults } = validate(method.options, input);
    return faults ? { faults } : { value: { method, options: value as Analysis } };
  }
  const ids = METHODS.map(({ id }) => id);
  const written = typeof input.method === 'string' ? input.method : undefined;
  const suggestion = written ? (nearest(written, ids) ?? ids.find((id) => id.includes(written))) : undefined;
  const cause =
    written === undefined
      ? 'The analysis does not name its "method".'
      : `There is no method ${quoted(written)}.`;
  const remedy = suggestion ? `Did you mean "${suggestion}"?` : `Use one of ${listed(ids, 40)}.`;
  return { faults: [{ cause, remedy, suggestion, path: ['method'] }] };
}

/** For an analysis that did not come straight from a config's list. */
export function requireAnalysis(input: Record<string, unknown>): { method: Method; options: Analysis } {
  const { value, faults } = validateAnalysis(input);
  if (value) return value;
  const [{ cause, remedy, path }] = faults;
  throw new InputError(cause, remedy, { option: path.findLast((part) => typeof part === 'string') });
}
