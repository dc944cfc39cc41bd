/** A second thread for one reading of a large file: it hashes the file, and then takes pieces of it. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { SecondThread } from '../data/formats/piece-types';
import type { Piece, PlainRows, RowPlan } from '../data/formats/piece-types';
import type { ReaderReply, ReaderTask } from './reader';
import { unpackError, workerDied } from './thread-errors';

/** One piece in hand and one in store, so that it does not wait while the first thread is busy. */
const MOST_TASKS = 2;

export class ReaderThread implements SecondThread {
  private readonly worker: Worker;
  /** Replies come in the order of the tasks. */
  private readonly waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];
  private hashing = false;
  private death?: Error;

  constructor(file: string) {
    this.worker = new Worker(file);
    this.worker.on('message', (reply: ReaderReply) => {
      const task = this.waiting.shift();
      if ('error' in reply) task?.reject(unpackError(reply.error));
      else task?.resolve(reply.value);
    });
    const lost = (reason: string): void => {
      this.death ??= workerDied(reason);
      for (const { reject } of this.waiting.splice(0)) reject(this.death);
    };
    this.worker.on('error', (error: Error) => lost(error.message));
    this.worker.on('exit', (code) => lost(`exit code ${code}`));
  }

  sha256(file: string, location: string): Promise<string> {
    this.hashing = true;
    return this.ask<string>({ file, location }).finally(() => (this.hashing = false));
  }

  async hasRoom(): Promise<boolean> {
    await nextTurn();
    return !this.hashing && this.waiting.length < MOST_TASKS;
  }

  scan(piece: Piece, plan: RowPlan): Promise<PlainRows> {
    return this.ask({ piece, plan });
  }

  stop(): void {
    void this.worker.terminate();
  }

  private ask<Value>(task: ReaderTask): Promise<Value> {
    if (this.death) return Promise.reject(this.death);
    this.worker.postMessage(task);
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }
}
