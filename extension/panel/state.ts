/** What a panel holds. It is plain data, so that it survives a reload of the window. */
import * as vscode from 'vscode';
import { type Config, type ConfigEntry, type Settings, writeConfig } from '../../core/config/config';
import { neededBy } from '../../core/config/needs';
import { validateAnalysis } from '../../core/config/validate';
import { findMethod } from '../../core/methods/registry';
import type { Analysis } from '../../core/model/method';
import { dataFile } from '../../core/model/options';
import type { Result } from '../../core/report/result';
import type { Failure, RunOutput } from '../../core/runtime/runner';
import { folderOf, keyOfPath } from '../workspace';

export type Origin =
  | { kind: 'config'; uri: string; folder: string }
  | { kind: 'palette'; settings: Settings; analysis: Analysis; folder: string; untitled?: boolean }
  | { kind: 'saved'; uri: string };

export interface PanelState {
  version: 1;
  title: string;
  origin: Origin;
  results: Result[];
  /** Each with the signature of what failed, or for a fault of the whole config with its text. */
  errors: (Failure & { signature?: string })[];
  /** What each analysis's part of the config said when it was run. */
  signatures: [name: string, signature: string][];
  /** How long each took. */
  seconds?: [name: string, seconds: number][];
}

export const blank = (origin: Origin, title: string): PanelState => ({
  version: 1,
  title,
  origin,
  results: [],
  errors: [],
  signatures: [],
});

export const keyOf = (origin: Origin): string =>
  origin.kind === 'palette'
    ? JSON.stringify(origin)
    : `${origin.kind} ${keyOfPath(vscode.Uri.parse(origin.uri))}`;

/** The folder that its paths start from. */
export const baseOf = (origin: Origin): string =>
  origin.kind === 'saved' ? folderOf(vscode.Uri.parse(origin.uri)).fsPath : origin.folder;

export const entryOf = (result: Result): string => result.partOf ?? result.name;

/** The config that a saved result's own record implies. */
function savedText(results: Result[]): string {
  const own = results.filter(({ partOf }) => !partOf);
  const { file, reading, derive, where, labels, seed } =
    (own.find(({ provenance }) => provenance.file) ?? own[0])?.provenance ?? {};
  const stated = Object.entries(reading ?? {}).filter(([key]) => key in dataFile.shape);
  const analyses = own.map(({ name, method, options }) => {
    const known = Object.entries(options).filter(([key]) => key in (findMethod(method)?.options.shape ?? {}));
    return { ...Object.fromEntries(known), name, method };
  });
  const data = file === undefined ? undefined : { file, ...Object.fromEntries(stated) };
  return writeConfig({ data, derive, where, labels, seed }, analyses);
}

export async function documentOf(origin: Origin): Promise<vscode.TextDocument | undefined> {
  return origin.kind === 'config'
    ? vscode.workspace.openTextDocument(vscode.Uri.parse(origin.uri))
    : undefined;
}

/** Every panel has a config's text behind it, whether or not a file holds that. */
export async function textOf({ origin, results }: PanelState): Promise<string> {
  if (origin.kind === 'palette') return writeConfig(origin.settings, [origin.analysis]);
  if (origin.kind === 'saved') return savedText(results);
  return (await documentOf(origin).catch(() => undefined))?.getText() ?? '';
}

/** A comparison's holds the options of its models too. */
export function signatureOf({ settings, entries }: Config, entry: ConfigEntry): string {
  const stating = [entry, ...neededBy(entry, entries)];
  return JSON.stringify([settings, ...stating.map(({ analysis, stated }) => analysis?.options ?? stated)]);
}

/** A panel from an earlier version has signatures without the options that have been added since. */
export function upgraded(state: PanelState): PanelState {
  const complete = (signature: string): string => {
    const [settings, ...all] = JSON.parse(signature) as [unknown, ...(Analysis | null)[]];
    return JSON.stringify([
      settings,
      ...all.map((options) => (options && validateAnalysis(options).value?.options) ?? options),
    ]);
  };
  return {
    ...state,
    signatures: state.signatures.map(([name, signature]) => [name, signature && complete(signature)]),
  };
}

export function renamed(state: PanelState, old: string, name: string): PanelState {
  const rename = (other: string): string => (other === old ? name : other);
  return {
    ...state,
    results: state.results.map((result) =>
      result.partOf ? { ...result, partOf: rename(result.partOf) } : { ...result, name: rename(result.name) },
    ),
    errors: state.errors.map((error) => ({ ...error, name: rename(error.name) })),
    signatures: state.signatures.map(([other, signature]) => [rename(other), signature]),
    seconds: state.seconds?.map(([other, seconds]) => [rename(other), seconds]),
  };
}

export interface Run {
  text: string;
  config?: Config;
  only?: string[];
  output: RunOutput;
  seconds: [string, number][];
}

/** Takes in a run of some or all analyses. One that failed keeps its earlier result, which then shows as stale. */
export function merge(state: PanelState, { text, config, only, output, seconds }: Run): PanelState {
  const failures = output.errors ?? [];
  if (!config) return { ...state, errors: failures.map((error) => ({ ...error, signature: text })) };
  const current = new Map(config.entries.map((entry) => [entry.name, signatureOf(config, entry)]));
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
      ...failures.map((error) => ({ ...error, signature: current.get(error.name) })),
    ],
    signatures: names.map((name) => [name, (fresh.has(name) ? current : earlier).get(name) ?? '']),
    seconds: [...new Map([...(state.seconds ?? []), ...seconds])].filter(([name]) => current.has(name)),
  };
}
