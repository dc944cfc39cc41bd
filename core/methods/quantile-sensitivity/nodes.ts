/** Lays the nodes over the predictors, and evaluates the terms at them. */
import type { Frame, Grouping } from '../../data/frame';
import type { Predictor, Term } from '../../data/terms';
import { InputError } from '../../errors';
import type { KernelSample, Node } from '../../estimators/sensitivity/windows';
import { predictorsIn } from '../../model/regression/coefficients';
import { distinct, quantile, sorted, splitByCode } from '../../numeric/sorted';
import { standardDeviation, tabulate } from '../../numeric/vector';
import { counted, formatCount, listed, quoted } from '../../words';
import type { Options } from './options';

export interface Layout extends Pick<KernelSample, 'continuous' | 'categories'> {
  region: number[][];
  /** For each level of `by`, or for all rows: its nodes, and nodes through the chosen point for the charts. */
  groups: { label?: string; nodes: Node[]; chosen: Node; path: Node[] }[];
  /** The chosen point in words. The path runs along a predictor of this name, or else through these cells. */
  chosenLabel: string;
  along?: string;
  pathLabels?: string[];
}

const NODES_ON_A_LINE = 40;
const MOST_NODES = 4000;
const PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29];

function halton(index: number, base: number): number {
  return index === 0 ? 0 : ((index % base) + halton(Math.floor(index / base), base)) / base;
}

/** Points of the unit cube: midpoints for one or two dimensions, and Halton's sequence for more. */
function unitPoints(dimensions: number, cellCount: number): number[][] {
  const wanted = Math.max(64, 240 / cellCount);
  if (dimensions > 2)
    return Array.from({ length: wanted }, (_, k) =>
      PRIMES.slice(0, dimensions).map((base) => halton(k + 1, base)),
    );
  const side = dimensions === 1 ? NODES_ON_A_LINE : Math.floor(Math.sqrt(wanted));
  return Array.from({ length: side ** dimensions }, (_, k) =>
    Array.from({ length: dimensions }, (__, d) => ((Math.floor(k / side ** d) % side) + 0.5) / side),
  );
}

function perRegressor<Value>(
  given: Value[] | undefined,
  option: string,
  names: string[],
  fallback: (k: number) => Value,
): Value[] {
  if (!given || given.length === names.length) return given ?? names.map((_, k) => fallback(k));
  throw new InputError(
    `"${option}" has ${counted(given.length, 'entry', 'entries')}, but the model has ${counted(names.length, 'continuous regressor')}.`,
    names.length > 0
      ? `Give one for each of ${listed(names)}. A regressor with two values counts as a category.`
      : 'Remove it.',
    { option },
  );
}

/** A row whose categories are those asked for under `at`, and otherwise the commonest. */
function chosenCell(
  cells: Int32Array[],
  sources: string[],
  groupings: Grouping[],
  at: Options['at'],
): Int32Array {
  const fits = (rows: Int32Array): boolean =>
    sources.every(
      (source, c) =>
        at[source] === undefined || String(at[source]) === groupings[c].labels[groupings[c].codes[rows[0]]],
    );
  const [best] = cells.filter(fits).sort((a, b) => b.length - a.length);
  if (best) return best;
  throw new InputError('No row has the levels that "at" asks for.', 'Choose a combination that occurs.', {
    option: 'at',
  });
}

function checkAt({ at }: Options, sources: string[], continuous: string[]): void {
  for (const [source, value] of Object.entries(at)) {
    if (!sources.includes(source) && !continuous.includes(source)) {
      throw new InputError(
        `${quoted(source)} in "at" is not a regressor.`,
        `Use one of ${listed([...continuous, ...sources])}, as it is written there.`,
        { option: 'at' },
      );
    }
    if (continuous.includes(source) && typeof value !== 'number')
      throw new InputError(`${quoted(source)} in "at" must be a number.`, 'Remove its quotes.', {
        option: 'at',
      });
  }
}

/** x and x^2 would be two axes, with nodes at combinations that no row can have. */
function noteSharedColumns({ dataset }: Frame, predictors: Predictor[], smooth: Predictor[]): void {
  const columnsOf = ({ variable }: Predictor): string[] => [...variable.inputs.keys()];
  for (const predictor of [...smooth].reverse()) {
    const others = predictors
      .filter((other) => other !== predictor && columnsOf(other).length === 1)
      .flatMap(columnsOf);
    if (!columnsOf(predictor).every((name) => others.includes(name))) continue;
    dataset.notes.warn(
      `${quoted(predictor.name)} is made of the same columns as other regressors, but gets an axis of its own, so many nodes lie where no row can. Write a curve as spline(x, 2) and an interaction as a:b.`,
    );
    return;
  }
}

function readRegion(options: Options, names: string[], ascending: Float64Array[]): number[][] {
  const region = perRegressor(options.region, 'region', names, (k) =>
    [0.1, 0.9].map((share) => quantile(ascending[k], share)),
  );
  region.forEach(([from, to], k) => {
    if (from < to) return;
    throw new InputError(
      `The region of ${quoted(names[k])}, from ${from} to ${to}, is empty.`,
      `Give "region" with its lower end first, or treat the regressor as categories with factor(${names[k]}).`,
      { option: 'region' },
    );
  });
  return region;
}

export function layNodes(frame: Frame, terms: Term[], by: Grouping | undefined, options: Options): Layout {
  const predictors = predictorsIn(terms);
  const columns = new Map(predictors.map((predictor) => [predictor, predictor.values()]));
  const valuesOf = (predictor: Predictor): Float64Array => columns.get(predictor) as Float64Array;
  const smooth = predictors.filter(
    (predictor) => !predictor.grouping && distinct(valuesOf(predictor)).length > 2,
  );
  const names = smooth.map(({ name }) => name);
  const sources = predictors
    .filter((predictor) => !smooth.includes(predictor))
    .map(({ name, variable }) => (variable.spline ? name : variable.source));
  checkAt(options, sources, names);
  noteSharedColumns(frame, predictors, smooth);

  const bandwidths = perRegressor(
    options.bandwidth,
    'bandwidth',
    names,
    (k) =>
      2 * frame.size ** (-1 / (smooth.length + 3)) * Math.sqrt(12) * standardDeviation(valuesOf(smooth[k])),
  );
  const ascending = smooth.map((predictor) => sorted(valuesOf(predictor)));
  const region = readRegion(options, names, ascending);
  const groupings = sources.map((source) => frame.groups(source, 'regressors'));
  const combinations = frame.cells(sources, 'regressors');
  const cells = splitByCode(combinations.codes, combinations.labels.length);
  const points = smooth.length > PRIMES.length ? [] : unitPoints(smooth.length, cells.length);
  if (points.length === 0 || points.length * cells.length > MOST_NODES || terms.length > 30) {
    throw new InputError(
      `The model is too rich for kernel estimation: the limits are ${PRIMES.length} continuous regressors, 30 terms and ${formatCount(MOST_NODES)} nodes.`,
      'Use "quantile-regression", which takes any number of regressors, or use fewer.',
      { option: 'regressors' },
    );
  }
  const width = region.reduce((volume, [from, to]) => volume * (to - from), 1) / points.length;
  const nodeAt = ([row]: Int32Array, at: number[], level: number): Node => ({
    at,
    levels: [...groupings.map(({ codes }) => codes[row]), level],
    x: tabulate(terms.length, (k) =>
      terms[k].parts.reduce(
        (product, part) =>
          product * part.at(at[smooth.indexOf(part.predictor)] ?? valuesOf(part.predictor)[row]),
        1,
      ),
    ),
    width,
  });
  const inRegion = (unit: number[]): number[] =>
    unit.map((share, c) => region[c][0] + share * (region[c][1] - region[c][0]));
  const cell = chosenCell(cells, sources, groupings, options.at);
  const middle = names.map(
    (name, c) => (options.at[name] as number | undefined) ?? quantile(ascending[c], 0.5),
  );
  return {
    continuous: smooth.map((predictor, c) => ({ values: valuesOf(predictor), bandwidth: bandwidths[c] })),
    categories: [...groupings, ...(by ? [by] : [])].map(({ codes, labels }, c) => ({
      codes,
      count: labels.length,
      isRegressor: c < groupings.length,
    })),
    region,
    groups: (by?.labels ?? [undefined]).map((label, level) => ({
      label,
      nodes: cells.flatMap((rows) => points.map((unit) => nodeAt(rows, inRegion(unit), level))),
      chosen: nodeAt(cell, middle, level),
      path:
        smooth.length > 0
          ? unitPoints(1, 1).map((unit) => nodeAt(cell, [...inRegion(unit), ...middle.slice(1)], level))
          : cells.map((rows) => nodeAt(rows, [], level)),
    })),
    chosenLabel: [
      ...names.map((name, c) => `${name}=${Number(middle[c].toPrecision(6))}`),
      ...(sources.length > 0 ? [combinations.labels[combinations.codes[cell[0]]]] : []),
    ].join(', '),
    along: names[0],
    pathLabels: smooth.length > 0 ? undefined : combinations.labels,
  };
}
