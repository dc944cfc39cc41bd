/** Tells which of a panel's results no longer match their data. */
import * as vscode from 'vscode';
import type { Result } from '../../core/report/result';
import { locate } from '../../core/runtime/tables';
import type { Host } from '../host';
import { whence } from '../workspace';
import { entryOf, type PanelState } from './state';

function filesOf({
  provenance: { file, sha256, otherFiles = [] },
}: Result): { file: string; sha256?: string }[] {
  return file === undefined ? [] : [{ file, sha256 }, ...otherFiles];
}

export function inputsOf({ origin, results }: PanelState): vscode.Uri[] {
  if (origin.kind === 'saved') return [];
  const paths = new Set(results.flatMap(filesOf).map(({ file }) => locate(file, origin)));
  return [
    ...(origin.kind === 'config' ? [vscode.Uri.parse(origin.uri)] : []),
    ...[...paths].map((path) => vscode.Uri.file(path)),
  ];
}

/** What has become of the data, for each analysis whose data are not as they were. */
export async function changedData(host: Host, { origin, results }: PanelState): Promise<Map<string, string>> {
  if (origin.kind === 'saved') return new Map();
  const hashes = new Map<string, string | undefined>();
  for (const file of new Set(results.flatMap(filesOf).map(({ file }) => file))) {
    hashes.set(
      file,
      await host.engine.call('hash', { data: file, ...whence(origin.folder) }).catch(() => undefined),
    );
  }
  return new Map(
    results.flatMap((result): [string, string][] => {
      const changed = filesOf(result).find(({ file, sha256 }) => hashes.get(file) !== sha256)?.file;
      if (!changed) return [];
      const fate = hashes.get(changed) ? 'has changed' : 'can no longer be read';
      return [[entryOf(result), `${changed} ${fate} since this was computed.`]];
    }),
  );
}
