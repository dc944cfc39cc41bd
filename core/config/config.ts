import { getNodeValue } from 'jsonc-parser';
import { InputError, type Problem } from '../errors';
import type { Analysis, Method } from '../model/method';
import { quoted } from '../words';
import { checkDefaults, withDefaults } from './defaults';
import { ConfigDocument } from './document';
import { faultsOfNeeds } from './needs';
import { CONFIG_VERSION, configFile, type ConfigSettings } from './schema';
import { type Fault, validate, validateAnalysis } from './validate';

export interface ConfigEntry {
  name: string;
  index: number;
  /** Its keys as they are written, with the defaults that it takes. */
  stated: Record<string, unknown>;
  warnings: string[];
  /** Absent where the entry has problems. */
  analysis?: { method: Method; options: Analysis };
  problems: Problem[];
}

export interface Config {
  document: ConfigDocument;
  settings: ConfigSettings;
  defaults: Record<string, unknown>;
  entries: ConfigEntry[];
}

/** Either a config, whose entries may still have problems of their own, or the problems of the file as a whole. */
type ParsedConfig = { config: Config; problems?: undefined } | { config?: undefined; problems: Problem[] };

function readEntries(
  document: ConfigDocument,
  settings: ConfigSettings,
  defaults: Config['defaults'],
  analyses: Record<string, unknown>[],
): ConfigEntry[] {
  const named = new Set(analyses.map(({ name }) => name));
  const taken = new Set<string>();
  const entries = analyses.map((written, index): ConfigEntry => {
    const { stated, warnings } = withDefaults(written, defaults);
    const { value, faults = [] } = validateAnalysis(stated);
    const base = typeof written.method === 'string' ? written.method : 'analysis';
    let name = typeof written.name === 'string' ? written.name : base;
    if (typeof written.name !== 'string')
      for (let k = 2; named.has(name) || taken.has(name); k++) name = `${base} ${k}`;
    if (taken.has(name))
      faults.push({
        cause: `Two analyses are named ${quoted(name)}.`,
        remedy: 'Give each its own name.',
        path: ['name'],
      });
    if (value && value.method.reads !== 'no-data' && !settings.data) {
      faults.push({
        cause: '"data" is missing.',
        remedy: 'Name the data file at the top of the config, as in "data": "spells.csv".',
        path: ['method'],
      });
    }
    taken.add(name);
    const problems = faults.map((fault) => document.placeFault(fault, ['analyses', index]));
    return { name, index, stated, warnings, analysis: problems.length === 0 ? value : undefined, problems };
  });
  return entries.map((entry) => {
    const problems = faultsOfNeeds(entry, entries).map((fault) =>
      document.placeFault(fault, ['analyses', entry.index]),
    );
    return problems.length > 0 ? { ...entry, analysis: undefined, problems } : entry;
  });
}

export function parseConfig(file: string, text: string): ParsedConfig {
  let document: ConfigDocument;
  try {
    document = new ConfigDocument(file, text);
  } catch (error) {
    if (error instanceof InputError) return { problems: [error.problem] };
    throw error;
  }
  const version: unknown = document.nodeAt(['version'])?.value;
  if (typeof version === 'number' && version > CONFIG_VERSION) {
    const fault: Fault = {
      cause: `This config has format version ${version}, and this Censtat reads version ${CONFIG_VERSION}.`,
      remedy: 'Update Censtat.',
      path: ['version'],
    };
    return { problems: [document.placeFault(fault)] };
  }
  const { value, faults } = validate(configFile, getNodeValue(document.root));
  if (faults) return { problems: faults.map((fault) => document.placeFault(fault)) };
  const { analyses, defaults = {}, ...settings } = value;
  const problems = checkDefaults(defaults).map((fault) => document.placeFault(fault, ['defaults']));
  if (problems.length > 0) return { problems };
  const entries = readEntries(document, settings, defaults, analyses);
  return { config: { document, settings, defaults, entries } };
}

/** JSON with short lists and objects kept on one line. `indent` is that of the line on which it starts. */
export function writeValue(value: unknown, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const list = Array.isArray(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const items = entries.map(
    ([key, item]) => (list ? '' : `${JSON.stringify(key)}: `) + writeValue(item, `${indent}  `),
  );
  const line = list ? `[${items.join(', ')}]` : items.length > 0 ? `{ ${items.join(', ')} }` : '{}';
  if (line.length < 70 && !line.includes('"method"')) return line;
  return `${list ? '[' : '{'}\n${items.map((item) => `${indent}  ${item}`).join(',\n')}\n${indent}${list ? ']' : '}'}`;
}

/** What a config says of all its analyses. */
export type Settings = Partial<Omit<ConfigSettings, 'version'>>;

export function writeConfig({ data, derive, where, labels, seed }: Settings, analyses: Analysis[]): string {
  return `${writeValue({ version: CONFIG_VERSION, data, derive, where, labels, seed, analyses })}\n`;
}
