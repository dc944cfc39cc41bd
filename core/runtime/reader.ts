/** The entry point of the thread that helps to read a large file. It is small, so that it starts at once. */
import { parentPort } from 'node:worker_threads';
import { scanPlainRows } from '../data/formats/plain-rows';
import { type Piece, type RowPlan } from '../data/formats/piece-types';
import { openFile } from './files';
import { packError, type SentError } from './thread-errors';

export type ReaderTask = { file: string; location: string } | { piece: Piece; plan: RowPlan };
export type ReaderReply = { value: unknown } | { error: SentError };

function perform(task: ReaderTask): ReaderReply {
  try {
    return {
      value:
        'piece' in task
          ? scanPlainRows(task.piece, task.plan, 0)
          : openFile(task.file, task.location).sha256(),
    };
  } catch (error) {
    return { error: packError(error) };
  }
}

parentPort?.on('message', (task: ReaderTask) => parentPort?.postMessage(perform(task)));
