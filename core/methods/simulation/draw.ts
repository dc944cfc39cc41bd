/** Draws samples from a design. */
import { Dataset } from '../../data/dataset';
import { asNumbers } from '../../data/expression/coerce';
import { FUNCTIONS } from '../../data/expression/functions';
import { randomFunctions } from '../../data/expression/random';
import { type Column, emptyTable, pickCells } from '../../data/table';
import { InputError } from '../../errors';
import type { Design, NamedDesign } from '../../model/simulation-designs';
import { Notes } from '../../notes';
import { Random } from '../../numeric/random';
import { mean, which } from '../../numeric/vector';
import { formatPercent } from '../../report/format';
import { quoted } from '../../words';

export type Parameters = Record<string, number>;

function withColumns(columns: Map<string, Column>, rowCount: number, functions = FUNCTIONS): Dataset {
  return new Dataset(
    { ...emptyTable(rowCount), file: 'the simulated sample', names: [...columns.keys()], columns },
    new Notes(),
    functions,
  );
}

function drawRows(
  { columns }: Pick<Design, 'columns'>,
  parameters: Parameters,
  rowCount: number,
  random: Random,
): Dataset {
  const constants = Object.entries(parameters).map(([name, value]): [string, Column] => [
    name,
    { type: 'number', values: new Float64Array(rowCount).fill(value) },
  ]);
  const dataset = withColumns(
    new Map(constants),
    rowCount,
    new Map([...FUNCTIONS, ...randomFunctions(random)]),
  );
  for (const [name, source] of Object.entries(columns)) dataset.derive(name, source);
  return dataset;
}

/** The value of an expression in the parameters alone. */
export function evaluateConstant(source: string, parameters: Parameters): number {
  const dataset = drawRows({ columns: {} }, parameters, 1, new Random(0));
  return asNumbers(dataset.variable(source), dataset)[0];
}

export function drawSample(design: Design, parameters: Parameters, random: Random): Dataset {
  const { n } = parameters;
  const { keep } = design;
  if (keep === undefined) return drawRows(design, parameters, n, random);
  for (let rowCount = 2 * n; rowCount <= Math.max(2 * n, Math.min(2000 * n, 2e7)); rowCount *= 2) {
    const pool = drawRows(design, parameters, rowCount, random);
    const passes = asNumbers(pool.variable(keep), pool);
    const rows = which(rowCount, (i) => Boolean(passes[i])).subarray(0, n);
    if (rows.length < n) continue;
    return withColumns(new Map(pool.names.map((name) => [name, pickCells(pool.stored(name), rows)])), n);
  }
  throw new InputError(
    `Almost no drawn row satisfies ${quoted(keep)}.`,
    'Loosen "keep", or change the parameters.',
    { expression: keep },
  );
}

/** Solves for the design's own parameter that gives the share `censoring`, on one large pilot sample. */
export function tune(design: NamedDesign, parameters: Parameters): Parameters {
  const { censoring } = parameters;
  if (censoring === undefined || !design.tuning) return parameters;
  const { parameter, between, censored } = design.tuning;
  const excess = (value: number): number => {
    const pilot = drawRows(design, { ...parameters, [parameter]: value }, 10_000, new Random(0));
    return mean(asNumbers(pilot.variable(censored), pilot)) - censoring;
  };
  let [low, high] = between;
  const atLow = excess(low);
  if (!(atLow * excess(high) < 0)) {
    throw new InputError(
      `This design cannot be tuned to ${formatPercent(censoring)} censoring.`,
      'Give "censoring" as a share well between 0 and 1.',
      { option: 'censoring' },
    );
  }
  for (let step = 0; step < 16; step++) {
    const middle = (low + high) / 2;
    if (excess(middle) * atLow > 0) low = middle;
    else high = middle;
  }
  return { ...parameters, [parameter]: (low + high) / 2 };
}
