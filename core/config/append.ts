/** Adds an analysis to a config that exists. */
import { InputError } from '../errors';
import { findMethod } from '../methods/registry';
import type { Analysis } from '../model/method';
import { quoted } from '../words';
import type { Config, Settings } from './config';
import { defaultsFor } from './defaults';
import { setValue } from './edit';

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
const spelledOut = (data: Settings['data']): object =>
  Object.entries(typeof data === 'string' ? { file: data } : (data ?? {}))
    .map(([key, value]) => [key, key === 'file' ? String(value).replace(/^\.\//, '') : value])
    .sort();

/** The config's text with the analysis at its end. It is refused where the config would change what it means. */
export function appendAnalysis(config: Config, settings: Settings, analysis: Analysis): string {
  const { document, settings: theirs, defaults, entries } = config;
  const refuse = (cause: string): InputError =>
    new InputError(
      `${cause}, so the analysis would not give the same result there.`,
      'Save it as a new config.',
      {
        file: document.file,
      },
    );
  const added = { ...analysis };
  let { text } = document;
  if (settings.data) {
    if (!theirs.data) text = setValue(text, ['data'], settings.data);
    else if (!same(spelledOut(theirs.data), spelledOut(settings.data)))
      throw refuse('This config has other data, or reads them in another way');
    if (theirs.where !== undefined && theirs.where !== settings.where)
      throw refuse(`This config keeps only the rows where ${theirs.where}`);
    if (theirs.where === undefined && settings.where !== undefined)
      added.where = added.where ? `(${settings.where}) && (${added.where as string})` : settings.where;
    for (const [name, source] of Object.entries(settings.derive ?? {})) {
      const other = theirs.derive?.[name];
      if (other === undefined) text = setValue(text, ['derive', name], source);
      else if (other !== source) throw refuse(`This config derives ${quoted(name)} in another way`);
    }
  }
  for (const [key, value] of Object.entries(defaultsFor(findMethod(analysis.method), defaults)))
    added[key] = same(added[key], value) ? undefined : (added[key] ?? null);
  if (entries.some(({ name }) => name === added.name)) delete added.name;
  return setValue(text, ['analyses', entries.length], added);
}
