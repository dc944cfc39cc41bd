/** The entry point of a pool worker. */
import { parentPort } from 'node:worker_threads';
import { findKernel } from '../methods/registry';
import { type Assignment, type Delivery, REPORT_MS } from './pool';
import { prepare } from './tasks';
import { packError } from './thread-errors';

const send = (delivery: Delivery): void => parentPort?.postMessage(delivery);

async function serve({ id, next, ...job }: Assignment): Promise<void> {
  if (Atomics.load(next, 0) >= job.count) return;
  try {
    const work = prepare({ ...job, kernel: findKernel(job.kernel) });
    const outputs: [number, unknown][] = [];
    let reported = performance.now();
    for (let task; (task = Atomics.add(next, 0, 1)) < job.count;) {
      outputs.push([task, await work(task)]);
      if (performance.now() - reported < REPORT_MS) continue;
      send({ id, outputs: outputs.splice(0) });
      reported = performance.now();
    }
    send({ id, outputs });
  } catch (error) {
    send({ id, error: packError(error) });
  }
}

parentPort?.on('message', (assignment: Assignment) => void serve(assignment));
