/** What is remembered of each data file in a workspace: how it is read, and which columns play which roles. */
import type { Config } from '../core/config/config';
import type { DataSource } from '../core/model/options';
import type { Answers } from '../core/model/questions/prompts';
import { remember } from '../core/model/questions/memory';
import { pathKey } from '../core/runtime/paths';
import { locate } from '../core/runtime/tables';
import type { Host } from './host';

interface Memory {
  reading: object;
  roles: Answers;
}

const keyOf = (data: DataSource, folder: string): string => `file ${pathKey(locate(data, { folder }))}`;

export function recall({ context }: Host, data: DataSource, folder: string): Memory {
  return context.workspaceState.get<Memory>(keyOf(data, folder), { reading: {}, roles: {} });
}

/** The file, to be read as it was last time. */
export function recallSource(host: Host, file: string, folder: string): DataSource {
  const { reading } = recall(host, file, folder);
  return Object.keys(reading).length > 0 ? { file, ...reading } : file;
}

/** `names` are the analyses of the config that have just given results. */
export function memorise(
  host: Host,
  { settings: { data }, entries }: Config,
  names: string[],
  folder: string,
): void {
  const analyses = entries.filter(
    ({ name, analysis }) => names.includes(name) && analysis?.method.reads !== 'no-data',
  );
  if (!data || analyses.length === 0) return;
  const roles = analyses.reduce(
    (memory, { analysis, stated }) => (analysis ? remember(memory, analysis.method, stated) : memory),
    recall(host, data, folder).roles,
  );
  const reading = Object.entries(typeof data === 'string' ? {} : data).filter(([key]) => key !== 'file');
  void host.context.workspaceState.update(keyOf(data, folder), {
    reading: Object.fromEntries(reading),
    roles,
  });
}
