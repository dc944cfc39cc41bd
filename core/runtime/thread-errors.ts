/** Errors lose their class on the way between threads, so they travel as data. */
import { InputError, type Problem } from '../errors';

export type SentError = { problem: Problem } | { message: string; stack?: string };

export function packError(error: unknown): SentError {
  if (error instanceof InputError) return { problem: error.problem };
  return error instanceof Error ? { message: error.message, stack: error.stack } : { message: String(error) };
}

export function unpackError(sent: SentError): Error {
  return 'problem' in sent
    ? InputError.from(sent.problem)
    : Object.assign(new Error(sent.message), { stack: sent.stack });
}

export function workerDied(reason: string): Error {
  return new Error(
    `A worker stopped unexpectedly (${reason}). It may have run out of memory. The next run starts a new one.`,
  );
}
