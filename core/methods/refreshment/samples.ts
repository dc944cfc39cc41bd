/** Sorts the rows into master and refreshment, inside and outside the limits, and picks the weighting. */
import type { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import { twoSampleTest } from '../../estimators/association';
import { FRESH, INSIDE } from '../../estimators/moments/kinds';
import {
  censoredWeighting,
  labelledTruncation,
  subsample,
  truncationWithShare,
  type Weighting,
} from '../../estimators/moments/weighting';
import { rejects } from '../../model/inference';
import { type Bounded, readBounded, refuseNearMiss, SIDES } from '../../model/outcome-limits';
import { gather, which } from '../../numeric/vector';
import { statedP } from '../../report/format';
import type { TestRow } from '../../report/result';
import { counted, quoted } from '../../words';
import type { Options } from './options';

export interface Samples {
  kinds: Uint8Array;
  /** Rows of each kind. */
  counts: number[];
  labelled: boolean;
  limited: (Bounded & { source: string })[];
  weighting: Weighting;
}

export function checkSampleOptions({ scheme, limits, refreshment, refreshmentShare }: Options): void {
  if (refreshmentShare !== undefined && (scheme === 'censored' || refreshment !== undefined)) {
    throw new InputError(
      '"refreshmentShare" is only for truncated data whose rows are not labelled.',
      'Remove it, or remove "refreshment" and set "scheme": "truncated".',
      { option: 'refreshmentShare' },
    );
  }
  if (
    scheme === 'truncated' &&
    Object.keys(limits).length > 0 &&
    refreshment === undefined &&
    refreshmentShare === undefined
  ) {
    throw new InputError(
      'With truncation, the refreshment rows inside the limits cannot be told from the others.',
      'Give "refreshment", or their share as "refreshmentShare".',
      { option: 'scheme' },
    );
  }
  const empty = Object.keys(limits).find((source) =>
    SIDES.every((side) => limits[source][side] === undefined),
  );
  if (empty)
    throw new InputError(`The limits of ${quoted(empty)} are empty.`, 'Give "lower", "upper" or both.', {
      option: 'limits',
    });
}

function readLabels(frame: Frame, { refreshment }: Options): Uint8Array | undefined {
  if (typeof refreshment === 'string') return frame.flags(refreshment, 'refreshment', 'a refreshment row');
  const { parts } = frame.dataset.table;
  return parts && new Uint8Array(frame.rows.map((row) => Number(row >= parts[0].rowCount)));
}

function chooseWeighting(counts: number[], { scheme, refreshmentShare }: Options, frame: Frame): Weighting {
  const share = refreshmentShare;
  if (share === undefined && counts[scheme === 'censored' ? 0 : INSIDE] === 0) {
    frame.dataset.notes.warn(
      `No master row is ${scheme}, so this is ordinary GMM. Check the limits and "scheme".`,
    );
    return subsample(() => true);
  }
  if (scheme === 'censored') return censoredWeighting(counts);
  const weighting = share === undefined ? labelledTruncation(counts) : truncationWithShare(counts, share);
  if (weighting.start[0] > 0) return weighting;
  throw share === undefined
    ? new InputError(
        'No refreshment row lies inside the limits, so the master sample cannot be given a weight.',
        'The refreshment sample must be drawn from the whole population.',
        { option: 'refreshment' },
      )
    : new InputError(
        `A share of ${share} is too small: ${counted(counts[FRESH], 'row')} of ${frame.size} lie outside the limits, and all of those are refreshment rows.`,
        'Correct "refreshmentShare".',
        { option: 'refreshmentShare' },
      );
}

export function readSamples(frame: Frame, options: Options): Samples {
  const { size } = frame;
  const { notes } = frame.dataset;
  const labels = readLabels(frame, options);
  const truncated = options.scheme === 'truncated';
  const limited = Object.entries(options.limits).map(([source, limits]) => ({
    source,
    ...readBounded(frame, source, limits),
  }));
  const kinds = new Uint8Array(size).fill(INSIDE);
  const beyond = new Uint8Array(size);
  const sides = limited.flatMap(({ source, values, ...limits }) =>
    SIDES.filter((side) => options.limits[source][side] !== undefined).map((side) => {
      const sign = side === 'lower' ? -1 : 1;
      const limit = limits[side];
      const past = which(size, (i) => sign * values[i] > sign * limit[i]);
      const at = which(size, (i) => values[i] === limit[i]);
      for (const i of past) [kinds[i], beyond[i]] = [0, 1];
      for (const i of at) kinds[i] = 0;
      const stray =
        labels && (truncated ? Int32Array.from([...past, ...at]).sort() : past).filter((i) => !labels[i]);
      if (stray?.length) {
        throw frame.fault(
          stray,
          (place) =>
            `A master row has ${quoted(source)} ${truncated ? 'at or ' : ''}beyond its ${side} limit on ${place}.`,
          `Check the limit, "scheme" and which rows are the refreshment sample.${truncated ? ' If the master sample keeps values at the limit, move the limit just past them.' : ''}`,
          { option: 'limits' },
        );
      }
      if (labels && !truncated)
        refuseNearMiss(
          gather(
            values,
            which(size, (i) => !labels[i]),
          ),
          source,
          side,
          options.limits[source][side],
        );
      return { source, side, past: past.length, at: at.length };
    }),
  );
  const counts = [0, 0, 0, 0];
  // Without labels, only a row beyond a limit is known to be a refreshment row; under truncation, also one at it.
  for (let i = 0; i < size; i++)
    counts[(kinds[i] += (labels ? labels[i] : truncated ? 1 - kinds[i] : beyond[i]) * FRESH)]++;
  if (limited.length === 0)
    return { kinds, counts, labelled: false, limited, weighting: subsample(() => true) };

  if (sides.every(({ past }) => past === 0)) {
    throw new InputError(
      'No refreshment row lies beyond the limits, so nothing is known of that part of the population.',
      'Check the limits, and that the refreshment sample is itself complete.',
      { option: 'limits' },
    );
  }
  for (const { source, side, past, at } of sides) {
    if (past < 30 && (truncated || at + past > 0)) {
      notes.warn(
        `Few refreshment rows (${past}) lie beyond the ${side} limit of ${quoted(source)}. They stand for everyone there, so the estimates are fragile and their errors may be too small.`,
      );
    }
  }
  return {
    kinds,
    counts,
    labelled: labels !== undefined,
    limited,
    weighting: chooseWeighting(counts, options, frame),
  };
}

export interface Comparison {
  source: string;
  master: Float64Array;
  refreshment: Float64Array;
  test: TestRow;
}

/** Inside the limits both samples are complete, so there they must look alike if they share a population. */
export function compareSamples(
  { kinds, labelled, limited }: Samples,
  frame: Frame,
  options: Options,
): Comparison[] {
  const { notes } = frame.dataset;
  const split = (values: Float64Array, insideOnly: boolean): Float64Array[] =>
    [0, FRESH].map((label) =>
      gather(
        values,
        which(kinds.length, (i) => (insideOnly ? kinds[i] === INSIDE + label : (kinds[i] & FRESH) === label)),
      ).sort(),
    );
  return (labelled ? limited : []).flatMap(({ source, values, ...limits }) => {
    for (const side of SIDES.filter((candidate) => typeof options.limits[source][candidate] === 'string')) {
      const [a, b] = split(limits[side], options.scheme === 'truncated');
      const test = twoSampleTest(a, b);
      if (!rejects(test, options.level)) continue;
      notes.warn(
        `The limit ${quoted(String(options.limits[source][side]))} is distributed differently in the two samples (${statedP(test.pValue)}). The method takes the refreshment share to be the same at every limit, so its estimates may be biased.`,
      );
    }
    const [master, refreshment] = split(values, true);
    if (master.length === 0 || refreshment.length === 0) return [];
    const test = {
      name: 'same-population',
      label: `Same population: ${source}`,
      term: source,
      ...twoSampleTest(master, refreshment),
    };
    if (rejects(test, options.level)) {
      notes.warn(
        `Inside the limits, ${quoted(source)} is distributed differently in the two samples (${statedP(test.pValue)}). If they are not from one population, the combined estimates are biased.`,
      );
    }
    return [{ source, master, refreshment, test }];
  });
}
