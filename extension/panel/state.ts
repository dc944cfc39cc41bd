/** What a panel holds. It is plain data, so that it survives a reload of the window. */
import { type Config, writeConfig } from '../../core/config/config';
import type { ConfigSettings } from '../../core/config/schema';
import type { Analysis } from '../../core/model/method';
import type { Result } from '../../core/report/result';
import type { Failure, RunOutput } from '../../core/runtime/runner';

export type Settings = Partial<Omit<ConfigSettings, 'version'>>;

export type Origin =
  | { kind: 'config'; uri: string; folder: string }
  | { kind: 'palette'; settings: Settings; analysis: Analysis; folder: string; untitled?: boolean }
  | { kind: 'saved'; uri: string };

export interface PanelState {
  version: 1;
  title: string;
  origin: Origin;
  results: Result[];
  errors: Failure[];
  /** What each analysis's part of the config said when it was run. */
  signatures: [name: string, signature: string][];
}

export const entryOf = (result: Result): string => result.partOf ?? result.name;

export function paletteText({ settings, analysis }: Origin & { kind: 'palette' }): string {
  return writeConfig(settings, [analysis]);
}

export function signaturesOf(config: Config | undefined): Map<string, string> {
  return new Map(
    config?.entries.map(({ name, analysis }) => [name, JSON.stringify([config.settings, analysis?.options])]),
  );
}

/** Takes in a run of some or all analyses. One that failed keeps its earlier result, which then shows as stale. */
export function merge(
  state: PanelState,
  output: RunOutput,
  config: Config | undefined,
  only?: string[],
): PanelState {
  const errors = output.errors ?? [];
  if (!config) return { ...state, errors };
  const current = signaturesOf(config);
  const names = [...current.keys()];
  const fresh = new Set(output.results.map(entryOf));
  const earlier = new Map(state.signatures);
  return {
    ...state,
    results: names.flatMap((name) =>
      (fresh.has(name) ? output : state).results.filter((result) => entryOf(result) === name),
    ),
    errors: [
      ...state.errors.filter(({ name }) => only && names.includes(name) && !only.includes(name)),
      ...errors,
    ],
    signatures: names.map((name) => [name, (fresh.has(name) ? current : earlier).get(name) ?? '']),
  };
}
