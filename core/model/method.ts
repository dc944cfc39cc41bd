/** What a method is, and what it may ask of the runtime. */
import * as z from 'zod';
import type { Dataset, Variable } from '../data/dataset';
import type { Frame } from '../data/frame';
import type { Notes } from '../notes';
import type { Random } from '../numeric/random';
import { tableId } from '../report/layout';
import { withLabels, withNames } from '../report/names';
import type {
  Chart,
  DisplayTable,
  EstimateRow,
  IntervalRow,
  ModelDescription,
  NextStep,
  Result,
  Slider,
  TestRow,
} from '../report/result';
import { labeller, type Labels, noteStrayLabels } from './labels';
import { commonOptions, type DataSource } from './options';

export type Analysis = { method: string } & Record<string, unknown>;

export interface Services {
  seed: number;
  /** The stream of any number, for a task that handles several replicates. */
  stream(replicate: number): Random;
  /** Runs another analysis on data that are already in memory, on the calling thread. */
  analyse(analysis: Analysis, dataset: Dataset, seed: number): Promise<Report>;
}

/**
 * Numbered tasks that any thread may run. A task's output may depend only on the input, its number and its
 * own random stream, which makes results the same for any number of workers.
 */
export interface Kernel<Input = unknown, Output = unknown> {
  /** Unique, and part of every random stream's key: renaming a kernel changes its draws. */
  id: string;
  /** Each task is long, so other threads are called at once and not after the first has been timed. */
  heavy?: boolean;
  setup(input: Input, services: Services): (task: number, random: Random) => Output | Promise<Output>;
}

export interface Source {
  dataset: Dataset;
  /** The rows that pass every `where` and have all of these. */
  frame(used: readonly (string | Variable | undefined)[]): Frame;
}

/** Keeps the finished parts of a long run, so that it can resume. */
export interface Checkpoint<Part> {
  saved: Part[];
  add(part: Part): void;
  discard(): void;
}

export interface Context extends Source {
  seed: number;
  notes: Notes;
  labels?: Labels;
  /** The results of the analyses that the method `needs`. */
  needed?: Result[];
  /** The outputs of tasks 0 to count − 1, in order. The input must be plain data and typed arrays. */
  tasks<Input, Output>(
    kernel: Kernel<Input, Output>,
    input: Input,
    count: number,
    label: string | ((done: number) => string),
  ): Promise<Output[]>;
  /** The data with a second file's rows below them. `derive` and `where` then apply to the two as one. */
  stack(data: DataSource): Promise<Source>;
  /** Runs another analysis of the same data. Its result follows this one's. */
  include(analysis: Analysis): Promise<Result>;
  checkpoint<Part>(): Checkpoint<Part>;
  /** For long work that is not made of tasks. */
  progress(message: string, share: number): void;
  /** Counts what follows as this share of the whole, for progress. */
  stage(from: number, to: number): void;
}

export interface Display {
  tables: DisplayTable[];
  charts: Chart[];
  slider?: Slider;
  model?: ModelDescription;
}

export interface Report {
  conclusion: Result['conclusion'];
  verdict: string;
  /** The name of the test that gave the conclusion. */
  decidedBy?: string;
  findings?: string[];
  /** Counts beside those of rows read and used. */
  rows?: Record<string, number>;
  tests?: TestRow[];
  estimates?: EstimateRow[];
  intervals?: IntervalRow[];
  /** Further keys of the result's JSON. */
  extras?: Record<string, unknown>;
  /** Defaults that depended on the data, as they were resolved. */
  resolved?: Record<string, unknown>;
  /** Each bootstrap test's draws, by its name. They are not part of the result. */
  draws?: Record<string, ArrayLike<number>>;
  nextSteps?: NextStep[];
  /** In place of the method's own. */
  citation?: string;
  /** Built on demand: a simulation study needs none of it. */
  display(): Display;
}

interface About {
  id: string;
  title: string;
  /** The palette command, without the "censtat." and "Censtat: " in front. A method that `needs` others has none. */
  command?: { id: string; title: string };
  summary: string;
  citation: string;
  /** The columns that it reads, where they are not just those that its options name. */
  reads?: 'all-columns' | 'no-data';
  kernels?: Kernel<never>[];
  /** Its display has a `model`, so it can be compared with others. */
  givesModel?: boolean;
  /** Options that other methods take and this one cannot honour, each with what to do instead. */
  refuses?: Record<string, string>;
}

export interface Method extends About {
  options: z.ZodObject;
  /** The other analyses of the config, by name, whose results it is made from. It then chooses no rows itself. */
  needs?(options: Analysis): string[];
  run(context: Context, options: Analysis): Promise<Report>;
}

export type OptionsOf<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape & typeof commonOptions>>;

/** Gives the names that a report has marked their labels. Its numbers and notes keep the names. */
function labelled(report: Report, { dataset, labels }: Context): Report {
  const label = labeller(dataset, labels);
  noteStrayLabels(dataset, labels);
  const display = (): Display => {
    const { tables, model, ...rest } = report.display();
    // An id is taken from the title as it stands without labels, so that it outlasts a change of those.
    const identified = tables.map((table) => ({
      ...table,
      id: tableId({ ...table, title: withNames(table.title) }),
    }));
    return { model, ...withLabels({ tables: identified, ...rest }, label) };
  };
  return { ...report, ...withLabels({ verdict: report.verdict, findings: report.findings }, label), display };
}

export function defineMethod<Shape extends z.ZodRawShape>(
  definition: About & {
    options: Shape;
    needs?(options: OptionsOf<Shape>): string[];
    run(context: Context, options: OptionsOf<Shape>): Promise<Report> | Report;
  },
): Method {
  const { name, ...common } = commonOptions;
  const method = z.literal(definition.id).describe(definition.summary);
  const { needs } = definition;
  const typed = (options: Analysis): OptionsOf<Shape> => options as unknown as OptionsOf<Shape>;
  return {
    ...definition,
    options: z.strictObject({ name, method, ...definition.options, ...(!needs && common) }),
    needs: needs && ((options) => needs(typed(options))),
    run: async (context, options) => labelled(await definition.run(context, typed(options)), context),
  };
}
