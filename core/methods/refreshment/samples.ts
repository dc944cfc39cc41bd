/** Sorts the rows into master and refreshment, inside and outside the limits, and picks the weighting. */
import type { Frame } from '../../data/frame';
import { InputError } from '../../errors';
import { FRESH, INSIDE, totalsByKind } from '../../estimators/moments/kinds';
import {
  censoredWeighting,
  labelledTruncation,
  subsample,
  truncationWithShare,
  type Weighting,
} from '../../estimators/moments/weighting';
import type { Sampling } from '../../estimators/sampling';
import { type Bounded, edgeOf, OUTWARD, readBounded, refuseNearMiss } from '../../model/limited/bounds';
import { type Side, SIDES } from '../../model/limited/options';
import { effectiveCount, readClusters, readWeights } from '../../model/sampling';
import type { Notes } from '../../notes';
import { gather, plus, which } from '../../numeric/vector';
import { counted, formatCount, quoted } from '../../words';
import type { Options } from './options';

export interface Samples extends Sampling {
  kinds: Uint8Array;
  /** Rows of each kind. */
  counts: number[];
  labelled: boolean;
  limited: (Bounded & { source: string })[];
  /** For each limit that binds, the refreshment rows beyond it. */
  tails: { source: string; side: Side; rows: Int32Array }[];
  weighting: Weighting;
}

export function checkSampleOptions({ scheme, limits, refreshment, refreshmentShare }: Options): void {
  if (refreshmentShare !== undefined && (scheme === 'censored' || refreshment !== undefined)) {
    throw new InputError(
      '"refreshmentShare" is only for truncated data whose rows are not labelled.',
      'Remove it: censored or labelled rows show that share themselves.',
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

/** `totals` are the `counts` with each row's sampling weight. */
function chooseWeighting(
  counts: number[],
  totals: number[],
  { scheme, refreshmentShare }: Options,
  frame: Frame,
): Weighting {
  const share = refreshmentShare;
  if (share === undefined && counts[scheme === 'censored' ? 0 : INSIDE] === 0) {
    frame.dataset.notes.warn(
      `No master row is ${scheme}, so this is ordinary GMM. Check the limits and "scheme".`,
    );
    return subsample(() => true);
  }
  if (scheme === 'censored') return censoredWeighting(totals);
  const weighting = share === undefined ? labelledTruncation(totals) : truncationWithShare(totals, share);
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
      const sign = OUTWARD[side];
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
          `Check the limit, "scheme" and which rows are the refreshment sample.${truncated ? ' If rows at the limit stand for values beyond it, use "scheme": "censored". Only if they are exact values, move the limit just past them.' : ''}`,
          { option: 'limits' },
        );
      }
      if (labels && !truncated) {
        const master = which(size, (i) => !labels[i]);
        refuseNearMiss(gather(values, master), source, side, options.limits[source][side], limit);
      }
      if (!labels && truncated && at.length > 0) {
        const gaps = plus(values, limit, -1).filter((gap) => sign * gap <= 0);
        if (edgeOf(gaps, side).piled)
          notes.warn(
            `${counted(at.length, 'row')} pile up at the ${side} limit of ${quoted(source)}, and were all taken for refreshment rows. If they are censored master rows, use "scheme": "censored" without "refreshmentShare".`,
          );
      }
      return { source, side, rows: past, binds: truncated || at.length + past.length > 0 };
    }),
  );
  const counts = [0, 0, 0, 0];
  // Without labels, only a row beyond a limit is known to be a refreshment row; under truncation, also one at it.
  for (let i = 0; i < size; i++)
    counts[(kinds[i] += (labels ? labels[i] : truncated ? 1 - kinds[i] : beyond[i]) * FRESH)]++;
  const sampling = {
    weight: readWeights(frame, options.weight),
    clusters: readClusters(frame, options.cluster),
  };
  if (limited.length === 0)
    return {
      ...sampling,
      kinds,
      counts,
      labelled: false,
      limited,
      tails: [],
      weighting: subsample(() => true),
    };

  if (sides.every(({ rows }) => rows.length === 0)) {
    throw new InputError(
      'No refreshment row lies beyond the limits, so nothing is known of that part of the population.',
      'Check the limits, and that the refreshment sample is itself complete.',
      { option: 'limits' },
    );
  }
  return {
    ...sampling,
    kinds,
    counts,
    labelled: labels !== undefined,
    limited,
    tails: sides.filter(({ binds }) => binds),
    weighting: chooseWeighting(
      counts,
      sampling.weight ? [...totalsByKind(kinds, sampling.weight)] : counts,
      options,
      frame,
    ),
  };
}

/** Independent units beyond a limit that each moment needs, and that any model does. */
const NEEDED = { perMoment: 5, least: 30 };

/** How many independent rows of equal weight these are worth. */
function unitsOf({ weight, clusters }: Samples, rows: Int32Array): number {
  if (rows.length === 0 || (!weight && !clusters)) return rows.length;
  const sizes = new Float64Array(clusters?.count ?? rows.length);
  rows.forEach((row, k) => (sizes[clusters ? clusters.codes[row] : k] += weight ? weight[row] : 1));
  return effectiveCount(sizes);
}

/** Whether the moments' covariance rests on too few rows for their number. Warns if so. */
export function checkSupport(samples: Samples, moments: number, notes: Notes): boolean {
  const needed = Math.max(NEEDED.least, NEEDED.perMoment * moments);
  const advice =
    moments > NEEDED.least / NEEDED.perMoment ? ' Fewer instruments or a larger sample would help.' : '';
  const wanting = `for ${counted(moments, 'moment')}, which would need about ${formatCount(needed)}`;
  const thin = samples.tails.filter(({ source, side, rows }) => {
    const units = unitsOf(samples, rows);
    const worth =
      Math.round(units) < rows.length ? `, worth about ${formatCount(units)} independent ones` : '';
    if (units >= needed) return false;
    notes.warn(
      `Few refreshment rows (${rows.length}${worth}) lie beyond the ${side} limit of ${quoted(source)} ${wanting}. They stand for everyone there, so the estimates are fragile and every interval may be too narrow.${advice}`,
    );
    return true;
  });
  const { clusters } = samples;
  if (thin.length > 0 || !clusters || clusters.count >= NEEDED.perMoment * moments) return thin.length > 0;
  notes.warn(
    `There are ${counted(clusters.count, 'cluster')} ${wanting}, so the errors may be too small.${advice}`,
  );
  return true;
}
