import { InputError } from '../../errors';
import { type Design, DESIGNS, type NamedDesign } from '../../model/designs';
import { type Analysis, type Context, defineMethod, type Report } from '../../model/method';
import { extent } from '../../numeric/vector';
import { formatNumber, formatPercent } from '../../report/format';
import { counted, formatCount, listed, nearest, quoted } from '../../words';
import { describeCell, display } from './display';
import { evaluateConstant, type Parameters, tune } from './draw';
import { options, type Options } from './options';
import { runStudy, simulate } from './samples';
import { type Accuracy, accuracyOf, type Rate, ratesOf } from './summaries';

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

function verdictOf(rates: Rate[], accuracy: Accuracy[], varied: string[], setting: string): string[] {
  const lead = rates.filter(({ label, size }) => label === rates[0].label && size === rates[0].size);
  const at = ({ parameters }: Rate | Accuracy): string =>
    varied.length > 0 ? ` at ${describeCell(parameters, varied)}` : '';
  const sentences: string[] = [];
  if (lead.length > 0) {
    const ends = extent(lead.map(({ rate }) => rate)).map(
      (rate) => lead.find((row) => row.rate === rate) as Rate,
    );
    const shares = [...new Set(ends)].map((row) => `${formatPercent(row.rate)} of samples${at(row)}`);
    sentences.push(
      `In ${setting}, the test (${lead[0].label}, nominal ${formatPercent(lead[0].size)}) rejected in ${listed(shares)}.`,
    );
    const strong = lead.find(({ rate }) => rate >= 0.8);
    if (varied.length === 1 && ends[0].rate < 0.8)
      sentences.push(
        strong ? `Power first reached 80%${at(strong)}.` : 'Power did not reach 80% anywhere on this grid.',
      );
  }
  const coverages = accuracy.flatMap(({ coverage }) => coverage ?? []);
  if (lead.length === 0 && accuracy.length > 0) {
    const worst = accuracy.reduce((most, row) =>
      Math.abs(row.bias ?? 0) > Math.abs(most.bias ?? 0) ? row : most,
    );
    const parts = [
      coverages.length > 0 && `coverage ran from ${extent(coverages).map(formatPercent).join(' to ')}`,
      worst.bias !== undefined &&
        `the largest bias was ${formatNumber(worst.bias, 3)} (${worst.estimator}, ${worst.term}${at(worst)})`,
    ];
    sentences.push(`In ${setting}, ${parts.filter(Boolean).join(', and ')}.`);
  }
  return sentences;
}

async function run(context: Context, options: Options): Promise<Report> {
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
    const remedy = `Correct "analysis" or the design.${warp ? ' The warp-speed method serves only the three bootstrap tests; the other methods need "bootstrap": "full".' : ''}`;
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
  const sizes = options.sizes ?? [Number((1 - level).toPrecision(12))];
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

  const [{ n, censoring }] = cells;
  const fixed = [
    !varied.includes('n') && counted(n, 'row'),
    censoring !== undefined &&
      !varied.includes('censoring') &&
      `${formatPercent(censoring)} ${design.keep ? 'truncated' : 'censored'}`,
  ];
  const setting = [named?.description ?? 'your design', listed(fixed.filter((part) => part !== false))]
    .filter(Boolean)
    .join(', with ');
  const [verdict, ...further] = verdictOf(rates, accuracy, varied, setting);
  return {
    conclusion: 'estimated',
    verdict,
    findings: [
      ...further,
      `Each setting has ${counted(samples, 'sample')}${warp ? ', by the warp-speed method' : ''}.`,
      ...(named
        ? [
            'These figures describe that design and not your data, where a violation may take another form and be easier or harder to detect.',
          ]
        : []),
    ],
    rows: { samples: samples * cells.length, failedSamples: failures.flat().length },
    extras: { rates, accuracy },
    resolved: { analysis, sizes },
    display: () => display(rates, accuracy, varied, sizes, level),
  };
}

export const simulation = defineMethod({
  id: 'simulation',
  title: 'Simulation study',
  command: { id: 'simulate', title: 'Run a Simulation Study' },
  summary: 'Measures the size, power, bias and coverage of any analysis on samples drawn from a design.',
  citation:
    'For the warp-speed method: Giacomini, R., Politis, D. N. and White, H. (2013). A warp-speed method for conducting Monte Carlo experiments involving bootstrap estimators. Econometric Theory 29, 567–589.',
  reads: 'no-data',
  options,
  kernels: [simulate],
  run,
});
