/** Runs numbered tasks on the calling thread. The pool and its workers build on this. */
import { requireAnalysis } from '../config/validate';
import type { Dataset } from '../data/dataset';
import { selectRows } from '../data/frame';
import { InputError } from '../errors';
import type { Context, Kernel, Services, Source } from '../model/method';
import { Notes } from '../notes';
import { hashText, Random } from '../numeric/random';

export interface Job<Input = unknown, Output = unknown> {
  kernel: Kernel<Input, Output>;
  input: Input;
  count: number;
  seed: number;
}

/** The function that runs one task, with the stream that belongs to the seed, the kernel and the task's number. */
export function prepare<Input, Output>({
  kernel,
  input,
  seed,
}: Job<Input, Output>): (task: number) => Output | Promise<Output> {
  const key = hashText(kernel.id);
  const stream = (task: number): Random => new Random(seed, key, task);
  const work = kernel.setup(input, { seed, stream, analyse });
  return (task) => work(task, stream(task));
}

export function sourceOf(
  dataset: Dataset,
  conditions: (string | undefined)[],
  onFrame: (size: number) => void = () => {},
): Source {
  return {
    dataset,
    frame(used) {
      const frame = selectRows(
        dataset,
        conditions.filter((item) => item !== undefined),
        used.filter((item) => item !== undefined),
      );
      onFrame(frame.size);
      return frame;
    },
  };
}

export const analyse: Services['analyse'] = async (analysis, data, seed) => {
  const { method, options } = requireAnalysis(analysis);
  const notes = new Notes();
  const unavailable = (what: string) => (): never => {
    throw new InputError(
      `A simulated sample cannot ${what}.`,
      'Simulate one analysis, with all of its rows from the design.',
      { option: 'analysis' },
    );
  };
  const context: Context = {
    ...sourceOf(data.fork(notes), [options.where as string | undefined]),
    seed,
    notes,
    async tasks(kernel, input, count) {
      const work = prepare({ kernel, input, count, seed });
      const outputs = [];
      for (let task = 0; task < count; task++) outputs.push(await work(task));
      return outputs;
    },
    progress: () => {},
    stack: unavailable('use a second file'),
    include: unavailable('go through several analyses'),
    checkpoint: unavailable('hold a simulation of its own'),
    stage: () => {},
  };
  return method.run(context, options);
};
