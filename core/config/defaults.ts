/** A config's "defaults": keys for every analysis that takes them and does not set them. */
import * as z from 'zod';
import { findMethod, METHODS } from '../methods/registry';
import type { Method } from '../model/method';
import { type Fault, validate } from './validate';

type Keys = Record<string, unknown>;

const optionOf = ({ options }: Method, key: string): z.ZodType | undefined =>
  Object.hasOwn(options.shape, key) ? (options.shape[key] as z.ZodType) : undefined;

/** Every option that can have a default. A key that several methods have may hold what any of them takes. */
export function defaultsSchema(): z.ZodObject {
  const keys = new Set(METHODS.flatMap(({ options }) => Object.keys(options.shape)));
  const shape = [...keys]
    .filter((key) => key !== 'name' && key !== 'method')
    .map((key): [string, z.ZodType] => {
      const options = METHODS.flatMap((method) => optionOf(method, key) ?? []);
      const byShape = new Map<string, z.ZodType>();
      for (const option of options) {
        const bare =
          option instanceof z.ZodOptional || option instanceof z.ZodDefault ? option.unwrap() : option;
        const json = JSON.stringify({ ...z.toJSONSchema(bare, { io: 'input' }), description: undefined });
        if (!byShape.has(json)) byShape.set(json, bare as z.ZodType);
      }
      const kinds = [...byShape.values()];
      const either = kinds.length === 1 ? kinds[0] : z.union(kinds);
      const descriptions = options.map(({ description = '' }) => description);
      const uses = (text: string): number => descriptions.filter((other) => other === text).length;
      return [key, either.optional().describe(descriptions.reduce((a, b) => (uses(b) > uses(a) ? b : a)))];
    });
  return z.strictObject(Object.fromEntries(shape));
}

let schema: z.ZodObject | undefined;

export function checkDefaults(defaults: Keys): Fault[] {
  if (Object.keys(defaults).length === 0) return [];
  return validate((schema ??= defaultsSchema()), defaults).faults ?? [];
}

/** The defaults that a method takes. "ties": "breslow" is not for a method whose "ties" means something else. */
export function defaultsFor(method: Method | undefined, defaults: Keys): Keys {
  const takes = ([key, value]: [string, unknown]): boolean =>
    method !== undefined &&
    !(key === 'where' && method.reads === 'no-data') &&
    Boolean(optionOf(method, key)?.safeParse(value).success);
  return Object.fromEntries(Object.entries(defaults).filter(takes));
}

/** An analysis with its defaults, less those that it turns down with null, and a warning for each that its method refuses. */
export function withDefaults(written: Keys, defaults: Keys): { stated: Keys; warnings: string[] } {
  const method = findMethod(written.method);
  const stated = Object.entries({ ...defaultsFor(method, defaults), ...written }).filter(
    ([key, value]) => value !== null || !Object.hasOwn(defaults, key),
  );
  const warnings = Object.entries(method?.refuses ?? {})
    .filter(([key]) => Object.hasOwn(defaults, key) && written[key] === undefined)
    .map(
      ([key, remedy]) =>
        `This result is without the "${key}" under "defaults", which the method cannot honour. ${remedy}`,
    );
  return { stated: Object.fromEntries(stated), warnings };
}
