import { InputError } from '../../errors';
import { nominalSize } from '../../model/inference';
import { type Design, DESIGNS, type NamedDesign } from '../../model/simulation-designs';
import type { Analysis, Context } from '../../model/method';
import { counted, formatCount, listed, nearest, quoted } from '../../words';
import { evaluateConstant, type Parameters, tune } from './draw';
import type { Options } from './options';
import { runStudy } from './samples';
import { type Accuracy, accuracyOf, type Rate, ratesOf, verdictRates } from './summaries';

export interface Fit {
  named?: NamedDesign;
  design: Design;
  cells: Parameters[];
  analysis: Analysis;
  varied: string[];
  sizes: number[];
  rates: Rate[];
  verdicts: Rate[];
  accuracy: Accuracy[];
  failedSamples: number;
}

export const describeCell = (parameters: Parameters, names: string[]): string =>
  names.map((name) => `${name} = ${parameters[name]}`).join(', ');

const MOST_SAMPLES = 1e6;
const MOST_ROWS = 1e7;

function cellsOf({ parameters, grid, samples }: Options, named: NamedDesign | undefined): Parameters[] {
  const known = named && [...Object.keys(named.parameters), ...(named.tuning ? ['censoring'] : [])];
  const unknown = known && Object.keys({ ...parameters, ...grid }).find((name) => !known.includes(name));
  if (unknown !== undefined && known) {
    const suggestion = nearest(unknown, known);
    throw new InputError(
      `This design has no parameter ${quoted(unknown)}.`,
      suggestion ? `Did you mean "${suggestion}"?` : `It has ${listed(known, 20)}.`,
      { expression: unknown, suggestion },
    );
  }
  if (Object.values(grid).reduce((count, values) => count * values.length, samples) > MOST_SAMPLES) {
    throw new InputError(
      `The study has over ${formatCount(MOST_SAMPLES)} samples in all, which is the limit.`,
      'Use a smaller grid or fewer samples.',
      { option: 'samples' },
    );
  }
  const cells = Object.entries(grid).reduce<Parameters[]>(
    (partial, [name, values]) =>
      [...new Set(values)].flatMap((value) => partial.map((cell) => ({ ...cell, [name]: value }))),
    [{ ...named?.parameters, ...parameters }],
  );
  if (cells.every(({ n }) => Number.isInteger(n) && n >= 2 && n <= MOST_ROWS)) return cells;
  throw new InputError(
    `The sample size n is missing, or is not a whole number from 2 to ${formatCount(MOST_ROWS)}.`,
    'Give it under "parameters" or "grid", as in "parameters": { "n": 500 }.',
    { option: 'n' },
  );
}

function analysisOf(
  { analysis, bootstrap, level, where }: Options,
  named: NamedDesign | undefined,
): Analysis {
  const inherits = named && (analysis?.method ?? named.analysis.method) === named.analysis.method;
  const whole: Record<string, unknown> = { level, where, ...(inherits && named.analysis), ...analysis };
  if (whole.method === undefined)
    throw new InputError(
      'The study does not say what to run.',
      'Add "analysis", with a "method" and its options.',
      { option: 'analysis' },
    );
  return { ...whole, ...(bootstrap === 'warp-speed' && { replications: 1 }) } as Analysis;
}

export async function fit(context: Context, options: Options): Promise<Fit> {
  const { samples, level } = options;
  const named: NamedDesign | undefined =
    typeof options.design === 'string' ? DESIGNS[options.design] : undefined;
  const design: Design = named ?? { ...(options.design as Pick<Design, 'columns' | 'keep'>), parameters: {} };
  const cells = cellsOf(options, named).map((cell) => (named ? tune(named, cell) : cell));
  const analysis = analysisOf(options, named);
  const truth = Object.entries(options.truth ?? named?.truth ?? {});
  const truths = cells.map(
    (cell) =>
      new Map(
        truth.map(([term, value]) => [
          term,
          typeof value === 'number' ? value : evaluateConstant(value, cell),
        ]),
      ),
  );
  const warp = options.bootstrap === 'warp-speed';
  const varied = Object.keys(options.grid);
  const byCell = await runStudy(context, {
    design,
    cells,
    samples,
    analysis,
    warp,
    terms: truth.map(([term]) => term),
  });

  const failures = byCell.map((outcomes) =>
    outcomes.flatMap((outcome) => ('failure' in outcome ? [outcome.failure] : [])),
  );
  if (failures.every(({ length }) => length === samples)) {
    const remedy = `Correct "analysis" or the design.${warp ? ' "bootstrap": "warp-speed" serves only bootstrap tests; the other methods need "bootstrap": "full".' : ''}`;
    throw new InputError(
      `The analysis failed in every sample, the first time with: ${failures[0][0]}`,
      remedy,
      { option: 'analysis' },
    );
  }
  failures.forEach(({ length, 0: first }, cell) => {
    const where = varied.length > 0 ? ` at ${describeCell(cells[cell], varied)}` : '';
    if (length > 0)
      context.notes.warn(
        `The analysis was refused in ${formatCount(length)} of ${counted(samples, 'sample')}${where}, and the figures are over the others. The first refusal: ${first}`,
      );
  });
  const size = nominalSize(level);
  const sizes = options.sizes ?? [size];
  const successes = byCell.map((outcomes) => outcomes.filter((outcome) => 'tests' in outcome));
  const rates = cells.flatMap((cell, k) => ratesOf(successes[k], cell, sizes));
  const accuracy = cells.flatMap((cell, k) => accuracyOf(successes[k], cell, truths[k]));
  for (const [term] of truth)
    if (!accuracy.some((row) => row.term === term))
      context.notes.warn(`"truth" names ${quoted(term)}, which the analysis does not estimate.`);
  if (rates.length + accuracy.length === 0)
    throw new InputError(
      'The analysis has no test, and no estimate whose true value is given.',
      'Add "truth", with the true value of a term.',
      { option: 'analysis' },
    );

  const verdicts = verdictRates(successes, cells, size);
  return {
    named,
    design,
    cells,
    analysis,
    varied,
    sizes,
    rates,
    verdicts,
    accuracy,
    failedSamples: failures.flat().length,
  };
}
