/** What comes of one entry of a config, and of an entry that is made from others. */
import type { ConfigEntry } from '../config/config';
import { InputError, type Problem } from '../errors';
import type { Result } from '../report/result';
import { quoted } from '../words';
import { type Environment, runAnalysis } from './analysis';

export interface Finished {
  results: Result[];
  seconds: number;
}

export function withWarnings(results: Result[], warnings: string[]): Result[] {
  const notes = warnings.map((message) => ({ level: 'warning' as const, message }));
  return results.map((result, k) => (k > 0 ? result : { ...result, notes: [...notes, ...result.notes] }));
}

export type Finish = (entry: ConfigEntry, environment: Environment) => Promise<Finished>;

/** An analysis that is made from others' results. It is never cached, as they are, and its time includes theirs. */
export async function runAfter(
  { name, analysis }: ConfigEntry,
  needs: ConfigEntry[],
  environment: Environment,
  finish: Finish,
): Promise<Finished> {
  const { method, options } = analysis as NonNullable<typeof analysis>;
  const needed: Result[] = [];
  let seconds = 0;
  for (const entry of needs) {
    const lacking = ({ cause, remedy }: Problem): InputError =>
      new InputError(`The model ${quoted(entry.name)} gave no result. ${cause}`, remedy, {
        expression: entry.name,
      });
    if (entry.problems.length > 0) throw lacking(entry.problems[0]);
    const found = await finish(entry, environment).catch((error: unknown) => {
      throw error instanceof InputError ? lacking(error.problem) : error;
    });
    needed.push(withWarnings(found.results, entry.warnings)[0]);
    seconds += found.seconds;
  }
  return { results: await runAnalysis(name, method, options, { ...environment, needed }), seconds };
}
