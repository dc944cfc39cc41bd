/** Analyses that are made from others of the same config. */
import { findMethod, METHODS } from '../methods/registry';
import type { Analysis, Method } from '../model/method';
import { listed, nearest, quoted } from '../words';
import type { Fault } from './validate';

interface Entry {
  name: string;
  stated: Record<string, unknown>;
  analysis?: { method: Method; options: Analysis };
}

const namesNeeded = ({ analysis }: Entry): string[] => analysis?.method.needs?.(analysis.options) ?? [];

/** The entries whose results this one takes. None of those takes any itself. */
export function neededBy<Own extends Entry>(entry: Entry, entries: Own[]): Own[] {
  const names = namesNeeded(entry);
  return entries.filter(({ name }) => names.includes(name));
}

export function faultsOfNeeds(entry: Entry, entries: Entry[]): Fault[] {
  const usable = entries
    .filter(({ stated }) => findMethod(stated.method)?.givesModel)
    .map(({ name }) => name);
  const methods = listed(METHODS.flatMap(({ id, givesModel }) => (givesModel ? `"${id}"` : [])));
  return namesNeeded(entry).flatMap((name, k): Fault[] => {
    const path = ['models', k];
    const other = entries.find((candidate) => candidate.name === name);
    if (!other) {
      const suggestion = nearest(name, usable);
      const remedy = suggestion
        ? `Did you mean ${quoted(suggestion)}?`
        : usable.length > 0
          ? `Its models are ${listed(usable.map(quoted), 20)}.`
          : `Add the models to "analyses", each with a "name". Their methods can be ${methods}.`;
      return [{ cause: `The config has no analysis named ${quoted(name)}.`, remedy, suggestion, path }];
    }
    const method = findMethod(other.stated.method);
    if (!method || method.givesModel) return [];
    if (method.needs) {
      const cause =
        other === entry ? 'A comparison cannot hold itself.' : `${quoted(name)} is itself a comparison.`;
      return [{ cause, remedy: 'List the models themselves.', path }];
    }
    return [
      {
        cause: `${quoted(name)} has no coefficients to compare: its method is "${method.id}".`,
        remedy: `Take it out of "models". The methods that can be compared are ${methods}.`,
        path,
      },
    ];
  });
}
