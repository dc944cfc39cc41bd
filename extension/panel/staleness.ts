/** Tells which of a panel's results no longer match their data or their config. */
import * as vscode from 'vscode';
import { parseConfig } from '../../core/config/config';
import type { Result } from '../../core/report/result';
import { locate } from '../../core/runtime/tables';
import type { Host } from '../host';
import { whence } from '../workspace';
import { entryOf, type PanelState, signaturesOf } from './state';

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

async function currentSignatures(uri: string): Promise<Map<string, string>> {
  try {
    const document = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri));
    return signaturesOf(parseConfig('', document.getText()).config);
  } catch {
    return new Map();
  }
}

export async function findStale(
  host: Host,
  { origin, results, signatures }: PanelState,
): Promise<Record<string, string>> {
  if (origin.kind === 'saved') return {};
  const then = new Map(signatures);
  const now = origin.kind === 'config' ? await currentSignatures(origin.uri) : then;
  const hashes = new Map<string, string | undefined>();
  for (const file of new Set(results.flatMap(filesOf).map(({ file }) => file))) {
    hashes.set(
      file,
      await host.engine.call('hash', { data: file, ...whence(origin.folder) }).catch(() => undefined),
    );
  }
  return Object.fromEntries(
    results.flatMap((result) => {
      const changed = filesOf(result).find(({ file, sha256 }) => hashes.get(file) !== sha256)?.file;
      if (changed)
        return [
          [
            result.name,
            `${changed} ${hashes.get(changed) ? 'has changed' : 'can no longer be read'} since this was computed.`,
          ],
        ];
      return now.get(entryOf(result)) === then.get(entryOf(result))
        ? []
        : [[result.name, 'The config has changed since this was computed.']];
    }),
  );
}
