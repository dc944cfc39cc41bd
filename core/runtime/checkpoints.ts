/** Keeps the finished parts of a long run on disk, one line of JSON each. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Checkpoint } from '../model/method';
import type { Notes } from '../notes';

function cacheFolder(): string {
  const { CENSTAT_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return (
    CENSTAT_CACHE ?? path.join(XDG_CACHE_HOME ?? LOCALAPPDATA ?? path.join(os.homedir(), '.cache'), 'censtat')
  );
}

/** `key` must change with anything that would change the parts. */
export function openCheckpoint<Part>(key: string, notes: Notes): Checkpoint<Part> {
  const file = path.join(cacheFolder(), 'checkpoints', `${key}.jsonl`);
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      notes.info(
        `Progress could not be saved (${(error as NodeJS.ErrnoException).code}), so an interrupted run would have started again.`,
      );
    }
  };
  const saved: Part[] = [];
  if (fs.existsSync(file)) {
    attempt(() => {
      for (const line of fs.readFileSync(file, 'utf8').split('\n')) {
        try {
          saved.push(JSON.parse(line) as Part);
        } catch {
          // A line that an interruption cut short is computed again.
        }
      }
    });
  }
  return {
    saved,
    add: (part) =>
      attempt(() => {
        fs.mkdirSync(path.dirname(file), { recursive: true });
        fs.appendFileSync(file, `\n${JSON.stringify(part)}`);
      }),
    discard: () => attempt(() => fs.rmSync(file, { force: true })),
  };
}
