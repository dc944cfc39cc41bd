/** Spreads a job's tasks over threads. Each claims the next task from a shared counter, this thread included. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { Cancelled } from '../errors';
import { type Job, prepare } from './tasks';
import { type SentError, unpackError, workerDied } from './thread-errors';

export interface Assignment extends Omit<Job, 'kernel'> {
  id: number;
  kernel: string;
  next: Int32Array;
}

export type Delivery = { id: number } & (
  { outputs: [task: number, output: unknown][] } | { error: SentError }
);

/** How often a busy thread reports, and how much work must be left to be worth a cold or a warm worker. */
export const REPORT_MS = 40;
const [COLD_MS, WARM_MS] = [120, 15];

/** A copy whose typed arrays lie in shared memory, so that workers read them in place. */
function shared(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (copies.has(value)) return copies.get(value);
  let copy: unknown;
  if (ArrayBuffer.isView(value)) {
    const array = value as Float64Array;
    const view = new (array.constructor as new (buffer: SharedArrayBuffer) => Float64Array)(
      new SharedArrayBuffer(array.byteLength),
    );
    view.set(array);
    copy = view;
  } else if (Array.isArray(value)) copy = value.map((item) => shared(item, copies));
  else copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, shared(item, copies)]));
  copies.set(value, copy);
  return copy;
}

export class WorkerPool {
  private readonly workers = new Set<Worker>();
  private jobs = 0;
  private current?: { deliver(delivery: Delivery): void; fail(error: Error): void };

  /** `size` counts the calling thread. Workers start when a job first needs them, and then stay. */
  constructor(
    private readonly workerFile: string,
    public size: number,
  ) {}

  async run<Input, Output>(
    job: Job<Input, Output>,
    onProgress: (done: number) => void,
    signal?: AbortSignal,
  ): Promise<Output[]> {
    const { count } = job;
    const id = ++this.jobs;
    const next = new Int32Array(new SharedArrayBuffer(4));
    const outputs = new Array<Output>(count);
    let done = 0;
    let failure: Error | undefined;
    let wake = (): void => {};
    const fail = (error: Error): void => {
      failure ??= error;
      wake();
    };
    const deliver = (delivery: Delivery): void => {
      if (delivery.id !== id) return;
      if ('error' in delivery) return fail(unpackError(delivery.error));
      for (const [task, output] of delivery.outputs) outputs[task] = output as Output;
      done += delivery.outputs.length;
      wake();
    };
    const cancel = (): void => {
      fail(new Cancelled());
      this.stop();
    };
    let alone = this.size > 1 && count > 1;
    const recruit = (): void => {
      alone = false;
      const assignment: Assignment = { ...job, id, next, kernel: job.kernel.id, input: shared(job.input) };
      for (const worker of this.staff(Math.min(this.size, count) - 1)) worker.postMessage(assignment);
    };

    if (signal?.aborted) throw new Cancelled();
    signal?.addEventListener('abort', cancel);
    this.current = { deliver, fail };
    try {
      if (alone && job.kernel.heavy) recruit();
      const work = prepare(job);
      const started = performance.now();
      let reported = started;
      for (let task; !failure && (task = Atomics.add(next, 0, 1)) < count;) {
        outputs[task] = await work(task);
        done++;
        const now = performance.now();
        const remaining = ((now - started) / done) * (count - done);
        if (alone && now - started > 10 && remaining > (this.workers.size > 0 ? WARM_MS : COLD_MS)) recruit();
        if (now - reported < REPORT_MS) continue;
        reported = now;
        onProgress(done);
        await nextTurn();
      }
      while (!failure && done < count) {
        onProgress(done);
        for (const worker of this.workers) worker.ref();
        await new Promise<void>((resolve) => (wake = resolve));
      }
      if (failure) throw failure;
      return outputs;
    } finally {
      Atomics.store(next, 0, count);
      this.current = undefined;
      signal?.removeEventListener('abort', cancel);
      for (const worker of this.workers) worker.unref();
    }
  }

  stop(): void {
    for (const worker of this.workers) void worker.terminate();
    this.workers.clear();
  }

  private staff(count: number): Worker[] {
    while (this.workers.size < count) {
      const worker = new Worker(this.workerFile);
      const lost = (reason: string): void => {
        if (this.workers.delete(worker)) this.current?.fail(workerDied(reason));
      };
      worker.on('message', (delivery: Delivery) => this.current?.deliver(delivery));
      worker.on('error', (error: Error) => lost(error.message));
      worker.on('exit', (code) => lost(`exit code ${code}`));
      this.workers.add(worker);
    }
    return [...this.workers].slice(0, count);
  }
}
