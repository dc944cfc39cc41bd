import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { Cancelled } from '../errors';
import type { EngineReply, Operations } from './engine';
import type { RunHooks } from './runner';
import { unpackError, workerDied } from './thread-errors';

/**
 * Hands work to an engine thread. One stays warm with its tables and results; a call that finds it busy gets
 * another. Cancelling ends the thread and its workers, so it takes effect at once, whatever they are doing.
 */
export class EngineClient {
  private readonly idle = new Set<Worker>();
  private readonly all = new Set<Worker>();

  constructor(
    private readonly bundles: string,
    private readonly log: (message: string) => void = () => {},
  ) {}

  call<Name extends keyof Operations>(
    operation: Name,
    input: Parameters<Operations[Name]>[0],
    { onProgress, signal }: RunHooks = {},
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    if (signal?.aborted) return Promise.reject(new Cancelled());
    const worker = [...this.all].find((candidate) => this.idle.delete(candidate)) ?? this.start();
    return new Promise((resolve, reject) => {
      const finish = (usable: boolean): void => {
        worker.off('message', onMessage).off('error', onError).off('exit', onExit);
        signal?.removeEventListener('abort', onAbort);
        if (usable) this.rest(worker);
        else this.end(worker);
      };
      const abandon = (error: Error): void => {
        finish(false);
        reject(error);
      };
      const onAbort = (): void => abandon(new Cancelled());
      const onError = (error: Error): void => abandon(workerDied(error.message));
      const onExit = (code: number): void => abandon(workerDied(`exit code ${code}`));
      const onMessage = (reply: EngineReply): void => {
        if ('progress' in reply) return onProgress?.(reply.progress);
        if ('log' in reply) return this.log(reply.log);
        finish(true);
        if ('error' in reply) reject(unpackError(reply.error));
        else resolve(reply.value as Awaited<ReturnType<Operations[Name]>>);
      };
      signal?.addEventListener('abort', onAbort);
      worker
        .on('message', onMessage)
        .on('error', onError)
        .on('exit', onExit)
        .postMessage({ operation, input });
    });
  }

  dispose(): void {
    for (const worker of this.all) this.end(worker);
  }

  private start(): Worker {
    const worker = new Worker(path.join(this.bundles, 'engine.js'));
    worker.on('error', () => this.end(worker)).on('exit', () => this.end(worker));
    this.all.add(worker);
    return worker;
  }

  /** The oldest idle threads are kept: they hold the caches. */
  private rest(worker: Worker): void {
    this.idle.add(worker);
    for (const spare of [...this.all].filter((candidate) => this.idle.has(candidate)).slice(2))
      this.end(spare);
  }

  private end(worker: Worker): void {
    this.idle.delete(worker);
    if (this.all.delete(worker)) void worker.terminate();
  }
}
