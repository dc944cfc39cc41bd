/** The `censtat` command. It exits with 2 for a fault in the input and with 1 for a bug. */
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { writeConfig } from '../config/config';
import { decodeWhole } from '../data/formats/decode';
import { describeProblem, InputError } from '../errors';
import { parseSize, type Size } from '../report/chart-size';
import { CHART_FORMATS, REPORT_FORMATS } from '../report/export-formats';
import type { Results } from '../report/result';
import { parseResults } from '../report/saved';
import { printable } from '../report/writers/markup';
import { readText } from '../runtime/files';
import { type Progress, Runner, type RunRequest } from '../runtime/runner';
import { VERSION } from '../version';
import { checkOutput, isFragment, type OutputOptions, writeOutput } from './output';

const bundles = __dirname;
const CLEAR_LINE = '\r\x1b[K';

function complain(message: string): void {
  process.stderr.write(`censtat: ${printable(message)}\n`);
}

function showProgress({ message, share }: Progress): void {
  const line = printable(`${Math.floor(100 * share)}% ${message}`);
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

/** A table on its own does not show the warnings that go with it. */
async function write(output: Results, options: OutputOptions): Promise<void> {
  await writeOutput(bundles, output, options);
  for (const { name, notes } of isFragment(options) ? output.results : [])
    for (const { level, message } of notes) if (level === 'warning') complain(`${name}: warning: ${message}`);
}

async function readConfig(file: string): Promise<Pick<RunRequest, 'file' | 'text' | 'folder'>> {
  if (file !== '-') return { file, text: readText(file), folder: path.dirname(path.resolve(file)) };
  const text = process.stdin.isTTY ? '' : decodeWhole(await buffer(process.stdin));
  if (text.trim() === '')
    throw new InputError(
      'There is no config on standard input.',
      'Pipe one in, or name its file in place of "-".',
    );
  return { file: 'standard input', text, folder: process.cwd() };
}

async function run(request: RunRequest, options: OutputOptions): Promise<void> {
  checkOutput(options);
  const runner = new Runner({ bundles, log: process.env.CENSTAT_DEBUG ? complain : undefined });
  const output = await runner
    .run(request, { onProgress: process.stderr.isTTY ? showProgress : undefined })
    .finally(() => {
      runner.stop();
      if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    });
  const { errors = [] } = output;
  for (const message of new Set(errors.map((error) => error.message))) complain(message);
  for (const { stack } of errors) if (stack && process.env.CENSTAT_DEBUG) process.stderr.write(`${stack}\n`);
  if (errors.length > 0) process.exitCode = errors.some(({ bug }) => bug) ? 1 : 2;
  await write(output, options);
}

const repeatable = (name: string, names: string[] = []): string[] => [...names, name];

function chartSize(text: string): Size {
  try {
    return parseSize(text);
  } catch (error) {
    throw new InvalidArgumentError((error as InputError).problem.remedy);
  }
}

function workerCount(text: string): number {
  if (/^[1-9]\d*$/.test(text) && Number(text) <= 256) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 256.');
}

const program = new Command('censtat')
  .description('Tests the assumptions behind censored-data models.')
  .version(VERSION)
  .exitOverride();

function command(usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .addOption(
      new Option('--format <format>', "by default the one of --out's extension, else text").choices(
        Object.keys(REPORT_FORMATS),
      ),
    )
    .option('--out <file>', 'write to a file instead of standard output')
    .option('--fragment', 'write just the tables, with no document around them; as LaTeX by default')
    .option('--tables <folder>', 'also write each table, as a fragment, to a file in this folder')
    .option('--table <name>', 'just this table, as a fragment; may be repeated', repeatable)
    .option('--charts <folder>', 'also write each chart to a file in this folder')
    .addOption(
      new Option('--chart-format <format>', 'the form of those files')
        .choices(Object.keys(CHART_FORMATS))
        .default('svg'),
    )
    .option('--chart-size <size>', 'their outer size, as in 85x60mm; also cm, in, pt or px', chartSize)
    .option('--chart <name>', 'just this chart; may be repeated', repeatable)
    .option('--force', 'overwrite files that exist');
}

command('run <config>', 'run the analyses of a *.censtat.json file, or with "-" of standard input')
  .option('--only <name>', 'run just this analysis, and any that it needs; may be repeated', repeatable)
  .option('--workers <count>', 'threads to use; all cores by default', workerCount)
  .action(async (file: string, options: OutputOptions & Pick<RunRequest, 'only' | 'workers'>) =>
    run({ ...(await readConfig(file)), only: options.only, workers: options.workers }, options),
  );

command('describe <data>', "show each column's type, missing count and range").action(
  (data: string, options: OutputOptions) =>
    run({ text: writeConfig({ data }, [{ method: 'describe' }]), folder: process.cwd() }, options),
);

command('export <result>', 'write a saved JSON result in another format').action(
  async (file: string, options: OutputOptions) => {
    checkOutput(options);
    await write(parseResults(file, readText(file)), options);
  },
);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') return;
  complain(`Standard output cannot be written (${error.code}). Check the free space, or use --out.`);
  process.exitCode = 2;
});

program.parseAsync().catch((error: Error) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof InputError) {
    complain(describeProblem(error.problem));
    process.exitCode = 2;
  } else {
    complain(`Censtat failed: ${error.message}`);
    if (process.env.CENSTAT_DEBUG) process.stderr.write(`${error.stack}\n`);
    process.exitCode = 1;
  }
});
