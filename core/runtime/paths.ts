/** One key for every spelling of a path. */
import path from 'node:path';
import type { DataSource } from '../model/options';
import { locate, type Whence } from './tables';

/** Windows and macOS ignore letter case, and Windows puts a drive before a path that has none. */
export function pathKey(file: string, system: typeof path = path): string {
  const whole = system.resolve(file);
  return system.sep === '\\' || process.platform === 'darwin' ? whole.toLowerCase() : whole;
}

export function bufferAt(location: string, { buffers = {} }: Whence, system = path): string | undefined {
  const key = pathKey(location, system);
  return Object.entries(buffers).find(([file]) => pathKey(file, system) === key)?.[1];
}

/** Files the unsaved text of these data, however the editor spelt their path, where their reader looks for it. */
export function withOwnBuffer(data: DataSource, whence: Whence): Whence {
  const location = locate(data, whence);
  const text = bufferAt(location, whence);
  return { folder: whence.folder, buffers: text === undefined ? {} : { [location]: text } };
}
