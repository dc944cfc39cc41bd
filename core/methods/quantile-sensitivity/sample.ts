/** Reads the columns, and lays out the nodes. */
import { buildDesign } from '../../data/design';
import type { Grouping } from '../../data/frame';
import type { Term } from '../../data/terms';
import { InputError } from '../../errors';
import type { KernelSample, Node } from '../../estimators/sensitivity/windows';
import { type Durations, readDurations, requireEvents } from '../../model/durations';
import type { Context } from '../../model/method';
import { fromFunction, rowOf } from '../../numeric/matrix';
import { distinct, quantile, sorted, splitByCode } from '../../numeric/sorted';
import { standardDeviation } from '../../numeric/vector';
import { counted, formatCount, listed, quoted } from '../../words';
import type { Options } from './options';

export interface Sample {
  kernel: KernelSample;
  terms: Term[];
  /** The terms of each factor's dummies. */
  factors: number[][];
  region: number[][];
  /** For each level of `by`, or for all rows: its nodes, and nodes through the chosen point for the charts. */
  groups: { label?: string; nodes: Node[]; chosen: Node; path: Node[] }[];
  /** The chosen point, and each node of the path, in words. */
  chosenLabel: string;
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

export function readSample(context: Context, options: Options): Sample & Pick<Durations, 'rows' | 'finding'> {
  const durations = readDurations(context, options, [options.by, ...options.regressors]);
  requireEvents(durations, 'no quantile can be estimated');
  const { frame, time, event, rows, finding } = durations;
  const { size } = frame;
  const { terms } = buildDesign(frame, options.regressors, options.intercept);
  const columns = terms.map((term) => term.values());
  const smooth = terms.flatMap(({ kind }, k) =>
    kind === 'number' && distinct(columns[k]).length > 2 ? [k] : [],
  );
  const names = smooth.map((k) => terms[k].name);
  const sources = [
    ...new Set(
      terms.filter(({ kind }, k) => kind !== 'intercept' && !smooth.includes(k)).map(({ source }) => source),
    ),
  ];
  checkAt(options, sources, names);
  if (options.by !== undefined && terms.some(({ source }) => source === options.by)) {
    throw new InputError(
      `${quoted(options.by)} is both "by" and a regressor, and cannot vary within its own groups.`,
      'Keep one of the two.',
      { option: 'by' },
    );
  }

  const bandwidths = perRegressor(
    options.bandwidth,
    'bandwidth',
    names,
    (k) => 2 * size ** (-1 / (smooth.length + 3)) * Math.sqrt(12) * standardDeviation(columns[smooth[k]]),
  );
  const ascending = smooth.map((k) => sorted(columns[k]));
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

  const groupings = sources.map((source) => frame.groups(source, 'regressors'));
  const by = options.by === undefined ? undefined : frame.groups(options.by, 'by', 50);
  const combinations = frame.cells(sources, 'regressors');
  const cells = splitByCode(combinations.codes, combinations.labels.length);
  const points = smooth.length > PRIMES.length ? [] : unitPoints(smooth.length, cells.length);
  if (points.length === 0 || points.length * cells.length > MOST_NODES || terms.length > 30) {
    throw new InputError(
      `The model is too rich for kernel estimation: the limits are ${PRIMES.length} continuous regressors, 30 terms and ${formatCount(MOST_NODES)} nodes.`,
      'Use fewer regressors, or categories with fewer levels.',
      { option: 'regressors' },
    );
  }
  const x = fromFunction(size, terms.length, (i, k) => columns[k][i]);
  const width = region.reduce((volume, [from, to]) => volume * (to - from), 1) / points.length;
  const nodeAt = ([row]: Int32Array, values: number[], level: number): Node => {
    const own = rowOf(x, row).slice();
    smooth.forEach((k, c) => (own[k] = values[c]));
    return { x: own, levels: [...groupings.map(({ codes }) => codes[row]), level], width };
  };
  const inRegion = (unit: number[]): number[] =>
    unit.map((share, c) => region[c][0] + share * (region[c][1] - region[c][0]));
  const cell = chosenCell(cells, sources, groupings, options.at);
  const middle = names.map(
    (name, c) => (options.at[name] as number | undefined) ?? quantile(ascending[c], 0.5),
  );

  return {
    rows,
    finding,
    kernel: {
      time,
      event,
      x,
      continuous: smooth.map((term, c) => ({ term, values: columns[term], bandwidth: bandwidths[c] })),
      categories: [...groupings, ...(by ? [by] : [])].map(({ codes, labels }, c) => ({
        codes,
        count: labels.length,
        isRegressor: c < groupings.length,
      })),
    },
    terms,
    factors: sources
      .map((source) =>
        terms.flatMap((term, k) => (term.source === source && term.kind === 'dummy' ? [k] : [])),
      )
      .filter((dummies) => dummies.length > 1),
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
    pathLabels: smooth.length > 0 ? undefined : combinations.labels,
  };
}
