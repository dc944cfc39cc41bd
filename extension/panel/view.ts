/** Sets what a panel has computed beside what its config now says. */
import { type Config, type ConfigEntry, parseConfig } from '../../core/config/config';
import { formOf } from '../../core/config/form';
import { findMethod } from '../../core/methods/registry';
import { modelLine } from '../../core/report/model-line';
import type { PanelError, PanelView, Section } from '../../core/report/protocol';
import { modelsToCompare } from './comparing';
import { entryOf, type PanelState, signatureOf } from './state';

type Failures = PanelState['errors'];

const hasResult = ({ results }: PanelState, name: string): boolean =>
  results.some((result) => entryOf(result) === name);

/** An analysis without a name is called after its method's id, which is no heading. */
const ownName = (name: string, method: unknown): string | undefined =>
  name.replace(/ \d+$/, '') === method ? undefined : name;

/** Those that have been run. If none has, as after a fault of the whole config, all. */
function shownEntries(state: PanelState, { entries }: Config): ConfigEntry[] {
  const run = entries.filter(
    ({ name }) => hasResult(state, name) || state.errors.some((error) => error.name === name),
  );
  return run.length > 0 ? run : entries;
}

/** An error is of one version of an analysis, and goes with it. */
function standingErrors({ errors }: PanelState, name: string, signature: string): Failures {
  return errors.filter((error) => error.name === name && (error.signature ?? signature) === signature);
}

function isCurrent(state: PanelState, config: Config, entry: ConfigEntry): boolean {
  return (
    hasResult(state, entry.name) && new Map(state.signatures).get(entry.name) === signatureOf(config, entry)
  );
}

/** The analyses that have changed since their last run, where that was quick or ended in an error. */
export function dueToRun(state: PanelState, config: Config, quickSeconds: number): string[] {
  const seconds = new Map(state.seconds);
  const isDue = (entry: ConfigEntry): boolean =>
    !isCurrent(state, config, entry) &&
    standingErrors(state, entry.name, signatureOf(config, entry)).length === 0 &&
    (seconds.get(entry.name) ?? (hasResult(state, entry.name) ? Infinity : 0)) < quickSeconds;
  return shownEntries(state, config)
    .filter(isDue)
    .map(({ name }) => name);
}

function describe({ errors }: PanelState, failures: Failures): PanelError[] {
  return failures.map((failure) => {
    const { config, line } = failure.problem ?? {};
    return {
      index: errors.indexOf(failure),
      message: failure.message,
      links: {
        config: config && `Show in the config, line ${config.line}`,
        data: line === undefined ? undefined : `Show in the data, line ${line}`,
      },
    };
  });
}

function sectionOf(state: PanelState, config: Config, entry: ConfigEntry): Section {
  const { name, index, stated } = entry;
  const errors = standingErrors(state, name, signatureOf(config, entry));
  const changed = `The ${state.origin.kind === 'config' ? 'config' : 'model'} has changed since this was computed.`;
  const pending = errors.length > 0 ? undefined : 'This has not been run as it now stands.';
  const upToDate = state.origin.kind === 'saved' || isCurrent(state, config, entry);
  return {
    entry: index,
    name,
    title: findMethod(stated.method)?.title ?? 'Analysis',
    subtitle: ownName(name, stated.method),
    model: modelLine(stated, config.settings.where),
    form: formOf(
      config,
      entry,
      errors.flatMap(({ problem }) => problem ?? []),
    ),
    errors: describe(state, errors),
    stale: upToDate ? undefined : hasResult(state, name) ? changed : pending,
  };
}

/** `changedData` says, by analysis, what has become of its data. */
export function viewOf(
  state: PanelState,
  text: string,
  changedData: Map<string, string>,
): Omit<PanelView, 'canUndo'> {
  const { origin, results } = state;
  const { config } = parseConfig('', text);
  const stated = config ? shownEntries(state, config).map((entry) => sectionOf(state, config, entry)) : [];
  const isStated = (name: string): boolean => stated.some((section) => section.name === name);
  const orphans = results
    .filter(({ name, partOf }) => !partOf && !isStated(name))
    .map(({ name, method, title, options, provenance }): Section => ({
      entry: -1,
      name,
      title,
      subtitle: ownName(name, method),
      model: modelLine(options, provenance.where),
      errors: [],
      stale: origin.kind === 'saved' ? undefined : 'The config has changed since this was computed.',
    }));
  const ofWhole = state.errors.filter(({ name, signature = text }) => !isStated(name) && signature === text);
  return {
    sections: [...stated, ...orphans].map((section) => ({
      ...section,
      stale: changedData.get(section.name) ?? section.stale,
    })),
    errors: describe(state, ofWhole),
    canRun: origin.kind !== 'saved',
    canCompare: origin.kind === 'config' && config !== undefined && modelsToCompare(state, config).length > 0,
    canSaveConfig: origin.kind === 'palette',
  };
}
